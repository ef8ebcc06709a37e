//! Deciding whether bytes are text.
//!
//! This module defines the kinds of byte, counts them in a [`Census`], and says what UTF-8 is. The questions
//! that readers and containers ask follow, side by side. They differ because a whole file, a stretch of
//! slack and a single record offer different amounts of evidence.

use crate::census::{count, is_one_in};

/// The ^Z that ends a CP/M or DOS text file.
pub const END_OF_FILE: u8 = 0x1A;
/// CP/M files grow by records of this size.
pub const RECORD: usize = 128;

const BELL: u8 = 0x07;
const FORM_FEED: u8 = 0x0C;
const ESCAPE: u8 = 0x1B;
const HIGH_BIT: u8 = 0x80;

/// Text has at most one control code in this many bytes. Programs and pictures have a tenth or more.
pub const BYTES_TO_A_CONTROL: usize = 50;

// The kinds of byte.

/// Whether a byte is a visible ASCII character, a space, a tab or a line end. The high bit is ignored,
/// because WordStar and the Apple II set it on ordinary text.
#[inline]
pub fn is_printable(byte: u8) -> bool {
    matches!(byte & !HIGH_BIT, b' '..=b'~' | b'\t' | b'\r' | b'\n')
}

/// Whether a byte is printable and does not have the high bit.
#[inline]
pub fn is_printable_ascii(byte: u8) -> bool {
    byte.is_ascii() && is_printable(byte)
}

/// Whether a byte is one of the two that fill the last record of a file.
pub fn is_padding(byte: u8) -> bool {
    byte == END_OF_FILE || byte == 0
}

/// Whether a byte is a control code that plain text has no use for. The codes that move the print head,
/// the terminal codes and the end mark do have a use, and so are not among them.
#[inline]
fn is_control(byte: u8) -> bool {
    matches!(byte, 0..BELL | 0x0E..END_OF_FILE | 0x1C..b' ')
}

/// Whether a byte rings the bell of a terminal, or opens an order to a terminal or a printer.
#[inline]
fn is_terminal_code(byte: u8) -> bool {
    matches!(byte, BELL | ESCAPE)
}

/// Counts the kinds of byte in some bytes. A kind is counted only when it is asked for.
#[derive(Clone, Copy)]
pub struct Census<'a> {
    bytes: &'a [u8],
    /// These bits of each byte decide its kind.
    mask: u8,
}

impl<'a> Census<'a> {
    /// Takes the bytes as they are.
    pub fn of(bytes: &'a [u8]) -> Self {
        Census { bytes, mask: u8::MAX }
    }

    /// Takes the bytes as if none had the high bit.
    pub fn without_high_bits(bytes: &'a [u8]) -> Self {
        Census { bytes, mask: !HIGH_BIT }
    }

    /// Counts the bytes that are [printable](is_printable).
    pub fn printable(self) -> usize {
        self.count(is_printable)
    }

    /// Counts the ASCII letters and digits.
    pub fn letters_and_digits(self) -> usize {
        self.count(|byte| byte.is_ascii_alphanumeric())
    }

    /// Counts the spaces, tabs, line ends and form feeds.
    pub fn white_space(self) -> usize {
        self.count(|byte| byte.is_ascii_whitespace())
    }

    /// Counts the bytes above 127.
    pub fn high(self) -> usize {
        self.count(|byte| !byte.is_ascii())
    }

    /// Counts the control codes that plain text has no use for. NUL is one of them.
    pub fn controls(self) -> usize {
        self.count(is_control)
    }

    /// Counts the control codes, and the bells and escapes too. A file with many of those is a picture of
    /// a screen or a stream for a printer, rather than a document.
    pub fn controls_and_terminal_codes(self) -> usize {
        self.count(|byte| is_control(byte) | is_terminal_code(byte))
    }

    /// Counts one particular byte.
    pub fn occurrences(self, wanted: u8) -> usize {
        self.count(|byte| byte == wanted)
    }

    fn count(self, is_wanted: impl Fn(u8) -> bool) -> usize {
        count(self.bytes, |byte| is_wanted(byte & self.mask))
    }
}

// UTF-8.

/// Returns the bytes as text, if they are UTF-8. A sample, or a file that is cut short, may end inside a
/// character, which is then left out.
pub fn utf8_start(bytes: &[u8]) -> Option<&str> {
    match str::from_utf8(bytes) {
        Ok(text) => Some(text),
        Err(error) if error.error_len().is_none() => str::from_utf8(&bytes[..error.valid_up_to()]).ok(),
        Err(_) => None,
    }
}

/// Whether the bytes are UTF-8, apart from a last character that may be cut.
pub fn is_utf8_start(bytes: &[u8]) -> bool {
    utf8_start(bytes).is_some()
}

