//! The control codes that plain text may have.

use crate::vectors::len_within;

pub const BELL: u8 = 0x07;
pub const FORM_FEED: u8 = 0x0C;
/// WordStar leaves it where it has broken a word at the margin.
pub const SOFT_HYPHEN: u8 = 0x1F;

/// The length of the line end that `bytes` open with. Transfers doubled the CR of CR LF, and some
/// programs wrote the two the other way round.
#[inline]
pub fn line_end_len(bytes: &[u8]) -> usize {
    match bytes {
        [b'\r', b'\n', ..] | [b'\n', b'\r', ..] => 2,
        [b'\r', b'\r', b'\n', ..] => 3,
        [b'\r', b'\r', b'\r', b'\n', ..] => 4,
        _ => 1,
    }
}

/// Whether NULs after this byte only fill out a record, as in Apple II random-access files.
pub fn ends_record(byte: u8) -> bool {
    matches!(byte & 0x7F, b'\r' | b'\n')
}

/// Counts the NULs that only fill out records.
pub fn record_padding(text: &[u8]) -> usize {
    let (mut at, mut padding) = (0, 0);
    while let Some(found) = memchr::memchr(0, &text[at..]) {
        let start = at + found;
        at = start + len_within(&text[start..], 0..=0);
        if start == 0 || ends_record(text[start - 1]) {
            padding += at - start;
        }
    }
    padding
}
