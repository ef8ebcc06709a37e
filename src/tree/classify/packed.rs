//! The rules by which a packed or damaged file is shown.

use std::io;

use crate::blob::{Blob, Fields};
use crate::container::{Contents, Era, Packing, Payload};
use crate::limits;
use crate::read::{END_OF_FILE, RECORD, ReadError, is_utf8_start};
use crate::recognise::{Recognition, Verdict};

/// How much is unpacked to see whether the rest is worth it. Recognition needs no more of most files.
const START_BYTES: u64 = 80 * 1024;
/// A file of up to this size is unpacked whole sooner than guessed at. Every floppy is smaller.
const SMALL_BYTES: u64 = 4 * limits::MIB;

pub const PAST_LIMIT: ReadError = ReadError::Unsupported("packed file that is past the limit on expansion");
pub const DAMAGED: ReadError = ReadError::Unsupported("damaged packed file");

/// Whether a packed file may hold a document or a container. A computer of today has thousands of
/// gzip files, some of them huge, and nearly all can be dismissed by their start.
pub fn is_worth_unpacking(
    packing: &'static Packing,
    file: Contents,
    name: &[u8],
    recognise: impl Fn(Contents, &[u8]) -> io::Result<Recognition>,
) -> io::Result<bool> {
    let Era::Modern { likely_len, .. } = packing.era else { return Ok(true) };
    let Payload { name, inner, .. } = Payload::start(packing, file, name, START_BYTES)?;
    let is_claimed = |blob| {
        let found = recognise(Contents { blob, ..inner.contents() }, &name)?;
        Ok(!matches!(found.verdict, Verdict::Other(ReadError::NotADocument(_))))
    };
    if may_be_tar(&inner.bytes) || is_modern_text(&inner.bytes) {
        return is_claimed(Blob::Memory(&inner.bytes));
    }
    let len = likely_len(file.blob)?;
    if len <= SMALL_BYTES || (inner.bytes.len() as u64) < START_BYTES {
        return Ok(true);
    }
    match is_claimed(Blob::Start { bytes: &inner.bytes, len }) {
        Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(len <= limits::MEMBER_BYTES),
        result => result,
    }
}

fn may_be_tar(start: &[u8]) -> bool {
    const SIGNATURE: usize = 257;
    start.rest(SIGNATURE).starts_with(b"ustar")
}

/// UTF-8 with the line ends of Unix, and none of the marks of an older machine.
fn is_modern_text(start: &[u8]) -> bool {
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
