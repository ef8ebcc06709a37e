//! The partition table of a PC's hard disk, with the logical drives in an extended partition.

use relic_common::Result;
use relic_common::blob::Fields;

use super::area::Area;

const SECTOR_BYTES: u64 = 512;
const TABLE: usize = 0x1BE;
const MARK_AT: usize = 0x1FE;
const MARK: &[u8] = &[0x55, 0xAA];
const IS_ACTIVE: u8 = 0x80;
const EXTENDED: [u8; 3] = [0x05, 0x0F, 0x85];
/// DOS has fewer drive letters than this. The limit ends a chain of tables that goes round in a circle.
const MOST_LOGICAL_DRIVES: usize = 32;
/// The size of an entry in the table. The offsets of its fields follow, and `START` and `LEN` count
/// sectors.
const ENTRY_BYTES: usize = 16;
const KIND: usize = 4;
const START: usize = 8;
const LEN: usize = 12;

/// A partition, whose start and length are in bytes. It may reach past the end of an image that was cut
/// short.
#[derive(Clone, Copy)]
pub struct Partition {
    /// The partition's type, which says what system it is for.
    pub kind: u8,
    pub start: u64,
    pub len: u64,
}

/// Returns the partitions and logical drives, or none if there is no valid table.
pub fn partitions(area: &Area) -> Result<Vec<Partition>> {
    let mut found = table(area, 0)?;
    if found.iter().all(|partition| partition.start >= area.len()) {
        return Ok(Vec::new());
    }
    let is_extended = |partition: &Partition| EXTENDED.contains(&partition.kind);
    let outer = found.iter().copied().find(is_extended);
    found.retain(|partition| !is_extended(partition));
    let Some(outer) = outer else { return Ok(found) };
    // Each logical drive has a table before it, which also says where the next such table is.
    let mut at = outer.start;
    for _ in 0..MOST_LOGICAL_DRIVES {
        let (links, drives): (Vec<_>, Vec<_>) = table(area, at)?.into_iter().partition(is_extended);
        // Where the chain breaks, the rest of it is given as a partition that cannot be read.
        let broken = (links.is_empty() && drives.is_empty() && at != outer.start)
            .then_some(Partition { start: at, ..outer });
        found.extend(drives.first().map(|drive| Partition { start: at + drive.start, ..*drive }).or(broken));
        match links.first().map(|link| outer.start + link.start) {
            Some(next) if next != at => at = next,
            _ => break,
        }
    }
    Ok(found)
}

fn table(area: &Area, offset: u64) -> Result<Vec<Partition>> {
    let sector = area.in_order(SECTOR_BYTES).read(offset, SECTOR_BYTES)?.bytes;
    let entries = || sector[TABLE..MARK_AT].chunks_exact(ENTRY_BYTES);
    let partition = |entry: &[u8]| {
        let [start, len] = [START, LEN].map(|field| u64::from(entry.le32(field)) * SECTOR_BYTES);
        Partition { kind: entry[KIND], start, len }
    };
    let used: Vec<Partition> = entries().map(partition).filter(|partition| partition.kind != 0).collect();
    let is_sound = sector.ends_with(MARK)
        && entries().all(|entry| entry[0] & !IS_ACTIVE == 0)
        && used.iter().all(|partition| partition.start > 0 && partition.len > 0);
    Ok(if is_sound { used } else { Vec::new() })
}
