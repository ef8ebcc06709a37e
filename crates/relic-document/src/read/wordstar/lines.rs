//! Cutting a file into its printed lines.

use relic_common::blob::Fields;
use relic_common::end_of_file::{self, END_OF_FILE};

use super::block;
use super::codes::*;
use super::symmetrical::Sequence;

/// The width of a line, until a dot command or a style says otherwise.
pub const DEFAULT_COLUMNS: usize = 65;

#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// The bytes of the line, without its line end.
    pub bytes: &'a [u8],
    /// The line and all that follows it, so that a whole block can be loaded.
    pub onward: &'a [u8],
    /// The offset of the line in the file.
    pub offset: usize,
    pub ending: Ending,
    /// Whether the line opens in Shift-JIS.
    pub japanese: bool,
}

impl Line<'_> {
    /// The line without its first `len` bytes.
    pub fn after(self, len: usize) -> Self {
        Line { bytes: &self.bytes[len..], onward: &self.onward[len..], offset: self.offset + len, ..self }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Hard,
    Soft,
    /// A return with no line feed. It ends the line, unless the next is printed over it.
    Bare,
    EndOfText,
}

#[derive(Clone, Copy)]
pub struct Lines<'a> {
    text: &'a [u8],
    offset: usize,
    at: usize,
    japanese: bool,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a [u8], offset: usize) -> Self {
        Lines { text, offset, at: 0, japanese: false }
    }

    /// Where the text ends, once the last line has been taken.
    pub fn end(&self) -> usize {
        self.text.len()
    }

    #[inline(never)]
    pub fn peek(mut self) -> Option<Line<'a>> {
        self.next()
    }

    /// Whether there is another line.
    #[inline]
    pub fn has_next(self) -> bool {
        self.text.get(self.at).is_some_and(|&byte| byte != END_OF_FILE) || self.peek().is_some()
    }

    /// Whether there is another line, and it is not empty.
    #[inline]
    pub fn next_has_text(self) -> bool {
        self.text.byte(self.at) & !HIGH_BIT >= b' ' || self.peek().is_some_and(|line| !line.bytes.is_empty())
    }

    /// Returns the text that is left, unless that opens in Shift-JIS.
    pub fn rest(&self) -> Option<&'a [u8]> {
        (!self.japanese).then(|| &self.text[self.at..])
    }

    /// Passes over whole lines that have no sequence in them.
    pub fn skip_bytes(&mut self, len: usize) {
        self.at += len;
    }

    /// Finds the next line end. Sequences and extended characters can hold any byte.
    #[inline(always)]
    fn find_end(&mut self) -> usize {
        let mut at = self.at;
        loop {
            at += if self.japanese {
                japanese_len(&self.text[at..])
            } else {
                block::find_line_control(&self.text[at..])
            };
            let rest = &self.text[at..];
            at += match rest {
                [] => return at,
                [byte, ..] if matches!(byte & !HIGH_BIT, RETURN | LINE_FEED) => return at,
                [EXTENDED_START, _, EXTENDED_END, ..] => 3,
                [SEQUENCE, ..] => Sequence::parse(rest, 0).map_or(1, |sequence| {
                    self.japanese = sequence.shift().unwrap_or(self.japanese);
                    sequence.len
                }),
                [END_OF_FILE, ..] => match end_of_file::later_text(self.text, at) {
                    Some(next) => next - at,
                    None => {
                        self.text = &self.text[..at];
                        return at;
                    }
                },
                _ => 1,
            };
        }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Line<'a>> {
        let (start, japanese) = (self.at, self.japanese);
        let end = self.find_end();
        let is_feed = |byte: u8| byte & !HIGH_BIT == LINE_FEED || byte == COLUMN_END;
        let kind = |first: u8| if first == SOFT_RETURN { Ending::Soft } else { Ending::Hard };
        let (len, ending) = match self.text[end..] {
            [first @ (RETURN | SOFT_RETURN), feed, ..] if is_feed(feed) => (2, kind(first)),
            // A text transfer has put CR before every LF.
            [first @ (RETURN | SOFT_RETURN), RETURN, LINE_FEED, ..] => (3, kind(first)),
            [LINE_FEED, RETURN, ..] => (2, Ending::Hard),
            [RETURN, ..] => (1, Ending::Bare),
            [first, ..] => (1, kind(first)),
            [] if start == end => return None,
            [] => (0, Ending::EndOfText),
        };
        self.at = end + len;
        Some(Line {
            bytes: &self.text[start..end],
            onward: &self.text[start..],
            offset: self.offset + start,
            ending,
            japanese,
        })
    }
}

/// The length of the Shift-JIS text that `bytes` start with.
pub fn japanese_len(bytes: &[u8]) -> usize {
    let mut len = 0;
    loop {
        len += match bytes[len..] {
            [0x81..=0x9F | 0xE0..=0xFE, 0x20..=0xFF, ..] => 2,
            [b' '..=b'~' | 0xA1..=0xDF, ..] => 1,
            _ => return len,
        };
    }
}
