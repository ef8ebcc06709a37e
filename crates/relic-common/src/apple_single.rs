//! The header of AppleSingle: a list of numbered entries, each a stretch of the file.
//!
//! It is a packing like any other. But AppleWorks' reader also takes a file that is still wrapped, for
//! those who call [`read`](crate::read()) on its bytes.

use crate::blob::Fields;
use crate::evidence::AppleType;

const SIGNATURE: u32 = 0x0005_1600;
const VERSION: usize = 4;
const VERSIONS: [u32; 2] = [0x0001_0000, 0x0002_0000];
/// In version 1, the name of the system that the file is from.
const HOME: usize = 8;
const COUNT: usize = 24;
const ENTRIES: usize = 26;
/// Its number, offset and length.
const ENTRY_BYTES: usize = 12;
/// Apple defines fifteen kinds.
const MOST_ENTRIES: usize = 64;
/// The longest header.
pub const HEADER_BYTES: usize = ENTRIES + MOST_ENTRIES * ENTRY_BYTES;

pub const DATA_FORK: u32 = 1;
pub const RESOURCE_FORK: u32 = 2;
pub const NAME: u32 = 3;
/// Version 1's. For ProDOS it has two dates, and then what `PRODOS_INFO` has.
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
    /// That which the bytes open with, if they have its signature.
    pub fn of(bytes: &'a [u8]) -> Option<Self> {
        let header = Header { bytes, is_backwards: bytes.le32(0) == SIGNATURE };
        (header.number(0) == SIGNATURE).then_some(header)
    }

    /// Whether it is all there, and as Apple defines it.
    pub fn is_sound(self) -> bool {
        VERSIONS.contains(&self.number(VERSION))
            && self.count() <= MOST_ENTRIES
            && self.bytes.rest(ENTRIES).len() >= self.count() * ENTRY_BYTES
    }

    /// The entry with this number, which is empty if there is none.
    pub fn part(self, wanted: u32) -> Part {
        let starts = (ENTRIES..self.bytes.len()).step_by(ENTRY_BYTES).take(self.count());
        let mut entries = starts.map(|at| [0, 1, 2].map(|field| self.number(at + field * size_of::<u32>())));
        let entry = entries.find(|&[number, ..]| number == wanted);
        entry.map_or_else(Part::default, |[_, offset, len]| Part { offset: offset.into(), len: len.into() })
    }

    /// Where the bytes for [`prodos_type`] are.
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

/// From two bytes of access, two of type and four of auxiliary type.
pub fn prodos_type(info: &[u8]) -> Option<AppleType> {
    let &[_, _, _, file_type, _, _, high, low] = info.first_chunk()?;
    Some(AppleType { file_type, aux_type: u16::from_be_bytes([high, low]) })
}
