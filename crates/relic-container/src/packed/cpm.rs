//! The packed files of CP/M: squeeze (`.?Q?`), crunch (`.?Z?`) and CrLZH (`.?Y?`).
//!
//! Each opens with two bytes of signature, holds the file's name up to a NUL, and has the 16-bit sum
//! of the file's bytes. Squeeze has that sum before the name. The other two have it after the data,
//! and after the name four bytes: the packer's version, the format's, the kind of check, and a spare.

use relic_common::Result;
use relic_common::blob::{Blob, Fields};
use relic_common::evidence::Machine;
use relic_common::limits;

use super::packing::{Era, Packing};
use crate::codec::{Decoded, Stop, crc, crunch, hashed_lzw, huffman, lzhuf, runs};
use crate::names;
use crate::unpacked::{Fault, Unpacked};

pub static SQUEEZE: Packing = Packing {
    name: "squeeze",
    description: "squeezed file",
    era: Era::Period,
    fits: |start, _| squeezed_parts(start).is_some_and(|(_, data)| huffman::has_tree(data)),
    unpack: unsqueeze,
};

pub static CRUNCH: Packing = Packing {
    name: "crunch",
    description: "crunched CP/M file",
    era: Era::Period,
    fits: |start, _| Header::parse(start, CRUNCH_SIGNATURE).is_some(),
    unpack: |blob, limit| {
        unpack(blob, CRUNCH_SIGNATURE, |data, version| {
            runs::after(limit, |limit| match version {
                1 => hashed_lzw::decode(data, hashed_lzw::Dialect::Crunch, limit),
                _ => crunch::decode(data, limit),
            })
        })
    },
};

pub static CRLZH: Packing = Packing {
    name: "CrLZH",
    description: "LZH-crunched CP/M file",
    era: Era::Period,
    fits: |start, _| Header::parse(start, CRLZH_SIGNATURE).is_some(),
    unpack: |blob, limit| {
        unpack(blob, CRLZH_SIGNATURE, |data, version| {
            let dialect = if version == 1 { lzhuf::Dialect::CRLZH_1 } else { lzhuf::Dialect::CRLZH_2 };
            lzhuf::decode(data, dialect, limit)
        })
    },
};

const SQUEEZE_SIGNATURE: &[u8] = b"\x76\xFF";
const CRUNCH_SIGNATURE: &[u8] = b"\x76\xFE";
const CRLZH_SIGNATURE: &[u8] = b"\x76\xFD";
/// The name may be a path, or be followed by date stamps and a note.
const LONGEST_NAME: usize = 255;
/// The value of the check byte that stands for a plain sum. No program is known to write another.
const SUMMED: u8 = 0;

/// Splits the bytes at the NUL that ends the name. Any date stamps or note stay with the name.
fn split_name(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let name = names::terminated(bytes.part(0, LONGEST_NAME + 1));
    let is_name = name.len() <= LONGEST_NAME && name.first().is_some_and(|first| first & 0x7F >= b' ');
    Some((name, bytes.get(name.len() + 1..).filter(|_| is_name)?))
}

/// Returns the stored name and the compressed data of a squeezed file.
fn squeezed_parts(file: &[u8]) -> Option<(&[u8], &[u8])> {
    split_name(file.strip_prefix(SQUEEZE_SIGNATURE)?.rest(2))
}

fn unsqueeze(blob: Blob, limit: usize) -> Result<Unpacked> {
    let file = blob.range(0, limits::MEMBER_BYTES)?;
    let (name, data) = squeezed_parts(&file).ok_or(Fault::Corrupt)?;
    let Decoded { bytes, stop } = runs::after(limit, |limit| huffman::decode(data, limit));
    let mut unpacked = check_sum(bytes, stop, |_| Some(file.le16(2)));
    // Squeeze was used on DOS and the Apple II too, so it says nothing about the machine.
    let path = names::without_attributes(name);
    unpacked.hints.stored_name = path.rsplit(['/', '\\', ':']).next().map(|name| trim_name(name.trim()));
    Ok(unpacked)
}

/// The header of a crunch or CrLZH file.
struct Header<'a> {
    name: &'a [u8],
    version: u8,
    is_summed: bool,
    data: &'a [u8],
}

impl<'a> Header<'a> {
    fn parse(file: &'a [u8], signature: &[u8]) -> Option<Header<'a>> {
        let (name, rest) = split_name(file.strip_prefix(signature)?)?;
        let (&[_, format, check, _], data) = rest.split_first_chunk()?;
        let version = format >> 4;
        matches!(version, 1 | 2).then_some(Header { name, version, is_summed: check == SUMMED, data })
    }

    /// The name ends with its extension, or sooner where a note or date stamps begin.
    fn name(&self) -> String {
        let name = names::without_attributes(self.name);
        let longest = name.find('.').map_or(name.len(), |dot| dot + ".EXT".len());
        trim_name(&name.chars().take(longest).take_while(|&c| c >= ' ' && c != '[').collect::<String>())
    }
}

/// Removes the padding from both parts of a name, and a final dot.
fn trim_name(name: &str) -> String {
    let parts: Vec<&str> = name.split('.').map(str::trim_end).collect();
    parts.join(".").trim_end_matches('.').into()
}

/// Unpacks a crunch or CrLZH file. `decode` is given the data and the version of its format.
fn unpack(blob: Blob, signature: &[u8], decode: impl Fn(&[u8], u8) -> Decoded) -> Result<Unpacked> {
    let file = blob.range(0, limits::MEMBER_BYTES)?;
    let header = Header::parse(&file, signature).ok_or(Fault::Corrupt)?;
    let Decoded { bytes, stop } = decode(header.data, header.version);
    let mut unpacked = match stop {
        Stop::Mark { .. } if !header.is_summed => Unpacked::unchecked(bytes),
        _ => check_sum(bytes, stop, |used| header.data.get(used..used + 2).map(|sum| sum.le16(0))),
    };
    (unpacked.hints.stored_name, unpacked.hints.machine) = (Some(header.name()), Some(Machine::CpM));
    Ok(unpacked)
}

/// Checks decoded bytes against the stored sum. `stored_sum` is told how much of the data the decoder used,
/// since the sum may follow the data.
fn check_sum(bytes: Vec<u8>, stop: Stop, stored_sum: impl Fn(usize) -> Option<u16>) -> Unpacked {
    match stop {
        Stop::Limit => Unpacked::unchecked(bytes),
        Stop::Mark { used } => match stored_sum(used).map(|sum| sum == crc::sum(&bytes)) {
            Some(matches) => Unpacked::checked(bytes, matches),
            None => Unpacked::faulty(bytes, Fault::CutShort),
        },
        _ => Unpacked::faulty(bytes, Fault::of(stop)),
    }
}
