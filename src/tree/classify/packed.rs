//! The rules by which a packed or damaged file is shown.

use std::io;

use relic_common::blob::{Blob, Fields};
use relic_common::limits;
use relic_common::text::is_modern_text;
use relic_container::internal::{Contents, Era, Packing, Payload};
use relic_document::ReadError;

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
