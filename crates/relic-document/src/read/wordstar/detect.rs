//! Recognising WordStar, which before version 5 has no signature, and rarely has one after.
//!
//! The best sign is the high bit on the last letter of a word: a "flagged" word. Text in a code page
//! has its high bytes anywhere, and taking it for WordStar would garble it. Each rule here names one
//! way in which a file shows its origin, and the surest rule that holds gives the bid.

use relic_common::blob::Fields;
use relic_common::census::is_one_in;
use relic_common::code_page::is_latin_letter;
use relic_common::end_of_file::{self, END_OF_FILE, RECORD};
use relic_common::evidence::Confidence::{self, Likely, Slight, Sure};
use relic_common::text::{BYTES_TO_A_CONTROL, is_modern_ascii, is_utf8_start, utf8_beyond_ascii};

use super::codes::*;
use super::resaved::{self, Restored};
use super::tally::Tally;
use crate::read::input::Sample;
use crate::vectors::len_within;

const HEADER: [u8; 4] = [SEQUENCE, 0x7D, 0, kind::HEADER];
const EXTENSIONS: [&str; 7] = ["ws", "ws3", "ws4", "ws5", "ws6", "ws7", "wsd"];
/// The jumps and calls that programs for the 8080 and the 8086 open with.
const JUMPS: [u8; 4] = [0xC3, 0xCD, 0xE9, 0xEB];

/// The evidence is weighed after every so many bytes, so that damage further on does not count.
const STEP: usize = 256;
/// A line has about so many flagged words, and a paragraph about so many.
const LINE_OF_WORDS: usize = 12;
const PARAGRAPH_OF_WORDS: usize = 32;
/// Even a short file may have this many stray codes.
const STRAY_CODES: usize = 16;
/// There are at least this many bytes to each code that WordStar does not write:
/// in a sound file, and in a damaged one.
const SOUND_BYTES: usize = 500;
const DAMAGED_BYTES: usize = 20;
/// A file with emphasis on every line or so has a toggle in this many bytes.
const LINE_BYTES: usize = 50;

type Rule = fn(&Evidence) -> bool;

/// The rules for a file that has been counted to its end, with the surest first.
const RULES: [(Confidence, Rule); 13] = [
    (Sure, |file| file.is_sound() && file.is_flagged_throughout()),
    (Sure, |file| file.is_sound() && file.has_wrapped_lines()),
    (Sure, |file| file.is_sound() && file.has_extended_characters()),
    (Sure, |file| file.is_sound() && file.is_named() && file.tally.ended),
    (Sure, |file| file.is_sound() && file.has_commands_and_emphasis()),
    (Likely, |file| file.is_sound() && file.is_named()),
    (Likely, |file| file.is_sound() && file.has_commands()),
    (Likely, |file| file.is_sound() && file.has_lost_its_high_bits()),
    (Likely, |file| file.is_damaged_prose()),
    (Slight, |file| file.is_sound() && file.has_soft_line_ends()),
    (Slight, |file| file.is_sound() && file.has_emphasis()),
    (Slight, |file| file.is_flagged_in_part()),
    (Slight, |file| file.is_sound() && file.is_short_note()),
];

pub fn bid(sample: &Sample) -> Option<Confidence> {
    let start = sample.start();
    if has_header(start) {
        return Some(Sure);
    } else if is_modern(sample) {
        return None;
    }
    let tally = Tally { code_page: sample.charset.code_page(), ..Tally::default() };
    let mut file = Evidence { sample, bytes: start, tally };
    // A long file is read to its end only if it would get views as plain text anyway.
    let is_settled =
        file.count(start) || file.count(sample.head()) || sample.is_padded() && file.count(sample.whole());
    if file.is_resaved() {
        Some(Likely)
    } else if file.is_modern_utf8() {
        None
    } else if is_settled && file.is_beyond_doubt() {
        Some(Sure)
    } else if file.is_program() {
        None
    } else {
        RULES.iter().find(|(_, holds)| holds(&file)).map(|(confidence, _)| *confidence)
    }
}

