//! An area is a whole image or one partition of it. This module works out the ways in which a disk of a
//! given geometry may lie in an area.

use std::ops::Range;

use super::disk::{Disk, Lookup, Spacing, with_slack};
use super::file::{FLOPPY_BYTES, SMALLEST_SECTOR, START_BYTES};
use super::geometry::{Geometry, Sides, apple};
use super::open::Image;
use super::tracks::{TrackFormat, Tracks};

/// A disk with no more cylinders than this has 48 to the inch, and can be read in a drive with 96.
const MOST_WIDE_CYLINDERS: u64 = 43;

#[derive(Clone)]
pub struct Area<'a> {
    image: &'a Image<'a>,
    /// The bytes that the area would occupy in a bare dump of the image.
    window: Range<u64>,
    is_part: bool,
}

impl<'a> Area<'a> {
    /// This much of the start of a file has been read already, so looking at it costs nothing.
    pub const CACHED_BYTES: u64 = START_BYTES;

    pub fn all_of(image: &'a Image<'a>) -> Self {
        Area { image, window: 0..image.len(), is_part: false }
    }

    /// Returns the part of the area that starts at `start` and has up to `len` bytes.
    pub fn part(&self, start: u64, len: u64) -> Self {
        let start = self.window.start.saturating_add(start).min(self.window.end);
        Area {
            image: self.image,
            window: start..start.saturating_add(len).min(self.window.end),
            is_part: true,
        }
    }

    pub fn len(&self) -> u64 {
        self.window.end - self.window.start
    }

    /// Whether an image's header or a partition table says that this is a disk. Otherwise only its contents
    /// can.
    pub fn is_declared(&self) -> bool {
        self.is_part || self.image.medium.if_unknown.is_some()
    }

    /// Whether the area has about the size of a dump of a disk of `len` bytes.
    pub fn has_size(&self, len: u64) -> bool {
        (len..=with_slack(len)).contains(&self.len())
    }

    /// Whether the area is too large to be a dump of a disk of `len` bytes.
    pub fn exceeds(&self, len: u64) -> bool {
        self.len() > with_slack(len)
    }

    /// Whether the area ends at the end of a sector, as a dump does unless it has been cut.
    pub fn has_whole_sectors(&self) -> bool {
        self.len().is_multiple_of(SMALLEST_SECTOR)
    }

    fn tracks(&self) -> Option<&'a Tracks> {
        self.image.tracks().filter(|tracks| !self.is_part && tracks.zones.is_none())
    }

    /// Whether the image says how the disk is formatted.
    pub fn has_tracks(&self) -> bool {
        self.tracks().is_some()
    }

    /// Returns the number of the first sector on a track, if the image says that the disk has this
    /// geometry.
    pub fn first_sector(&self, geometry: &Geometry, side: u64) -> Option<u8> {
        let tracks = self.tracks()?;
        let fits = tracks.has_track_of(geometry.sector_bytes, geometry.sectors)
            && geometry.side_count() <= tracks.sides;
        self.grid(geometry).filter(|_| fits).map(|grid| grid.first_id[side as usize])
    }

    /// Returns the format of the image's tracks, if the geometry describes those tracks. Some geometries
    /// count a whole cylinder as one track, or both sides as one side, and so describe only a dump.
    fn grid(&self, geometry: &Geometry) -> Option<TrackFormat> {
        let tracks = self.tracks()?;
        let spans_sides = geometry.sides == Sides::One
            && tracks.sides == 2
            && geometry.tracks > with_slack(tracks.cylinders()).max(MOST_WIDE_CYLINDERS);
        tracks.grid(geometry.sector_bytes, geometry.sectors).filter(|_| !spans_sides)
    }

    fn disk(&self, geometry: Geometry, spacing: Spacing, lookup: Lookup) -> Disk<'a> {
        Disk { image: self.image, window: self.window.clone(), geometry, spacing, lookup }
    }

    /// Returns a disk whose sectors are in the order of a dump, for a volume that knows nothing of tracks.
    pub fn in_order(&self, sector_bytes: u64) -> Disk<'a> {
        let geometry = Geometry::new(self.len().div_ceil(sector_bytes).max(1), Sides::One, 1, sector_bytes);
        self.disk(geometry, Spacing { step: 1, sides: 1, side: 0 }, Lookup::Counted(None))
    }

    /// Returns each way in which a disk that starts on `side` may lie here. The plain way comes first. The
    /// others arise when a drive has read more tracks or sides than the disk has.
    pub fn disks(&self, geometry: &Geometry, side: u64) -> Vec<Disk<'a>> {
        let own_sides = geometry.side_count();
        let numbered = self.grid(geometry).zip(self.tracks());
        let is_possible = |&Spacing { step, sides, .. }: &Spacing| match numbered {
            _ if side + own_sides > sides || step > 1 && geometry.cylinders() > MOST_WIDE_CYLINDERS => false,
            Some((_, tracks)) => {
                sides == tracks.sides.max(own_sides)
                    && (step == 1 || tracks.cylinders() + 1 >= step * geometry.cylinders())
            }
            None if step == 1 && sides == own_sides => true,
            // In a dump, every second track of one side is the same as one side of two.
            None => {
                sides == 2
                    && self.len() <= FLOPPY_BYTES
                    && self.has_size(geometry.len() * step * sides / own_sides)
            }
        };
        let spacings = [(1, 1), (1, 2), (2, 1), (2, 2)].map(|(step, sides)| Spacing { step, sides, side });
        let lookup = numbered.map_or(Lookup::Counted(None), |(grid, _)| Lookup::Numbered(grid));
        spacings
            .into_iter()
            .filter(is_possible)
            .map(|spacing| self.disk(geometry.clone(), spacing, lookup))
            .collect()
    }

    /// Returns each way in which an Apple II disk may lie here, which is one for each order of sectors that
    /// a dump can have. Extensions and headers often state the wrong order, so the volume must judge by
    /// what it finds.
    pub fn apple_disks(&self, geometry: &Geometry) -> Vec<Disk<'a>> {
        let disk = |sides, lookup| self.disk(geometry.clone(), Spacing { step: 1, sides, side: 0 }, lookup);
        match self.grid(geometry).zip(self.tracks()) {
            Some((grid, tracks)) => vec![disk(tracks.sides, Lookup::Numbered(grid))],
            None => apple::ORDERS.map(|order| disk(1, Lookup::Counted(Some(order)))).into(),
        }
    }

    /// Does what [`Area::apple_disks`] does, for a volume of any size that counts in ProDOS blocks.
    pub fn apple_block_disks(&self) -> Vec<Disk<'a>> {
        let tracks = self.len().div_ceil(apple::geometry(1, &apple::PRODOS).len());
        self.apple_disks(&apple::geometry(tracks.max(1), &apple::PRODOS))
    }
}
