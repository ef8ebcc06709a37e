//! Counting the evidence for and against WordStar in a file. [`detect`](super::detect) weighs it.

use relic_common::blob::Fields;
use relic_common::census::count_pairs;
use relic_common::code_page::CodePage;
use relic_common::end_of_file::{self, END_OF_FILE, FORMAT_FILL};

use super::codes::*;
use super::symmetrical::{Fault, Sequence};
use super::{accents, controls, dot};
use crate::vectors::{len_within, printable_start};

/// A line of plain ASCII is worth taking at once if it is this long.
const LONG_LINE: usize = 16;
/// Binary files open with runs of one byte. Further on than this, such a run is a lost sector.
const HEADER_BYTES: usize = 64;
/// The IBM PC's `│` and `║`, which would pass for a `3` and a `:` that end a word.
const PC_UPRIGHTS: [u8; 2] = [0xB3, 0xBA];

#[derive(Default)]
pub struct Tally {
    /// The code page that the user named, whose letters are no evidence.
    pub code_page: Option<CodePage>,
    /// The offset that the count has reached.
    pub at: usize,
    /// Whether the count has reached the end of the text.
    pub ended: bool,
    pub sequences: usize,
    pub extended: usize,
    /// Control codes that WordStar does not write, and those that it does.
    pub foreign: usize,
    pub controls: usize,
    /// The control codes that switch emphasis. Strikeout and italic are left out, because other programs
    /// often use those two codes.
    pub toggles: usize,
    /// Words that a space follows, and how many of those end in a high bit.
    pub words: usize,
    pub flagged_words: usize,
    /// How many flagged words are plain words of two letters or more, and a bit for each letter that ends
    /// one.
    pub flagged_plain_words: usize,
    pub flagged_letters: u32,
    /// How many flagged words look like a piece of a drawing: an upright line, or a sign that stands alone.
    pub flagged_signs: usize,
    /// Printable bytes with the high bit, and how many of those are where WordStar puts them.
    pub high: usize,
    pub high_at_word_end: usize,
    pub soft_returns: usize,
    /// Soft returns after a space or a hyphen.
    pub wraps: usize,
    /// Words that a soft hyphen and a line end divide.
    pub broken_words: usize,
    pub hard_returns: usize,
    pub page_ends: usize,
    /// Lines that open with one dot, and how many of those are commands.
    pub dot_lines: usize,
    pub commands: usize,
}

impl Tally {
    /// Counts on through `bytes`, as far as `stop` or the end of the text.
    pub fn count_to(&mut self, bytes: &[u8], stop: usize) {
        while self.at < stop && !self.ended {
            self.at += self.count(bytes);
        }
    }

    /// Counts what stands at the current place, and gives its length.
    #[inline]
    fn count(&mut self, bytes: &[u8]) -> usize {
        let rest = &bytes[self.at..];
        let (byte, next) = (rest[0], rest.get(1).copied().unwrap_or(END_OF_FILE));
        let before = self.at.checked_sub(1).map_or(LINE_FEED, |at| bytes[at] & !HIGH_BIT);
        // A sector that was lost is one fault, not hundreds.
        if matches!(byte, 0 | FORMAT_FILL | 0xFF)
            && next == byte
            && self.at >= HEADER_BYTES
            && rest.byte(2) == byte
        {
            self.foreign += 1;
            return len_within(rest, byte..=byte);
        }
        if before == LINE_FEED
            && byte != b'.'
            && let [plain @ .., _] = printable_start(rest)
            && plain.len() >= LONG_LINE
        {
            self.words += count_pairs(plain, &rest[1..], |byte, next| (byte != b' ') & (next == b' '));
            return plain.len();
        }
        match byte & !HIGH_BIT {
            _ if self.code_page.is_some_and(|page| accents::letter_at(bytes, self.at, page).is_some()) => {}
            // Two dots open a comment, but also an ellipsis or an assembler's label.
            b'.' if before == LINE_FEED => {
                self.dot_lines += usize::from(next != b'.');
                self.commands += usize::from(dot::is_command(rest));
            }
            b' ' => {}
            b'!'..=b'~' => self.count_printable(before, byte, next),
            RETURN
                if next & !HIGH_BIT == LINE_FEED || next == COLUMN_END || rest[1..].starts_with(b"\r\n") =>
            {
                self.page_ends += usize::from(byte == RETURN && next == LINE_FEED | HIGH_BIT);
                self.hard_returns += usize::from(byte == RETURN);
                self.soft_returns += usize::from(byte == SOFT_RETURN);
                self.wraps +=
                    usize::from(byte == SOFT_RETURN && matches!(before, b' ' | b'-' | ACTIVE_SOFT_HYPHEN));
                return 2;
            }
            _ => return self.count_control(bytes, next),
        }
        1
    }

