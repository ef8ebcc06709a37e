//! The catalog of a DOS 3.3 volume, and each file's list of sectors. Both are chains of sectors.

use foldhash::HashSet;
use relic_common::Result;
use relic_common::blob::Fields;

use crate::image::{Disk, apple};

pub const SECTOR_BYTES: u64 = apple::SECTOR_BYTES;
const CATALOG_TRACK: u64 = 17;
/// At this offset, the table of contents and each sector of a chain have the track and sector that come
/// next.
const LINK: usize = 1;
/// This and the next three constants are offsets in the volume's table of contents.
const PAIRS_PER_LIST: usize = 0x27;
const TRACKS: usize = 0x34;
const SECTORS: usize = 0x35;
const SECTOR_LEN: usize = 0x36;

const FIRST_ENTRY: usize = 0x0B;
const ENTRY_BYTES: usize = 35;
/// This and the next two constants are offsets in an entry, which opens with the place of the file's first
/// list.
const KIND: usize = 2;
const NAME: usize = 3;
const SECTOR_COUNT: usize = 33;
/// This value and the next stand in place of the track of a file's first list.
const NEVER_USED: u8 = 0;
const DELETED: u8 = 0xFF;
const FIRST_PAIR: usize = 0x0C;
const PAIRS: u8 = 122;

/// This is twice the longest catalog that any DOS makes.
const MOST_CATALOG_SECTORS: usize = 64;
/// At most this many lists are read for all files together. The largest volume has fewer sectors.
const MOST_LISTS: usize = 2048;
/// If there is no file to check, a catalog must have this many sectors to be believed. DOS gives it 12 or
/// 15.
const BELIEVABLE_SECTORS: usize = 8;
/// The table of contents has room for this many tracks.
const MOST_TRACKS: u64 = 50;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct VolumeSize {
    pub tracks: u64,
    pub sectors: u64,
}

impl VolumeSize {
    pub fn len(self) -> u64 {
        self.tracks * self.sectors * SECTOR_BYTES
    }

    pub fn table_of_contents(self) -> u64 {
        CATALOG_TRACK * self.sectors * SECTOR_BYTES
    }

