//! The geometry of an Amstrad CP/M disc, and the sectors of its blocks.

use std::io;

use foldhash::HashMap;

use crate::blob::{Blob, Fields};
use crate::container::image::dsk::{Image, Sector};
use crate::container::volume::extents::Extents;

/// The disc specification that opens the first sector: format, sidedness, cylinders, sectors on a
/// track, sector size, reserved tracks, block size and directory blocks.
type Specification = [u8; 8];

const PCW_180K: Specification = [0, 0, 40, 9, 2, 1, 3, 2];
const PCW_720K: Specification = [3, 0x81, 80, 9, 2, 1, 4, 4];
/// The CPC's two formats have no specification, and are told by their sector numbers.
const CPC_SYSTEM: Specification = [1, 0, 40, 9, 2, 2, 3, 2];
const CPC_DATA: Specification = [2, 0, 40, 9, 2, 0, 3, 2];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sides {
    One,
    Alternating,
    OutAndBack,
}

#[derive(Clone, Copy)]
pub struct Geometry {
    sides: Sides,
    cylinders: usize,
    sectors: usize,
    sector_bytes: usize,
    reserved_tracks: usize,
    pub block_bytes: usize,
    pub directory_blocks: usize,
}

impl Geometry {
    fn parse(
        [format, sidedness, cylinders, sectors, sector_shift, reserved, block_shift, directory]: Specification,
    ) -> Option<Self> {
        let sides =
            *[Sides::One, Sides::Alternating, Sides::OutAndBack].get(usize::from(sidedness & 0x7F))?;
        let is_sound = format <= 3
            && (35..=86).contains(&cylinders)
            && (5..=18).contains(&sectors)
            && (1..=3).contains(&sector_shift)
            && reserved <= 4
            && (3..=6).contains(&block_shift)
            && (1..=16).contains(&directory);
        is_sound.then(|| Geometry {
            sides,
            cylinders: cylinders.into(),
            sectors: sectors.into(),
            sector_bytes: 128 << sector_shift,
            reserved_tracks: reserved.into(),
            block_bytes: 128 << block_shift,
            directory_blocks: directory.into(),
        })
    }

    fn tracks(&self) -> usize {
        self.cylinders * if self.sides == Sides::One { 1 } else { 2 }
    }

    pub fn blocks(&self) -> usize {
        (self.tracks() - self.reserved_tracks) * self.sectors * self.sector_bytes / self.block_bytes
    }
}

pub struct Disc<'a> {
    pub blob: Blob<'a>,
    pub geometry: Geometry,
    image: Image,
    first_id: u8,
    tracks: HashMap<usize, Vec<Sector>>,
}

impl<'a> Disc<'a> {
    /// The disc, if the image says or suggests what its geometry is.
    pub fn open(blob: Blob<'a>) -> io::Result<Option<Self>> {
        let image = Image::open(blob)?;
        let first = image.sectors(blob, 0, 0)?.into_iter().min_by_key(|sector| sector.id);
        // Sectors are numbered from 1, 41 or C1.
        let first_id = first.map_or(1, |sector| sector.id & 0xC0 | 1);
        let stated = Geometry::parse(blob.range(first.map_or(0, |sector| sector.offset), 8)?.array(0));
        let usual = match (&image, first_id) {
            (Image::Tracks { .. }, 0x41) => Some(CPC_SYSTEM),
            (Image::Tracks { .. }, 0xC1) => Some(CPC_DATA),
            (Image::Tracks { offsets, sides: 2, .. }, _) if offsets.len() >= 160 => Some(PCW_720K),
            (Image::Tracks { .. }, _) => Some(PCW_180K),
            // Some tools write a raw image only as far as it is used.
            (Image::Raw, _) if blob.len() < 4096 || !blob.len().is_multiple_of(128) => None,
            (Image::Raw, _) if blob.len() <= 43 * 9 * 512 => Some(PCW_180K),
            (Image::Raw, _) => (blob.len() <= 168 * 9 * 512).then_some(PCW_720K),
        };
        let geometry = stated.filter(|_| first_id == 1).or(usual.and_then(Geometry::parse));
        Ok(geometry.map(|geometry| Disc { blob, geometry, image, first_id, tracks: HashMap::default() }))
    }

    /// Adds the sectors of a block to a file.
    pub fn push_block(&mut self, block: usize, extents: &mut Extents) -> io::Result<()> {
        let Geometry { sectors, sector_bytes, block_bytes, reserved_tracks, .. } = self.geometry;
        let per_block = block_bytes / sector_bytes;
        for index in block * per_block..(block + 1) * per_block {
            let exists = block < self.geometry.blocks();
            let offset =
                if exists { self.locate(reserved_tracks + index / sectors, index % sectors)? } else { None };
            extents.push(offset, sector_bytes as u64);
        }
        Ok(())
    }

    fn locate(&mut self, track: usize, sector: usize) -> io::Result<Option<u64>> {
        let Geometry { sides, cylinders, sectors, sector_bytes, .. } = self.geometry;
        let (cylinder, side) = match sides {
            Sides::Alternating => (track / 2, track % 2),
            Sides::OutAndBack if track >= cylinders => (2 * cylinders - 1 - track, 1),
            Sides::One | Sides::OutAndBack => (track, 0),
        };
        if let Image::Raw = self.image {
            let place = if sides == Sides::One { cylinder } else { 2 * cylinder + side };
            return Ok(Some(((place * sectors + sector) * sector_bytes) as u64));
        }
        if !self.tracks.contains_key(&track) {
            self.tracks.insert(track, self.image.sectors(self.blob, cylinder, side)?);
        }
        let id = self.first_id + sector as u8;
        let found =
            self.tracks[&track].iter().find(|sector| sector.id == id && sector.len >= sector_bytes as u64);
        Ok(found.map(|sector| sector.offset))
    }
}
