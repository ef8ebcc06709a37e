//! FAT12 and FAT16 volumes, with long names, and the DOS 1 discs that have no parameter block.
//!
//! The `fatfs` crate is not used: it follows a cyclic chain for ever, and reads neither DOS 1
//! discs nor what is left of a damaged one.

mod directory;
mod parameters;

use foldhash::HashSet;
use relic_common::Result;
use relic_common::blob::Fields;
use relic_common::evidence::Machine;

use self::directory::{FatEntry, entries};
use self::parameters::{ENTRY_BYTES, Parameters, START_BYTES, opens_table};
use super::extents::Extents;
use super::found::{FoundVolume, Volume};
use crate::catalogue::Catalogue;
use crate::image::{Area, Coverage, Disk, DiskBytes};
use crate::kind::VolumeKind;
use crate::member::MemberId;

const FIRST_CLUSTER: usize = 2;
/// The largest value in the table ends a chain, and so do this many values below it.
const END_MARKS: usize = 7;
/// Following the chains of this many files is enough to tell two readings of a disk apart.
const FILES_FOLLOWED: usize = 16;
const LONGEST_DIRECTORY: u64 = 65_536 * ENTRY_BYTES as u64;

struct Fat<'a> {
    disk: Disk<'a>,
    parameters: Parameters,
    table: DiskBytes,
    /// Chains are not followed past this offset. In an image that is cut short, a long chain could
    /// otherwise make much work from few bytes.
    reach: u64,
    /// Whether the image has more tracks than the disk, and nothing shows which are the disk's.
    is_ambiguous: bool,
}

/// Looks for a FAT volume. DOS went by the first byte of the table, so some working disks have a wrong
/// parameter block, and both readings are tried.
pub fn probe<'a>(area: &Area<'a>) -> Result<Vec<FoundVolume<'a>>> {
    let mut readings = Vec::new();
    for parameters in Parameters::candidates(&area.in_order(512).read(0, START_BYTES)?.bytes) {
        if parameters.root < area.len() {
            readings.extend(check_reading(area, parameters)?);
        }
    }
    Ok(readings
        .into_iter()
        .rev()
        .max_by_key(|&(_, agreeing)| agreeing)
        .map(|(found, _)| found)
        .into_iter()
        .collect())
}

/// Checks one reading of the disk. Fonts and pictures can pass for a parameter block, so the table must
/// agree with the root directory. The result includes the number of files whose chains are exactly right.
fn check_reading<'a>(area: &Area<'a>, parameters: Parameters) -> Result<Option<(FoundVolume<'a>, usize)>> {
    let (disk, coverage, is_ambiguous) = best_disk(area, &parameters)?;
    let copies = parameters.tables.iter().map(|&offset| disk.read(offset, parameters.table_len));
    let copies: Vec<DiskBytes> = copies.collect::<Result<_>>()?;
    let is_marked = copies.iter().all(|copy| opens_table(&copy.bytes) || !copy.is_sound_at(0))
        && copies.iter().any(|copy| opens_table(&copy.bytes));
    let Some(table) = copies.into_iter().reduce(DiskBytes::mended_from) else { return Ok(None) };
    let root = disk.read(parameters.root, parameters.root_len)?;
    let has_usual_layout = disk.is_in_usual_order();
    let fat = Fat { disk, parameters, table, reach: 2 * area.len(), is_ambiguous };

    let entries = entries(&root);
    let plausible = entries.iter().filter(|entry| entry.is_plausible).count();
    let confirmed =
        entries.iter().filter(|entry| entry.is_plausible && fat.first_cluster_agrees(entry)).count();
    // If there is no file to check, the size must fit and each table must open with its mark.
    let has_frame = is_marked && (area.has_size(fat.parameters.len) || area.is_declared());
    let is_fat = match confirmed {
        0 => has_frame && (entries.is_empty() || fat.parameters.is_stated && fat.parameters.floppy.is_some()),
        _ => has_frame || (is_marked || fat.parameters.is_stated) && 2 * plausible > entries.len(),
    };
    let is_sound =
        confirmed > 0 && plausible == entries.len() && root.is_sound() && coverage != Coverage::Partial;
    if !is_fat {
        return Ok(None);
    }
    let agreeing =
        entries.iter().take(FILES_FOLLOWED).map(|entry| fat.whole_chain_agrees(entry).map(usize::from));
    let agreeing = agreeing.sum::<Result<usize>>()?;
    Ok(Some((
        FoundVolume { kind: VolumeKind::Fat, has_usual_layout, ..FoundVolume::new(fat, is_sound) },
        agreeing,
    )))
}

/// Returns the disk that best accounts for the image, how well it does so, and whether the choice is in
/// doubt.
fn best_disk<'a>(area: &Area<'a>, parameters: &Parameters) -> Result<(Disk<'a>, Coverage, bool)> {
    let disks = parameters.floppy.iter().flat_map(|geometry| area.disks(geometry, 0));
    let covered: Vec<(Disk, Coverage)> =
        disks.map(|disk| disk.coverage().map(|coverage| (disk, coverage))).collect::<Result<_>>()?;
    let has_choice = covered.len() > 1;
    Ok(match covered.into_iter().rev().max_by_key(|&(_, coverage)| coverage) {
        Some((disk, coverage)) => (disk, coverage, has_choice && coverage == Coverage::Partial),
        None if area.exceeds(parameters.len) => {
            (area.in_order(parameters.sector_bytes), Coverage::Partial, false)
        }
        None => (area.in_order(parameters.sector_bytes), Coverage::Whole, false),
    })
}

