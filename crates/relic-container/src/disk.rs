//! Disk images as containers. This module looks for every kind of volume in an image of any format,
//! including its partitions, and lists the files of all that it finds.

use relic_common::Result;
use relic_common::evidence::Confidence;

use super::catalogue::Catalogue;
use super::image::{Area, Image, Opened, Partition, Purpose, UNKNOWN_DUMP, partitions};
use super::kind::{Bid, Input, Kind, Offer, Options, Structure};
use super::member::MemberId;
use super::volume::found::FoundVolume;
use super::volume::{cpm, dos33, fat, foreign, pascal, prodos};

/// A file that is smaller than this cannot be an image that holds a file, even a compressed image.
const SMALLEST_IMAGE: u64 = 128;
/// Even the first 5.25-inch disks held more than this.
const SMALLEST_FLOPPY: u64 = 64 * 1024;
/// RomWBW allows this many slices, which is more than any other system has volumes in a row.
const MOST_IN_A_SERIES: u64 = 256;
/// The type of the partition in which RomWBW keeps its slices, which are CP/M volumes of one size.
const ROMWBW_PARTITION: u8 = 0x2E;

/// A filesystem that is read.
struct Filesystem {
    kind: Kind,
    probe: for<'a> fn(&Area<'a>, &Options) -> Result<Vec<FoundVolume<'a>>>,
    /// The folder for its files when it shares a disk with a system that comes earlier in [`SYSTEMS`]. It
    /// is `None` for a system that never shares a disk.
    guest_folder: Option<&'static str>,
}

#[rustfmt::skip]
static SYSTEMS: [Filesystem; 5] = [
    Filesystem { kind: kind("ProDOS disk image"),  probe: |area, _| prodos::probe(area), guest_folder: Some("prodos") },
    Filesystem { kind: kind("FAT disk image"),     probe: |area, _| fat::probe(area),    guest_folder: None },
    Filesystem { kind: kind("Pascal disk image"),  probe: |area, _| pascal::probe(area), guest_folder: Some("pascal") },
    Filesystem { kind: kind("CP/M disk image"),    probe: probe_cpm,                     guest_folder: Some("cpm") },
    Filesystem { kind: kind("DOS 3.3 disk image"), probe: |area, _| dos33::probe(area),  guest_folder: Some("dos-3.3") },
];

const fn kind(name: &'static str) -> Kind {
    Kind { name, list }
}

fn probe_cpm<'a>(area: &Area<'a>, options: &Options) -> Result<Vec<FoundVolume<'a>>> {
    cpm::probe(area, options.cpm_format.as_ref())
}

/// A volume, and the folders that lead to its files.
struct PlacedVolume<'a> {
    found: FoundVolume<'a>,
    system: &'static Filesystem,
    path: Vec<String>,
    /// Whether a newer volume has been made over this one, so that its files may have been overwritten.
    is_left_over: bool,
}

/// The volumes that have been found in an image.
struct VolumeSearch<'a> {
    options: &'a Options,
    volumes: Vec<PlacedVolume<'a>>,
    /// The partitions in which no readable volume was found, each with its number.
    unread: Vec<(usize, Partition)>,
}

impl<'a> VolumeSearch<'a> {
    fn of(area: &Area<'a>, options: &'a Options) -> Result<VolumeSearch<'a>> {
        let mut search = VolumeSearch { options, volumes: Vec::new(), unread: Vec::new() };
        let table = partitions(area)?;
        // An older RomWBW disk has its slices before the first partition.
        let before = table.iter().map(|partition| partition.start).min().map(|start| area.part(0, start));
        search.add_series(area, &[])?;
        if search.volumes.first().is_some_and(|first| first.system.guest_folder.is_none()) {
            return Ok(search);
        } else if let Some(before) = before.filter(|_| search.volumes.is_empty()) {
            search.add_series(&before, &[])?;
        }
        let is_alone = table.len() == 1 && search.volumes.is_empty();
        for (number, &partition) in (1..).zip(&table) {
            let (earlier, path) = (search.volumes.len(), [format!("partition-{number}")]);
            search
                .add_series(&area.part(partition.start, partition.len), if is_alone { &[] } else { &path })?;
            // RomWBW's table promises room for slices that may never have been used.
            if search.volumes.len() == earlier
                && partition.kind != ROMWBW_PARTITION
                && partition.start < area.len()
            {
                search.unread.push((number, partition));
            }
            search.volumes[earlier..].iter_mut().for_each(|placed| placed.found.has_usual_layout = false);
        }
        Ok(search)
    }

    /// Adds the volumes at the start of an area. If they are of a kind that a hard disk holds one after
    /// another with no partition table, it adds the later ones too.
    fn add_series(&mut self, area: &Area<'a>, path: &[String]) -> Result<()> {
        let first = self.volumes.len();
        self.add(area, path)?;
        let Some((len, word)) = self.volumes.get(first).and_then(|placed| placed.found.series) else {
            return Ok(());
        };
        for number in 1..area.len().div_ceil(len).min(MOST_IN_A_SERIES) {
            self.add(&area.part(number * len, len), &[path, &[format!("{word}-{number}")]].concat())?;
        }
        Ok(())
    }

    /// Adds the volumes that start in an area. The files of the first system go at the end of `path`.
    fn add(&mut self, area: &Area<'a>, path: &[String]) -> Result<()> {
        let first = self.volumes.len();
        for system in &SYSTEMS {
            let host = self.volumes.get(first).map(|host| host.system);
            if host.is_some_and(|host| host.guest_folder.and(system.guest_folder).is_none()) {
                continue;
            }
            for mut found in (system.probe)(area, self.options)? {
                let folder = found.folder.take().or(host.and(system.guest_folder).map(String::from));
                let is_left_over = match (self.volumes.get(first), found.directory_offset) {
                    (Some(host), Some(offset)) => host.found.volume.counts_as_free(offset)?,
                    _ => false,
                };
                self.volumes.push(PlacedVolume {
                    found,
                    system,
                    path: path.iter().cloned().chain(folder).collect(),
                    is_left_over,
                });
            }
        }
        Ok(())
    }
}

