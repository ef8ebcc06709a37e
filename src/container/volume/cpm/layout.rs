//! What a CP/M system knew of its disks, and the disks themselves do not say.

use std::borrow::Cow;

use crate::container::image::{Geometry, Sides};

pub const ENTRY_BYTES: usize = 32;
/// Files are counted in records, and the directory counts 128 of those as an extent.
pub const RECORD_BYTES: u64 = 128;
pub const EXTENT_BYTES: u64 = 128 * RECORD_BYTES;
/// The room in an entry for the numbers of its blocks.
pub const POINTERS_BYTES: usize = 16;

/// What sets a machine's disks apart, besides their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Plain,
    /// LocoScript's groups and limbo are its user areas.
    Pcw,
    /// Each of its formats numbers the sectors from its own value.
    Cpc {
        first_sector: u8,
    },
    /// A 5.25-inch disk, whose dump may be in any order, and whose blocks go on round into the reserved tracks.
    Apple,
    /// One of a row of such volumes on a RomWBW hard disk.
    Slice,
    /// It counts the bytes of a file's last record that are not used, where others count those that are.
    Isx,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    pub name: Cow<'static, str>,
    pub geometry: Geometry,
    /// The bytes of the image before the disk, and of the disk before block 0, where the directory starts.
    pub offset: u64,
    pub reserved: u64,
    pub block_bytes: u64,
    pub entries: u64,
    /// The extents in an entry, if they are fewer than its blocks have room for.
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

    /// From the specification that may open the first sector of an Amstrad disc.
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

    /// Where on the disk a block is, if it is one that a file can have.
    pub fn place(&self, block: u64) -> Option<u64> {
        let is_for_files = (self.directory_blocks()..self.blocks()).contains(&block);
        is_for_files.then(|| (self.reserved + block * self.block_bytes) % self.geometry.len())
    }
}
