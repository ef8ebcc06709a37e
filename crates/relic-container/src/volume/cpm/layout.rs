//! The layout of a CP/M disk. The operating system knew it, but most disks do not record it.

use std::borrow::Cow;

use crate::image::{Geometry, Sides};

pub const ENTRY_BYTES: usize = 32;
/// Files are counted in records, and the directory counts 128 of those as an extent.
pub const RECORD_BYTES: u64 = 128;
pub const EXTENT_BYTES: u64 = 128 * RECORD_BYTES;
/// The room in an entry for the numbers of its blocks.
pub const POINTERS_BYTES: usize = 16;

/// The peculiarities of a machine's disks that the numbers of a layout do not express.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Plain,
    /// On the Amstrad PCW, LocoScript uses the user areas for its groups and their deleted documents.
    Pcw,
    /// On the Amstrad CPC, each format numbers its sectors from a different value.
    Cpc {
        first_sector: u8,
    },
    /// An Apple II disk may be dumped in any order of sectors, and its last blocks wrap round into the
    /// reserved tracks.
    Apple,
    /// The volume is one of a series on a RomWBW hard disk.
    Slice,
    /// ISX counts the unused bytes of a file's last record, where other systems count the used ones.
    Isx,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    pub name: Cow<'static, str>,
    pub geometry: Geometry,
    /// The number of bytes in the image before the disk.
    pub offset: u64,
    /// The number of bytes on the disk before block 0, where the directory starts.
    pub reserved: u64,
    pub block_bytes: u64,
    pub entries: u64,
    /// The number of extents in an entry, if that is fewer than its blocks have room for.
    pub extents: Option<u64>,
    pub family: Family,
}

impl Layout {
    pub const fn new(
        name: &'static str,
        geometry: Geometry,
        [reserved_tracks, block_bytes, entries]: [u64; 3],
        family: Family,
    ) -> Layout {
        let reserved = reserved_tracks * geometry.sectors * geometry.sector_bytes;
        Layout {
            name: Cow::Borrowed(name),
            geometry,
            offset: 0,
            reserved,
            block_bytes,
            entries,
            extents: None,
            family,
        }
    }

    /// Parses the specification that may open the first sector of an Amstrad disc.
    pub fn stated(specification: [u8; 8]) -> Option<Layout> {
        const IS_DOUBLE_TRACK: u8 = 0x80;
        let [format, sidedness, cylinders, sectors, sector_shift, reserved, block_shift, directory] =
            specification;
        let sides = *[Sides::One, Sides::Alternating, Sides::OutAndBack]
            .get(usize::from(sidedness & !IS_DOUBLE_TRACK))?;
        // The ranges are meant to be generous: they only tell a specification from other bytes.
        let is_sound = format <= 3
            && (35..=86).contains(&cylinders)
            && (5..=18).contains(&sectors)
            && (1..=3).contains(&sector_shift)
            && reserved <= 4
            && (3..=6).contains(&block_shift)
            && (1..=16).contains(&directory);
        let layout = is_sound.then(|| {
            let tracks = u64::from(cylinders) * if sides == Sides::One { 1 } else { 2 };
            let geometry = Geometry::new(tracks, sides, sectors.into(), RECORD_BYTES << sector_shift);
            let block_bytes = RECORD_BYTES << block_shift;
            let entries = u64::from(directory) * block_bytes / ENTRY_BYTES as u64;
            Layout::new("Amstrad", geometry, [reserved.into(), block_bytes, entries], Family::Pcw)
        });
        layout.filter(Layout::is_possible)
    }

    /// Whether there is room for the directory and a file, and an entry has room for an extent.
    pub fn is_possible(&self) -> bool {
        self.reserved < self.geometry.len()
            && self.directory_blocks() < self.blocks()
            && (EXTENT_BYTES..=self.pointers() * self.block_bytes).contains(&self.entry_span())
    }

    pub fn is_amstrad(&self) -> bool {
        matches!(self.family, Family::Pcw | Family::Cpc { .. })
    }

    pub fn blocks(&self) -> u64 {
        (self.geometry.len() - if self.family == Family::Apple { 0 } else { self.reserved })
            / self.block_bytes
    }

    pub fn directory_bytes(&self) -> u64 {
        self.entries * ENTRY_BYTES as u64
    }

    pub fn directory_blocks(&self) -> u64 {
        self.directory_bytes().div_ceil(self.block_bytes)
    }

    /// How many blocks an entry can name. Each takes two bytes if one cannot count them all.
    pub fn pointers(&self) -> u64 {
        POINTERS_BYTES as u64 / if self.blocks() > 256 { 2 } else { 1 }
    }

    /// How many bytes of a file one entry stands for.
    pub fn entry_span(&self) -> u64 {
        self.extents.map_or(self.pointers() * self.block_bytes, |extents| extents * EXTENT_BYTES)
    }

    /// Returns the offset of a block on the disk, if it is a block that a file can have.
    pub fn block_offset(&self, block: u64) -> Option<u64> {
        let is_for_files = (self.directory_blocks()..self.blocks()).contains(&block);
        is_for_files.then(|| (self.reserved + block * self.block_bytes) % self.geometry.len())
    }
}
