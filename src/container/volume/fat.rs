//! FAT12 and FAT16 volumes, with long names, and the DOS 1 discs that have no parameter block.
//!
//! The `fatfs` crate is not used: it follows a cyclic chain for ever, and reads neither DOS 1
//! discs nor what is left of a damaged one.

use std::borrow::Cow;
use std::io;

use foldhash::HashSet;

use super::extents::Extents;
use crate::blob::{Blob, Fields};
use crate::charset::CodePage;
use crate::container::{Catalogue, MemberId, date};

const ENTRY_BYTES: usize = 32;
const DELETED: u8 = 0xE5;
const VOLUME_LABEL: u8 = 0x08;
const FOLDER: u8 = 0x10;
const LONG_NAME: u8 = 0x0F;
const FIRST_CLUSTER: usize = 2;
const MOST_FAT12_CLUSTERS: usize = 4084;
const MOST_FAT16_CLUSTERS: usize = 65_524;
const LONGEST_DIRECTORY: u64 = 65_536 * ENTRY_BYTES as u64;

/// A media byte, and the sectors in all, in a cluster and in a table, and the root entries.
const WITHOUT_PARAMETERS: [(u8, [u64; 4]); 4] =
    [(0xFE, [320, 1, 1, 64]), (0xFC, [360, 1, 2, 64]), (0xFF, [640, 2, 1, 112]), (0xFD, [720, 2, 2, 112])];

/// Offsets and lengths, in bytes.
struct Geometry {
    table: u64,
    table_len: u64,
    root: u64,
    root_len: u64,
    data: u64,
    cluster_len: u64,
    clusters: usize,
}

impl Geometry {
    fn new(
        sector: u64,
        reserved: u64,
        tables: u64,
        [total, per_cluster, per_table, entries]: [u64; 4],
    ) -> Option<Self> {
        let is_sound = (128..=4096).contains(&sector)
            && sector.is_power_of_two()
            && per_cluster.is_power_of_two()
            && (1..=2).contains(&tables)
            && reserved * per_table * entries > 0;
        if !is_sound {
            return None;
        }
        let (root, root_len) = ((reserved + tables * per_table) * sector, entries * ENTRY_BYTES as u64);
        let (data, cluster_len) = (root + root_len.next_multiple_of(sector), per_cluster * sector);
        let clusters = ((total * sector).checked_sub(data)? / cluster_len) as usize;
        let table_len = (per_table * sector).min(128 * 1024);
        let geometry =
            Geometry { table: reserved * sector, table_len, root, root_len, data, cluster_len, clusters };
        (1..=MOST_FAT16_CLUSTERS).contains(&clusters).then_some(geometry)
    }

    fn probe(blob: Blob) -> io::Result<Option<Self>> {
        let start = blob.range(0, 512 + 3)?;
        let (byte, word) = (|at| u64::from(start.byte(at)), |at| u64::from(start.le16(at)));
        let total = if word(19) == 0 { start.le32(32).into() } else { word(19) };
        // A table opens with the media byte, and then FF FF.
        if let Some(stated) =
            Geometry::new(word(11), word(14), byte(16), [total, byte(13), word(22), word(17)])
            && start.byte(21) >= 0xF0
            && (matches!(start.byte(0), 0xEB | 0xE9)
                || matches!(*blob.range(stated.table, 3)?, [0xF0..=0xFF, 0xFF, 0xFF])
                    && start.byte(21) != 0xFF)
        {
            return Ok(Some(stated));
        }
        let known = WITHOUT_PARAMETERS.iter().find(|(media, _)| start.rest(512) == [*media, 0xFF, 0xFF]);
        let Some(geometry) = known.and_then(|(_, sizes)| Geometry::new(512, 1, 2, *sizes)) else {
            return Ok(None);
        };
        let has_second_table = blob.range(geometry.table + geometry.table_len, 3)? == start.rest(512);
        Ok((has_second_table && blob.len() <= 2 * 720 * 512).then_some(geometry))
    }
}

struct Volume<'a> {
    blob: Blob<'a>,
    geometry: Geometry,
    table: Cow<'a, [u8]>,
}

