//! The header of AppleSingle: a list of numbered entries, each a stretch of the file.
//!
//! The containers unwrap it like any other packing. The AppleWorks reader needs the header too, because a
//! program may hand the document library a file that is still wrapped.

use crate::blob::Fields;
use crate::evidence::AppleType;

const SIGNATURE: u32 = 0x0005_1600;
const VERSION: usize = 4;
const VERSIONS: [u32; 2] = [0x0001_0000, 0x0002_0000];
/// In version 1, this field names the system that the file is from.
const HOME: usize = 8;
const COUNT: usize = 24;
const ENTRIES: usize = 26;
/// An entry has a number, an offset and a length.
const ENTRY_BYTES: usize = 12;
/// Apple defines only fifteen kinds of entry.
const MOST_ENTRIES: usize = 64;
/// The length of the longest header.
pub const HEADER_BYTES: usize = ENTRIES + MOST_ENTRIES * ENTRY_BYTES;

pub const DATA_FORK: u32 = 1;
pub const RESOURCE_FORK: u32 = 2;
pub const NAME: u32 = 3;
/// Only version 1 has this entry. For ProDOS it holds two dates, and then the same fields as `PRODOS_INFO`.
const HOME_INFO: u32 = 7;
const DATES_BYTES: u64 = 8;
pub const FINDER_INFO: u32 = 9;
const PRODOS_INFO: u32 = 11;

/// A stretch of the file.
#[derive(Clone, Copy, Default)]
pub struct Part {
    pub offset: u64,
    pub len: u64,
}

#[derive(Clone, Copy)]
pub struct Header<'a> {
    bytes: &'a [u8],
    /// One release of Apple's own tool wrote the numbers backwards.
    is_backwards: bool,
}

impl<'a> Header<'a> {
    /// Returns the header that the bytes open with, if they have its signature.
    pub fn of(bytes: &'a [u8]) -> Option<Self> {
        let header = Header { bytes, is_backwards: bytes.le32(0) == SIGNATURE };
        (header.number(0) == SIGNATURE).then_some(header)
    }

    /// Whether the header is complete, and is of a version that Apple defines.
    pub fn is_sound(self) -> bool {
        VERSIONS.contains(&self.number(VERSION))
            && self.count() <= MOST_ENTRIES
            && self.bytes.rest(ENTRIES).len() >= self.count() * ENTRY_BYTES
    }

    /// Returns the stretch that the entry with this number describes. It is empty if there is no such
    /// entry.
    pub fn part(self, wanted: u32) -> Part {
        let starts = (ENTRIES..self.bytes.len()).step_by(ENTRY_BYTES).take(self.count());
        let mut entries = starts.map(|at| [0, 1, 2].map(|field| self.number(at + field * size_of::<u32>())));
        let entry = entries.find(|&[number, ..]| number == wanted);
        entry.map_or_else(Part::default, |[_, offset, len]| Part { offset: offset.into(), len: len.into() })
    }

    /// Returns the stretch that holds the bytes for [`prodos_type`].
    pub fn prodos_info(self) -> Part {
        if !self.bytes.rest(HOME).starts_with(b"ProDOS") {
            return self.part(PRODOS_INFO);
        }
        let Part { offset, len } = self.part(HOME_INFO);
        Part { offset: offset + DATES_BYTES, len: len.saturating_sub(DATES_BYTES) }
    }

    fn count(self) -> usize {
        if self.is_backwards { self.bytes.le16(COUNT) } else { self.bytes.be16(COUNT) }.into()
    }

    fn number(self, at: usize) -> u32 {
        if self.is_backwards { self.bytes.le32(at) } else { self.bytes.be32(at) }
    }
}

/// Reads the type of a file from its ProDOS information: two bytes of access rights, two of file type and
/// four of auxiliary type.
pub fn prodos_type(info: &[u8]) -> Option<AppleType> {
    let &[_, _, _, file_type, _, _, high, low] = info.first_chunk()?;
    Some(AppleType { file_type, aux_type: u16::from_be_bytes([high, low]) })
}
