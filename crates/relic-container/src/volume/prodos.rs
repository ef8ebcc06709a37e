//! ProDOS volumes: folders, and files that are trees of blocks.

use foldhash::HashSet;
use relic_common::Result;
use relic_common::blob::Fields;
use relic_common::evidence::restore_case;

use super::extents::Extents;
use super::found::{FoundVolume, Volume};
use crate::catalogue::Catalogue;
use crate::date;
use crate::image::{Area, Disk, DiskBytes, SMALLEST_SECTOR};
use crate::kind::VolumeKind;
use crate::member::MemberId;

pub(super) const BLOCK_BYTES: u64 = 512;
const VOLUME_BLOCK: u16 = 2;
const ENTRY_BYTES: usize = 0x27;
const ENTRIES_PER_BLOCK: u8 = 13;
/// Early versions of the Apple III's SOS state this number instead.
const EARLY_ENTRIES_PER_BLOCK: u8 = 12;
/// A directory block opens with the numbers of the previous and the next.
const LINKS: usize = 4;
/// A memory card holds volumes of the greatest size one after another, with no table of them.
const PARTITION_BYTES: u64 = 65_536 * BLOCK_BYTES;

const APPLEWORKS_TYPES: [u8; 3] = [0x19, 0x1A, 0x1B];
/// The file type of IIgs word-processor documents, whose styles may be in a resource fork. The forks of
/// other files hold code and pictures, and are not kept.
const GS_DOCUMENT_TYPE: u8 = 0x50;
const LARGEST_KEPT_FORK: u64 = 1 << 20;
/// The offsets at which a forked file's key block describes each fork.
const DATA_FORK: usize = 0;
const RESOURCE_FORK: usize = 256;

/// The storage types, which fill the high half of an entry's first byte. The three types for files also
/// count their levels of blocks.
mod storage {
    pub const DELETED: u8 = 0x0;
    pub const SEEDLING: u8 = 0x1;
    pub const TREE: u8 = 0x3;
    pub const FORKED: u8 = 0x5;
    pub const FOLDER: u8 = 0xD;
    pub const FOLDER_HEADER: u8 = 0xE;
    pub const VOLUME_HEADER: u8 = 0xF;
}

/// Offsets in an entry.
mod entry {
    pub const FILE_TYPE: usize = 0x10;
    pub const KEY_BLOCK: usize = 0x11;
    pub const SIZE: usize = 0x15;
    pub const CREATED: usize = 0x18;
    pub const AUX_TYPE: usize = 0x1F;
    pub const MODIFIED: usize = 0x21;
    /// This field and the next are in the header of a directory.
    pub const ENTRY_LEN: usize = 0x1F;
    pub const PER_BLOCK: usize = 0x20;
    /// This field and the next are in the header of the volume.
    pub const BITMAP_BLOCK: usize = 0x23;
    pub const BLOCKS: usize = 0x25;
}

struct ProDos<'a> {
    disk: Disk<'a>,
    /// The first entry of the volume's directory.
    header: [u8; ENTRY_BYTES],
}

/// How a file or a fork is stored.
#[derive(Clone, Copy)]
struct Tree {
    storage: u8,
    key: u16,
    size: u64,
}

impl Tree {
    fn new(storage: u8, key: u16, size: u32) -> Tree {
        Tree { storage, key, size: (size & 0xFF_FFFF).into() }
    }

    fn of_fork(fork: &[u8]) -> Tree {
        const KEY_BLOCK: usize = 1;
        const SIZE: usize = 5;
        Tree::new(fork.byte(0), fork.le16(KEY_BLOCK), fork.le32(SIZE))
    }
}

