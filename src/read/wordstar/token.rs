//! The pieces of a line: text, spaces, print controls, extended characters and sequences.

use super::block::Prose;
use super::codes::*;
use super::lines::Line;
use crate::blob::Fields;
use crate::document::{Builder, TabAlignment, TabStop, Twips};
use crate::read::end_of_file::END_OF_FILE;

/// A freshly formatted sector is filled with this. In a file, it is a sector that was lost.
const FORMAT_FILL: u8 = 0xE5;
const LOST_SECTOR: [u8; 16] = [FORMAT_FILL; 16];

/// How far from its stated place the end of a note is looked for.
const NOTE_DRIFT: usize = 64;
/// Only a note is a longer sequence than this.
const LONGEST_SETTING: usize = 256;

#[derive(Clone, Copy)]
pub enum Token<'a> {
    /// Printable ASCII and typed spaces, with or without the high bit.
    Text(&'a [u8]),
    /// White space that opens with a soft space: how many of each kind.
    Gap {
        soft: usize,
        hard: usize,
    },
    /// Without its high bit.
    Control(u8),
    Extended(u8),
    Japanese(&'a [u8]),
    Sequence(Sequence<'a>),
    /// Bytes that were skipped, and why.
    Damage(&'static str),
}

#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    rest: &'a [u8],
    /// The line, and the text after it.
    onward: &'a [u8],
    /// Of the start of the line, in the file.
    start: usize,
    /// Of the end of the line, in the file.
    end: usize,
    japanese: bool,
}

impl<'a> Tokens<'a> {
    pub fn new(line: Line<'a>) -> Self {
        Tokens {
            rest: line.bytes,
            onward: line.onward,
            start: line.offset,
            end: line.offset + line.bytes.len(),
            japanese: line.japanese,
        }
    }

    /// Of the next token, in the file.
    pub fn offset(&self) -> usize {
        self.end - self.rest.len()
    }

    /// What is left of the line.
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn starts_with_word(&self) -> bool {
        self.rest.first().is_some_and(|byte| byte & !HIGH_BIT > b' ')
    }

    pub fn space_follows_directly(&self) -> bool {
        self.rest.first() == Some(&b' ')
    }

    /// Whether a typed space comes next, overlooking a few print controls.
    pub fn space_follows(&self) -> bool {
        self.rest.iter().take(8).find(|&&byte| byte & !HIGH_BIT >= b' ' || byte == SEQUENCE) == Some(&b' ')
    }

    /// Takes the plain text that comes next, if the fast path can.
    #[inline(always)]
    pub fn read_prose(&mut self, prose: &mut Prose, builder: &mut Builder) {
        if !self.japanese && !self.is_empty() {
            self.take(prose.read(&self.onward[self.offset() - self.start..], self.rest.len(), builder));
        }
    }

    /// Skips bytes, and counts them.
    pub fn skip_bytes(&mut self, wanted: impl Fn(u8) -> bool) -> usize {
        self.take(self.rest.iter().take_while(|&&byte| wanted(byte)).count()).len()
    }

    pub fn take(&mut self, len: usize) -> &'a [u8] {
        let (taken, rest) = self.rest.split_at(len);
        self.rest = rest;
        taken
    }

    #[inline(never)]
    fn rare(&mut self) -> Token<'a> {
        let (len, token) = match *self.rest {
            [EXTENDED_START, byte, EXTENDED_END, ..] => (3, Token::Extended(byte)),
            [SEQUENCE, ..] => match self.sequence() {
                Some(sequence) => {
                    self.japanese = sequence.shift().unwrap_or(self.japanese);
                    (sequence.len, Token::Sequence(sequence))
                }
                None => (1, Token::Damage("a sequence is damaged; its bytes are read as text")),
            },
            [END_OF_FILE, ..] => {
                self.skip_bytes(|byte| byte == END_OF_FILE || byte == 0);
                (0, Token::Damage("text goes on after an end-of-file mark, and is kept"))
            }
            [filler @ (0 | 0xFF), second, third, ..] if [second, third] == [filler; 2] => {
                self.skip_bytes(|byte| byte == filler);
                (0, Token::Damage("binary data in the text: the file is damaged here"))
            }
            _ => (1, Token::Control(self.rest[0] & !HIGH_BIT)),
        };
        self.take(len);
        token
    }

    /// The sequence that comes next. Only the end of the text can cut one, and not that of a line.
    fn sequence(&self) -> Option<Sequence<'a>> {
        let sequence = Sequence::parse(&self.onward[self.offset() - self.start..], self.offset())?;
        (sequence.len <= self.rest.len()).then_some(sequence)
    }

    #[cold]
    fn text_before_lost_sector(&mut self, len: usize) -> Token<'a> {
        match memchr::memmem::find(&self.rest[..len], &LOST_SECTOR) {
            Some(0) => {
                self.skip_bytes(|byte| byte == FORMAT_FILL);
                Token::Damage("a blank sector in the text: the file is damaged here")
            }
            found => Token::Text(self.take(found.unwrap_or(len))),
        }
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Token<'a>> {
        let first = *self.rest.first()?;
        if self.japanese && first >= b' ' && first != SOFT_SPACE {
            return Some(Token::Japanese(self.take(japanese_len(self.rest).max(1))));
        }
        Some(match first {
            SOFT_SPACE => {
                let len = self.rest.iter().take_while(|&&byte| byte & !HIGH_BIT == b' ').count();
                let hard = self.take(len).iter().filter(|&&byte| byte == b' ').count();
                Token::Gap { soft: len - hard, hard }
            }
            SOFT_HYPHEN => Token::Control(self.take(1)[0]),
            _ if is_text(first) => {
                // Bounded, so that a line full of lost sectors is not searched again for each.
                match self.rest.iter().take(4096).take_while(|&&byte| is_text(byte)).count() {
                    len @ ..64 => Token::Text(self.take(len)),
                    len => self.text_before_lost_sector(len),
                }
            }
            _ => self.rare(),
        })
    }
}

