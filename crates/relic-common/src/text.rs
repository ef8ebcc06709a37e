//! Whether bytes are text.

use crate::end_of_file::{END_OF_FILE, RECORD};

/// Whether `bytes` are UTF-8, but for a last character that may be cut.
pub fn is_utf8_start(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).err().is_none_or(|error| error.error_len().is_none())
}

/// UTF-8 with the line ends of Unix, and none of the marks of an older machine.
pub fn is_modern_text(start: &[u8]) -> bool {
    start.contains(&b'\n') && memchr::memchr3(b'\r', END_OF_FILE, 0, start).is_none() && is_utf8_start(start)
}

/// Whether bytes that no reader has claimed are plain text. Such a file would pass through, which
/// is of no use if its own bytes cannot be searched.
pub fn is_text(bytes: &[u8]) -> bool {
    /// Programs and pictures have a tenth or more of control codes, and half their bytes high.
    const MOST_CONTROLS_PERCENT: usize = 2;
    const MOST_HIGH_PERCENT: usize = 30;

    // CP/M leaves whatever was in memory behind the end mark, up to the end of a record.
    let last_record = bytes.len().saturating_sub(RECORD);
    let end = memchr::memchr(END_OF_FILE, &bytes[last_record..]).map_or(bytes.len(), |at| last_record + at);
    let end =
        bytes[..end].iter().rposition(|byte| !matches!(*byte, 0 | END_OF_FILE)).map_or(0, |last| last + 1);
    let text = &bytes[..end];
    let is_rare = |percent: usize, kind: fn(&&u8) -> bool| {
        text.iter().filter(kind).count() * 100 <= text.len() * percent
    };
    text.iter().any(u8::is_ascii_whitespace)
        && is_rare(MOST_CONTROLS_PERCENT, |byte| matches!(byte, 0..=0x06 | 0x0E..=0x1A | 0x1C..=0x1F))
        && (is_rare(MOST_HIGH_PERCENT, |byte| !byte.is_ascii()) || is_utf8_start(text))
}
