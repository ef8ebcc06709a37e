//! AppleSingle and MacBinary. Neither compresses: they carry a file's type and its two forks
//! through systems that know of neither.

use relic_common::Result;
use relic_common::apple_single::{self, Header, Part};
use relic_common::blob::{Blob, Fields};
use relic_common::evidence::{AppleType, Hints, Machine};
use relic_common::limits;

use super::packing::{Era, Packing};
use crate::codec::crc;
use crate::names;
use crate::unpacked::{Fault, Unpacked};

pub static APPLE_SINGLE: Packing = Packing {
    name: "AppleSingle",
    description: "AppleSingle file",
    era: Era::Period,
    fits: |start, _| Header::of(start).is_some_and(Header::is_sound),
    unpack: unpack_single,
};

pub static MAC_BINARY: Packing = Packing {
    name: "MacBinary",
    description: "MacBinary file",
    era: Era::Period,
    fits: |start, len| MacBinary::parse(start, len).is_some(),
    unpack: unpack_mac_binary,
};

/// Reads the first `limit` bytes of the data fork, and attaches the resource fork to them.
fn with_forks(blob: Blob, data: Part, resource: Part, limit: usize) -> Result<Unpacked> {
    let wanted = data.len.min(limit as u64);
    let mut unpacked = Unpacked::unchecked(blob.range(data.offset, wanted)?.into_owned());
    if (unpacked.bytes.len() as u64) < wanted {
        unpacked.record_fault(Fault::CutShort);
    }
    if (1..=limits::RESOURCE_FORK_BYTES).contains(&resource.len) {
        let fork = blob.range(resource.offset, resource.len)?;
        unpacked.set_resource_fork((fork.len() as u64 == resource.len).then_some(&fork));
    }
    Ok(unpacked)
}

/// The length of a Macintosh file type, and also of the creator code that follows it.
const CODE_BYTES: usize = 4;

/// Records the file type and creator that the Finder keeps. A ProDOS type is encoded there with the creator
/// `pdos`.
fn note_finder_type(hints: &mut Hints, finder: &[u8]) {
    const PRODOS_TEXT: u8 = 0x04;
    let (apple_type, machine) = match (finder.array::<CODE_BYTES>(0), finder.part(CODE_BYTES, CODE_BYTES)) {
        ([0, 0, 0, 0], _) => return,
        ([b'p', file_type, high, low], b"pdos") => {
            (Some(AppleType { file_type, aux_type: u16::from_be_bytes([high, low]) }), Machine::AppleII)
        }
        ([b'T', b'E', b'X', b'T'], b"pdos") => {
            (Some(AppleType { file_type: PRODOS_TEXT, aux_type: 0 }), Machine::AppleII)
        }
        _ => (None, Machine::Macintosh),
    };
    (hints.apple_type, hints.machine) = (apple_type, Some(machine));
}

fn unpack_single(blob: Blob, limit: usize) -> Result<Unpacked> {
    let start = blob.range(0, apple_single::HEADER_BYTES as u64)?;
    let header = Header::of(&start).filter(|header| header.is_sound()).ok_or(Fault::Corrupt)?;
    let small = |part: Part| blob.range(part.offset, part.len.min(u8::MAX.into()));
    let [data, resource] =
        [apple_single::DATA_FORK, apple_single::RESOURCE_FORK].map(|fork| header.part(fork));
    let mut unpacked = with_forks(blob, data, resource, limit)?;
    let hints = &mut unpacked.hints;
    let name = small(header.part(apple_single::NAME))?;
    hints.stored_name = Some(str::from_utf8(&name).map_or_else(|_| names::mac_roman(&name), String::from));
    note_finder_type(hints, &small(header.part(apple_single::FINDER_INFO))?);
    if let Some(apple_type) = apple_single::prodos_type(&small(header.prodos_info())?) {
        (hints.apple_type, hints.machine) = (Some(apple_type), Some(Machine::AppleII));
    }
    Ok(unpacked)
}

/// The header of a MacBinary file. It fills one block, and each fork follows it, padded to whole blocks.
struct MacBinary<'a> {
    name: &'a [u8],
    finder: &'a [u8],
    data: Part,
    resource: Part,
}

impl<'a> MacBinary<'a> {
    const BLOCK: u64 = 128;
    const LONGEST_NAME: usize = 63;
    const FINDER: usize = 65;
    const ALWAYS_ZERO: [usize; 3] = [0, 74, 82];
    const DATA_LEN: usize = 83;
    const RESOURCE_LEN: usize = 87;
    /// The fields that version 2 added start here. They end with a CRC of the header.
    const LATER_FIELDS: usize = 101;
    const SECOND_HEADER_LEN: usize = 120;
    const VERSION: usize = 122;
    const CRC: usize = 124;

    /// MacBinary has no signature. Version 1 has no CRC either, so its lengths must add up to that of the
    /// file.
    fn parse(start: &'a [u8], len: u64) -> Option<MacBinary<'a>> {
        let header = start.get(..Self::BLOCK as usize)?;
        let name = header.part(2, header[1].into());
        let is_named = (1..=Self::LONGEST_NAME).contains(&name.len()) && !name.contains(&0);
        if !is_named || Self::ALWAYS_ZERO.iter().any(|&at| header[at] != 0) {
            return None;
        }
        let blocks = |len: u64| len.next_multiple_of(Self::BLOCK);
        let has_crc = header.be16(Self::CRC) == crc::xmodem(&header[..Self::CRC]);
        let offset = Self::BLOCK + blocks(header.be16(Self::SECOND_HEADER_LEN).into());
        let data = Part { offset, len: header.be32(Self::DATA_LEN).into() };
        let resource =
            Part { offset: offset + blocks(data.len), len: header.be32(Self::RESOURCE_LEN).into() };
        let finder = header.part(Self::FINDER, 2 * CODE_BYTES);
        let is_version_1 = header[Self::LATER_FIELDS..Self::CRC + 2].iter().all(|&byte| byte == 0)
            && data.len + resource.len > 0
            && blocks(resource.offset + resource.len) == blocks(len)
            && name.iter().all(|&byte| byte >= b' ');
        (has_crc && header[Self::VERSION] != 0 || is_version_1).then_some(MacBinary {
            name,
            finder,
            data,
            resource,
        })
    }
}

fn unpack_mac_binary(blob: Blob, limit: usize) -> Result<Unpacked> {
    let start = blob.range(0, MacBinary::BLOCK)?;
    let header = MacBinary::parse(&start, blob.len()).ok_or(Fault::Corrupt)?;
    let mut unpacked = with_forks(blob, header.data, header.resource, limit)?;
    unpacked.hints.stored_name = Some(names::mac_roman(header.name));
    note_finder_type(&mut unpacked.hints, header.finder);
    Ok(unpacked)
}
