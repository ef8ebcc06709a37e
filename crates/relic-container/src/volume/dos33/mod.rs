//! Apple's DOS 3.3 and the 13-sector DOS 3.2: on a disk of their own, beside another system, or several
//! on a larger disk.

mod catalog;
mod file;

use relic_common::Result;

use self::catalog::{Catalog, SECTOR_BYTES, VolumeSize};
use super::found::{FoundVolume, Volume};
use super::prodos;
use crate::catalogue::Catalogue;
use crate::image::{Area, Disk, Geometry, Sides, apple};
use crate::member::MemberId;

const DOS_32: VolumeSize = VolumeSize { tracks: apple::TRACKS, sectors: 13 };
/// The usual disk comes first. The other sizes are for drives with more tracks, and for larger disks.
const DOS_33: [VolumeSize; 4] = [
    VolumeSize { tracks: apple::TRACKS, sectors: 16 },
    VolumeSize { tracks: 40, sectors: 16 },
    VolumeSize { tracks: 50, sectors: 16 },
    VolumeSize { tracks: 50, sectors: 32 },
];
/// The size of a 3.5-inch disk, which UniDOS and AmDOS fill with two volumes of the largest size.
const LARGE_DISK_BYTES: u64 = 800 * 1024;

struct Dos<'a> {
    disk: Disk<'a>,
    catalog: Catalog,
}

pub fn probe<'a>(area: &Area<'a>) -> Result<Vec<FoundVolume<'a>>> {
    let mut disks = Vec::new();
    if area.has_size(DOS_32.len()) || area.first_sector(&unskewed(DOS_32), 0).is_some() {
        disks.extend(area.disks(&unskewed(DOS_32), 0).into_iter().map(|disk| (disk, DOS_32)));
    }
    // Images are often a little short, and what they lack is reported with the files that it touches.
    let tracks = area.len().div_ceil(apple::geometry(1, &apple::DOS).len());
    let has_sixteen = area.first_sector(&apple::geometry(apple::TRACKS, &apple::DOS), 0).is_some();
    if has_sixteen || DOS_33[..3].iter().any(|shape| shape.tracks.abs_diff(tracks) <= 1) {
        let shape = VolumeSize { tracks: tracks.clamp(apple::TRACKS, DOS_33[2].tracks), sectors: 16 };
        disks.extend(
            area.apple_disks(&apple::geometry(shape.tracks, &apple::DOS))
                .into_iter()
                .map(|disk| (disk, shape)),
        );
    }
    let mut volumes = Vec::new();
    for (disk, shape) in disks {
        volumes.extend(Catalog::read(&disk, shape)?.map(|catalog| Dos { disk, catalog }));
    }
    // In the wrong order of sectors the catalog breaks off early, and files lose their lists of sectors.
    match volumes.into_iter().rev().max_by_key(|volume| volume.catalog.score()) {
        Some(volume) => Ok(vec![volume.found(0)]),
        None => probe_embedded(area),
    }
}

/// Looks for volumes inside a larger disk. DOS MASTER keeps volumes of one size at the end of a ProDOS
/// disk, and UniDOS fills a disk with them in the same way.
fn probe_embedded<'a>(area: &Area<'a>) -> Result<Vec<FoundVolume<'a>>> {
    let mut found = Vec::new();
    if area.len() < LARGE_DISK_BYTES || area.len() > LARGE_DISK_BYTES && !prodos::starts_in(area)? {
        return Ok(found);
    }
    for shape in DOS_33 {
        for start in (1..=area.len() / shape.len()).map(|count| area.len() - count * shape.len()) {
            let disk = area.part(start, shape.len()).in_order(SECTOR_BYTES);
            let Some(catalog) = Catalog::read(&disk, shape)?.filter(|catalog| catalog.stated == shape) else {
                break;
            };
            found.push(Dos { disk, catalog }.found(start));
        }
        if !found.is_empty() {
            break;
        }
    }
    found.reverse();
    if found.len() > 1 {
        (1..).zip(&mut found).for_each(|(number, found)| found.folder = Some(format!("dos-3.3-{number}")));
    }
    Ok(found)
}

fn unskewed(shape: VolumeSize) -> Geometry {
    Geometry::new(shape.tracks, Sides::One, shape.sectors, SECTOR_BYTES)
}

impl<'a> Dos<'a> {
    fn found(self, start: u64) -> FoundVolume<'a> {
        let (directory_offset, is_sound) =
            (Some(start + self.catalog.shape.table_of_contents()), self.catalog.is_sound());
        FoundVolume { directory_offset, ..FoundVolume::new(self, is_sound) }
    }
}

impl Volume for Dos<'_> {
    fn list(&self, folder: MemberId, catalogue: &mut Catalogue) -> Result<()> {
        let offset = self.disk.offset_in_file(self.catalog.shape.table_of_contents());
        if self.catalog.is_broken {
            catalogue.warn(offset, "the catalog is damaged, so files may be missing");
        }
        for entry in &self.catalog.entries {
            catalogue.add_disk_file(folder, &entry.name, None, file::extents(&self.disk, entry)?, offset)?;
        }
        Ok(())
    }
}
