//! The order in which a volume uses the tracks and sectors of a disk.

use std::borrow::Cow;

/// The order in which a volume uses the sides of a disk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sides {
    One,
    /// The volume uses both sides of a cylinder, and then goes on to the next cylinder.
    Alternating,
    /// The volume uses all of the first side, and then the second side in the same direction.
    OutAndOut,
    /// The volume uses all of the first side, and then the second side from its last cylinder to its first.
    OutAndBack,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Geometry {
    pub sector_bytes: u64,
    /// The number of sectors on each track.
    pub sectors: u64,
    /// The number of tracks on all sides together.
    pub tracks: u64,
    pub sides: Sides,
    /// For each sector in the volume's order, this gives its physical place on the track. Slow machines
    /// left a gap between consecutive sectors, to have time to handle one before the next came round. The
    /// table is empty if there is no skew.
    pub skew: Cow<'static, [u8]>,
}

impl Geometry {
    pub const fn new(tracks: u64, sides: Sides, sectors: u64, sector_bytes: u64) -> Geometry {
        Geometry::skewed(tracks, sides, sectors, sector_bytes, &[])
    }

    pub const fn skewed(
        tracks: u64,
        sides: Sides,
        sectors: u64,
        sector_bytes: u64,
        skew: &'static [u8],
    ) -> Geometry {
        Geometry { sector_bytes, sectors, tracks, sides, skew: Cow::Borrowed(skew) }
    }

    pub fn track_bytes(&self) -> u64 {
        self.sectors * self.sector_bytes
    }

    pub fn len(&self) -> u64 {
        self.tracks * self.track_bytes()
    }

    pub fn side_count(&self) -> u64 {
        if self.sides == Sides::One { 1 } else { 2 }
    }

    pub fn cylinders(&self) -> u64 {
        self.tracks.div_ceil(self.side_count())
    }

    /// Returns the cylinder and side of a track, if the disk has that track.
    pub(super) fn place(&self, track: u64) -> Option<(u64, u64)> {
        let cylinders = self.cylinders();
        (track < self.tracks).then(|| match self.sides {
            Sides::Alternating => (track / 2, track % 2),
            Sides::OutAndOut if track >= cylinders => (track - cylinders, 1),
            Sides::OutAndBack if track >= cylinders => (2 * cylinders - 1 - track, 1),
            _ => (track, 0),
        })
    }

    pub(super) fn skew_of(&self, sector: u64) -> u64 {
        self.skew.get(sector as usize).map_or(sector, |&place| place.into())
    }
}

/// The 5.25-inch disks of the Apple II, on which each system had a skew of its own. A dump has its
/// sectors in the order of the system that made the dump, whatever is on the disk.
pub mod apple {
    use super::{Geometry, Sides};

    pub const SECTOR_BYTES: u64 = 256;
    pub const TRACKS: u64 = 35;

    pub type Skew = [u8; 16];
    pub const DOS: Skew = [0, 13, 11, 9, 7, 5, 3, 1, 14, 12, 10, 8, 6, 4, 2, 15];
    /// Apple Pascal uses this order too.
    pub const PRODOS: Skew = [0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15];
    pub const CPM: Skew = [0, 3, 6, 9, 12, 15, 2, 5, 8, 11, 14, 1, 4, 7, 10, 13];
    const NONE: Skew = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
    /// The orders that dumps come in, with the commonest first.
    pub const ORDERS: [&Skew; 3] = [&DOS, &PRODOS, &NONE];

    pub const fn geometry(tracks: u64, skew: &'static Skew) -> Geometry {
        Geometry::skewed(tracks, Sides::One, skew.len() as u64, SECTOR_BYTES, skew)
    }
}