/// Whether a file opens with the header that versions 5 to 7 write.
pub fn has_header(start: &[u8]) -> bool {
    start.starts_with(&HEADER)
}

/// Whether the first page or two are modern ASCII, and nothing else hints at WordStar. Most files are ruled
/// out here.
fn is_modern(sample: &Sample) -> bool {
    let start = sample.start();
    is_modern_ascii(start)
        && !start.starts_with(b".")
        && !sample.has_extension(&EXTENSIONS)
        && !sample.is_padded()
}

struct Evidence<'a, 's> {
    sample: &'a Sample<'s>,
    /// As much of the file as has been read.
    bytes: &'a [u8],
    tally: Tally,
}

impl<'a> Evidence<'a, '_> {
    /// Counts on through `bytes`, and says whether the rest of the file can add nothing.
    fn count(&mut self, bytes: &'a [u8]) -> bool {
        self.bytes = bytes;
        let is_all = bytes.len() as u64 >= self.sample.len();
        // Stop short of a sample's end, which may fall inside a sequence.
        let end = if is_all { bytes.len() } else { bytes.len().saturating_sub(STEP) };
        while self.tally.at < end && !self.tally.ended {
            self.tally.count_to(bytes, end.min(self.tally.at + STEP));
            if self.is_beyond_doubt() || self.has_too_many_foreign_codes() {
                return true;
            }
        }
        is_all || self.tally.ended
    }

    /// Whether the file is sound so far, and has a well-formed sequence or a good stretch of flagged prose.
    fn is_beyond_doubt(&self) -> bool {
        let Tally { sequences, flagged_words, words, wraps, .. } = self.tally;
        let enough = if wraps > 0 { LINE_OF_WORDS } else { PARAGRAPH_OF_WORDS.max(words / 2) };
        self.is_sound() && (sequences > 0 || flagged_words >= enough)
    }

    // The evidence against WordStar.

    /// Whether the file has hardly a code that WordStar does not write, and its high bits are in their
    /// places.
    fn is_sound(&self) -> bool {
        let Tally { at, foreign, controls, .. } = self.tally;
        foreign <= 1 + at / SOUND_BYTES
            && controls <= STRAY_CODES + at / 4
            && self.has_high_bits_at_word_ends()
            && !self.is_drawing()
    }

    /// Whether the high bytes draw boxes or tables with the IBM PC's characters. A space follows most of
    /// those too.
    fn is_drawing(&self) -> bool {
        const FEWEST_SIGNS: usize = 4;
        /// A form with boxes to tick has many signs too, but words between them.
        const SIGNS_TO_A_WORD: usize = 10;
        let Tally { flagged_signs, flagged_words, flagged_plain_words, wraps, .. } = self.tally;
        wraps == 0
            && flagged_signs >= FEWEST_SIGNS.max(flagged_words / 2)
            && is_one_in(SIGNS_TO_A_WORD, flagged_plain_words, flagged_signs)
    }

    /// Whether most high bits are at the ends of words. Edits leave a few in mid-word, so a short file may
    /// have a larger share of those.
    fn has_high_bits_at_word_ends(&self) -> bool {
        const FEW: usize = 20;
        const PERCENT_OF_FEW: usize = 60;
        const PERCENT_OF_MANY: usize = 80;
        let percent = if self.tally.high < FEW { PERCENT_OF_FEW } else { PERCENT_OF_MANY };
        self.tally.high_at_word_end * 100 >= self.tally.high * percent
    }

    /// Whether it has more codes that WordStar does not write than any text has control codes.
    fn has_too_many_foreign_codes(&self) -> bool {
        self.tally.foreign > STRAY_CODES + self.tally.at / BYTES_TO_A_CONTROL
    }

    /// Whether the file opens with a jump, or what looks like its text is only a banner before binary data.
    fn is_program(&self) -> bool {
        let jumps =
            JUMPS.contains(&self.bytes.byte(0)) && !b" \r".contains(&(self.bytes.byte(1) & !HIGH_BIT));
        let end = self.tally.at;
        jumps || self.bytes.get(end) == Some(&END_OF_FILE) && end_of_file::is_banner(self.bytes, end)
    }

    /// Whether it is UTF-8 with none of WordStar's sequences or extended characters. A no-break space in
    /// such text would look like a flagged letter and a soft space.
    fn is_modern_utf8(&self) -> bool {
        let text = self.bytes.part(0, self.tally.at);
        utf8_beyond_ascii(text).is_some() && self.tally.sequences + self.tally.extended == 0
    }

    /// Whether its high bytes are all accented letters in the code page that it is known to have.
    fn has_only_accents(&self) -> bool {
        let text = self.bytes.part(0, self.tally.at);
        let code_page = self.sample.charset.code_page().or(self.sample.origin.code_page());
        code_page
            .is_some_and(|page| text.iter().all(|&byte| byte.is_ascii() || is_latin_letter(page.char(byte))))
    }

    // The evidence for WordStar.

    /// Whether the file is WordStar that an editor saved again as UTF-8. A page or two from the first high
    /// byte are enough to show it.
    fn is_resaved(&self) -> bool {
        const JUDGED_BYTES: usize = 4096;
        let plain = len_within(self.bytes, 0..=DELETE);
        let line = memchr::memrchr(LINE_FEED, &self.bytes[..plain]).unwrap_or(0);
        let part = self.bytes.part(line, JUDGED_BYTES);
        plain < self.bytes.len()
            && resaved::is_worth_trying(part)
            && is_utf8_start(self.bytes)
            && Restored::of(part).is_some_and(|restored| restored.is_wordstar())
    }

    /// Whether the file has the end mark or the line ends of WordStar's time.
    fn is_old(&self) -> bool {
        self.tally.ended || self.tally.hard_returns > 0
    }

    fn is_seven_bit(&self) -> bool {
        self.tally.high == 0 && self.tally.foreign == 0
    }

    fn is_mostly_flagged(&self) -> bool {
        self.tally.flagged_words * 2 >= self.tally.words
    }

    /// Whether most words are flagged. No language ends every other word in an accent for long. The fewer
    /// words there are, the more other evidence is needed.
    fn is_flagged_throughout(&self) -> bool {
        let Tally { ended, words, high, high_at_word_end, .. } = self.tally;
        let all_fits = || ended && high == high_at_word_end && !self.has_only_accents();
        self.is_mostly_flagged()
            && match self.tally.flagged_words {
                0 => false,
                1 => words == 1 && all_fits(),
                2..4 => all_fits(),
                4..8 => self.is_old(),
                _ => true,
            }
    }

    /// Whether the file has just two or three words, nearly all flagged. This rule catches those that have
    /// no end mark.
    fn is_short_note(&self) -> bool {
        let Tally { flagged_words, words, .. } = self.tally;
        self.is_old() && flagged_words >= 2 && flagged_words * 4 >= words * 3
    }

    /// Whether there are soft returns after spaces. A single one needs more evidence, since it could be a
    /// letter of a code page.
    fn has_wrapped_lines(&self) -> bool {
        let Tally { wraps, flagged_words, high, .. } = self.tally;
        wraps >= 2 || wraps == 1 && (flagged_words > 0 || high == 0)
    }

    /// Whether there are characters between 1B and 1C, which is how version 4 writes accents.
    fn has_extended_characters(&self) -> bool {
        self.tally.extended >= if self.is_old() { 1 } else { 2 }
    }

    /// Whether the file has one of WordStar's extensions, and is not just modern text.
    fn is_named(&self) -> bool {
        let Tally { at, foreign, toggles, flagged_words, soft_returns, .. } = self.tally;
        let has_marks = self.is_mostly_commands() || toggles + flagged_words + soft_returns > 0;
        self.sample.has_extension(&EXTENSIONS) && foreign * 100 < at && (self.is_old() || has_marks)
    }

    fn is_mostly_commands(&self) -> bool {
        self.tally.commands > 0 && self.tally.commands * 10 >= self.tally.dot_lines * 7
    }

    /// Whether the file has dot commands. troff has many of the same, but has neither the line ends of CP/M
    /// nor WordStar's emphasis.
    fn has_commands(&self) -> bool {
        let Tally { ended, hard_returns, commands, toggles, .. } = self.tally;
        let is_no_troff = ended || hard_returns > 0 && commands >= 2 || toggles >= 2;
        self.is_mostly_commands()
            && is_no_troff
            && (self.is_seven_bit()
                || self.is_mostly_flagged()
                || self.is_flagged_in_part()
                || commands >= 2 && self.has_only_flags())
    }

    /// Whether the high bits, however few, are all where WordStar puts them.
    fn has_only_flags(&self) -> bool {
        let Tally { foreign, high, high_at_word_end, .. } = self.tally;
        foreign == 0 && high == high_at_word_end && !self.has_only_accents()
    }

    /// Whether there are several commands, and emphasis on every line or so. No other format has both. A
    /// file with the line ends of Unix is not sure, because grep can read it as it is.
    fn has_commands_and_emphasis(&self) -> bool {
        let Tally { at, commands, toggles, .. } = self.tally;
        self.has_commands()
            && self.is_old()
            && self.is_seven_bit()
            && commands >= 2
            && toggles >= 4
            && !is_one_in(LINE_BYTES, toggles, at)
    }

    /// A copy without high bits still has the soft hyphens at which words were broken.
    fn has_lost_its_high_bits(&self) -> bool {
        self.tally.high == 0 && self.tally.broken_words > 0
    }

    /// Whether there is flagged prose among more stray bytes than a sound file has.
    fn is_damaged_prose(&self) -> bool {
        let Tally { at, foreign, high, high_at_word_end, flagged_plain_words, .. } = self.tally;
        flagged_plain_words >= LINE_OF_WORDS / 2
            && (self.is_mostly_flagged() && self.is_old() || self.tally.wraps >= 2)
            && high_at_word_end * 3 >= high * 2
            && !self.has_too_many_foreign_codes()
            && is_one_in(DAMAGED_BYTES, foreign, at)
    }

    /// The editor marks the line feed that ends a page, even in a file that is otherwise plain.
    fn has_soft_line_ends(&self) -> bool {
        let Tally { page_ends, soft_returns, high, .. } = self.tally;
        page_ends >= 2
            || high == 0 && page_ends + soft_returns > 0 && self.is_old()
            || soft_returns >= 2 && self.is_seven_bit()
    }

    /// Whether bold or underline is turned on and off, in text with few other control codes.
    fn has_emphasis(&self) -> bool {
        let Tally { toggles, controls, words, .. } = self.tally;
        self.is_old() && self.is_seven_bit() && words > 0 && toggles >= 2 && toggles * 2 >= controls
    }

    /// Whether the file is plain text of which a line or two was edited in WordStar. A language ends its
    /// words in only a few accents, so several different letters must be flagged, unless the file is
    /// plainly from CP/M.
    fn is_flagged_in_part(&self) -> bool {
        let Tally { ended, high, high_at_word_end, flagged_letters, .. } = self.tally;
        let is_from_cpm = ended && self.sample.len().is_multiple_of(RECORD as u64);
        let fewest_letters = if is_from_cpm { 2 } else { 6 };
        self.is_sound()
            && flagged_letters.count_ones() >= fewest_letters
            && high_at_word_end * 5 >= high * 4
            && !self.has_only_accents()
    }
}
