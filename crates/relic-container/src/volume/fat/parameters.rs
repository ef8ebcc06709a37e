//! Works out where the parts of a FAT volume lie, from the parameter block in its first sector or from the
//! fixed formats of DOS 1.

use relic_common::blob::Fields;

use crate::image::{Geometry, Sides};

pub const ENTRY_BYTES: usize = 32;
/// On a DOS 1 disc, the table follows the first sector.
const DOS_1_TABLE: usize = 512;
/// This much of a disk reaches past the first two entries of that table.
pub const START_BYTES: u64 = DOS_1_TABLE as u64 + 3;
const MOST_FAT12_CLUSTERS: usize = 4084;
const MOST_FAT16_CLUSTERS: usize = 65_524;
/// More of a table than this is never used.
const LONGEST_TABLE: u64 = 2 * 65_536;
const _: () = assert!(2 * (MOST_FAT16_CLUSTERS as u64 + 2) <= LONGEST_TABLE);
const MOST_FLOPPY_CYLINDERS: u64 = 86;
const LOWEST_MEDIA_BYTE: u8 = 0xF0;

/// Offsets in the first sector.
mod field {
    pub const SECTOR_BYTES: usize = 11;
    pub const PER_CLUSTER: usize = 13;
    pub const RESERVED: usize = 14;
    pub const TABLES: usize = 16;
    pub const ROOT_ENTRIES: usize = 17;
    pub const TOTAL: usize = 19;
    pub const MEDIA: usize = 21;
    pub const PER_TABLE: usize = 22;
    pub const PER_TRACK: usize = 24;
    pub const SIDES: usize = 26;
    pub const LARGE_TOTAL: usize = 32;
}

/// The values as the parameter block states them. Lengths are in sectors.
#[derive(Clone, Copy)]
struct ParameterBlock {
    sector_bytes: u64,
    per_cluster: u64,
    reserved: u64,
    tables: u64,
    root_entries: u64,
    total: u64,
    per_table: u64,
    per_track: u64,
    sides: u64,
}

/// DOS 1 had no parameter block, and told its four formats by the first byte of the table.
fn of_dos_1(media: u8) -> Option<ParameterBlock> {
    let (sides, per_track) = match media {
        0xFE => (1, 8),
        0xFC => (1, 9),
        0xFF => (2, 8),
        0xFD => (2, 9),
        _ => return None,
    };
    Some(ParameterBlock {
        sector_bytes: 512,
        per_cluster: sides,
        reserved: 1,
        tables: 2,
        root_entries: if sides == 1 { 64 } else { 112 },
        total: 40 * sides * per_track,
        per_table: if per_track == 8 { 1 } else { 2 },
        per_track,
        sides,
    })
}

/// The layout of a volume. Offsets and lengths are in bytes.
pub struct Parameters {
    /// The offset of each copy of the table.
    pub tables: Vec<u64>,
    pub table_len: u64,
    pub root: u64,
    pub root_len: u64,
    pub data: u64,
    pub cluster_len: u64,
    pub clusters: usize,
    pub sector_bytes: u64,
    pub len: u64,
    /// The geometry, if the parameters are those of a floppy.
    pub floppy: Option<Geometry>,
    /// Whether there is a parameter block.
    pub is_stated: bool,
}

impl Parameters {
    /// Returns the layouts that the start of a disk may describe. Many files that are not disks pass this
    /// test too.
    pub fn candidates(start: &[u8]) -> impl Iterator<Item = Parameters> + use<> {
        let (byte, word) = (|at| u64::from(start.byte(at)), |at| u64::from(start.le16(at)));
        let stated = ParameterBlock {
            sector_bytes: word(field::SECTOR_BYTES),
            per_cluster: byte(field::PER_CLUSTER),
            reserved: word(field::RESERVED),
            tables: byte(field::TABLES),
            root_entries: word(field::ROOT_ENTRIES),
            total: if word(field::TOTAL) == 0 {
                start.le32(field::LARGE_TOTAL).into()
            } else {
                word(field::TOTAL)
            },
            per_table: word(field::PER_TABLE),
            per_track: word(field::PER_TRACK),
            sides: word(field::SIDES),
        };
        let stated = (start.byte(field::MEDIA) >= LOWEST_MEDIA_BYTE).then(|| Parameters::of(stated, true));
        let implied = of_dos_1(start.byte(DOS_1_TABLE)).filter(|_| opens_table(start.rest(DOS_1_TABLE)));
        stated.flatten().into_iter().chain(implied.and_then(|implied| Parameters::of(implied, false)))
    }

    fn of(stated: ParameterBlock, is_stated: bool) -> Option<Parameters> {
        let ParameterBlock {
            sector_bytes,
            per_cluster,
            reserved,
            tables,
            root_entries,
            total,
            per_table,
            ..
        } = stated;
        let is_sound = (128..=4096).contains(&sector_bytes)
            && sector_bytes.is_power_of_two()
            && per_cluster.is_power_of_two()
            && (1..=2).contains(&tables)
            && reserved * per_table * root_entries > 0;
        if !is_sound {
            return None;
        }
        let (root, root_len) =
            ((reserved + tables * per_table) * sector_bytes, root_entries * ENTRY_BYTES as u64);
        let (data, cluster_len) =
            (root + root_len.next_multiple_of(sector_bytes), per_cluster * sector_bytes);
        let clusters = ((total * sector_bytes).checked_sub(data)? / cluster_len) as usize;
        (1..=MOST_FAT16_CLUSTERS).contains(&clusters).then(|| Parameters {
            tables: (0..tables).map(|copy| (reserved + copy * per_table) * sector_bytes).collect(),
            table_len: (per_table * sector_bytes).min(LONGEST_TABLE),
            root,
            root_len,
            data,
            cluster_len,
            clusters,
            sector_bytes,
            len: total * sector_bytes,
            floppy: floppy(stated),
            is_stated,
        })
    }

    pub fn has_12_bit_table(&self) -> bool {
        self.clusters <= MOST_FAT12_CLUSTERS
    }
}

fn floppy(ParameterBlock { sector_bytes, total, per_track, sides, .. }: ParameterBlock) -> Option<Geometry> {
    let tracks = total.checked_div(per_track).filter(|tracks| tracks * per_track == total)?;
    let order = match sides {
        1 => Sides::One,
        2 => Sides::Alternating,
        _ => return None,
    };
    (tracks <= MOST_FLOPPY_CYLINDERS * sides).then(|| Geometry::new(tracks, order, per_track, sector_bytes))
}

/// A table opens with the byte that names the kind of disk, and then FF FF.
pub fn opens_table(bytes: &[u8]) -> bool {
    matches!(bytes, [LOWEST_MEDIA_BYTE..=0xFF, 0xFF, 0xFF, ..])
}
