//! ProDOS volumes, in block order or DOS 3.3 sector order, bare or in a 2IMG file.

use std::io;

use foldhash::HashSet;

use super::extents::Extents;
use crate::blob::{Blob, Fields};
use crate::container::{Catalogue, MemberId, date};
use crate::read::restore_case;

const BLOCK_BYTES: u64 = 512;
const VOLUME_BLOCK: u16 = 2;
const ENTRY_BYTES: usize = 0x27;
const ENTRIES_PER_BLOCK: usize = 13;
/// A directory block opens with the numbers of the previous and the next.
const LINKS: usize = 4;

/// The DOS 3.3 sectors that hold each block of a track.
const DOS_SECTORS: [[u64; 2]; 8] = [[0, 14], [13, 12], [11, 10], [9, 8], [7, 6], [5, 4], [3, 2], [1, 15]];
const APPLEWORKS_TYPES: [u8; 3] = [0x19, 0x1A, 0x1B];

/// The high half of an entry's first byte. For the three kinds of file, it is also their levels.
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
    /// In the header of a directory.
    pub const GEOMETRY: usize = 0x1F;
}

#[derive(Clone, Copy)]
struct Volume<'a> {
    blob: Blob<'a>,
    start: u64,
    dos_order: bool,
}

impl<'a> Volume<'a> {
    /// Names and headers lie about the sector order, so the volume's directory is looked for in both.
    fn probe(blob: Blob<'a>) -> io::Result<Option<Self>> {
        let header = blob.range(0, 0x20)?;
        let start = if header.starts_with(b"2IMG") { header.le32(0x18).max(64).into() } else { 0 };
        for dos_order in [false, true] {
            let volume = Volume { blob, start, dos_order };
            let block = volume.block(VOLUME_BLOCK)?;
            let header = block.rest(LINKS);
            if block.le16(0) == 0
                && header.byte(0) >> 4 == storage::VOLUME_HEADER
                && header.byte(1).is_ascii_alphabetic()
                && header.part(entry::GEOMETRY, 2) == [ENTRY_BYTES as u8, ENTRIES_PER_BLOCK as u8]
            {
                return Ok(Some(volume));
            }
        }
        Ok(None)
    }

    fn halves(self, block: u16) -> [u64; 2] {
        let block = u64::from(block);
        let sectors = if self.dos_order {
            DOS_SECTORS[block as usize % 8].map(|sector| block / 8 * 16 + sector)
        } else {
            [2 * block, 2 * block + 1]
        };
        sectors.map(|sector| self.start + sector * BLOCK_BYTES / 2)
    }

    fn push_block(self, block: u16, extents: &mut Extents) {
        self.halves(block).into_iter().for_each(|half| extents.push(Some(half), BLOCK_BYTES / 2));
    }

    /// Short if the image ends before it.
    fn block(self, block: u16) -> io::Result<Vec<u8>> {
        let mut extents = Extents::new(BLOCK_BYTES, self.blob);
        self.push_block(block, &mut extents);
        extents.read(self.blob, BLOCK_BYTES)
    }

    /// Adds the data under a block that has `levels` of index below it. Block 0 is a hole.
    fn push_tree(self, block: u16, levels: u8, extents: &mut Extents) -> io::Result<()> {
        let span = BLOCK_BYTES << (8 * levels);
        if block == 0 {
            extents.push_hole(span);
        } else if levels == 0 {
            self.push_block(block, extents);
        } else {
            let index = self.block(block)?;
            if index.len() < BLOCK_BYTES as usize {
                extents.push(None, span);
                return Ok(());
            }
            for (&low, &high) in index[..256].iter().zip(&index[256..]) {
                if extents.wanted() > 0 {
                    self.push_tree(u16::from_le_bytes([low, high]), levels - 1, extents)?;
                }
            }
        }
        Ok(())
    }

    /// The data of a file, or of its data fork. Nothing if it is stored in some other way.
    fn file(self, entry: &[u8]) -> io::Result<Option<Extents>> {
        let (mut kind, mut key, mut size) =
            (entry[0] >> 4, entry.le16(entry::KEY_BLOCK), entry.le32(entry::SIZE));
        if kind == storage::FORKED {
            let forks = self.block(key)?;
            (kind, key, size) = (forks.byte(0), forks.le16(1), forks.le32(5));
        }
        if !(storage::SEEDLING..=storage::TREE).contains(&kind) {
            return Ok(None);
        }
        let mut extents = Extents::new((size & 0xFF_FFFF).into(), self.blob);
        self.push_tree(key, kind - storage::SEEDLING, &mut extents)?;
        // A file can be longer than its index reaches, and is then zeros to its end.
        if extents.missing() == extents.wanted() {
            extents.push_hole(extents.wanted());
        }
        Ok(Some(extents))
    }
}

pub fn detect(blob: Blob, _name: &[u8]) -> io::Result<bool> {
    Ok(Volume::probe(blob)?.is_some())
}

pub fn list(blob: Blob, catalogue: &mut Catalogue) -> io::Result<()> {
    let Some(volume) = Volume::probe(blob)? else { return Ok(()) };
    let mut visited = HashSet::default();
    let mut waiting = vec![(MemberId::ROOT, VOLUME_BLOCK)];
    while let Some((folder, number)) = waiting.pop() {
        let offset = volume.halves(number)[0];
        let block = volume.block(number)?;
        if !visited.insert(number) || block.len() < BLOCK_BYTES as usize {
            let fault = if block.len() < BLOCK_BYTES as usize {
                "is missing"
            } else {
                "is used twice, as in a cycle"
            };
            catalogue.warn(offset, format_args!("directory block {number} {fault}"));
            continue;
        }
        waiting.extend(Some(block.le16(2)).filter(|&next| next != 0).map(|next| (folder, next)));
        for entry in block[LINKS..].chunks_exact(ENTRY_BYTES) {
            let modified = moment(entry.rest(entry::MODIFIED)).or_else(|| moment(entry.rest(entry::CREATED)));
            let name = name(entry);
            match entry[0] >> 4 {
                storage::DELETED | storage::FOLDER_HEADER | storage::VOLUME_HEADER => {}
                storage::FOLDER => {
                    waiting.push((catalogue.folder(folder, &name, modified)?, entry.le16(entry::KEY_BLOCK)))
                }
                _ => match volume.file(entry)? {
                    Some(extents) => catalogue.disk_file(folder, &name, modified, extents, offset)?,
                    None => catalogue
                        .warn(offset, format_args!("{} is stored in an unknown way", name.escape_ascii())),
                },
            }
        }
    }
    Ok(())
}

fn name(entry: &[u8]) -> Vec<u8> {
    let name = entry.part(1, (entry[0] & 0x0F).into());
    let is_appleworks = APPLEWORKS_TYPES.contains(&entry[entry::FILE_TYPE]);
    restore_case(name, if is_appleworks { entry.le16(entry::AUX_TYPE) } else { 0 })
}

/// Years below 40 are in this century.
fn moment(bytes: &[u8]) -> Option<i64> {
    let date = bytes.le16(0);
    let year = 1900 + (date >> 9) + if date >> 9 < 40 { 100 } else { 0 };
    date::seconds(
        year,
        date >> 5 & 0x0F,
        date & 0x1F,
        [(bytes.byte(3) & 0x1F).into(), (bytes.byte(2) & 0x3F).into(), 0],
    )
}
