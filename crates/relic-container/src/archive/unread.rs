//! Naming the archives that relicfs does not open, so that people know what was not searched.

use relic_common::Result;
use relic_common::blob::Fields;
use relic_common::end_of_file::is_text_from;
use relic_common::evidence::Confidence;

use crate::kind::{Bid, Input, Offer};

/// An offset, the bytes found there, and what the file is.
#[rustfmt::skip]
const SIGNATURES: &[(usize, &[u8], &str)] = &[
    (20, b"\xDC\xA7\xC4\xFD",            "ZOO archive (zoo or unar unpacks it)"),
    (0,  b"Rar!\x1A\x07",                "RAR archive (unrar or unar unpacks it)"),
    (0,  b"7z\xBC\xAF\x27\x1C",          "7-Zip archive (7z unpacks it)"),
    (10, b"rLau",                        "StuffIt archive (unar unpacks it)"),
    (0,  b"StuffIt (c)1997",             "StuffIt archive (unar unpacks it)"),
    (4,  b"fZink\x01",                   "AppleLink (ACU) archive (CiderPress II unpacks it)"),
    (7,  b"**ACE**",                     "ACE archive (unace unpacks it)"),
    (0,  b"MSCF\0\0\0\0",                "Microsoft cabinet (cabextract unpacks it)"),
    (0,  b"SZDD\x88\xF0\x27\x33",        "file packed by Microsoft COMPRESS (msexpand unpacks it)"),
    (0,  b"KWAJ\x88\xF0\x27\xD1",        "file packed by Microsoft COMPRESS (7z or deark unpacks it)"),
    (0,  b"HLSQZ",                       "Squeeze It archive"),
    (0,  b"UC2\x1A",                     "UltraCompressor archive"),
];

pub fn bid(_: Input, start: &[u8]) -> Result<Option<Bid>> {
    // Some of these signatures are letters, which a text could have in the same place.
    let signed = SIGNATURES.iter().find(|(at, signature, _)| {
        start.rest(*at).starts_with(signature) && !is_text_from(start, at + signature.len())
    });
    let (confidence, what) = match signed {
        Some((.., what)) => (Confidence::Likely, *what),
        None if is_arj(start) => (Confidence::Sure, "ARJ archive (arj or 7z unpacks it)"),
        None if is_commodore_arc(start) && !is_text_from(start, 0) => {
            (Confidence::Likely, "Commodore ARC archive (cbmconvert unpacks it)")
        }
        None => return Ok(None),
    };
    Ok(Some(Bid { confidence, offer: Offer::Names(what) }))
}

/// An ARJ archive opens with two bytes of signature, the length of the header, the header, and its CRC.
fn is_arj(start: &[u8]) -> bool {
    let [0x60, 0xEA, low, high, ref header @ ..] = *start else { return false };
    let len = usize::from(u16::from_le_bytes([low, high]));
    len > 0 && crc32fast::hash(header.part(0, len)) == header.le32(len)
}

/// It has no signature: a version, a method, a checksum, the lengths in bytes and in blocks, the
/// letter of a file type, and the length of a name.
fn is_commodore_arc(start: &[u8]) -> bool {
    const BLOCK: u32 = 254;
    const MOST_EXPANSION: u32 = 32;
    let [1 | 2, 0..=5, _, _, lengths @ .., b'P' | b'S' | b'U' | b'R', 1..=16] = start.array::<11>(0) else {
        return false;
    };
    let [low, middle, high, blocks @ ..] = lengths;
    let (len, blocks) = (u32::from_le_bytes([low, middle, high, 0]), u32::from(u16::from_le_bytes(blocks)));
    // What is compressed takes no more room than it did, but for its tables.
    (1..=len / BLOCK + 2).contains(&blocks) && len / BLOCK <= MOST_EXPANSION * blocks
}
