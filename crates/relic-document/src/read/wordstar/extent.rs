//! Whether WordStar explains all of a file.
//!
//! A disk image, an archive or a database may open with a WordStar text, or hold many. Such a file
//! shows itself by what lies between those texts, and by what follows the first end mark.

use relic_common::blob::Fields;
use relic_common::census::{count_pairs, is_one_in};
use relic_common::end_of_file::{self, END_OF_FILE, RECORD};

use super::codes::*;
use super::library;
use super::resaved::Restored;
use super::symmetrical::Sequence;
use crate::read::input::Sample;
use crate::vectors::{LANES, Vector, any_of, padded, within};

/// Edits and printer codes leave a few strays in any file, and at most one in so many bytes of a long one.
const FEW_STRAYS: usize = 8;
const BYTES_TO_A_STRAY: usize = 100;
/// A record with more strays than this is a directory, a blank sector or a piece of a program.
const MOST_STRAYS_IN_A_RECORD: usize = RECORD / 3;

/// A listing should not have to read a long book, so a file over this size is only probed.
const LONGEST_CHECKED: u64 = 256 * 1024;

pub fn explains(sample: &Sample) -> bool {
    if sample.len() > LONGEST_CHECKED {
        return passes_probes(sample);
    }
    let file = sample.whole();
    let (text, styles) = file.split_at(library::start(file));
    styles.len() <= library::MOST_BYTES
        && (library::header(file).is_none() || has_right_offsets(file))
        && Restored::of(file).is_none()
        && sound_len(text).is_some_and(|end| has_only_slack(text, end))
}

/// Whether sound text is at the start of a long file, at even steps through it, and at its end.
fn passes_probes(sample: &Sample) -> bool {
    const PROBES: u64 = 8;
    const PROBE_BYTES: u64 = 256;
    const LAST_BYTES: u64 = 1024;
    let pointer = library::pointer(sample.start()) as u64;
    let len = if (LONGEST_CHECKED / 2..sample.len()).contains(&pointer) { pointer } else { sample.len() };
    let goes_on = |text: &[u8]| sound_len(text) == Some(text.len());
    let last = sample.range(len - LAST_BYTES, LAST_BYTES);
    sample.len() - len <= library::MOST_BYTES as u64
        && goes_on(sample.start())
        && (1..=PROBES).all(|step| goes_on(&sample.range(len / (PROBES + 1) * step, PROBE_BYTES)))
        && sound_len(&last).is_some_and(|end| end > 0 && has_only_slack(&last, end))
}

fn has_only_slack(text: &[u8], end: usize) -> bool {
    end_of_file::is_slack(&text[end..]) && !end_of_file::is_banner(text, end)
}

/// Returns the length of the text before its end mark, or `None` if it has too many strays.
fn sound_len(text: &[u8]) -> Option<usize> {
    let (mut strays, mut at, mut is_japanese) = (Strays::default(), 0, false);
    while at < text.len() {
        let rest = &text[at..];
        let plain = memchr::memchr3(SEQUENCE, EXTENDED_START, END_OF_FILE, rest).unwrap_or(rest.len());
        if !is_japanese {
            strays.count_in(&rest[..plain]);
        }
        at += plain;
        at += match text[at..] {
            [] => 0,
            [EXTENDED_START, _, EXTENDED_END, ..] => 3,
            // This escape opens a code for a printer or a terminal.
            [EXTENDED_START, ..] => 1,
            [END_OF_FILE, ..] => match end_of_file::later_text(text, at) {
                Some(next) => strays.add(next - at),
                None => break,
            },
            _ => match Sequence::parse(&text[at..], at).filter(|sequence| !sequence.is_cut()) {
                Some(sequence) => {
                    is_japanese = sequence.shift().unwrap_or(is_japanese);
                    sequence.len
                }
                None => strays.add(1),
            },
        };
    }
    strays.are_few(at).then_some(at)
}

/// Whether every sequence is as long as it says, and the styles are where the header says.
pub fn has_right_offsets(file: &[u8]) -> bool {
    let (text, mut at) = (&file[..library::start(file)], 0);
    while let Some(found) = memchr::memchr2(SEQUENCE, EXTENDED_START, text.rest(at)) {
        let rest = &text[at + found..];
        at += found
            + match (rest, Sequence::parse(rest, 0)) {
                ([EXTENDED_START, _, EXTENDED_END, ..], _) => 3,
                ([EXTENDED_START, ..], _) => 1,
                (_, Some(Sequence { fault: None, len, .. })) if len == usize::from(rest.le16(1)) + 3 => len,
                _ => return false,
            };
    }
    !library::has_moved(file, text.len())
}