impl Volume<'_> {
    fn next(&self, cluster: usize) -> usize {
        if self.geometry.clusters > MOST_FAT12_CLUSTERS {
            return self.table.le16(2 * cluster).into();
        }
        usize::from(self.table.le16(cluster * 3 / 2) >> (4 * (cluster % 2)) & 0x0FFF)
    }

    /// Follows a chain for up to `size` bytes, until it ends or meets a cluster in `visited`.
    fn chain(&self, mut cluster: usize, size: u64, visited: &mut HashSet<usize>) -> Extents {
        let Geometry { data, cluster_len, clusters, .. } = self.geometry;
        let mut extents = Extents::new(size, self.blob);
        while extents.wanted() > 0
            && (FIRST_CLUSTER..FIRST_CLUSTER + clusters).contains(&cluster)
            && visited.insert(cluster)
        {
            let offset = data + (cluster - FIRST_CLUSTER) as u64 * cluster_len;
            extents.push(Some(offset), cluster_len);
            // In an image that is cut short, a chain could otherwise be long and cost nothing.
            cluster = if offset < self.blob.len() { self.next(cluster) } else { 0 };
        }
        extents
    }
}

pub fn detect(blob: Blob, _name: &[u8]) -> io::Result<bool> {
    Ok(Geometry::probe(blob)?.is_some())
}

pub fn list(blob: Blob, catalogue: &mut Catalogue) -> io::Result<()> {
    let Some(geometry) = Geometry::probe(blob)? else { return Ok(()) };
    let mut root = Extents::new(geometry.root_len, blob);
    root.push(Some(geometry.root), geometry.root_len);
    let offset = geometry.root;
    if root.missing() > 0 {
        catalogue.warn(offset, "the image ends before its root directory does");
    }
    let volume = Volume { table: blob.range(geometry.table, geometry.table_len)?, blob, geometry };
    let mut directory_clusters = HashSet::default();
    let mut waiting = vec![(MemberId::ROOT, root)];
    while let Some((folder, directory)) = waiting.pop() {
        let directory = directory.read(blob, u64::MAX)?;
        for (name, entry) in entries(&directory) {
            let (cluster, modified) = (entry.le16(26).into(), date::dos(entry.le16(24), entry.le16(22)));
            if entry[11] & FOLDER == 0 {
                let extents = volume.chain(cluster, entry.le32(28).into(), &mut HashSet::default());
                catalogue.disk_file(folder, name.as_bytes(), modified, extents, offset)?;
                continue;
            }
            let extents = volume.chain(cluster, LONGEST_DIRECTORY, &mut directory_clusters);
            if extents.len() == 0 {
                catalogue.warn(offset, format_args!("the folder {name} is missing, or is part of a cycle"));
            } else {
                waiting.push((catalogue.folder(folder, name.as_bytes(), modified)?, extents));
            }
        }
    }
    Ok(())
}

/// The files and folders of a directory, each with its name.
fn entries(directory: &[u8]) -> impl Iterator<Item = (String, &[u8])> {
    // The pieces of a long name come before its entry, last first.
    let mut pieces: Vec<&[u8]> = Vec::new();
    directory.chunks_exact(ENTRY_BYTES).take_while(|entry| entry[0] != 0).filter_map(move |entry| {
        if entry[0] != DELETED && entry[11] & 0x3F == LONG_NAME {
            pieces.push(entry);
            return None;
        }
        let long = long_name(&std::mem::take(&mut pieces), entry);
        let is_listed = entry[0] != DELETED && entry[0] != b'.' && entry[11] & VOLUME_LABEL == 0;
        // A sector that was only ever formatted is filled with F6.
        (is_listed && entry[..12] != [0xF6; 12]).then(|| (long.unwrap_or_else(|| short_name(entry)), entry))
    })
}

fn long_name(pieces: &[&[u8]], entry: &[u8]) -> Option<String> {
    let checksum = entry[..11].iter().fold(0u8, |sum, &byte| sum.rotate_right(1).wrapping_add(byte));
    let own = pieces.iter().rev().take(20).take_while(|piece| piece[13] == checksum);
    let units =
        own.flat_map(|piece| [1, 3, 5, 7, 9, 14, 16, 18, 20, 22, 24, 28, 30].map(|at| piece.le16(at)));
    let units: Vec<u16> = units.take_while(|&unit| unit != 0).collect();
    (!units.is_empty()).then(|| String::from_utf16_lossy(&units))
}

fn short_name(entry: &[u8]) -> String {
    let mut bytes: [u8; 11] = entry.array(0);
    if bytes[0] == 0x05 {
        bytes[0] = DELETED;
    }
    // Two bits say that either part is really in small letters.
    let part = |bytes: &[u8], bit: u8| {
        let text = CodePage::CP437.string(bytes.trim_ascii_end());
        if entry[12] & bit == 0 { text } else { text.to_lowercase() }
    };
    let (stem, extension) = (part(&bytes[..8], 0x08), part(&bytes[8..], 0x10));
    if extension.is_empty() { stem } else { format!("{stem}.{extension}") }
}
