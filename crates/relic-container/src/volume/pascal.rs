//! Apple Pascal volumes: one directory, of files that each lie in one run of blocks.

use relic_common::Result;
use relic_common::blob::Fields;

use super::extents::Extents;
use super::found::{FoundVolume, Volume};
use super::prodos::BLOCK_BYTES;
use crate::catalogue::Catalogue;
use crate::date;
use crate::image::{Area, Disk, DiskBytes};
use crate::member::MemberId;

const DIRECTORY: u64 = 2 * BLOCK_BYTES;
const ENTRY_BYTES: usize = 26;
const MOST_FILES: usize = 77;
/// The first block after the directory is one of these, depending on whether the directory has a second
/// copy.
const FIRST_FREE_BLOCKS: [u16; 2] = [6, 10];

/// These constants are offsets in a directory entry. The first entry describes the volume.
const FIRST_BLOCK: usize = 0;
const NEXT_BLOCK: usize = 2;
const KIND: usize = 4;
const NAME: usize = 6;
const VOLUME_BLOCKS: usize = 14;
const VOLUME_FILES: usize = 16;
const LAST_BLOCK_BYTES: usize = 22;
const DATE: usize = 24;
const LONGEST_VOLUME_NAME: u8 = 7;
const LONGEST_NAME: u8 = 15;

/// A file of this kind only keeps bad blocks out of use.
const BAD_BLOCKS: u8 = 1;
/// The ProDOS type for each kind of file: untyped, bad blocks, code, text, information, data, graphics
/// and photo.
const FILE_TYPES: [u8; 8] = [0x00, 0x01, 0x02, 0x03, 0x00, 0x05, 0x00, 0x08];

struct Pascal<'a> {
    disk: Disk<'a>,
    directory: DiskBytes,
}

pub fn probe<'a>(area: &Area<'a>) -> Result<Vec<FoundVolume<'a>>> {
    let mut volumes = Vec::new();
    for disk in area.apple_block_disks() {
        let header = disk.read(DIRECTORY, ENTRY_BYTES as u64)?.bytes;
        if is_volume_header(&header) {
            let len = (1 + usize::from(header.le16(VOLUME_FILES))) * ENTRY_BYTES;
            volumes.push(Pascal { directory: disk.read(DIRECTORY, len as u64)?, disk });
        }
    }
    let sound_entries = |volume: &Pascal| volume.entries().filter(|entry| volume.is_file(entry)).count();
    let found = volumes.into_iter().max_by_key(sound_entries).and_then(|volume| {
        let (sound, all) = (sound_entries(&volume), volume.entries().count());
        let is_pascal =
            sound > 0 || area.has_size(u64::from(volume.directory.bytes.le16(VOLUME_BLOCKS)) * BLOCK_BYTES);
        is_pascal.then(|| FoundVolume::new(volume, sound == all))
    });
    Ok(found.into_iter().collect())
}

fn is_volume_header(header: &[u8]) -> bool {
    header.le16(FIRST_BLOCK) == 0
        && FIRST_FREE_BLOCKS.contains(&header.le16(NEXT_BLOCK))
        && kind(header) == 0
        && name(header, LONGEST_VOLUME_NAME).is_some()
        && header.le16(VOLUME_BLOCKS) >= header.le16(NEXT_BLOCK)
        && usize::from(header.le16(VOLUME_FILES)) <= MOST_FILES
}

fn kind(entry: &[u8]) -> u8 {
    entry[KIND] & 0x0F
}

/// Returns an entry's name, which is stored after its length, or `None` if it is not a possible name.
fn name(entry: &[u8], longest: u8) -> Option<&[u8]> {
    let name = entry.part(NAME + 1, entry[NAME].into());
    ((1..=longest).contains(&entry[NAME]) && name.iter().all(|byte| (b' '..=b'~').contains(byte)))
        .then_some(name)
}

impl Pascal<'_> {
    fn entries(&self) -> impl Iterator<Item = &[u8]> {
        self.directory.bytes.chunks_exact(ENTRY_BYTES).skip(1)
    }

    fn is_file(&self, entry: &[u8]) -> bool {
        name(entry, LONGEST_NAME).is_some()
            && (self.directory.bytes.le16(NEXT_BLOCK)..=entry.le16(NEXT_BLOCK))
                .contains(&entry.le16(FIRST_BLOCK))
            && u64::from(entry.le16(LAST_BLOCK_BYTES)) <= BLOCK_BYTES
    }

    fn file(&self, entry: &[u8]) -> Result<Extents> {
        let [start, end] = [FIRST_BLOCK, NEXT_BLOCK].map(|field| u64::from(entry.le16(field)) * BLOCK_BYTES);
        let unused = (BLOCK_BYTES - u64::from(entry.le16(LAST_BLOCK_BYTES))) % BLOCK_BYTES;
        let file_type = FILE_TYPES.byte(kind(entry).into());
        let mut extents = Extents::of_apple_file((end - start).saturating_sub(unused), file_type, 0);
        extents.push(&self.disk, start, extents.wanted().min(self.disk.len().saturating_sub(start)))?;
        Ok(extents)
    }
}

impl Volume for Pascal<'_> {
    fn list(&self, folder: MemberId, catalogue: &mut Catalogue) -> Result<()> {
        let offset = self.disk.offset_in_file(DIRECTORY);
        if !self.directory.is_sound() {
            catalogue.warn(offset, "the directory is damaged or cut short, so files may be missing");
        }
        // Apple's System Utilities clear the entry of a file that they delete, and leave it there.
        for (index, entry) in self.entries().enumerate().filter(|(_, entry)| entry[NAME] != 0) {
            let modified = date::pascal(entry.le16(DATE));
            match name(entry, LONGEST_NAME).filter(|_| self.is_file(entry)) {
                Some(_) if kind(entry) == BAD_BLOCKS => {}
                Some(name) => catalogue.add_disk_file(folder, name, modified, self.file(entry)?, offset)?,
                None => catalogue.warn(offset, format_args!("directory entry {index} is damaged")),
            }
        }
        Ok(())
    }
}
