//! Images that store a disk track by track. This module learns how the tracks are formatted, and finds the
//! best copy of each sector.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use relic_common::Result;

use super::file::ImageFile;
use super::piece::{Piece, Source};

/// How many cylinders are looked at to learn how a disk is formatted. The first may differ from the
/// rest, as may those after the directory on a copy-protected disk.
const SAMPLED_CYLINDERS: u64 = 5;

pub struct Sector {
    /// The cylinder, the number and the size are those that the sector's own header states.
    pub cylinder: u8,
    pub id: u8,
    pub size: u64,
    pub data: Piece,
}

/// A function that returns the sectors at a cylinder and side, in any order and with every copy of each.
type ReadTrack = Box<dyn Fn(&ImageFile, u64, u64) -> Result<Vec<Sector>>>;

/// How the tracks of a disk are formatted.
#[derive(Clone, Copy)]
pub struct TrackFormat {
    pub sector_bytes: u64,
    pub sectors: u64,
    /// The number of the first sector on each side. Some machines go on counting on the second side.
    pub first_id: [u8; 2],
    /// Whether the sectors on each side state their true cylinder, as they do on nearly all disks.
    names_cylinder: [bool; 2],
}

/// How one sampled track is formatted, judged by its commonest size of sector.
#[derive(Clone, Copy, PartialEq)]
struct TrackSample {
    sector_bytes: u64,
    sectors: u64,
    first_id: u8,
    names_cylinder: bool,
}

pub struct Tracks {
    /// The number of positions at which the head read the disk. It is twice the number of cylinders if
    /// `step` is 2.
    stops: u64,
    step: u64,
    pub sides: u64,
    /// On a disk whose outer tracks hold more, this gives the number of sectors on a track of each
    /// cylinder.
    pub zones: Option<fn(u64) -> u64>,
    read: ReadTrack,
    /// A track is read when it is first wanted, since some are costly to decode.
    cache: Vec<OnceCell<Vec<Sector>>>,
    /// The formats of the first few tracks on each side.
    shapes: [Vec<TrackSample>; 2],
}

impl Tracks {
    pub fn new(bytes: &ImageFile, stops: u64, sides: u64, read: ReadTrack) -> Result<Tracks> {
        let cache = (0..stops * sides).map(|_| OnceCell::new()).collect();
        Tracks { stops, step: 1, sides, zones: None, read, cache, shapes: Default::default() }.sampled(bytes)
    }

    /// Wraps tracks that have all been parsed already, each with its cylinder and side.
    pub fn listed(bytes: &ImageFile, tracks: Vec<(u8, u8, Vec<Sector>)>) -> Result<Tracks> {
        let formatted = || tracks.iter().filter(|(_, _, sectors)| !sectors.is_empty());
        let stops = formatted().map(|&(cylinder, ..)| u64::from(cylinder) + 1).max().unwrap_or(0);
        let sides = if formatted().any(|&(_, side, _)| side != 0) { 2 } else { 1 };
        let mut merged: Vec<Vec<Sector>> = (0..stops * sides).map(|_| Vec::new()).collect();
        for (cylinder, side, sectors) in tracks.into_iter().filter(|(_, _, sectors)| !sectors.is_empty()) {
            merged[usize::from(cylinder) * sides as usize + usize::from(side != 0)].extend(sectors);
        }
        let (read, cache) =
            (Box::new(|_: &ImageFile, _, _| Ok(Vec::new())), merged.into_iter().map(Into::into));
        Tracks {
            stops,
            step: 1,
            sides,
            zones: None,
            read,
            cache: cache.collect(),
            shapes: Default::default(),
        }
        .sampled(bytes)
    }

    fn sampled(mut self, bytes: &ImageFile) -> Result<Tracks> {
        self.step = if self.is_double_stepped(bytes)? { 2 } else { 1 };
        for side in 0..self.sides {
            for cylinder in 0..SAMPLED_CYLINDERS {
                let shape = shape(self.at(bytes, cylinder * self.step, side)?, cylinder);
                self.shapes[side as usize].extend(shape);
            }
        }
        Ok(self)
    }

    /// An 80-track drive finds the cylinders of a 40-track disk at every second stop.
    fn is_double_stepped(&self, bytes: &ImageFile) -> Result<bool> {
        let mut votes = 0;
        for cylinder in 1..=SAMPLED_CYLINDERS / 2 {
            for sector in self.at(bytes, 2 * cylinder, 0)? {
                let named = u64::from(sector.cylinder);
                votes += i32::from(named == cylinder) - i32::from(named == 2 * cylinder);
            }
        }
        Ok(votes > 0)
    }