pub fn probe<'a>(area: &Area<'a>) -> Result<Vec<FoundVolume<'a>>> {
    let mut best: Option<FoundVolume> = None;
    for disk in area.apple_block_disks() {
        let mut volume = ProDos { disk, header: [0; ENTRY_BYTES] };
        let first = volume.block(VOLUME_BLOCK)?;
        volume.header = first.bytes.array(LINKS);
        if first.bytes.le16(0) != 0 || !is_volume_header(&volume.header) {
            continue;
        }
        let next = first.bytes.le16(2);
        let links_back = next == 0 || volume.block(next)?.bytes.le16(0) == VOLUME_BLOCK;
        let len = u64::from(volume.header.le16(entry::BLOCKS)) * BLOCK_BYTES;
        let is_sound = first.is_sound() && links_back && (len == 0 || !area.exceeds(len));
        let has_usual_layout =
            volume.disk.is_in_usual_order() && volume.header[entry::PER_BLOCK] == ENTRIES_PER_BLOCK;
        let found = FoundVolume {
            kind: VolumeKind::ProDos,
            has_usual_layout,
            series: Some((PARTITION_BYTES, "partition")),
            ..FoundVolume::new(volume, is_sound)
        };
        best = best.filter(|best| best.confidence >= found.confidence).or(Some(found));
    }
    Ok(best.into_iter().collect())
}

/// Whether a ProDOS volume starts here, with its blocks in order.
pub(super) fn starts_in(area: &Area) -> Result<bool> {
    let block = area.in_order(BLOCK_BYTES).read(u64::from(VOLUME_BLOCK) * BLOCK_BYTES, BLOCK_BYTES)?;
    Ok(is_volume_header(block.bytes.rest(LINKS)))
}

fn is_volume_header(header: &[u8]) -> bool {
    header.byte(0) >> 4 == storage::VOLUME_HEADER
        && header.byte(1).is_ascii_alphabetic()
        && usize::from(header.byte(entry::ENTRY_LEN)) == ENTRY_BYTES
        && matches!(header.byte(entry::PER_BLOCK), ENTRIES_PER_BLOCK | EARLY_ENTRIES_PER_BLOCK)
}

impl ProDos<'_> {
    fn block(&self, block: u16) -> Result<DiskBytes> {
        self.disk.read(u64::from(block) * BLOCK_BYTES, BLOCK_BYTES)
    }

    /// Adds the data under a block that has `levels` of index below it. Block 0 is a hole.
    fn push_tree(&self, block: u16, levels: u8, extents: &mut Extents) -> Result<()> {
        let span = BLOCK_BYTES << (8 * levels);
        if block == 0 {
            extents.push_hole(span);
            return Ok(());
        } else if levels == 0 {
            return extents.push(&self.disk, u64::from(block) * BLOCK_BYTES, BLOCK_BYTES);
        }
        let index = self.block(block)?;
        if index.lost > 0 {
            extents.push_lost(span);
            return Ok(());
        } else if !index.is_sound() {
            extents.mark_doubtful("the list of its blocks is on a bad sector");
        }
        let (lows, highs) = index.bytes.split_at(BLOCK_BYTES as usize / 2);
        for (&low, &high) in lows.iter().zip(highs) {
            if extents.wanted() > 0 {
                self.push_tree(u16::from_le_bytes([low, high]), levels - 1, extents)?;
            }
        }
        Ok(())
    }

    /// Finds the blocks of a file or a fork, or returns `None` if its storage type is not known.
    fn extents(&self, tree: Tree, entry: &[u8]) -> Result<Option<Extents>> {
        if !(storage::SEEDLING..=storage::TREE).contains(&tree.storage) {
            return Ok(None);
        }
        let mut extents =
            Extents::of_apple_file(tree.size, entry[entry::FILE_TYPE], entry.le16(entry::AUX_TYPE));
        self.push_tree(tree.key, tree.storage - storage::SEEDLING, &mut extents)?;
        // A file can be longer than its index reaches, and is then zeros to its end.
        if extents.len() == extents.position() {
            extents.push_hole(extents.wanted());
        }
        Ok(Some(extents))
    }

    /// Finds the data of a file, or its data fork if it has two forks.
    fn file(&self, entry: &[u8], catalogue: &mut Catalogue) -> Result<Option<Extents>> {
        let tree = Tree::new(entry[0] >> 4, entry.le16(entry::KEY_BLOCK), entry.le32(entry::SIZE));
        if tree.storage != storage::FORKED {
            return self.extents(tree, entry);
        }
        let forks = self.block(tree.key)?;
        let [data, resources] = [DATA_FORK, RESOURCE_FORK].map(|at| Tree::of_fork(forks.bytes.rest(at)));
        let Some(mut extents) = self.extents(data, entry)? else { return Ok(None) };
        if !forks.is_sound() {
            extents.mark_doubtful("the list of its forks is on a bad sector");
        }
        if entry[entry::FILE_TYPE] == GS_DOCUMENT_TYPE
            && resources.size <= LARGEST_KEPT_FORK
            && let Some(fork) = self.extents(resources, entry)?
        {
            // A hole is found in one step, but the fork is kept in memory, so its whole size is counted.
            catalogue.count_cost(fork.steps().max(resources.size / SMALLEST_SECTOR), 0)?;
            extents.hints.resource_fork = fork.read_sound(&self.disk)?.map(Into::into);
        }
        Ok(Some(extents))
    }
}

