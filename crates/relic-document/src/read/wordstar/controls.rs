//! Print controls, and text that is more than plain ASCII.

use relic_common::blob::Fields;

use super::codes::*;
use super::reader::WordStarReader;
use super::token::Tokens;
use crate::model::{Break, Field, Twips, Underline};

/// The alternate pitch has twelve characters to the inch, unless the printer was installed otherwise.
const ALTERNATE_CHARACTERS_PER_INCH: u8 = 12;
const LONGEST_VARIABLE: usize = 42;

/// Whether the control changes the style, and prints nothing.
pub fn is_toggle(code: u8) -> bool {
    matches!(
        code,
        BOLD | DOUBLE_STRIKE
            | UNDERLINE
            | SUPERSCRIPT
            | SUBSCRIPT
            | STRIKEOUT
            | ITALIC
            | ALTERNATE_PITCH
            | NORMAL_PITCH
    )
}

/// Whether ^A and ^B alternate, with never a ^N to undo the ^A. Z-System help files use them so.
pub fn is_help_file(text: &[u8]) -> bool {
    const SEARCHED_BYTES: usize = 64 * 1024;
    const PAGE_BYTES: usize = 2048;
    /// Bold may be used in the ordinary way too, but only once to so many pairs.
    const PAIRS_TO_ANOTHER: usize = 3;
    let Some(first) =
        memchr::memchr2(ALTERNATE_PITCH, ALTERNATE_PITCH | HIGH_BIT, text.part(0, SEARCHED_BYTES))
    else {
        return false;
    };
    // A few pages from there are enough. Later versions have these bytes inside their sequences.
    let text = text.part(first.saturating_sub(PAGE_BYTES), 3 * PAGE_BYTES);
    if text.contains(&SEQUENCE) {
        return false;
    }
    let (mut paired, mut others, mut open) = (0, 0, false);
    for byte in text.iter().map(|byte| byte & !HIGH_BIT).filter(|&byte| byte <= NORMAL_PITCH) {
        match byte {
            ALTERNATE_PITCH => open = true,
            BOLD if std::mem::take(&mut open) => paired += 1,
            BOLD | NORMAL_PITCH => others += 1,
            _ => {}
        }
    }
    paired > PAIRS_TO_ANOTHER * others
}

