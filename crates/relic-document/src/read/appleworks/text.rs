//! The characters and special codes of a text record.

use relic_common::code_page::appleworks_char;

use super::reader::AppleWorksReader;
use crate::model::{Field, TabAlignment, TabStop, Underline};
use crate::vectors::printable_start;

const BOLD_ON: u8 = 0x01;
const BOLD_OFF: u8 = 0x02;
const SUPERSCRIPT_ON: u8 = 0x03;
const SUPERSCRIPT_OFF: u8 = 0x04;
const SUBSCRIPT_ON: u8 = 0x05;
const SUBSCRIPT_OFF: u8 = 0x06;
const UNDERLINE_ON: u8 = 0x07;
const UNDERLINE_OFF: u8 = 0x08;
const PAGE_NUMBER: u8 = 0x09;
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
    pub(super) fn text(&mut self, bytes: &[u8], offset: usize, column: u8) {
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
            PAGE_NUMBER => builder.field(Field::Page),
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
    pub(super) fn salvage(&mut self, bytes: &[u8]) {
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
