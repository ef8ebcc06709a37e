//! The ^Z that ends a CP/M or DOS text file, and what to make of the bytes after it.
//!
//! They are usually padding, or whatever was in memory. But one damaged byte can also look like
//! the end, and the rest of the document must not be lost to it.

use crate::blob::Fields;
use crate::document::Builder;

pub(super) const END_OF_FILE: u8 = 0x1A;

/// CP/M files grow by records of this size, so leftovers are always shorter.
const RECORD: usize = 128;

/// Where the text goes on directly after the ^Z at `at`, if it does.
pub(super) fn resumption(bytes: &[u8], at: usize) -> Option<usize> {
    let start = after_padding(bytes, at);
    let record = bytes.part(start, RECORD);
    (record.len() == RECORD && is_text(record)).then_some(start)
}

/// Where to read on after the ^Z at `at`, if there is any more text. It may lie beyond a bad sector.
pub(super) fn later_text(bytes: &[u8], at: usize) -> Option<usize> {
    let start = after_padding(bytes, at);
    let records = bytes[start..].chunks_exact(RECORD).position(is_text)?;
    // The text may begin in the record before.
    Some(start + records.saturating_sub(1) * RECORD)
}

/// Warns of any text after the ^Z at `at`, and says where to read on.
pub(super) fn examine(bytes: &[u8], at: usize, builder: &mut Builder) -> Option<usize> {
    let resumption = later_text(bytes, at);
    if resumption.is_some() {
        builder.warn(at, "text goes on after an end-of-file mark, and is kept");
        return resumption;
    }
    let leftovers = bytes.part(after_padding(bytes, at), RECORD);
    let leftovers = leftovers.split(|&byte| is_padding(byte)).next().unwrap_or_default();
    if leftovers.len() >= 8 && is_text(leftovers) {
        let text: String = leftovers.iter().map(|&byte| char::from((byte & 0x7F).max(b' '))).collect();
        builder.warn(at, format_args!("left out what follows the end-of-file mark: \"{}\"", text.trim()));
    }
    None
}

fn is_padding(byte: u8) -> bool {
    byte == END_OF_FILE || byte == 0
}

fn after_padding(bytes: &[u8], at: usize) -> usize {
    at + bytes[at..].iter().take_while(|&&byte| is_padding(byte)).count()
}

fn is_text(bytes: &[u8]) -> bool {
    let count = |wanted: fn(u8) -> bool| bytes.iter().filter(|&&byte| wanted(byte & 0x7F)).count();
    count(|byte| matches!(byte, b' '..=b'~' | b'\t' | b'\r' | b'\n')) * 10 >= bytes.len() * 9
        && count(|byte| byte.is_ascii_alphanumeric()) * 8 >= bytes.len()
        && count(|byte| byte.is_ascii_whitespace()) > 0
}
