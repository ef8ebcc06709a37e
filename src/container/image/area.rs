//! An image or a partition of one, and the ways in which a disk may lie in it.

use std::ops::Range;

use super::bytes::{FLOPPY_BYTES, SMALLEST_SECTOR, START_BYTES};
use super::disk::{Disk, Lookup, Spacing, with_slack};
use super::geometry::{Geometry, Sides, apple};
use super::open::Image;
use super::tracks::{Grid, Tracks};

/// A disk with no more cylinders than this has 48 to the inch, and can be read in a drive with 96.
const MOST_WIDE_CYLINDERS: u64 = 43;

#[derive(Clone)]
pub struct Area<'a> {
    image: &'a Image<'a>,
    /// In a dump of the image.
    window: Range<u64>,
    is_part: bool,
}

impl<'a> Area<'a> {
    /// How far into a file one can look at no cost.
    pub const AT_HAND: u64 = START_BYTES;

    pub fn all_of(image: &'a Image<'a>) -> Self {
        Area { image, window: 0..image.len(), is_part: false }
    }

    /// Up to `len` bytes of it, from `start`.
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

    /// Whether anything but its contents says that it is a disk.
    pub fn is_declared(&self) -> bool {
        self.is_part || self.image.medium.if_unknown.is_some()
    }

    /// Whether it has about the size of a dump of `len` bytes.
    pub fn has_size(&self, len: u64) -> bool {
        (len..=with_slack(len)).contains(&self.len())
    }

    /// Whether it is too large for that.
    pub fn exceeds(&self, len: u64) -> bool {
        self.len() > with_slack(len)
    }

    /// Whether it could be a dump that has not been cut.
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

    /// The number of the first sector on a track, if the image says that the disk is formatted just so.
    pub fn first_sector(&self, geometry: &Geometry, side: u64) -> Option<u8> {
        let tracks = self.tracks()?;
        let fits = tracks.has_track_of(geometry.sector_bytes, geometry.sectors)
            && geometry.side_count() <= tracks.sides;
        self.grid(geometry).filter(|_| fits).map(|grid| grid.first_id[side as usize])
    }

    /// Nothing unless the geometry speaks of the image's own tracks. Some count a cylinder as one
    /// track, or both sides as one, and so describe a dump.
    fn grid(&self, geometry: &Geometry) -> Option<Grid> {
        let tracks = self.tracks()?;
        let spans_sides = geometry.sides == Sides::One
            && tracks.sides == 2
            && geometry.tracks > with_slack(tracks.cylinders()).max(MOST_WIDE_CYLINDERS);
        tracks.grid(geometry.sector_bytes, geometry.sectors).filter(|_| !spans_sides)
    }

    fn disk(&self, geometry: Geometry, spacing: Spacing, lookup: Lookup) -> Disk<'a> {
        Disk { image: self.image, window: self.window.clone(), geometry, spacing, lookup }
    }

    /// Its sectors in the order of a dump, for a volume that knows nothing of tracks.
    pub fn in_order(&self, sector_bytes: u64) -> Disk<'a> {
        let geometry = Geometry::new(self.len().div_ceil(sector_bytes).max(1), Sides::One, 1, sector_bytes);
        self.disk(geometry, Spacing { step: 1, sides: 1, side: 0 }, Lookup::Counted(None))
    }

    /// The ways in which a disk that starts on `side` may lie here. The first, on side 0, is the
    /// plain one; then come those of a drive that read more tracks or sides than the disk has.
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

    /// The ways in which a disk of an Apple II system may lie here: one for each order that a dump can
    /// be in. Names and headers lie about that, so the volume must judge by what it finds.
    pub fn apple_disks(&self, geometry: &Geometry) -> Vec<Disk<'a>> {
        let disk = |sides, lookup| self.disk(geometry.clone(), Spacing { step: 1, sides, side: 0 }, lookup);
        match self.grid(geometry).zip(self.tracks()) {
            Some((grid, tracks)) => vec![disk(tracks.sides, Lookup::Numbered(grid))],
            None => apple::ORDERS.map(|order| disk(1, Lookup::Counted(Some(order)))).into(),
        }
    }

    /// The same, for a volume of any size that counts in ProDOS's blocks.
    pub fn apple_block_disks(&self) -> Vec<Disk<'a>> {
        let tracks = self.len().div_ceil(apple::geometry(1, &apple::PRODOS).len());
        self.apple_disks(&apple::geometry(tracks.max(1), &apple::PRODOS))
    }
}
