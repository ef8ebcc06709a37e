//! Every packing, and telling which one a file is in.

use std::io;

use super::packing::Packing;
use super::{apple, cpm, unix};
use crate::blob::Blob;

/// This much of a file holds the longest header of any packing, including squeeze's Huffman tree.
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

/// Returns the packing that a file is in, if its header is valid.
pub fn of(blob: Blob) -> io::Result<Option<&'static Packing>> {
    Ok(of_start(&blob.range(0, START_BYTES)?, blob.len()))
}

/// Returns the packing of a file of `len` bytes, given its start.
pub fn of_start(start: &[u8], len: u64) -> Option<&'static Packing> {
    PACKINGS.into_iter().find(|packing| (packing.fits)(start, len))
}