    /// Interprets a pair of a track and a sector number. Track 0 holds DOS itself, so it is used to mean
    /// "no sector".
    fn link(self, pair: &[u8]) -> Link {
        match pair.array(0).map(u64::from) {
            [0, _] => Link::Nothing,
            [track, sector] if track < self.tracks && sector < self.sectors => {
                Link::To((track * self.sectors + sector) * SECTOR_BYTES)
            }
            _ => Link::Broken,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Link {
    /// The end of a chain, or a hole in a file.
    Nothing,
    /// The sector at this offset.
    To(u64),
    Broken,
}

pub struct CatalogEntry {
    pub name: Vec<u8>,
    pub kind: u8,
    /// The file's sectors in order. Holes at the end are left out.
    pub sectors: Vec<Link>,
    /// Whether a list of its sectors failed its check.
    pub has_bad_list: bool,
    /// Whether the file has as many sectors as the catalog says.
    has_stated_size: bool,
}

pub struct Catalog {
    pub shape: VolumeSize,
    /// The size that the table of contents states, which is not always right.
    pub stated: VolumeSize,
    pub entries: Vec<CatalogEntry>,
    /// Whether a part of the catalog that was in use cannot be read.
    pub is_broken: bool,
    sectors: usize,
    lists: usize,
}

impl Catalog {
    /// Reads the catalog, or returns `None` if the disk has none.
    pub fn read(disk: &Disk, shape: VolumeSize) -> Result<Option<Catalog>> {
        let contents = disk.read(shape.table_of_contents(), SECTOR_BYTES)?.bytes;
        let stated = VolumeSize { tracks: contents[TRACKS].into(), sectors: contents[SECTORS].into() };
        // DOS itself checks few of these fields, so some working disks have wrong values in them.
        let marks = [
            contents[PAIRS_PER_LIST] == PAIRS,
            (apple::TRACKS..=MOST_TRACKS).contains(&stated.tracks),
            stated.sectors == shape.sectors,
            u64::from(contents.le16(SECTOR_LEN)) == SECTOR_BYTES,
        ];
        if marks.into_iter().filter(|&is_there| is_there).count() < 2 {
            return Ok(None);
        }
        let mut catalog =
            Catalog { shape, stated, entries: Vec::new(), is_broken: false, sectors: 0, lists: 0 };
        catalog.follow(disk, shape.link(contents.rest(LINK)))?;
        Ok((catalog.sound_files() > 0 || catalog.sectors >= BELIEVABLE_SECTORS).then_some(catalog))
    }

    fn sound_files(&self) -> usize {
        self.entries.iter().filter(|entry| entry.has_stated_size).count()
    }

    /// Returns a score that is higher for the more likely of two readings of one disk.
    pub fn score(&self) -> usize {
        self.sectors + self.sound_files()
    }

    pub fn is_sound(&self) -> bool {
        !self.is_broken && !self.entries.iter().any(|entry| entry.sectors.contains(&Link::Broken))
    }

    /// Reads the chain of catalog sectors. DOS stops at the first entry that was never used, and what
    /// follows that entry may be anything.
    fn follow(&mut self, disk: &Disk, mut next: Link) -> Result<()> {
        let (mut visited, mut has_ended) = (HashSet::default(), false);
        while let Link::To(offset) = next
            && self.sectors < MOST_CATALOG_SECTORS
            && visited.insert(offset)
        {
            let sector = disk.read(offset, SECTOR_BYTES)?;
            self.is_broken |= !has_ended && !sector.is_sound();
            for entry in sector.bytes[FIRST_ENTRY..].chunks_exact(ENTRY_BYTES) {
                has_ended |= entry[0] == NEVER_USED;
                if !has_ended && entry[0] != DELETED {
                    self.add(disk, entry)?;
                }
            }
            self.sectors += 1;
            next = self.shape.link(sector.bytes.rest(LINK));
        }
        self.is_broken |= !has_ended && next != Link::Nothing;
        Ok(())
    }

    fn add(&mut self, disk: &Disk, entry: &[u8]) -> Result<()> {
        let stated = usize::from(entry.le16(SECTOR_COUNT));
        let mut file = CatalogEntry {
            name: name(&entry[NAME..SECTOR_COUNT]),
            kind: entry[KIND],
            sectors: Vec::new(),
            has_bad_list: false,
            has_stated_size: false,
        };
        let (mut next, mut used, mut visited) = (self.shape.link(entry), 0, HashSet::default());
        while let Link::To(offset) = next
            && self.lists < MOST_LISTS
            && visited.insert(offset)
        {
            let list = disk.read(offset, SECTOR_BYTES)?;
            (self.lists, used, file.has_bad_list) =
                (self.lists + 1, used + 1, file.has_bad_list || !list.is_sound());
            next = if list.lost > 0 { Link::Broken } else { self.shape.link(list.bytes.rest(LINK)) };
            for link in list.bytes[FIRST_PAIR..]
                .chunks(2)
                .map(|pair| self.shape.link(pair))
                .filter(|_| list.lost == 0)
            {
                // Some programs leave rubbish in a list after the file's last sector.
                if link == Link::Broken || link == Link::Nothing && used == stated {
                    next = if used == stated { Link::Nothing } else { Link::Broken };
                    break;
                }
                used += usize::from(link != Link::Nothing);
                file.sectors.push(link);
            }
        }
        file.sectors.truncate(
            file.sectors.iter().rposition(|&link| link != Link::Nothing).map_or(0, |last| last + 1),
        );
        file.has_stated_size = used == stated && used > 1;
        // An entry that claims no sectors is a heading that someone put in the catalog.
        if next == Link::Nothing || used == stated || stated > 0 {
            file.sectors.extend((next != Link::Nothing && used != stated).then_some(Link::Broken));
            self.entries.push(file);
        }
        Ok(())
    }
}

/// Decodes a name from the screen's codes. Plain characters have the top bit set, and inverse capitals have
/// codes below that of a space.
fn name(stored: &[u8]) -> Vec<u8> {
    let plain: Vec<u8> =
        stored.iter().map(|&code| if code < b' ' { code + b'@' } else { code & 0x7F }).collect();
    plain.trim_ascii_end().to_vec()
}