fn is_text(byte: u8) -> bool {
    matches!(byte & !HIGH_BIT, b' '..=b'~') && byte != SOFT_SPACE
}

/// A symmetrical sequence: `1D count type … count 1D`.
#[derive(Clone, Copy)]
pub struct Sequence<'a> {
    pub kind: u8,
    pub data: &'a [u8],
    /// Of the opening byte, in the file.
    pub offset: usize,
    pub len: usize,
    pub fault: Option<Fault>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    /// The file ends inside the sequence.
    Cut,
    /// One of its two counts is wrong, and the other has been believed.
    Miscounted,
}

impl<'a> Sequence<'a> {
    /// The bytes before `data`.
    pub const OPENING: usize = 4;

    /// The bytes after `data`.
    const CLOSING: usize = 3;

    /// The sequence that `bytes` start with, if they do.
    pub fn parse(bytes: &'a [u8], offset: usize) -> Option<Self> {
        let (count, kind) = (usize::from(bytes.le16(1)), bytes.byte(3));
        let is_note = (kind::FOOTNOTE..=kind::COMMENT).contains(&kind) && bytes.byte(5) == 0;
        let closing = [bytes.byte(1), bytes.byte(2), SEQUENCE];
        let ending_at = |end: usize, fault| {
            let data = bytes.get(Self::OPENING..end)?;
            Some(Sequence { kind, data, offset, len: end + Self::CLOSING, fault })
        };
        if bytes.part(count, Self::CLOSING) == closing {
            return ending_at(count, None);
        } else if kind > kind::JAPANESE {
            // A stray 1D in text is followed by letters, which make an unknown type.
            return None;
        }
        // A transfer that changes line ends makes a note a little shorter or longer than it says.
        let from = count.saturating_sub(NOTE_DRIFT).max(Self::OPENING);
        let moved = || memchr::memmem::find(bytes.part(from, 2 * NOTE_DRIFT), &closing);
        if let Some(moved) = is_note.then(moved).flatten() {
            return ending_at(from + moved, None);
        }
        let is_plausible = is_note || count < LONGEST_SETTING;
        let by_opening = (is_plausible && bytes.byte(count + 2) == SEQUENCE).then_some(count);
        if let Some(end) = Self::end_by_closing_count(bytes).or(by_opening) {
            return ending_at(end, Some(Fault::Miscounted));
        }
        let data = bytes.part(Self::OPENING, count.saturating_sub(Self::OPENING));
        let is_cut = is_plausible && bytes.len() < count + Self::CLOSING;
        is_cut.then_some(Sequence { kind, data, offset, len: bytes.len(), fault: Some(Fault::Cut) })
    }

