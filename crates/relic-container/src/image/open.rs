//! Opens an image in any format, and reads its sectors.

use std::borrow::Cow;

use relic_common::Result;
use relic_common::blob::Blob;

use super::file::{ImageFile, Purpose};
use super::medium::{ImageParser, Medium, Parsed, Sectors};
use super::piece::{Piece, Source};
use super::tracks::{TrackFormat, Tracks};
use super::{apple_dumps, dsk, foreign, imagedisk, teledisk, woz};

/// The formats with the most reliable signatures come first. A file that none of them claims may be a bare
/// dump of sectors.
const FORMATS: [ImageParser; 8] = [
    dsk::read,
    imagedisk::read,
    teledisk::read,
    woz::read,
    apple_dumps::read_2img,
    foreign::read,
    apple_dumps::read_disk_copy,
    apple_dumps::read_nib,
];

pub enum Opened<'a> {
    Image(Box<Image<'a>>),
    /// The file is an image of a kind that cannot be read. The text describes it for the user.
    Unsupported(&'static str),
}

pub struct Image<'a> {
    bytes: ImageFile<'a>,
    pub medium: Medium,
    /// How most tracks are formatted, if the image has tracks.
    usual: Option<TrackFormat>,
}

impl<'a> Image<'a> {
    pub fn open(blob: Blob<'a>, purpose: Purpose) -> Result<Opened<'a>> {
        let bytes = ImageFile::new(blob, purpose)?;
        let medium = match FORMATS.iter().find_map(|read| read(&bytes).transpose()).transpose()? {
            Some(Parsed::Unsupported(name)) => return Ok(Opened::Unsupported(name)),
            Some(Parsed::Image(medium)) => medium,
            None => Medium::bare(blob.len()),
        };
        let mut image = Image { bytes, medium, usual: None };
        image.usual = image.tracks().and_then(Tracks::usual_grid);
        Ok(Opened::Image(image.into()))
    }

    pub(super) fn tracks(&self) -> Option<&Tracks> {
        match &self.medium.sectors {
            Sectors::Tracks(tracks) => Some(tracks),
            Sectors::Flat { .. } => None,
        }
    }

    /// Returns the faults of the file as a whole, each with its offset. This may read the whole file.
    pub fn damage(&self) -> Result<impl Iterator<Item = (u64, &'static str)>> {
        let changed = (0, "the image fails its checksum, so any file in it may be damaged");
        Ok(self.medium.damage.into_iter().chain((!(self.medium.is_intact)(&self.bytes)?).then_some(changed)))
    }

    /// Returns the memory taken by decoded sectors, which the files of the image share.
    pub fn decoded_bytes(&self) -> u64 {
        self.tracks().map_or(0, Tracks::decoded_bytes)
    }

    /// Returns the length that a bare dump of the image would have.
    pub(super) fn len(&self) -> u64 {
        match (&self.medium.sectors, &self.usual) {
            (Sectors::Flat { len, .. }, _) => *len,
            (Sectors::Tracks(tracks), Some(grid)) => {
                let sectors: u64 =
                    (0..tracks.cylinders()).map(|cylinder| sectors_on(tracks, grid, cylinder)).sum();
                sectors * tracks.sides * grid.sector_bytes
            }
            (Sectors::Tracks(_), None) => 0,
        }
    }

    /// Returns the first piece of the `len` bytes that a bare dump would have at `offset`.
    pub(super) fn dumped(&self, offset: u64, len: u64) -> Result<Piece> {
        let (tracks, grid) = match (&self.medium.sectors, &self.usual) {
            (Sectors::Flat { start, len: all }, _) => {
                return Ok(Piece::new(Source::File(*start), *all).part(offset, len));
            }
            (Sectors::Tracks(tracks), Some(grid)) => (tracks, grid),
            (Sectors::Tracks(_), None) => return Ok(Piece::lost(len)),
        };
        let (mut sector, within) = (offset / grid.sector_bytes, offset % grid.sector_bytes);
        for cylinder in 0..tracks.cylinders() {
            let count = sectors_on(tracks, grid, cylinder);
            if sector < count * tracks.sides {
                let found = self.sector(grid, [cylinder, sector / count, sector % count])?;
                return Ok(found.part(within, len.min(grid.sector_bytes - within)));
            }
            sector -= count * tracks.sides;
        }
        Ok(Piece::lost(len))
    }

    /// Returns the sector at an address, which is a cylinder, a side and a place on the track.
    pub(super) fn sector(&self, grid: &TrackFormat, address: [u64; 3]) -> Result<Piece> {
        self.tracks()
            .map_or(Ok(Piece::lost(grid.sector_bytes)), |tracks| tracks.find(&self.bytes, grid, address))
    }

    pub(super) fn contents<'p>(&'p self, piece: &'p Piece) -> Result<Cow<'p, [u8]>> {
        piece.contents(|offset, len| self.bytes.range(offset, len))
    }
}

fn sectors_on(tracks: &Tracks, grid: &TrackFormat, cylinder: u64) -> u64 {
    tracks.zones.map_or(grid.sectors, |zone| zone(cylinder))
}
