//! Whether a packed file is worth unpacking.

use relic_common::blob::{Blob, Fields};
use relic_common::text::is_modern_text;
use relic_common::{Error, Result, limits};
use relic_container::internal::{Contents, Era, Packing, Payload};

/// How much is unpacked to see whether the rest is worth it. Recognition needs no more of most files.
const START_BYTES: u64 = 80 * 1024;
/// A file of up to this size is unpacked whole sooner than guessed at. Every floppy is smaller.
const SMALL_BYTES: u64 = 4 * limits::MIB;

/// Whether a packed file may hold a document or a container. A computer of today has thousands of
/// gzip files, some of them huge, and nearly all can be dismissed by their start.
///
/// `is_claimed` says whether any reader or container wants some bytes that have this name.
pub fn is_worth_unpacking(
    packing: &'static Packing,
    file: Contents,
    name: &[u8],
    is_claimed: impl Fn(Contents, &[u8]) -> Result<bool>,
) -> Result<bool> {
    let Era::Modern { likely_len, .. } = packing.era else { return Ok(true) };
    let Payload { name, inner, .. } = Payload::start(packing, file, name, START_BYTES)?;
    let is_claimed = |blob| is_claimed(Contents { blob, ..inner.contents() }, &name);
    if may_be_tar(&inner.bytes) || is_modern_text(&inner.bytes) {
        return is_claimed(Blob::Memory(&inner.bytes));
    }
    let len = likely_len(file.blob)?;
    if len <= SMALL_BYTES || (inner.bytes.len() as u64) < START_BYTES {
        return Ok(true);
    }
    match is_claimed(Blob::Start { bytes: &inner.bytes, len }) {
        Err(Error::NeedsMoreBytes) => Ok(len <= limits::MEMBER_BYTES),
        result => result,
    }
}

fn may_be_tar(start: &[u8]) -> bool {
    const SIGNATURE: usize = 257;
    start.rest(SIGNATURE).starts_with(b"ustar")
}
