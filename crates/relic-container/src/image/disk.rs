//! A disk as a volume sees it. It is one run of bytes, whatever the format of the image and wherever the
//! sectors lie.

use std::borrow::Cow;
use std::ops::Range;

use relic_common::{Error, Result};

use super::file::{FLOPPY_BYTES, SMALLEST_SECTOR};
use super::geometry::{Geometry, Sides, apple};
use super::open::Image;
use super::piece::{Piece, Source};
use super::tracks::TrackFormat;

/// Greaseweazle and HxC fill a sector with one of these texts when they cannot read it.
const FILLERS: [&[u8; 16]; 3] = [b"-=[BAD SECTOR]=-", b"!! BAD SECTOR !!", b"!!  MISSING   !!"];

/// Adds the margin by which a dump may be larger than its disk. A drive can go a few cylinders past the
/// end, so a disk of 80 cylinders is often dumped with up to 86.
pub fn with_slack(amount: u64) -> u64 {
    amount + amount / 12
}

/// Where the tracks of a disk lie among those of its image.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Spacing {
    /// How many cylinders the image has for each of the disk's.
    pub step: u64,
    /// The number of sides that the image has.
    pub sides: u64,
    /// The side of the image that is the disk's first side.
    pub side: u64,
}

/// How a disk's sectors are found.
#[derive(Clone, Copy)]
pub enum Lookup {
    /// Sectors are found by their numbers, in an image that has tracks.
    Numbered(TrackFormat),
    /// Sectors are found by counting through a dump. Each track may be in the order of an Apple II system.
    Counted(Option<&'static apple::Skew>),
}

/// How well a disk accounts for the data in its image. The variants go from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Coverage {
    /// The image ends before the disk does.
    Short,
    /// The image has data that is not on the disk.
    Partial,
    /// The disk accounts for all the data in the image.
    Whole,
    /// The disk accounts for all the data, and every second track is blank or a repeat, which never happens
    /// by chance.
    WholeAndSpaced,
}

/// Bytes that were read from a disk, such as a directory, together with their faults.
pub struct DiskBytes {
    /// The bytes, with zeros in place of any that are lost.
    pub bytes: Vec<u8>,
    /// The stretches that are lost or failed their check.
    pub faults: Vec<Range<usize>>,
    /// The number of bytes that are lost.
    pub lost: usize,
}

impl DiskBytes {
    pub fn is_sound(&self) -> bool {
        self.faults.is_empty()
    }

    pub fn is_sound_at(&self, offset: usize) -> bool {
        let next = self.faults.partition_point(|fault| fault.end <= offset);
        !self.faults.get(next).is_some_and(|fault| fault.contains(&offset))
    }

    /// Replaces each faulty stretch with the same stretch of a second copy, if that one is sound.
    pub fn mended_from(mut self, copy: DiskBytes) -> DiskBytes {
        self.faults.retain(|fault| {
            let is_mended = fault.clone().all(|offset| copy.is_sound_at(offset));
            if is_mended {
                self.bytes[fault.clone()].copy_from_slice(&copy.bytes[fault.clone()]);
            }
            !is_mended
        });
        self
    }
}

#[derive(Clone)]
pub struct Disk<'a> {
    pub(super) image: &'a Image<'a>,
    /// The bytes that the disk's area would occupy in a bare dump of the image.
    pub(super) window: Range<u64>,
    pub(super) geometry: Geometry,
    pub(super) spacing: Spacing,
    pub(super) lookup: Lookup,
}

impl<'a> Disk<'a> {
    pub fn len(&self) -> u64 {
        self.geometry.len()
    }

    /// Calls `take` with each of the pieces that make up a stretch of the disk, in order.
    pub fn pieces(&self, offset: u64, len: u64, mut take: impl FnMut(Piece)) -> Result<()> {
        let (mut at, end) = (offset, offset + len);
        while at < end {
            let within = at % SMALLEST_SECTOR;
            let whole = self.lost_if_filler(self.piece(at - within)?)?;
            let piece = whole.part(within, (end - at).min(whole.len.max(SMALLEST_SECTOR) - within));
            at += piece.len;
            take(piece);
        }
        Ok(())
    }

    pub fn read(&self, offset: u64, len: u64) -> Result<DiskBytes> {
        self.read_all([(offset, len)])
    }

    /// Reads several stretches, each given by an offset and a length, and joins them.
    pub fn read_all(&self, stretches: impl IntoIterator<Item = (u64, u64)>) -> Result<DiskBytes> {
        let mut pieces = Vec::new();
        stretches
            .into_iter()
            .try_for_each(|(offset, len)| self.pieces(offset, len, |piece| pieces.push(piece)))?;
        let mut data = DiskBytes { bytes: Vec::new(), faults: Vec::new(), lost: 0 };
        for piece in &pieces {
            let start = data.bytes.len();
            data.bytes.extend_from_slice(&self.image.contents(piece)?);
            data.faults.extend((!piece.is_sound()).then_some(start..data.bytes.len()));
            data.lost += if piece.is_lost() { piece.len as usize } else { 0 };
        }
        Ok(data)
    }

    pub fn contents<'p>(&'p self, piece: &'p Piece) -> Result<Cow<'p, [u8]>> {
        self.image.contents(piece)
    }

    /// Returns the offset in the image file of a byte of the disk, for use in a warning. It is 0 if the
    /// file does not store the byte plainly.
    pub fn offset_in_file(&self, offset: u64) -> u64 {
        match self.piece(offset).map(|piece| piece.source) {
            Ok(Source::File(offset)) => offset,
            _ => 0,
        }
    }