    fn at(&self, bytes: &ImageFile, stop: u64, side: u64) -> Result<&[Sector]> {
        if stop >= self.stops || side >= self.sides {
            return Ok(&[]);
        }
        let cell = &self.cache[(stop * self.sides + side) as usize];
        if let Some(sectors) = cell.get() {
            return Ok(sectors);
        }
        let sectors = (self.read)(bytes, stop, side)?;
        Ok(cell.get_or_init(|| sectors))
    }

    pub fn cylinders(&self) -> u64 {
        self.stops.div_ceil(self.step)
    }

    /// Returns the format of most tracks, or `None` if the first few have no sectors.
    pub fn usual_grid(&self) -> Option<TrackFormat> {
        let usual = commonest(self.shapes.iter().flatten().map(|shape| (shape.sectors, shape.sector_bytes)))?;
        self.grid(usual.1, usual.0)
    }

    /// Returns the format for a volume that expects this many sectors of this size, if some track has that
    /// many.
    pub fn grid(&self, sector_bytes: u64, sectors: u64) -> Option<TrackFormat> {
        let of_side = |side: usize| {
            let sized = || self.shapes[side].iter().filter(|shape| shape.sector_bytes == sector_bytes);
            let start = |shape: &TrackSample| (shape.first_id, shape.names_cylinder);
            // A track that has lost its first sector would mislead, so whole ones are asked first.
            commonest(sized().filter(|shape| shape.sectors >= sectors).map(start))
                .or_else(|| commonest(sized().map(start)))
        };
        let has_room = |shape: &TrackSample| shape.sector_bytes == sector_bytes && shape.sectors >= sectors;
        let front = of_side(0).or(of_side(1)).filter(|_| self.shapes.iter().flatten().any(has_room))?;
        let back = of_side(1).unwrap_or(front);
        Some(TrackFormat {
            sector_bytes,
            sectors,
            first_id: [front.0, back.0],
            names_cylinder: [front.1, back.1],
        })
    }

    /// Whether one of the first tracks has exactly this many sectors of this size.
    pub fn has_track_of(&self, sector_bytes: u64, sectors: u64) -> bool {
        self.shapes
            .iter()
            .flatten()
            .any(|shape| (shape.sector_bytes, shape.sectors) == (sector_bytes, sectors))
    }

    /// Finds the best copy of a sector. `index` counts the sectors of its track from 0.
    pub fn find(
        &self,
        bytes: &ImageFile,
        grid: &TrackFormat,
        [cylinder, side, index]: [u64; 3],
    ) -> Result<Piece> {
        let id = u64::from(grid.first_id[side as usize]) + index;
        let stop = cylinder * self.step;
        // Between the cylinders of a wider disk, the head may have read either neighbour.
        let stops = [stop, stop + 1, stop.wrapping_sub(1)];
        let mut best = Piece::lost(grid.sector_bytes);
        for &at in &stops[..if self.step == 1 { 1 } else { stops.len() }] {
            for sector in self.at(bytes, at, side)? {
                let is_elsewhere = u64::from(sector.cylinder) != cylinder;
                if u64::from(sector.id) != id
                    || sector.size != grid.sector_bytes
                    || is_elsewhere && at != stop
                {
                    continue;
                }
                // A drive that missed its step has read the same sector of another cylinder.
                let is_bad = sector.data.is_bad || is_elsewhere && grid.names_cylinder[side as usize];
                let copy = Piece { is_bad, ..sector.data.clone() };
                if copy.is_sound() && copy.len == grid.sector_bytes {
                    return Ok(copy);
                } else if best.is_lost() {
                    best = copy;
                }
            }
        }
        Ok(best)
    }

    /// Returns the memory taken by the sectors that have been decoded so far.
    pub fn decoded_bytes(&self) -> u64 {
        let pieces = self.cache.iter().filter_map(OnceCell::get).flatten().map(|sector| &sector.data);
        pieces.filter(|piece| matches!(piece.source, Source::Decoded(..))).map(|piece| piece.len).sum()
    }
}

fn shape(track: &[Sector], cylinder: u64) -> Option<TrackSample> {
    let sector_bytes = commonest(track.iter().map(|sector| sector.size))?;
    let sized = || track.iter().filter(|sector| sector.size == sector_bytes);
    let ids: BTreeSet<u8> = sized().map(|sector| sector.id).collect();
    let names_cylinder = sized().any(|sector| u64::from(sector.cylinder) == cylinder);
    Some(TrackSample { sector_bytes, sectors: ids.len() as u64, first_id: *ids.first()?, names_cylinder })
}

/// Returns the commonest value. If several are equally common, it returns the greatest.
fn commonest<T: Copy + Ord>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut values: Vec<T> = values.collect();
    values.sort_unstable();
    values.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map(|run| run[0])
}
