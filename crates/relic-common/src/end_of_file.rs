//! The ^Z that ends a CP/M or DOS text file, and what to make of the bytes after it.
//!
//! They are usually padding, or whatever a buffer held before. But one damaged byte can also look
//! like the end. Text after such a false mark stays in the body. Text after the true one is set aside.

use crate::blob::Fields;
use crate::census::count;
use crate::text::{is_printable, is_printable_ascii, is_stretch_of_text};

pub use crate::text::{END_OF_FILE, RECORD, is_padding};

/// Programs write through buffers of up to this size, so stale text is seldom longer.
pub const BUFFER: usize = 2048;
/// Slack is what a buffer or a disk's cluster held before. If it is binary, it fills no more than this.
const CLUSTER: usize = 1024;
/// A freshly formatted disk is filled with this.
pub const FORMAT_FILL: u8 = 0xE5;
/// Binary data has shorter stretches of printable bytes by chance.
const SHORTEST_STRETCH: usize = 24;

/// Returns the offset at which the text ends: that of the true end mark, or else that of any padding.
pub fn find(bytes: &[u8]) -> usize {
    let mut from = 0;
    while let Some(found) = memchr::memchr(END_OF_FILE, &bytes[from..]) {
        match later_text(bytes, from + found) {
            Some(next) => from = next,
            None => return from + found,
        }
    }
    without_filler(bytes).len()
}

/// Returns the offset from which to read on, if the ^Z at `at` is a false mark. That offset may lie beyond
/// a bad sector.
pub fn later_text(bytes: &[u8], at: usize) -> Option<usize> {
    let start = at + bytes[at..].iter().take_while(|&&byte| is_padding(byte)).count();
    if is_deliberate(bytes, at, start) {
        return None;
    }
    let records = bytes[start..].chunks_exact(RECORD).position(is_stretch_of_text)?;
    // The text may begin in the record before.
    Some(start + records.saturating_sub(1) * RECORD)
}

/// Whether a program meant the mark at `at`, whose padding runs to `next`.
fn is_deliberate(bytes: &[u8], at: usize, next: usize) -> bool {
    // Damage wipes whole records. A program pads what is left of one.
    let pads_record = next - at > 1 && !at.is_multiple_of(RECORD) && next.is_multiple_of(RECORD);
    let last = bytes[..at].iter().rev().take(RECORD).map(|byte| byte & 0x7F).find(|&byte| byte != b' ');
    let ends_line = matches!(last, Some(b'\r' | b'\n'));
    let has_later_end =
        || bytes.len() - next > BUFFER && bytes.rest(bytes.len() - RECORD).contains(&END_OF_FILE);
    pads_record || ends_line && !has_later_end()
}

/// Whether the file is whole records, of which the last has an end mark, as CP/M writes text.
pub fn is_in_records(bytes: &[u8]) -> bool {
    bytes.len().is_multiple_of(RECORD)
        && bytes.rest(bytes.len().saturating_sub(RECORD)).contains(&END_OF_FILE)
}

/// Whether what follows `end` is ordinary: padding, a little slack, or nothing but stale text.
pub fn has_ordinary_end(bytes: &[u8], end: usize) -> bool {
    let after = &bytes[end..];
    let after = &after[after.iter().take_while(|&&byte| is_padding(byte)).count()..];
    if after.len() >= RECORD && is_stretch_of_text(&after[..RECORD]) {
        !bytes[end..bytes.len() - after.len()].contains(&0)
            && without_filler(after).iter().all(|&byte| byte == END_OF_FILE || is_printable_ascii(byte))
    } else {
        after.is_empty()
            || bytes[end] == END_OF_FILE
                && count(after, |byte| !is_padding(byte)) <= room_for_slack(bytes, end)
    }
}

/// Whether the bytes after the end of a document are few enough to be what a buffer held before.
pub fn is_slack(after: &[u8]) -> bool {
    count(after, |byte| !is_padding(byte)) <= BUFFER
}

/// Whether the start of a file goes on as text from `at`. A signature before that place is then only
/// the first word of a document, since the formats that have one go on with binary fields.
pub fn is_text_from(start: &[u8], at: usize) -> bool {
    /// Any binary header has a NUL within this many bytes.
    const HEADER_BYTES: usize = 512;
    let end = find(start);
    let header = start[..end].part(at, HEADER_BYTES);
    !header.contains(&0) && is_stretch_of_text(header) && !is_banner(start, end)
}

/// Returns how much slack a sound file may have. More is a sign of a program that opens with a banner.
fn room_for_slack(bytes: &[u8], end: usize) -> usize {
    let last_record = if bytes.len().is_multiple_of(RECORD) { RECORD } else { 0 };
    let has_lines = bytes[..end].iter().any(|byte| matches!(byte & 0x7F, b'\r' | b'\n'));
    if has_lines { end.clamp(last_record, CLUSTER) } else { last_record }
}

/// Whether what comes before `end` is only the banner of a binary file.
pub fn is_banner(bytes: &[u8], end: usize) -> bool {
    let slack = count(without_filler(&bytes[end..]), |byte| !is_padding(byte));
    let room = room_for_slack(bytes, end);
    let text = || leftovers(&bytes[end..]).map(<[u8]>::len).sum();
    slack > room && slack.saturating_sub(text()) > room.max(end)
}

/// Returns the stretches of text among the bytes after an end mark.
pub fn leftovers(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let pieces = bytes.split(|&byte| is_padding(byte)).map(without_filler).filter(|piece| has_word(piece));
    pieces.flat_map(|piece| {
        let is_whole = match piece.len() {
            ..SHORTEST_STRETCH => piece.iter().all(|&byte| is_printable_ascii(byte)),
            _ => is_stretch_of_text(piece),
        };
        piece.split(move |&byte| !is_whole && !is_printable(byte)).filter(move |stretch| {
            is_whole || stretch.len() >= SHORTEST_STRETCH && is_stretch_of_text(stretch)
        })
    })
}

pub fn ends_in_filler(bytes: &[u8]) -> bool {
    without_filler(bytes).len() < bytes.len()
}

/// Returns the bytes without the filler that they end in: NULs, or the rest of a freshly formatted record.
fn without_filler(bytes: &[u8]) -> &[u8] {
    /// No word ends in so many of one letter.
    const FILL: [u8; 8] = [FORMAT_FILL; 8];
    let filler = if bytes.ends_with(&FILL) { FORMAT_FILL } else { 0 };
    &bytes[..bytes.iter().rposition(|&byte| byte != filler).map_or(0, |last| last + 1)]
}

fn has_word(bytes: &[u8]) -> bool {
    bytes.windows(3).any(|three| three.iter().all(|byte| (byte & 0x7F).is_ascii_alphanumeric()))
}
