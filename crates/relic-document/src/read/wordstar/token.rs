//! The pieces of a line: text, spaces, print controls, extended characters and sequences.

use std::sync::LazyLock;

use memchr::memmem::Finder;
use relic_common::blob::Fields;
use relic_common::end_of_file::{END_OF_FILE, FORMAT_FILL};

use super::block::{self, ProseBuffer};
use super::codes::*;
use super::lines::{Line, japanese_len};
use super::symmetrical::Sequence;
use crate::model::Builder;
use crate::vectors::len_before;

/// A sector that was lost reads as a freshly formatted one.
const LOST_SECTOR: [u8; 16] = [FORMAT_FILL; 16];
/// Shorter text is not searched for a lost sector, since a sector is longer.
const SHORTEST_SEARCHED: usize = 64;
/// This bounds a token, so that a line full of lost sectors is not searched again for each of them.
const LONGEST_TEXT: usize = 4096;
/// Nobody puts more print controls between two words.
const MOST_CONTROLS: usize = 8;

#[derive(Clone, Copy)]
pub enum Token<'a> {
    /// Printable ASCII and typed spaces, with or without the high bit.
    Text(&'a [u8]),
    /// White space that opens with a soft space, with the number of soft and of typed spaces in it.
    Gap {
        soft: usize,
        hard: usize,
    },
    /// A control code, without its high bit.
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
    /// The offset in the file at which the line starts.
    start: usize,
    /// The offset in the file at which the line ends.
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

    /// Returns the offset of the next token in the file.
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
        self.rest.iter().take(MOST_CONTROLS).find(|&&byte| byte & !HIGH_BIT >= b' ' || byte == SEQUENCE)
            == Some(&b' ')
    }

    /// Takes the plain text that comes next, if the fast path can.
    #[inline(always)]
    pub fn read_prose(&mut self, prose: &mut ProseBuffer, builder: &mut Builder) {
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
    fn control_or_sequence(&mut self) -> Token<'a> {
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

    /// Returns the sequence that comes next. A sequence may be cut by the end of the text, but not by the
    /// end of a line.
    fn sequence(&self) -> Option<Sequence<'a>> {
        let sequence = Sequence::parse(&self.onward[self.offset() - self.start..], self.offset())?;
        (sequence.len <= self.rest.len()).then_some(sequence)
    }

    #[cold]
    fn text_before_lost_sector(&mut self, len: usize) -> Token<'a> {
        static FINDER: LazyLock<Finder> = LazyLock::new(|| Finder::new(&LOST_SECTOR));
        match FINDER.find(&self.rest[..len]) {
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
            _ if matches!(first & !HIGH_BIT, b' '..=b'~') => {
                match len_before(self.rest.part(0, LONGEST_TEXT), block::no_text) {
                    len @ ..SHORTEST_SEARCHED => Token::Text(self.take(len)),
                    len => self.text_before_lost_sector(len),
                }
            }
            _ => self.control_or_sequence(),
        })
    }
}
