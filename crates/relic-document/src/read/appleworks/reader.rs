//! Carrying out the records of a document: lines of text with their special codes, and commands, which
//! are the printer options that AppleWorks shows on the screen.

use relic_common::code_page::appleworks_char;

use super::record::{Record, Records};
use crate::model::{
    Alignment, AsideKind, Builder, Field, FontFamily, Layout, Page, Pages, Style, TabAlignment, TabStop,
    Twips, Underline,
};
use crate::vectors::printable_start;

/// What is known while a file is read.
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
    pub fn record(&mut self, record: Record, offset: usize, later: &Records) {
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

    fn end_paragraph(&mut self) {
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

// The special codes in a line of text.
const BOLD_ON: u8 = 0x01;
const BOLD_OFF: u8 = 0x02;
const SUPERSCRIPT_ON: u8 = 0x03;
const SUPERSCRIPT_OFF: u8 = 0x04;
const SUBSCRIPT_ON: u8 = 0x05;
const SUBSCRIPT_OFF: u8 = 0x06;
const UNDERLINE_ON: u8 = 0x07;
const UNDERLINE_OFF: u8 = 0x08;
const PRINT_PAGE_NUMBER: u8 = 0x09;
const ENTER_KEYBOARD: u8 = 0x0A;
const STICKY_SPACE: u8 = 0x0B;
const MAIL_MERGE: u8 = 0x0C;
const RESERVED: [u8; 2] = [0x0D, 0x18];
const DATE: u8 = 0x0E;
const TIME: u8 = 0x0F;
/// Six codes that the user defines for the printer.
const FIRST_SPECIAL: u8 = 0x10;
const LAST_SPECIAL: u8 = 0x15;
const TAB: u8 = 0x16;
const TAB_FILL: u8 = 0x17;

impl AppleWorksReader<'_> {
    /// Reads a line whose first character is in `column` on the screen. Each byte takes one column.
    #[inline(always)]
    fn text(&mut self, bytes: &[u8], offset: usize, column: u8) {
        if self.builder.at_paragraph_start() {
            self.apply_margins();
        }
        let (plain, rest) = bytes.split_at(printable_start(bytes).len());
        self.builder.ascii(plain);
        if !rest.is_empty() {
            self.text_with_codes(rest, offset + plain.len(), usize::from(column) + plain.len());
        }
    }

    /// Reads text that has special codes in it. `printed` is the column of the first byte.
    fn text_with_codes(&mut self, bytes: &[u8], offset: usize, mut printed: usize) {
        let mut at = 0;
        while let Some(&byte) = bytes.get(at) {
            let rest = &bytes[at..];
            let len = match byte {
                b' '..=b'~' => {
                    let plain = printable_start(rest);
                    self.builder.ascii(plain);
                    plain.len()
                }
                TAB => {
                    let len = 1 + rest[1..].iter().take_while(|&&byte| byte == TAB_FILL).count();
                    self.tab(printed + len);
                    len
                }
                MAIL_MERGE => 1 + self.merge_field(&rest[1..]),
                _ => {
                    self.code(byte, offset + at);
                    1
                }
            };
            // The carets of emphasis show on the screen, but tabs make up for them.
            printed += if (BOLD_ON..=UNDERLINE_OFF).contains(&byte) { 0 } else { len };
            at += len;
        }
    }

    /// Adds a tab whose padding ends at a screen column. Its stop is the first that is not left of that
    /// column.
    fn tab(&mut self, column: usize) {
        let position = self.position(column);
        let stop = self.builder.stops().iter().find(|stop| stop.position >= position).copied();
        self.builder.tab_to(stop.unwrap_or(TabStop::new(position, TabAlignment::Left)));
    }

    /// Reads the `<name>` or `[name]` of a category, and gives its length.
    fn merge_field(&mut self, text: &[u8]) -> usize {
        let close = match text.first() {
            Some(b'<') => Some(b'>'),
            Some(b'[') => Some(b']'),
            _ => None,
        };
        let end = close.and_then(|close| text.iter().position(|&byte| byte == close));
        let name = end.map_or(&[][..], |end| &text[1..end]);
        let name = String::from_utf8_lossy(name).replace(char::from(STICKY_SPACE), "\u{A0}");
        self.builder.field(Field::Merge(name));
        end.map_or(0, |end| end + 1)
    }

    fn code(&mut self, byte: u8, offset: usize) {
        let builder = &mut *self.builder;
        match byte {
            BOLD_ON | BOLD_OFF => builder.style_mut().bold = byte == BOLD_ON,
            SUPERSCRIPT_ON | SUPERSCRIPT_OFF => builder.style_mut().set_script(1, byte == SUPERSCRIPT_ON),
            SUBSCRIPT_ON | SUBSCRIPT_OFF => builder.style_mut().set_script(-1, byte == SUBSCRIPT_ON),
            UNDERLINE_ON => builder.style_mut().underline = Some(Underline::Single),
            UNDERLINE_OFF => builder.style_mut().underline = None,
            PRINT_PAGE_NUMBER => builder.field(Field::Page),
            ENTER_KEYBOARD => builder.field(Field::Keyboard),
            DATE => builder.field(Field::Date),
            TIME => builder.field(Field::Time),
            STICKY_SPACE => builder.char('\u{A0}'),
            FIRST_SPECIAL..=LAST_SPECIAL | TAB_FILL => {}
            _ if RESERVED.contains(&byte) => {}
            _ => match appleworks_char(byte) {
                Some(ascii @ ' '..='~') => self.inverse(ascii),
                Some(mouse_text) => builder.char(mouse_text),
                None => builder.warn_once(offset, format_args!("dropped the unknown code {byte:02X}")),
            },
        }
    }

    fn inverse(&mut self, ascii: char) {
        self.builder.style_mut().reverse = true;
        self.builder.char(ascii);
        self.builder.style_mut().reverse = false;
    }

    /// Keeps the words among bytes that are no longer records.
    fn salvage(&mut self, bytes: &[u8]) {
        let is_text = |byte: &u8| matches!(byte, b' '..=b'~' | BOLD_ON..=UNDERLINE_OFF);
        for (index, piece) in bytes.split(|byte| !is_text(byte)).enumerate() {
            if index == 0 && !piece.is_empty()
                || piece.iter().filter(|byte| byte.is_ascii_alphanumeric()).count() >= 2
            {
                if index > 0 {
                    self.builder.char(' ');
                }
                self.text(piece, 0, 0);
            }
        }
        if !self.builder.at_paragraph_start() {
            self.end_paragraph();
        }
    }
}

// The codes of the command records.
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
    fn command(&mut self, code: u8, argument: u8, offset: usize, later: &Records) {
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
    fn apply_margins(&mut self) {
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
    fn position(&self, column: usize) -> Twips {
        self.screen_edge + Twips::from_columns(column) - self.builder.page.left
    }

    pub fn ruler(&mut self, picture: &[u8]) {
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