    /// Where a count stands that leads back to the start of `bytes`, with a 1D after it.
    #[cold]
    fn end_by_closing_count(bytes: &[u8]) -> Option<usize> {
        /// A note has a few sequences of its own. Looking further would be slow in binary data.
        const MOST_MARKS: usize = 8;
        const MOST_BYTES: usize = 1024;
        let after_data = bytes.part(Self::OPENING + 2, MOST_BYTES);
        let ends = memchr::memchr_iter(SEQUENCE, after_data).map(|mark| Self::OPENING + mark);
        ends.take(MOST_MARKS).find(|&end| usize::from(bytes.le16(end)) == end)
    }

    pub fn is_cut(&self) -> bool {
        self.fault == Some(Fault::Cut)
    }

    /// Whether it takes no room on the line.
    pub fn is_formatting(&self) -> bool {
        use kind::*;
        matches!(self.kind, HEADER | COLOUR | FONT | END_OF_PAGE | PAGE_OFFSET | STYLE | ALTERNATE_FONT)
    }

    /// Whether it shifts into Japanese or out of it.
    pub fn shift(&self) -> Option<bool> {
        (self.kind == kind::JAPANESE).then(|| self.data.byte(0) != 0)
    }

    pub fn tab(&self) -> Option<Tab> {
        (self.kind == kind::TAB).then(|| Tab {
            width: hmi(self.data.le16(0)),
            end: hmi(self.data.le16(2)),
            style: self.data.byte(4),
        })
    }
}

/// WordStar's horizontal unit is an 1800th of an inch.
pub fn hmi(count: u16) -> Twips {
    Twips::new(i64::from(count) * 4 / 5)
}

#[derive(Clone, Copy)]
pub struct Tab {
    pub width: Twips,
    /// Where the text after it starts, however that text is aligned.
    pub end: Twips,
    style: u8,
}

impl Tab {
    /// Whether the program put it there, for a margin or to justify.
    pub fn is_soft(self) -> bool {
        self.style == SOFT_SPACE
    }

    pub fn alignment(self) -> TabAlignment {
        match self.style {
            b'!' => TabAlignment::Centre,
            b'[' | b']' => TabAlignment::Right,
            b'#' => TabAlignment::Decimal,
            _ => TabAlignment::Left,
        }
    }

    /// The file keeps where the text starts. The stop follows from the width of that text.
    pub fn stop(self, after: Tokens) -> TabStop {
        let alignment = self.alignment();
        let field = after.rest.iter().map(|byte| byte & !HIGH_BIT).take_while(|&byte| byte != SEQUENCE);
        let field = field.filter(|&byte| byte >= b' ');
        let columns = match alignment {
            TabAlignment::Left => 0,
            TabAlignment::Centre => field.count() / 2,
            TabAlignment::Right => field.count(),
            TabAlignment::Decimal => field.take_while(|byte| !b". ".contains(byte)).count(),
        };
        let is_leader = alignment == TabAlignment::Left && self.style.is_ascii_graphic();
        let position = self.end + Twips::from_columns(columns);
        TabStop { leader: is_leader.then_some(self.style.into()), ..TabStop::new(position, alignment) }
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
