//! Recognising WordStar, which before version 5 has no signature, and rarely has one after.
//!
//! The best sign is the high bit on the last letter of a word. Text in a code page has its high
//! bytes anywhere, and taking it for WordStar would garble it.

use super::codes::*;
use super::token::Sequence;
use super::{controls, dot};
use crate::blob::{Fields, len_within, printable_start};
use crate::read::end_of_file::{self, END_OF_FILE};
use crate::read::identify::Sample;

const EXTENSIONS: [&str; 7] = ["ws", "ws3", "ws4", "ws5", "ws6", "ws7", "wsd"];

/// The evidence is weighed after every so many bytes, so that damage further on does not count.
const STEP: usize = 256;

pub fn detect(sample: &Sample) -> bool {
    if sample.start().starts_with(&[SEQUENCE, 0x7D, 0, kind::HEADER]) {
        return true;
    }
    let mut tally = Tally::default();
    if let Some(verdict) = tally.scan(sample.start(), sample.len()) {
        return verdict;
    }
    if let Some(verdict) = tally.scan(sample.head(), sample.len()) {
        return verdict;
    }
    !tally.is_unicode(sample.head()) && tally.is_text() && tally.is_likely(sample.has_extension(&EXTENSIONS))
}

#[derive(Default)]
struct Tally {
    at: usize,
    ended: bool,
    sequences: usize,
    extended: usize,
    /// Control codes that WordStar does not write, and those that it does.
    foreign: usize,
    controls: usize,
    toggles: usize,
    /// Words that a space follows, and how many of those end in a high bit.
    words: usize,
    flagged_words: usize,
    /// Printable bytes with the high bit, and how many of those are where WordStar puts them.
    high: usize,
    high_at_word_end: usize,
    soft_returns: usize,
    /// Soft returns after a space or a hyphen.
    wraps: usize,
    hard_returns: usize,
    page_ends: usize,
    dot_lines: usize,
    known_dot_lines: usize,
}

impl Tally {
    /// Counts on through `bytes`, the start of a file of `len`, until a verdict is certain.
    fn scan(&mut self, bytes: &[u8], len: u64) -> Option<bool> {
        // Stop short of a sample's end, which may fall inside a sequence.
        let end = if (bytes.len() as u64) < len { bytes.len().saturating_sub(STEP) } else { bytes.len() };
        while self.at < end && !self.ended {
            let stop = end.min(self.at + STEP);
            while self.at < stop && !self.ended {
                self.at += self.count(bytes);
            }
            if self.is_text()
                && (self.sequences > 0
                    || self.flagged_words >= if self.wraps > 0 { 12 } else { self.words.max(64) / 2 })
            {
                return Some(!self.is_unicode(bytes));
            }
            if self.foreign > 16 + self.at / 50 {
                return Some(false);
            }
        }
        None
    }