impl WordStarReader<'_> {
    #[inline]
    pub(super) fn control(&mut self, code: u8, offset: usize) {
        match code {
            SOFT_HYPHEN | ACTIVE_SOFT_HYPHEN => self.builder.soft_break(Break::SoftHyphen),
            _ if is_toggle(code) => self.toggle(code),
            BACKSPACE => self.overprint.backspace(self.builder),
            TAB => {
                self.overprint.finish(self.builder);
                self.builder.char('\t');
            }
            FORM_FEED if self.builder.in_aside() => self.builder.end_open_paragraph(),
            FORM_FEED => {
                self.overprint.finish(self.builder);
                self.builder.page_break();
            }
            // Only in the damage after a false end-of-file mark is a line end left inside a line.
            LINE_FEED => self.builder.line_break(),
            RETURN => {}
            BINDING_SPACE => self.overprint.strike('\u{A0}', self.builder),
            // What this code prints depends on the daisy wheel. The standard wheels had a cent sign.
            PHANTOM_SPACE => self.overprint.strike('¢', self.builder),
            FIX_POSITION | PAUSE | INDEX_MARK | CUSTOM_E | CUSTOM_Q | CUSTOM_R | CUSTOM_W | DELETE => {}
            _ => self.builder.warn_once(offset, format_args!("dropped the stray control code {code:02X}")),
        }
    }

    /// Skips what follows an ESC that opens no extended character, if it is meant for a terminal.
    pub(super) fn escape(&mut self, after: &mut Tokens) {
        match self.escapes.skip(after.rest(), self.builder) {
            Some(len) => _ = after.take(len),
            None => self.control(EXTENDED_START, after.offset() - 1),
        }
    }

    /// ^G prints the daisy wheel's last character, but on a screen it rings the bell. It is taken for
    /// the character only where it has a place of its own: inside a word, or alone between two.
    pub(super) fn rubout(&mut self, after: Tokens) {
        let before = self.builder.open_text();
        let after = after.rest().array::<2>(0).map(|byte| byte & !HIGH_BIT);
        if let ([.., (b'!'..), b' '], [b' ', (b'!'..)]) | ([.., (b'!'..)], [(b'!'..), _]) = (before, after) {
            self.overprint.strike('¬', self.builder);
        }
    }

    fn toggle(&mut self, code: u8) {
        let style = self.builder.style_mut();
        match code {
            ALTERNATE_PITCH | BOLD if self.help_file => style.bold = code == ALTERNATE_PITCH,
            ALTERNATE_PITCH => style.pitch = Some(Twips::from_units(1, ALTERNATE_CHARACTERS_PER_INCH)),
            NORMAL_PITCH => style.pitch = None,
            BOLD => style.bold ^= true,
            DOUBLE_STRIKE => style.double_strike ^= true,
            ITALIC => style.italic ^= true,
            STRIKEOUT => style.strikeout ^= true,
            UNDERLINE => style.underline = style.underline.xor(Some(self.underline)),
            SUPERSCRIPT => style.toggle_script(1),
            _ => style.toggle_script(-1),
        }
    }

    /// Applies `.UL`, which says whether the spaces between words are underlined too.
    pub(super) fn underline_spaces(&mut self, on: bool) {
        self.underline = if on { Underline::Single } else { Underline::Words };
        if let Some(underline) = &mut self.builder.style_mut().underline {
            *underline = self.underline;
        }
    }

    /// Whether text can neither be overprinted, nor be symbols, nor hold a page number or a merge variable.
    pub(super) fn is_plain(&self) -> bool {
        !(self.overprint.is_active() || self.symbol_font.is_some() || self.merging || self.numbering_pages)
    }

    /// Reads text that lies at `offset` in the file.
    pub(super) fn text_with_accents(&mut self, mut bytes: &[u8], mut offset: usize) {
        while let Some((at, letter)) = self.accents.first_within(offset..offset + bytes.len()) {
            self.text(&bytes[..at - offset]);
            self.overprint.strike(letter, self.builder);
            self.builder.metadata.charset = self.named_code_page.unwrap_or(self.font_code_page).name;
            (bytes, offset) = (&bytes[at - offset + 1..], at + 1);
        }
        self.text(bytes);
    }

    pub(super) fn text(&mut self, bytes: &[u8]) {
        self.masked.clear();
        self.masked.extend(bytes.iter().map(|byte| byte & !HIGH_BIT));
        let mut rest = self.masked.as_slice();
        if self.is_plain() {
            return self.builder.ascii(rest);
        }

        while let [first, after @ ..] = rest {
            let (field, len) = match (first, after) {
                (b'#', _) if self.numbering_pages => (Some(Field::Page), 1),
                (b'\\', [b'#' | b'\\', ..]) if self.numbering_pages => (None, 2),
                (b'&', _) if self.merging || self.numbering_pages => {
                    variable(after).map_or((None, 1), |(field, len)| (Some(field), len + 2))
                }
                _ if !self.overprint.is_active() && self.symbol_font.is_none() => {
                    let len = 1 + memchr::memchr3(b'#', b'&', b'\\', after).unwrap_or(after.len());
                    self.builder.ascii(&rest[..len - 1]);
                    (None, len)
                }
                _ => (None, 1),
            };
            match field {
                Some(field) => self.builder.field(field),
                None => {
                    let code = rest[len - 1];
                    self.overprint.strike(self.symbol(code).unwrap_or(code.into()), self.builder);
                }
            }
            rest = &rest[len..];
        }
    }

    pub(super) fn extended(&mut self, byte: u8) {
        let code_page = self.named_code_page.unwrap_or(self.font_code_page);
        self.builder.metadata.charset = code_page.name;
        self.overprint.strike(self.symbol(byte).unwrap_or(code_page.glyph(byte)), self.builder);
    }

    fn symbol(&self, code: u8) -> Option<char> {
        self.symbol_font?.character(code)
    }

    pub(super) fn japanese(&mut self, bytes: &[u8], offset: usize) {
        self.overprint.finish(self.builder);
        let (text, damaged) = encoding_rs::SHIFT_JIS.decode_without_bom_handling(bytes);
        if damaged {
            self.builder.warn(offset, "some bytes are not valid Shift-JIS");
        }
        self.builder.metadata.charset = "shift_jis";
        self.builder.text(&text);
    }
}

/// The merge variable whose name starts `text`, just after an `&`, and the length of that name.
fn variable(text: &[u8]) -> Option<(Field, usize)> {
    let len = text.part(0, LONGEST_VARIABLE).iter().position(|&byte| byte == b'&')?;
    let field = match &text[..len] {
        b"#" => Field::Page,
        b"@" => Field::Date,
        b"!" => Field::Time,
        name @ [first, ..] if first.is_ascii_alphabetic() && !name.contains(&b' ') => {
            Field::Merge(String::from_utf8_lossy(name).into_owned())
        }
        _ => return None,
    };
    Some((field, len))
}
