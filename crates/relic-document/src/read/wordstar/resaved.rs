//! WordStar that a modern editor has opened and saved again as UTF-8.
//!
//! The editor took each byte with a high bit for a character of some code page, so that `the hens`
//! became `thå henó`. Looking those characters up in the same code page gives the bytes back. An editor
//! that expected UTF-8 has put U+FFFD for them instead, and then the letters are lost.

use std::collections::HashMap;

use relic_common::census::is_one_in;
use relic_common::code_page::CodePage;
use relic_common::text::{Census, utf8_beyond_ascii};

use super::accents::Accents;
use super::codes::*;
use super::tally::Tally;
use crate::model::Builder;

/// The code pages that editors assume. If two fit equally well, the earlier is taken.
const CODE_PAGES: [CodePage; 4] = [CodePage::CP1252, CodePage::CP437, CodePage::CP850, CodePage::MAC_ROMAN];
/// This byte holds the place of a character that the code page lacks. It counts as a flagged letter, as
/// most of those were.
const UNKNOWN_LETTER: u8 = b'e' | HIGH_BIT;

/// A file as it was before it was saved again.
pub struct Restored {
    bytes: Vec<u8>,
    code_page: CodePage,
    /// The characters that gave no byte, each with its place in `bytes`.
    others: Vec<(u32, char)>,
    /// How many characters were beyond ASCII, and how many of those were U+FFFD.
    high: usize,
    lost: usize,
    tally: Tally,
}

impl Restored {
    /// Restores a file. Returns `None` unless it is UTF-8, and one code page has most of its characters.
    pub fn of(file: &[u8]) -> Option<Restored> {
        let text = utf8_beyond_ascii(file)?;
        let trials = CODE_PAGES.into_iter().rev().map(|code_page| Restored::through(code_page, text));
        trials.filter(Restored::has_most_characters).max_by_key(Restored::fit)
    }

    fn through(code_page: CodePage, text: &str) -> Restored {
        // Editors pass the gaps in a code page through as control characters. One is the soft return.
        let gaps = (HIGH_BIT..SOFT_SPACE).map(|byte| (char::from(byte), byte));
        let codes: HashMap<char, u8> = (HIGH_BIT..=u8::MAX)
            .map(|byte| (code_page.char(byte), byte))
            .chain(gaps)
            .filter(|&(character, _)| character != char::REPLACEMENT_CHARACTER)
            .collect();
        let (mut bytes, mut others, mut high, mut lost) = (Vec::new(), Vec::new(), 0, 0);
        let mut characters = text.strip_prefix('\u{FEFF}').unwrap_or(text).chars();
        while let Some(character) = characters.next() {
            if character.is_ascii() {
                bytes.push(character as u8);
                continue;
            }
            let is_lost = character == char::REPLACEMENT_CHARACTER;
            high += 1;
            lost += usize::from(is_lost);
            let code = codes.get(&character).copied();
            let byte =
                code.or_else(|| (is_lost && is_at_wrap(&bytes, characters.as_str())).then_some(SOFT_RETURN));
            if byte.is_none() {
                others.push((bytes.len() as u32, character));
            }
            bytes.push(byte.unwrap_or(UNKNOWN_LETTER));
        }
        let mut tally = Tally::default();
        tally.count_to(&bytes, bytes.len());
        Restored { bytes, code_page, others, high, lost, tally }
    }

    /// How many characters the code page does not have, apart from U+FFFD.
    fn foreign(&self) -> usize {
        self.others.iter().filter(|&&(_, character)| character != char::REPLACEMENT_CHARACTER).count()
    }

    fn has_most_characters(&self) -> bool {
        is_one_in(2, self.foreign(), self.high)
    }

    /// Scores the code page. The right one has every character, and puts the high bits on letters and
    /// returns.
    fn fit(&self) -> isize {
        (self.tally.flagged_plain_words + self.tally.wraps) as isize - 2 * self.foreign() as isize
    }

    /// Whether the file has marks that no language has. Italian ends words in accents too, but not all its
    /// words, and in only five or six different accents.
    pub fn is_wordstar(&self) -> bool {
        const FEWEST_WORDS: usize = 4;
        const FEW_LETTERS: u32 = 4;
        const MANY_LETTERS: u32 = 8;
        const WRAPS_IN_LETTERS: usize = 3;
        let Tally { words, flagged_plain_words, high, high_at_word_end, wraps, sequences, extended, .. } =
            self.tally;
        let letters = self.tally.flagged_letters.count_ones();
        // Only Windows makes a control character of the soft return. Elsewhere it passes for a letter.
        let is_wrapped = wraps >= WRAPS_IN_LETTERS
            || wraps > 0 && self.lost == 0 && self.code_page.name == CodePage::CP1252.name;
        let is_all_flagged = letters >= FEW_LETTERS && self.tally.flagged_words * 10 >= words * 9;
        let is_mostly_flagged = flagged_plain_words >= FEWEST_WORDS.max(words / 3)
            && (is_all_flagged || self.lost >= flagged_plain_words);
        let has_marks =
            is_wrapped || is_mostly_flagged || letters >= MANY_LETTERS || sequences + extended > 0;
        has_marks && high_at_word_end * 5 >= high * 4
    }

    /// Warns of what was done, and gives the bytes and the characters that stay as the editor saved them.
    pub fn finish(mut self, builder: &mut Builder) -> (Vec<u8>, Accents) {
        let lost = self.others.len() - self.foreign();
        if lost > 0 {
            let what = "an editor saved this WordStar file again as UTF-8";
            builder.warn(0, format_args!("{what}, and lost {lost} characters; look for an older copy"));
        } else {
            builder.warn(
                0,
                format_args!(
                    "an editor took this WordStar file for {} and saved it again as UTF-8; that is undone, \
                     but accents typed since may be wrong",
                    self.code_page.name
                ),
            );
        }
        let accents = Accents::put_aside(&mut self.bytes, self.others);
        (self.bytes, accents)
    }
}

/// Whether a UTF-8 file is worth the trial: it has an old or a soft line end, or a high byte in most
/// words. This spares nearly all modern text.
pub fn is_worth_trying(bytes: &[u8]) -> bool {
    const BYTES_TO_A_HIGH_ONE: usize = 10;
    memchr::memchr2(RETURN, SOFT_RETURN, bytes).is_some()
        || !is_one_in(BYTES_TO_A_HIGH_ONE, Census::of(bytes).high(), bytes.len())
}

/// Whether a lost character between `before` and `after` was a soft return.
fn is_at_wrap(before: &[u8], after: &str) -> bool {
    matches!(before.last(), Some(b' ' | b'-' | &ACTIVE_SOFT_HYPHEN))
        && (after.starts_with('\n') || after.starts_with("\r\n"))
}
