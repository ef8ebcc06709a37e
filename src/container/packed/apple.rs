//! AppleSingle and MacBinary. Neither compresses: they carry a file's type and its two forks
//! through systems that know of neither.

use std::io;

use super::packing::{Era, Packing};
use crate::blob::{Blob, Fields};
use crate::container::codec::crc;
use crate::container::names;
use crate::container::unpacked::{Fault, Unpacked};
use crate::evidence::{AppleType, Hints, Machine};
use crate::limits;

pub static APPLE_SINGLE: Packing = Packing {
    name: "AppleSingle",
    description: "AppleSingle file",
    era: Era::Period,
    fits: |start, _| single_entries(start).is_some(),
    unpack: unpack_single,
};

pub static MAC_BINARY: Packing = Packing {
    name: "MacBinary",
    description: "MacBinary file",
    era: Era::Period,
    fits: |start, len| MacBinary::parse(start, len).is_some(),
    unpack: unpack_mac_binary,
};

/// A stretch of the file.
#[derive(Clone, Copy, Default)]
struct Part {
    offset: u64,
    len: u64,
}

fn with_forks(blob: Blob, data: Part, resource: Part, limit: usize) -> io::Result<Unpacked> {
    let wanted = data.len.min(limit as u64);
    let mut unpacked = Unpacked::unchecked(blob.range(data.offset, wanted)?.into_owned());
    if (unpacked.bytes.len() as u64) < wanted {
        unpacked.blame(Fault::CutShort);
    }
    if (1..=limits::RESOURCE_FORK_BYTES).contains(&resource.len) {
        let fork = blob.range(resource.offset, resource.len)?;
        unpacked.set_resource_fork((fork.len() as u64 == resource.len).then_some(&fork));
    }
    Ok(unpacked)
}

/// Takes in the type and creator that the Finder keeps. A ProDOS type has a form of its own in those.
fn note_finder_type(hints: &mut Hints, finder: &[u8]) {
    const PRODOS_TEXT: u8 = 0x04;
    let (apple_type, machine) = match (finder.array::<4>(0), finder.part(4, 4)) {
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

/// The layout of AppleSingle: a header, and a list of numbered entries.
mod single {
    pub const SIGNATURE: u32 = 0x0005_1600;
    pub const VERSIONS: [u32; 2] = [0x0001_0000, 0x0002_0000];
    /// In version 1, the name of the system that the file is from.
    pub const HOME: usize = 8;
    pub const COUNT: usize = 24;
    pub const ENTRIES: usize = 26;
    pub const ENTRY_BYTES: usize = 12;
    /// Apple defines fifteen kinds.
    pub const MOST_ENTRIES: usize = 64;

    pub const DATA_FORK: u32 = 1;
    pub const RESOURCE_FORK: u32 = 2;
    pub const NAME: u32 = 3;
    /// Version 1's. For ProDOS it has two dates, and then what `PRODOS_INFO` has.
    pub const HOME_INFO: u32 = 7;
    pub const FINDER_INFO: u32 = 9;
    /// Two bytes of access, two of type and four of auxiliary type.
    pub const PRODOS_INFO: u32 = 11;
}

fn single_entries(start: &[u8]) -> Option<Vec<(u32, Part)>> {
    // One release of Apple's own tool wrote the header's numbers backwards.
    let is_backwards = start.le32(0) == single::SIGNATURE;
    let number = |bytes: &[u8], at| if is_backwards { bytes.le32(at) } else { bytes.be32(at) };
    if number(start, 0) != single::SIGNATURE || !single::VERSIONS.contains(&number(start, 4)) {
        return None;
    }
    let count = usize::from(if is_backwards { start.le16(single::COUNT) } else { start.be16(single::COUNT) });
    let list = start.rest(single::ENTRIES).get(..count * single::ENTRY_BYTES)?;
    let entry =
        |entry| (number(entry, 0), Part { offset: number(entry, 4).into(), len: number(entry, 8).into() });
    (count <= single::MOST_ENTRIES).then(|| list.chunks(single::ENTRY_BYTES).map(entry).collect())
}

fn unpack_single(blob: Blob, limit: usize) -> io::Result<Unpacked> {
    let start = blob.range(0, (single::ENTRIES + single::MOST_ENTRIES * single::ENTRY_BYTES) as u64)?;
    let entries = single_entries(&start).ok_or(Fault::Corrupt)?;
    let part = |id| entries.iter().find(|entry| entry.0 == id).map(|entry| entry.1).unwrap_or_default();
    let small = |id| blob.range(part(id).offset, part(id).len.min(u8::MAX.into()));
    let mut unpacked = with_forks(blob, part(single::DATA_FORK), part(single::RESOURCE_FORK), limit)?;
    let hints = &mut unpacked.hints;
    let name = small(single::NAME)?;
    hints.stored_name = Some(str::from_utf8(&name).map_or_else(|_| names::mac_roman(&name), String::from));
    note_finder_type(hints, &small(single::FINDER_INFO)?);
    let is_from_prodos = start.rest(single::HOME).starts_with(b"ProDOS");
    let info = small(if is_from_prodos { single::HOME_INFO } else { single::PRODOS_INFO })?;
    let info = info.rest(if is_from_prodos { 8 } else { 0 });
    if info.len() >= 8 {
        hints.apple_type = Some(AppleType { file_type: info[3], aux_type: info.be16(6) });
        hints.machine = Some(Machine::AppleII);
    }
    Ok(unpacked)
}

/// A header of one block, and then each fork, padded to whole blocks.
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
    /// What version 2 added, ending in a CRC of all before it.
    const LATER_FIELDS: usize = 101;
    const SECOND_HEADER_LEN: usize = 120;
    const VERSION: usize = 122;
    const CRC: usize = 124;

    /// There is no signature. Version 1 has no CRC either, so its lengths must add up to the file's.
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
        let finder = header.part(Self::FINDER, 8);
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

fn unpack_mac_binary(blob: Blob, limit: usize) -> io::Result<Unpacked> {
    let start = blob.range(0, MacBinary::BLOCK)?;
    let header = MacBinary::parse(&start, blob.len()).ok_or(Fault::Corrupt)?;
    let mut unpacked = with_forks(blob, header.data, header.resource, limit)?;
    unpacked.hints.stored_name = Some(names::mac_roman(header.name));
    note_finder_type(&mut unpacked.hints, header.finder);
    Ok(unpacked)
}