    /// Counts what stands at the current place, and gives its length.
    #[inline]
    fn count(&mut self, bytes: &[u8]) -> usize {
        let rest = &bytes[self.at..];
        let (byte, next) = (rest[0], rest.get(1).copied().unwrap_or(END_OF_FILE));
        let before = self.at.checked_sub(1).map_or(LINE_FEED, |at| bytes[at] & !HIGH_BIT);
        // A sector that was lost is one fault, not hundreds.
        if matches!(byte, 0 | 0xE5 | 0xFF) && next == byte && self.at >= 64 && rest.starts_with(&[byte; 3]) {
            self.foreign += 1;
            return len_within(rest, byte..=byte);
        }
        if before == LINE_FEED
            && byte != b'.'
            && let [plain @ .., _] = printable_start(rest)
            && plain.len() >= 16
        {
            // A line of plain ASCII is taken at once.
            let ends = plain.iter().zip(&rest[1..]).filter(|&(&byte, &next)| (byte != b' ') & (next == b' '));
            self.words += ends.count();
            return plain.len();
        }
        match byte & !HIGH_BIT {
            b'.' if before == LINE_FEED => {
                self.dot_lines += 1;
                self.known_dot_lines += usize::from(dot::is_known(rest));
            }
            b' ' => {}
            masked @ b'!'..=b'~' => {
                let ends_word = next & !HIGH_BIT == b' ';
                self.words += usize::from(ends_word);
                if byte != masked {
                    let touches_hyphen = masked == b'-' || next & !HIGH_BIT == b'-';
                    // 80 to 9F are letters in most code pages, so they end no word here.
                    let at_end = ends_word
                        || next < b' '
                        || controls::is_toggle(next & !HIGH_BIT)
                        || next == SOFT_RETURN;
                    self.flagged_words += usize::from(ends_word);
                    self.high += 1;
                    self.high_at_word_end += usize::from(at_end || touches_hyphen);
                }
            }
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

    fn count_control(&mut self, bytes: &[u8], next: u8) -> usize {
        let rest = &bytes[self.at..];
        match *rest {
            [TAB | LINE_FEED | FORM_FEED | RETURN, ..] => {}
            [EXTENDED_START, _, EXTENDED_END, ..] => {
                self.extended += 1;
                return 3;
            }
            [SEQUENCE, ..] => match Sequence::parse(rest, 0) {
                Some(sequence) if sequence.kind <= kind::JAPANESE && (!sequence.cut || self.at > 0) => {
                    self.sequences += usize::from(!sequence.cut || self.hard_returns + self.wraps > 0);
                    self.foreign += usize::from(sequence.cut);
                    // What follows a shift is no longer WordStar's own code, and need not be judged.
                    self.ended = sequence.shift() == Some(true);
                    return sequence.len;
                }
                _ => self.foreign += 1,
            },
            [END_OF_FILE, ..] => match end_of_file::resumption(bytes, self.at) {
                Some(next) => return next - self.at,
                None => {
                    self.ended = true;
                    return 0;
                }
            },
            [0 | 0x10 | 0x15 | EXTENDED_START | EXTENDED_END | DELETE, ..] => self.foreign += 1,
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
                self.toggles += usize::from(controls::is_toggle(rest[0]));
            }
        }
        1
    }

    /// In UTF-8, a no-break space looks like a marked letter and a soft space.
    fn is_unicode(&self, bytes: &[u8]) -> bool {
        let text = bytes.part(0, self.at);
        let is_utf8 = str::from_utf8(text).map_or_else(
            |error| error.error_len().is_none() && !text[..error.valid_up_to()].is_ascii(),
            |_| !text.is_ascii(),
        );
        is_utf8 && self.sequences + self.extended == 0
    }

    /// Whether nothing speaks against WordStar.
    fn is_text(&self) -> bool {
        let percent_at_word_ends = if self.high < 20 { 60 } else { 80 };
        self.foreign <= 1 + self.at / 500
            && self.controls <= 16 + self.at / 4
            && self.high_at_word_end * 100 >= self.high * percent_at_word_ends
    }

    /// Whether enough speaks for it. `named` says that the file has one of WordStar's extensions.
    fn is_likely(&self, named: bool) -> bool {
        let is_old = self.ended || self.hard_returns > 0;
        let mostly_flagged = self.flagged_words * 2 >= self.words;
        let flagged = match self.flagged_words {
            0 => false,
            1 => self.words == 1 && self.ended,
            2..4 => mostly_flagged && self.ended || is_old && self.flagged_words * 4 >= self.words * 3,
            4..8 => mostly_flagged && is_old,
            _ => mostly_flagged,
        };
        let has_commands = self.known_dot_lines > 0 && self.known_dot_lines * 10 >= self.dot_lines * 7;
        let is_seven_bit = self.high == 0 && self.foreign == 0;
        flagged
            || self.extended >= if is_old { 1 } else { 2 }
            || self.wraps > 0 && (self.flagged_words > 0 || self.high == 0)
            || self.wraps.max(self.page_ends) >= 2
            || self.soft_returns >= 2 && is_seven_bit
            || self.ended && has_commands && (is_seven_bit || mostly_flagged)
            || is_old && is_seven_bit && self.toggles >= 2 && self.words > 0
            || named
                && self.foreign * 100 < self.at
                && (is_old || has_commands || self.toggles + self.flagged_words + self.soft_returns > 0)
    }
}