impl Fat<'_> {
    /// Returns the table's value for a cluster, and whether that part of the table is sound.
    fn next(&self, cluster: usize) -> (usize, bool) {
        let is_narrow = self.parameters.has_12_bit_table();
        let at = if is_narrow { cluster * 3 / 2 } else { 2 * cluster };
        let word = usize::from(self.table.bytes.le16(at));
        let next = if is_narrow { word >> (4 * (cluster % 2)) & 0x0FFF } else { word };
        (next, self.table.is_sound_at(at) && self.table.is_sound_at(at + 1))
    }

    fn has_cluster(&self, cluster: usize) -> bool {
        (FIRST_CLUSTER..FIRST_CLUSTER + self.parameters.clusters).contains(&cluster)
    }

    fn offset(&self, cluster: usize) -> u64 {
        self.parameters.data + (cluster - FIRST_CLUSTER) as u64 * self.parameters.cluster_len
    }

    /// Whether the table continues or ends an entry's chain at its first cluster, as the entry's size
    /// requires.
    fn first_cluster_agrees(&self, entry: &FatEntry) -> bool {
        let (next, _) = self.next(entry.cluster);
        let largest = if self.parameters.has_12_bit_table() { 0x0FFF } else { 0xFFFF };
        let (ends, goes_on) = (next >= largest - END_MARKS, self.has_cluster(next) && next != entry.cluster);
        self.has_cluster(entry.cluster)
            && match entry.size {
                0 => entry.is_folder && (ends || goes_on),
                size if size <= self.parameters.cluster_len => ends,
                size => goes_on && size < self.parameters.len,
            }
    }

    /// Whether a file has just the clusters that its size needs, or a folder opens with its own entry.
    fn whole_chain_agrees(&self, entry: &FatEntry) -> Result<bool> {
        let cluster_len = self.parameters.cluster_len;
        let chain = self.chain(entry.cluster, entry.size + cluster_len, &mut HashSet::default());
        Ok(match chain.first() {
            Some(&first) if entry.is_folder => self.disk.read(self.offset(first), 2)?.bytes == b". ",
            _ => chain.len() as u64 == entry.size.div_ceil(cluster_len),
        })
    }

    /// Returns the clusters that hold up to `size` bytes. It stops early if the chain ends or meets a
    /// cluster in `visited`.
    fn chain(&self, mut cluster: usize, size: u64, visited: &mut HashSet<usize>) -> Vec<usize> {
        let mut chain = Vec::new();
        while (chain.len() as u64) < size.div_ceil(self.parameters.cluster_len)
            && self.has_cluster(cluster)
            && self.offset(cluster) < self.reach
            && visited.insert(cluster)
        {
            chain.push(cluster);
            cluster = self.next(cluster).0;
        }
        chain
    }

    fn file(&self, entry: &FatEntry) -> Result<Extents> {
        let mut extents = Extents::new(entry.size, Machine::Dos);
        for cluster in self.chain(entry.cluster, entry.size, &mut HashSet::default()) {
            extents.push(&self.disk, self.offset(cluster), self.parameters.cluster_len)?;
            if extents.wanted() > 0 && !self.next(cluster).1 {
                extents.mark_doubtful("its place in the allocation table is on a bad sector");
            }
        }
        Ok(extents)
    }
}

impl Volume for Fat<'_> {
    fn list(&self, top: MemberId, catalogue: &mut Catalogue) -> Result<()> {
        if self.is_ambiguous {
            catalogue.warn(
                0,
                "the image has more tracks than the disk, and files are wrong unless its own come first",
            );
        }
        let mut directory_clusters = HashSet::default();
        let mut waiting = vec![(
            top,
            "the root directory".to_string(),
            vec![(self.parameters.root, self.parameters.root_len)],
        )];
        while let Some((folder, title, stretches)) = waiting.pop() {
            let offset = self.disk.offset_in_file(stretches[0].0);
            let directory = self.disk.read_all(stretches)?;
            let (entries, junk): (Vec<FatEntry>, Vec<FatEntry>) = entries(&directory)
                .into_iter()
                .partition(|entry| entry.is_plausible || self.first_cluster_agrees(entry));
            if !directory.is_sound() || !junk.is_empty() {
                catalogue
                    .warn(offset, format_args!("{title} is damaged or cut short, so files may be missing"));
            }
            for entry @ FatEntry { name, modified, .. } in &entries {
                if !entry.is_folder {
                    catalogue.add_disk_file(folder, name.as_bytes(), *modified, self.file(entry)?, offset)?;
                    continue;
                }
                let chain = self.chain(entry.cluster, LONGEST_DIRECTORY, &mut directory_clusters);
                if chain.is_empty() {
                    catalogue
                        .warn(offset, format_args!("the folder {name} is missing, or is part of a cycle"));
                    continue;
                }
                let stretches =
                    chain.iter().map(|&cluster| (self.offset(cluster), self.parameters.cluster_len));
                let inner = catalogue.folder(folder, name.as_bytes(), *modified)?;
                waiting.push((inner, format!("the folder {name}"), stretches.collect()));
            }
        }
        Ok(())
    }
}