    /// Returns the piece that starts at an offset. It reaches at most to the end of its sector.
    fn piece(&self, offset: u64) -> Result<Piece> {
        let Disk { geometry, spacing, window, .. } = self;
        let (sector, within) = (offset / geometry.sector_bytes, offset % geometry.sector_bytes);
        let len = geometry.sector_bytes - within;
        let Some((cylinder, side)) = geometry.place(sector / geometry.sectors) else {
            return Ok(Piece::lost(len));
        };
        let (cylinder, side) = (cylinder * spacing.step, side + spacing.side);
        let index = geometry.skew_of(sector % geometry.sectors);
        let order = match &self.lookup {
            Lookup::Numbered(grid) => {
                return Ok(self.image.sector(grid, [cylinder, side, index])?.part(within, len));
            }
            Lookup::Counted(order) => order,
        };
        let slot = order.and_then(|order| order.iter().position(|&place| u64::from(place) == index));
        let sector =
            (cylinder * spacing.sides + side) * geometry.sectors + slot.map_or(index, |slot| slot as u64);
        match window.start + sector * geometry.sector_bytes + within {
            start if start < window.end => self.image.dumped(start, len.min(window.end - start)),
            _ => Ok(Piece::lost(len)),
        }
    }

    /// Turns a sector that an imaging tool has filled with its own text into a lost one. Such tools read
    /// only floppies.
    fn lost_if_filler(&self, piece: Piece) -> Result<Piece> {
        if piece.is_lost() || piece.len < SMALLEST_SECTOR || self.window.end > FLOPPY_BYTES {
            return Ok(piece);
        }
        let contents = self.image.contents(&piece)?;
        let is_filled =
            FILLERS.iter().any(|&filler| contents.as_chunks().0.iter().all(|part| part == filler));
        Ok(if is_filled { Piece::lost(piece.len) } else { piece.clone() })
    }

    /// Whether a dump has the sectors in an order that every release has read.
    pub fn is_in_usual_order(&self) -> bool {
        let is_unskewed = matches!(self.lookup, Lookup::Counted(Some(order)) if ![&apple::DOS, &apple::PRODOS].contains(&order));
        !is_unskewed && !self.is_spaced() && self.spacing.side == 0
    }

    /// Whether the image has a side that the disk does not use.
    pub fn has_other_side(&self) -> bool {
        self.spacing.sides > self.geometry.side_count()
    }

    /// Whether the disk skips tracks of the image, although nothing in the image says that they are not
    /// part of it.
    pub fn is_spaced(&self) -> bool {
        let is_dump = matches!(self.lookup, Lookup::Counted(_));
        self.spacing.step > 1 || is_dump && self.has_other_side()
    }

    /// Returns the number of tracks in the image, assuming that all are formatted like the disk's.
    fn image_tracks(&self) -> u64 {
        match (self.lookup, self.image.tracks()) {
            (Lookup::Numbered(_), Some(tracks)) => tracks.cylinders() * tracks.sides,
            _ => (self.window.end - self.window.start) / self.geometry.track_bytes(),
        }
    }

    fn is_cut_short(&self) -> bool {
        let Spacing { step, sides, .. } = self.spacing;
        let unused = self.geometry.cylinders() * self.geometry.side_count() - self.geometry.tracks;
        self.image_tracks() + unused < ((self.geometry.cylinders() - 1) * step + 1) * sides
    }

    /// Works out how well the disk accounts for its image. For a floppy, this may read every track that is
    /// not part of the disk.
    pub fn coverage(&self) -> Result<Coverage> {
        let Spacing { step, sides, side } = self.spacing;
        let (tracks, track_bytes) = (self.image_tracks(), self.geometry.track_bytes());
        let own_cylinders = with_slack(self.geometry.cylinders()) * step;
        if self.is_cut_short() {
            return Ok(Coverage::Short);
        } else if tracks * track_bytes > FLOPPY_BYTES {
            return Ok(if tracks > own_cylinders * sides { Coverage::Partial } else { Coverage::Whole });
        }
        let geometry = Geometry {
            tracks,
            sides: if sides == 1 { Sides::One } else { Sides::Alternating },
            ..self.geometry.clone()
        };
        let all = Disk { geometry, spacing: Spacing { step: 1, sides, side: 0 }, ..self.clone() };
        let read = |track: u64| all.read(track * track_bytes, track_bytes);
        let own_sides = side..side + self.geometry.side_count();
        for track in 0..tracks {
            let cylinder = track / sides;
            if cylinder < own_cylinders
                && cylinder.is_multiple_of(step)
                && own_sides.contains(&(track % sides))
            {
                continue;
            }
            let data = read(track)?;
            let is_repeat = |back| Ok::<_, Error>(track >= back && read(track - back)?.bytes == data.bytes);
            if !is_blank(&data) && !is_repeat(1)? && !is_repeat(sides)? {
                return Ok(Coverage::Partial);
            }
        }
        Ok(if self.is_spaced() { Coverage::WholeAndSpaced } else { Coverage::Whole })
    }
}

/// Whether each sector is one byte repeated, as it is when it is lost or newly formatted.
fn is_blank(data: &DiskBytes) -> bool {
    data.bytes.chunks(SMALLEST_SECTOR as usize).all(|part| part.iter().all(|&byte| byte == part[0]))
}
