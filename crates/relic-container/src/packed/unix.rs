//! gzip, and its forerunner `compress`.

use std::io::{BufRead, Read};

use flate2::bufread::GzDecoder;
use relic_common::Result;
use relic_common::blob::{Blob, Fields};

use super::packing::{Era, Packing};
use crate::codec::{Decoded, Stop, lzw};
use crate::names;
use crate::unpacked::{Fault, Unpacked};

pub static GZIP: Packing = Packing {
    name: "gzip",
    description: "a gzip file",
    era: Era::Modern { extension: "gz", likely_len: stated_len },
    fits: |start, _| start.starts_with(GZIP_SIGNATURE) && start.byte(GZIP_FLAGS) & RESERVED_FLAGS == 0,
    unpack: gunzip,
};

pub static COMPRESS: Packing = Packing {
    name: "compress",
    description: "a file packed by Unix compress",
    era: Era::Modern { extension: "Z", likely_len: |blob| Ok(blob.len()) },
    fits: |start, _| lzw::compress_dialect(start).is_some(),
    unpack: uncompress,
};

const GZIP_SIGNATURE: &[u8] = b"\x1F\x8B\x08";
const GZIP_FLAGS: usize = 3;
const RESERVED_FLAGS: u8 = 0xE0;
/// The highest ratio of compression that deflate can reach.
const BEST_RATIO: u64 = 1032;
/// This leaves room for the header of `compress`, and for the padding among its codes.
const SLACK_BYTES: u64 = 4096;

/// Returns the unpacked length, which gzip stores in the last four bytes. Those are wrong if the file is
/// cut short, padded or made of several streams, so an impossible value gives way to the file's own length.
fn stated_len(blob: Blob) -> Result<u64> {
    let stated = u64::from(blob.range(blob.len().saturating_sub(4), 4)?.le32(0));
    Ok(if stated / BEST_RATIO <= blob.len() { stated.max(blob.len()) } else { blob.len() })
}

/// Unpacks a gzip file. Consecutive streams make one file, and anything else after a stream is padding.
fn gunzip(blob: Blob, limit: usize) -> Result<Unpacked> {
    let (mut bytes, mut name) = (Vec::new(), None);
    let mut input = blob.reader(0);
    let mut unpacked = loop {
        let mut stream = GzDecoder::new(&mut input);
        let result = stream.by_ref().take((limit - bytes.len()) as u64).read_to_end(&mut bytes);
        name = name.or_else(|| stream.header()?.filename().map(names::utf8_or_dos));
        match result {
            Err(error) => break Unpacked::faulty(bytes, Fault::of_error(error)?),
            Ok(_) if bytes.len() == limit => break Unpacked::unchecked(bytes),
            Ok(_) if is_at_stream(&mut input)? => {}
            Ok(_) => break Unpacked::checked(bytes, true),
        }
    };
    unpacked.hints.stored_name = name;
    Ok(unpacked)
}

/// Whether another gzip stream comes next. The buffer may end inside its signature.
fn is_at_stream(input: &mut impl BufRead) -> Result<bool> {
    let next = input.fill_buf()?.part(0, GZIP_SIGNATURE.len());
    Ok(!next.is_empty() && GZIP_SIGNATURE.starts_with(next))
}

/// Unpacks a file of Unix `compress`, which has neither a checksum nor a mark for its end.
fn uncompress(blob: Blob, limit: usize) -> Result<Unpacked> {
    // A code has at most two bytes, and gives at least one.
    let file = blob.range(0, 2 * limit as u64 + SLACK_BYTES)?;
    Ok(match lzw::decode_compress(&file, limit) {
        Decoded { bytes, stop: Stop::Invalid } => Unpacked::faulty(bytes, Fault::Corrupt),
        Decoded { bytes, stop: Stop::Exhausted } if (file.len() as u64) < blob.len() => {
            Unpacked::faulty(bytes, Fault::Corrupt)
        }
        Decoded { bytes, .. } => Unpacked::unchecked(bytes),
    })
}