    #[inline]
    fn count_printable(&mut self, before: u8, byte: u8, next: u8) {
        let ends_word = next & !HIGH_BIT == b' ';
        self.words += usize::from(ends_word);
        if byte.is_ascii() {
            return;
        }
        let masked = byte & !HIGH_BIT;
        let touches_hyphen = masked == b'-' || next & !HIGH_BIT == b'-';
        // 80 to 9F are letters in most code pages, so they end no word here.
        let at_end = ends_word || next < b' ' || controls::is_toggle(next & !HIGH_BIT) || next == SOFT_RETURN;
        self.flagged_words += usize::from(ends_word);
        let is_sign = PC_UPRIGHTS.contains(&byte) || before <= b' ' && !masked.is_ascii_alphabetic();
        self.flagged_signs += usize::from(ends_word && is_sign);
        self.high += 1;
        self.high_at_word_end += usize::from(at_end || touches_hyphen);
        if ends_word && before.is_ascii_alphabetic() && masked.is_ascii_alphabetic() {
            self.flagged_plain_words += 1;
            self.flagged_letters |= 1 << (masked.to_ascii_lowercase() - b'a');
        }
    }

    fn count_control(&mut self, bytes: &[u8], next: u8) -> usize {
        let rest = &bytes[self.at..];
        match *rest {
            [TAB | LINE_FEED | FORM_FEED | RETURN, ..] => {}
            // This is a form feed with the high bit, on a line of its own.
            [COLUMN_END, RETURN, LINE_FEED, ..] if bytes[..self.at].ends_with(b"\n") => self.page_ends += 1,
            [EXTENDED_START, _, EXTENDED_END, ..] => {
                self.extended += 1;
                return 3;
            }
            [ACTIVE_SOFT_HYPHEN, RETURN | LINE_FEED, ..] => {
                let follows_letter = bytes[..self.at].last().is_some_and(u8::is_ascii_alphabetic);
                self.broken_words += usize::from(follows_letter);
                self.controls += 1;
            }
            [SEQUENCE, ..] => return self.count_sequence(rest),
            [END_OF_FILE, ..] => match end_of_file::later_text(bytes, self.at) {
                Some(next) => return next - self.at,
                None => {
                    self.ended = true;
                    return 0;
                }
            },
            [0 | UNUSED_P | UNUSED_U | EXTENDED_START | EXTENDED_END | DELETE, ..] => self.foreign += 1,
            [byte @ HIGH_BIT..=u8::MAX, ..] => {
                // A control takes the high bit only as the last byte of a word.
                self.high += 1;
                let code = byte & !HIGH_BIT;
                let is_plausible =
                    controls::is_toggle(code) || matches!(code, SOFT_HYPHEN | ACTIVE_SOFT_HYPHEN);
                self.high_at_word_end +=
                    usize::from(is_plausible && next & !HIGH_BIT <= b' ' || code == SOFT_HYPHEN);
            }
            _ => {
                self.controls += 1;
                self.toggles +=
                    usize::from(controls::is_toggle(rest[0]) && !matches!(rest[0], STRIKEOUT | ITALIC));
            }
        }
        1
    }

    fn count_sequence(&mut self, bytes: &[u8]) -> usize {
        let is_believable = |sequence: &Sequence| match sequence.fault {
            None => sequence.kind <= kind::JAPANESE,
            Some(Fault::Cut) => self.at > 0,
            Some(Fault::Miscounted) => false,
        };
        let Some(sequence) = Sequence::parse(bytes, 0).filter(is_believable) else {
            self.foreign += 1;
            return 1;
        };
        self.sequences += usize::from(!sequence.is_cut() || self.hard_returns + self.wraps > 0);
        self.foreign += usize::from(sequence.is_cut());
        // What follows a shift is no longer WordStar's own code, and need not be judged.
        self.ended = sequence.shift() == Some(true);
        sequence.len
    }
}