/// Says whether a file is a disk image, and how sure that is. `is_contested` says whether a document reader
/// is sure of the same file.
pub(super) fn bid(
    Input { blob, name, options }: Input,
    is_contested: impl FnOnce() -> bool,
) -> Result<Option<Bid>> {
    if blob.len() < SMALLEST_IMAGE {
        return Ok(None);
    }
    let image = match Image::open(blob, Purpose::Recognising)? {
        Opened::Image(image) => image,
        Opened::Unsupported(what) => {
            return Ok(Some(Bid { confidence: Confidence::Sure, offer: Offer::Names(what) }));
        }
    };
    let area = Area::all_of(&image);
    // A dump that is this short could only be a fragment. If the file is surely a document, trying every
    // layout on it would cost more than converting it.
    if !area.is_declared() && area.len() < SMALLEST_FLOPPY && is_contested() {
        return Ok(None);
    }
    let search = VolumeSearch::of(&area, options)?;
    let Some(PlacedVolume { found, system, .. }) = search.volumes.first() else {
        let named = describe(&image, &area, name, !search.unread.is_empty())?;
        return Ok(named.map(|(confidence, what)| Bid { confidence, offer: Offer::Names(what) }));
    };
    let structure = Structure::Disk {
        image: image.medium.format,
        volume: found.kind,
        has_usual_layout: found.has_usual_layout,
        are_all_volumes_sure: search.volumes.iter().all(|placed| placed.found.confidence == Confidence::Sure),
    };
    Ok(Some(Bid { confidence: found.confidence, offer: Offer::Opens { kind: &system.kind, structure } }))
}

/// Describes a file that looks like a disk image, but in which no readable volume was found.
fn describe(
    image: &Image,
    area: &Area,
    name: &[u8],
    is_partitioned: bool,
) -> Result<Option<(Confidence, &'static str)>> {
    Ok(if let Some(what) = foreign::by_marks(area)?.or(image.medium.if_unknown) {
        Some((Confidence::Sure, what))
    } else if is_partitioned {
        Some((Confidence::Likely, "partitioned disk image with no FAT12, FAT16 or CP/M volume"))
    } else if cpm::is_stated(area)? {
        Some((Confidence::Likely, UNKNOWN_DUMP))
    } else {
        foreign::by_size(area.len(), name).map(|what| (Confidence::Slight, what))
    })
}

fn list(Input { blob, options, .. }: Input, catalogue: &mut Catalogue) -> Result<()> {
    let Opened::Image(image) = Image::open(blob, Purpose::Listing)? else { return Ok(()) };
    image.damage()?.for_each(|(offset, what)| catalogue.warn(offset, what));
    let search = VolumeSearch::of(&Area::all_of(&image), options)?;
    for (number, Partition { kind, start, .. }) in search.unread {
        catalogue.warn(
            start,
            format_args!("partition {number}, of type {kind:02X}, has no volume that can be read"),
        );
    }
    for PlacedVolume { found, path, is_left_over, .. } in search.volumes {
        if is_left_over {
            let name = path.join("/");
            catalogue.warn(
                0,
                format_args!(
                    "{name} is left from an earlier use of the disk, and its files may have been written over"
                ),
            );
        }
        let folder = path
            .iter()
            .try_fold(MemberId::ROOT, |parent, name| catalogue.folder(parent, name.as_bytes(), None))?;
        found.volume.list(folder, catalogue)?;
    }
    catalogue.count_cost(0, image.decoded_bytes() as usize)
}
