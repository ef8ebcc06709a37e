//! Command records, which are the printer options of the screen, and rulers.

use super::reader::AppleWorksReader;
use super::record::{Record, Records};
use crate::model::{
    Alignment, AsideKind, Builder, FontFamily, Layout, Page, Pages, TabAlignment, TabStop, Twips,
};

const RULER: u8 = 0xD4;
const HEADER_END: u8 = 0xD5;
const FOOTER_END: u8 = 0xD6;
const RIGHT_JUSTIFY: u8 = 0xD7;
const PLATEN_WIDTH: u8 = 0xD8;
const LEFT_MARGIN: u8 = 0xD9;
const RIGHT_MARGIN: u8 = 0xDA;
const CHARACTERS_PER_INCH: u8 = 0xDB;
const PROPORTIONAL_1: u8 = 0xDC;
const PROPORTIONAL_2: u8 = 0xDD;
const INDENT: u8 = 0xDE;
const JUSTIFY: u8 = 0xDF;
const UNJUSTIFY: u8 = 0xE0;
const CENTRE: u8 = 0xE1;
const PAPER_LENGTH: u8 = 0xE2;
const TOP_MARGIN: u8 = 0xE3;
const BOTTOM_MARGIN: u8 = 0xE4;
const LINES_PER_INCH: u8 = 0xE5;
const SINGLE_SPACE: u8 = 0xE6;
const TRIPLE_SPACE: u8 = 0xE8;
const NEW_PAGE: u8 = 0xE9;
const GROUP_BEGIN: u8 = 0xEA;
const GROUP_END: u8 = 0xEB;
const HEADER: u8 = 0xEC;
const FOOTER: u8 = 0xED;
const SKIP_LINES: u8 = 0xEE;
const PAGE_NUMBER: u8 = 0xEF;
const PAUSE_EACH_PAGE: u8 = 0xF0;
const SET_MARKER: u8 = 0xF2;
const PAGE_NUMBER_PLUS_256: u8 = 0xF3;
/// From here on come the page breaks that AppleWorks worked out for itself.
const COMPUTED_BREAK: u8 = 0xF4;
const LAST_COMPUTED_BREAK: u8 = 0xF7;

/// No page has more lines than this, so no header does.
const LINES_PER_PAGE: usize = 66;

impl AppleWorksReader<'_> {
    pub(super) fn command(&mut self, code: u8, argument: u8, offset: usize, later: &Records) {
        // Only a computed page break falls inside a paragraph.
        if self.wrapped && !(COMPUTED_BREAK..=LAST_COMPUTED_BREAK).contains(&code) {
            self.end_paragraph();
        }
        let builder = &mut *self.builder;
        match code {
            HEADER | FOOTER => {
                let kind = if code == HEADER { AsideKind::Header } else { AsideKind::Footer };
                builder.begin_aside(kind(Pages::ALL), "");
                self.one_line_aside = !has_end_command(later.clone());
            }
            HEADER_END | FOOTER_END => builder.end_aside(),
            LEFT_MARGIN => self.margins.left = tenths(argument),
            RIGHT_MARGIN => self.margins.right = tenths(argument),
            INDENT => self.margins.hanging = builder.style().pitch.unwrap_or(Twips::COLUMN).times(argument),
            PLATEN_WIDTH | PAPER_LENGTH | TOP_MARGIN | BOTTOM_MARGIN | PAGE_NUMBER | PAGE_NUMBER_PLUS_256 => {
                builder.first_page().into_iter().for_each(|page| set_page(page, code, argument))
            }
            CHARACTERS_PER_INCH | PROPORTIONAL_1 | PROPORTIONAL_2 => set_type(builder, code, argument),
            RIGHT_JUSTIFY | JUSTIFY..=CENTRE | LINES_PER_INCH..=TRIPLE_SPACE | GROUP_BEGIN | GROUP_END => {
                set_layout(builder.layout_mut(), code, argument)
            }
            NEW_PAGE => {
                builder.end_aside();
                builder.page_break();
            }
            SKIP_LINES => {
                let count = usize::from(argument).min(self.lines_to_skip).max(argument.min(1).into());
                self.lines_to_skip = self.lines_to_skip.saturating_sub(count);
                (0..count).for_each(|_| builder.end_paragraph());
            }
            RULER | PAUSE_EACH_PAGE..=SET_MARKER | COMPUTED_BREAK..=LAST_COMPUTED_BREAK => {}
            _ => builder.warn_once(offset, format_args!("dropped the unknown command {code:02X}")),
        }
    }

    /// Works out the indents for a paragraph that is about to start.
    pub(super) fn apply_margins(&mut self) {
        let page = &mut self.builder.page;
        if !std::mem::replace(&mut self.margins.has_text, true) {
            (page.left, page.right) = (self.margins.left, self.margins.right);
        }
        let (left, right) = (self.margins.left - page.left, self.margins.right - page.right);
        self.builder.indent(left, left + self.margins.hanging);
        if self.builder.layout().right != right {
            self.builder.layout_mut().right = right;
        }
    }

    /// The distance of a screen column from the page's left margin.
    pub(super) fn position(&self, column: usize) -> Twips {
        self.screen_edge + Twips::from_columns(column) - self.builder.page.left
    }

    pub(super) fn ruler(&mut self, picture: &[u8]) {
        let stops: Vec<_> = (picture.iter().enumerate())
            .filter_map(|(column, mark)| {
                let alignment = match mark {
                    b'|' | b'!' | b'<' => TabAlignment::Left,
                    b'^' => TabAlignment::Centre,
                    b'>' => TabAlignment::Right,
                    b'.' => TabAlignment::Decimal,
                    _ => return None,
                };
                Some(TabStop::new(self.position(column), alignment))
            })
            .collect();
        self.builder.layout_mut().ruler = self.builder.ruler(stops);
    }
}