impl Volume for ProDos<'_> {
    fn list(&self, top: MemberId, catalogue: &mut Catalogue) -> Result<()> {
        let mut visited = HashSet::default();
        let mut waiting = vec![(top, VOLUME_BLOCK)];
        while let Some((folder, number)) = waiting.pop() {
            let (offset, block) =
                (self.disk.offset_in_file(u64::from(number) * BLOCK_BYTES), self.block(number)?);
            if !visited.insert(number) {
                catalogue.warn(offset, format_args!("directory block {number} is used twice, as in a cycle"));
                continue;
            } else if !block.is_sound() {
                let fault = if block.lost > 0 { "missing" } else { "on a bad sector" };
                catalogue.warn(offset, format_args!("directory block {number} is {fault}"));
            }
            waiting.extend(Some(block.bytes.le16(2)).filter(|&next| next != 0).map(|next| (folder, next)));
            for (entry, start) in
                block.bytes[LINKS..].chunks_exact(ENTRY_BYTES).zip((LINKS..).step_by(ENTRY_BYTES))
            {
                let modified = [entry::MODIFIED, entry::CREATED]
                    .into_iter()
                    .find_map(|at| date::prodos(entry.le16(at), entry.le16(at + 2)));
                let is_sound = block.is_sound_at(start) && block.is_sound_at(start + ENTRY_BYTES - 1);
                let name = name(entry);
                match entry[0] >> 4 {
                    _ if !is_sound && block.lost > 0 => {}
                    storage::DELETED | storage::FOLDER_HEADER | storage::VOLUME_HEADER => {}
                    storage::FOLDER => waiting
                        .push((catalogue.folder(folder, &name, modified)?, entry.le16(entry::KEY_BLOCK))),
                    _ => match self.file(entry, catalogue)? {
                        Some(extents) => catalogue.add_disk_file(folder, &name, modified, extents, offset)?,
                        None => catalogue.warn(
                            offset,
                            format_args!("{} is stored in an unknown way", name.escape_ascii()),
                        ),
                    },
                }
            }
        }
        Ok(())
    }

    /// The bitmap has a bit for each block, from the top of each byte, which is set if it is free.
    fn counts_as_free(&self, offset: u64) -> Result<bool> {
        let (block, bitmap) = (offset / BLOCK_BYTES, u64::from(self.header.le16(entry::BITMAP_BLOCK)));
        let bits = self.disk.read(bitmap * BLOCK_BYTES + block / 8, 1)?.bytes[0];
        Ok(block < self.header.le16(entry::BLOCKS).into() && bits << (block % 8) & 0x80 != 0)
    }
}

fn name(entry: &[u8]) -> Vec<u8> {
    let name = entry.part(1, (entry[0] & 0x0F).into());
    let is_appleworks = APPLEWORKS_TYPES.contains(&entry[entry::FILE_TYPE]);
    restore_case(name, if is_appleworks { entry.le16(entry::AUX_TYPE) } else { 0 })
}