/// Returns the bytes as text, if they are UTF-8 and have a character beyond ASCII. The high bytes of an
/// old file hardly ever fit UTF-8 by chance.
pub fn utf8_beyond_ascii(bytes: &[u8]) -> Option<&str> {
    utf8_start(bytes).filter(|text| !text.is_ascii())
}

// The questions.

/// Whether a whole file is plain text, in any character set that is built on ASCII.
pub fn is_text(file: &[u8]) -> bool {
    /// Programs and pictures have the high bit on about half of their bytes.
    const MOST_HIGH_PERCENT: usize = 30;
    let text = before_padding(file);
    let census = Census::of(text);
    census.white_space() > 0
        && is_one_in(BYTES_TO_A_CONTROL, census.controls() + census.occurrences(END_OF_FILE), text.len())
        && (census.high() * 100 <= text.len() * MOST_HIGH_PERCENT || is_utf8_start(text))
}

/// Whether the start of a file has so few control codes that it may be text, whatever its high bytes mean.
pub fn has_few_controls(start: &[u8]) -> bool {
    is_one_in(BYTES_TO_A_CONTROL, Census::of(start).controls(), start.len())
}

/// Whether the start of a file is UTF-8 with the line ends of Unix, and has no mark of an older machine.
pub fn is_modern_text(start: &[u8]) -> bool {
    start.contains(&b'\n') && memchr::memchr3(b'\r', END_OF_FILE, 0, start).is_none() && is_utf8_start(start)
}

/// Whether the start of a file is modern text that has nothing but printable ASCII.
pub fn is_modern_ascii(start: &[u8]) -> bool {
    start.is_ascii() && is_modern_text(start) && Census::of(start).printable() == start.len()
}

/// Whether a stretch from the middle of a file is text. It may have a word processor's codes, so it need
/// only be mostly printable, but it must have some letters and some white space.
pub fn is_stretch_of_text(stretch: &[u8]) -> bool {
    const BYTES_TO_AN_UNPRINTABLE: usize = 10;
    /// Tables and drawings have few letters, but a row of one sign or a blank sector has none.
    const MOST_BYTES_TO_A_LETTER: usize = 8;
    let census = Census::without_high_bits(stretch);
    is_one_in(BYTES_TO_AN_UNPRINTABLE, stretch.len() - census.printable(), stretch.len())
        && census.letters_and_digits() * MOST_BYTES_TO_A_LETTER >= stretch.len()
        && census.white_space() > 0
}

/// Whether a CP/M record holds only printable bytes and form feeds before any end mark. This test is
/// strict, because a single record is used as evidence for the layout of a disk.
pub fn is_record_of_text(record: &[u8]) -> bool {
    let text = &record[..memchr::memchr(END_OF_FILE, record).unwrap_or(record.len())];
    let census = Census::without_high_bits(text);
    census.printable() + census.occurrences(FORM_FEED) == text.len()
}

/// Returns a file without its end mark and its padding. CP/M leaves whatever was in memory behind that
/// mark, up to the end of the last record.
fn before_padding(file: &[u8]) -> &[u8] {
    let last_record = file.len().saturating_sub(RECORD);
    let end = memchr::memchr(END_OF_FILE, &file[last_record..]).map_or(file.len(), |at| last_record + at);
    let last = file[..end].iter().rposition(|&byte| !is_padding(byte));
    &file[..last.map_or(0, |last| last + 1)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_byte_is_of_two_kinds() {
        for byte in 0..=u8::MAX {
            let kinds = [is_printable(byte), is_control(byte), is_terminal_code(byte), byte == END_OF_FILE];
            assert!(kinds.into_iter().filter(|&is_of_kind| is_of_kind).count() <= 1, "{byte:02X}");
        }
    }

    #[test]
    fn utf8_may_be_cut_inside_its_last_character() {
        assert_eq!(utf8_start(b"caf\xC3"), Some("caf"));
        assert_eq!(utf8_beyond_ascii(b"caf\xC3"), None);
        assert_eq!(utf8_beyond_ascii(b"caf\xC3\xA9"), Some("café"));
        assert_eq!(utf8_start(b"caf\xE9 noir"), None);
    }

    #[test]
    fn each_question_has_its_own_answer() {
        let questions = [is_modern_ascii, is_modern_text, is_text, is_record_of_text, is_stretch_of_text];
        let cases: [(&[u8], _); 6] = [
            (b"The boat is in.\n", [true, true, true, true, true]),
            ("The café is open.\n".as_bytes(), [false, true, true, true, true]),
            (b"The boat is in the harbour, at last.\r\n\x1A\x01", [false, false, true, true, true]),
            (b"The \x02boat\x02 is in the harbour.\r\n", [false, false, false, false, true]),
            (b"================", [false, false, false, true, false]),
            (b"\xC3\x00\x01\x21\x05\x00 \xCD\x05\x00", [false; 5]),
        ];
        for (bytes, answers) in cases {
            assert_eq!(questions.map(|question| question(bytes)), answers, "{}", bytes.escape_ascii());
        }
    }
}