/// Bytes that WordStar would not have written where they are.
#[derive(Default)]
struct Strays {
    total: usize,
    most_in_a_record: usize,
}

impl Strays {
    /// Adds a run of strays. It returns `count`, since the caller has that many bytes to skip.
    fn add(&mut self, count: usize) -> usize {
        self.total += count;
        self.most_in_a_record = self.most_in_a_record.max(count);
        count
    }

    /// Counts the strays in a stretch of text, record by record.
    fn count_in(&mut self, text: &[u8]) {
        for (record, onward) in text.chunks(RECORD).zip(text.rest(1).chunks(RECORD)) {
            if may_have_stray(record, onward) {
                self.add(count_pairs(record, onward, is_stray));
            }
        }
    }

    fn are_few(&self, len: usize) -> bool {
        self.most_in_a_record <= MOST_STRAYS_IN_A_RECORD
            && is_one_in(BYTES_TO_A_STRAY, self.total.saturating_sub(FEW_STRAYS), len)
    }
}

/// Whether a record needs to be counted. Every stray is a code that WordStar does not use, or has the high
/// bit and a printable byte after it. `onward` starts a byte after `record`.
///
/// Few records pass, and so real documents are recognised and read 7% sooner. That is kept though it is
/// under a tenth, because it halves the cost of checking whole files, which every listing pays.
fn may_have_stray(record: &[u8], onward: &[u8]) -> bool {
    let suspects = |bytes: Vector, next: Vector| {
        let masked = |bytes| bytes & Vector::splat(!HIGH_BIT);
        let is_foreign = any_of(bytes, &[0, UNUSED_P, UNUSED_U]) | any_of(masked(bytes), &[DELETE]);
        // Only the high bit of each result counts, so the bytes are their own test for that bit.
        is_foreign | bytes & !any_of(bytes, &[SOFT_SPACE]) & within(masked(next), b'!'..=DELETE)
    };
    let ((vectors, rest), (next_vectors, next_rest)) =
        (record[..onward.len()].as_chunks::<LANES>(), onward.as_chunks::<LANES>());
    let pairs = vectors.iter().zip(next_vectors);
    let found =
        pairs.fold(Vector::ZERO, |found, (&bytes, &next)| found | suspects(bytes.into(), next.into()));
    // The padding would pass for NULs in the text.
    let in_rest = || suspects(padded(rest), padded(next_rest)).to_bitmask() & ((1 << rest.len()) - 1) != 0;
    found.to_bitmask() != 0 || !rest.is_empty() && in_rest()
}

/// A high bit marks the end of a word, so two letters with it never meet, and no letter follows a
/// print control that has it. A dash or a rule may have it on every hyphen.
#[inline]
fn is_stray(byte: u8, next: u8) -> bool {
    let is_foreign = (byte == 0) | (byte == UNUSED_P) | (byte == UNUSED_U) | (byte & !HIGH_BIT == DELETE);
    let is_break = (LINE_FEED..=RETURN).contains(&(byte & !HIGH_BIT)) | (byte & !HIGH_BIT >= SOFT_HYPHEN);
    let is_high_control = (HIGH_BIT..SOFT_SPACE).contains(&byte) & !is_break;
    let is_flagged = |byte: u8| (byte > SOFT_SPACE) & (byte != b'-' | HIGH_BIT);
    is_foreign | is_flagged(byte) & is_flagged(next) | is_high_control & (next & !HIGH_BIT > b' ')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_test_misses_no_stray() {
        for [byte, next] in (0..=u16::MAX).map(u16::to_le_bytes).filter(|&[byte, next]| is_stray(byte, next))
        {
            // The first place is in a whole vector, and the second is in what is left over.
            for at in [LANES - 1, LANES + 2] {
                let mut text = [b' '; LANES + 4];
                (text[at], text[at + 1]) = (byte, next);
                assert!(may_have_stray(&text, &text[1..]), "{byte:02X} {next:02X} at {at}");
            }
        }
    }
}