fn set_page(page: &mut Page, code: u8, argument: u8) {
    match code {
        PLATEN_WIDTH => page.width = tenths(argument),
        PAPER_LENGTH => page.height = tenths(argument),
        TOP_MARGIN => page.top = tenths(argument),
        BOTTOM_MARGIN => page.bottom = tenths(argument),
        _ => page.first_number = u16::from_le_bytes([argument, u8::from(code == PAGE_NUMBER_PLUS_256)]),
    }
}

fn set_layout(layout: &mut Layout, code: u8, argument: u8) {
    match code {
        UNJUSTIFY => layout.alignment = Alignment::Left,
        JUSTIFY => layout.alignment = Alignment::Justify,
        CENTRE => layout.alignment = Alignment::Centre,
        RIGHT_JUSTIFY => layout.alignment = Alignment::Right,
        LINES_PER_INCH => {
            let height = Twips::from_units(1, argument.max(1));
            layout.line_height = Some(height).filter(|&height| height != Twips::LINE);
        }
        SINGLE_SPACE..=TRIPLE_SPACE => layout.line_spacing = u16::from(code - SINGLE_SPACE + 1) * 100,
        _ => layout.keep_together = code == GROUP_BEGIN,
    }
}

fn set_type(builder: &mut Builder, code: u8, argument: u8) {
    let mut proportional = |name| (Some(builder.font(name, Some(FontFamily::Serif))), None);
    let (font, pitch) = match code {
        PROPORTIONAL_1 => proportional("Proportional-1"),
        PROPORTIONAL_2 => proportional("Proportional-2"),
        _ => (None, Some(Twips::from_units(1, argument.max(1))).filter(|&pitch| pitch != Twips::COLUMN)),
    };
    (builder.style_mut().font, builder.style_mut().pitch) = (font, pitch);
}

/// Lengths are in tenths of an inch.
fn tenths(argument: u8) -> Twips {
    Twips::from_units(argument, 10)
}

/// Whether a header or footer is closed before the next one opens.
fn has_end_command(later: Records) -> bool {
    let codes = later.take(LINES_PER_PAGE).map(|(_, record)| match record {
        Record::Command { code, .. } => code,
        // Give up at damage, which is slow to walk past.
        Record::Damage { .. } => HEADER,
        _ => 0,
    });
    codes
        .into_iter()
        .find(|code| [HEADER, FOOTER, HEADER_END, FOOTER_END].contains(code))
        .is_some_and(|code| code < HEADER)
}
