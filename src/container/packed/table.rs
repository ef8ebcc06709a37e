//! Every packing, and telling which one a file is in.

use std::io;

use super::packing::Packing;
use super::{apple, cpm, unix};
use crate::blob::Blob;

/// Enough for the longest header, and for squeeze's tree.
const START_BYTES: u64 = 2048;

static PACKINGS: [&Packing; 7] = [
    &cpm::SQUEEZE,
    &cpm::CRUNCH,
    &cpm::CRLZH,
    &unix::GZIP,
    &unix::COMPRESS,
    &apple::APPLE_SINGLE,
    &apple::MAC_BINARY,
];

/// The packing that a file is in, if its header is sound.
pub fn of(blob: Blob) -> io::Result<Option<&'static Packing>> {
    Ok(of_start(&blob.range(0, START_BYTES)?, blob.len()))
}

/// The same, from the start of a file of `len` bytes.
pub fn of_start(start: &[u8], len: u64) -> Option<&'static Packing> {
    PACKINGS.into_iter().find(|packing| (packing.fits)(start, len))
}
