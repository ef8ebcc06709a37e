//! What is known while a file is read, and what each kind of record does.

use super::record::{Record, Records};
use crate::model::{Builder, Style, Twips};

pub struct AppleWorksReader<'a> {
    pub builder: &'a mut Builder,
    pub margins: Margins,
    /// The left edge of the screen, from the edge of the paper.
    pub screen_edge: Twips,
    /// Whether the last text record left its paragraph open.
    pub wrapped: bool,
    /// Whether the open header or footer is a single line, as it is before version 3.0.
    pub one_line_aside: bool,
    /// How many more blank lines the commands may ask for. In all, they get as many as the file has bytes.
    pub lines_to_skip: usize,
}

/// The settings from which a paragraph's indents follow.
pub struct Margins {
    pub left: Twips,
    pub right: Twips,
    pub hanging: Twips,
    /// Until the first text, margins are those of the page.
    pub has_text: bool,
}

impl Margins {
    pub fn new(builder: &mut Builder) -> Self {
        let page = &mut builder.page;
        (page.width, page.top, page.bottom) = (Twips::INCH.times(8), Twips::ZERO, Twips::INCH.times(2));
        Margins { left: page.left, right: page.right, hanging: Twips::ZERO, has_text: false }
    }
}

impl AppleWorksReader<'_> {
    #[inline(always)]
    pub(super) fn record(&mut self, record: Record, offset: usize, later: &Records) {
        match record {
            Record::Text { text, ends_paragraph } => {
                if std::mem::take(&mut self.wrapped) {
                    self.builder.wrap(false, self.builder.layout().left);
                }
                self.text(text.bytes, text.offset, text.column);
                if ends_paragraph { self.end_paragraph() } else { self.wrapped = true }
            }
            Record::Return => {
                // In a transfer that lost the return bits, the line before was the end of its own.
                if self.wrapped && later.is_seven_bit() {
                    self.end_paragraph();
                }
                self.end_paragraph();
            }
            Record::Ruler(picture) => self.ruler(picture),
            Record::Command { code, argument } => self.command(code, argument, offset, later),
            Record::Tags(count) => self.builder.metadata.properties.push(("file tags", count.to_string())),
            Record::Damage { what, text } => {
                self.builder.warn(offset, what);
                self.salvage(text);
            }
        }
    }

    pub(super) fn end_paragraph(&mut self) {
        self.wrapped = false;
        self.builder.end_paragraph();
        // Emphasis does not outlast its paragraph.
        let style = self.builder.style();
        if style.bold || style.underline.is_some() || style.script != 0 {
            *self.builder.style_mut() = Style { bold: false, underline: None, script: 0, ..style };
        }
        if std::mem::take(&mut self.one_line_aside) {
            self.builder.end_aside();
        }
    }
}
