//! Finding sectors in the image of an Amstrad disc: a standard or extended `.dsk`, or raw sectors.

use std::io;

use crate::blob::{Blob, Fields};

const STANDARD: &[u8] = b"MV - CPC";
const EXTENDED: &[u8] = b"EXTENDED";
const TRACK_MARK: &[u8] = b"Track-Info";
/// The size of the disc's header, and of each track's.
const HEADER_BYTES: u64 = 256;
const CYLINDERS: usize = 0x30;
const SIDES: usize = 0x31;
const TRACK_SIZE: usize = 0x32;
const TRACK_SIZE_TABLE: usize = 0x34;
const SECTOR_SIZE_SHIFT: usize = 0x14;
const SECTOR_COUNT: usize = 0x15;
const SECTOR_LIST: usize = 0x18;

pub enum Image {
    Raw,
    /// The offset of each track that is there, cylinder by cylinder.
    Tracks {
        offsets: Vec<Option<u64>>,
        sides: usize,
        is_extended: bool,
    },
}

/// A sector's number on its track, its place in the image, and its length there.
#[derive(Clone, Copy)]
pub struct Sector {
    pub id: u8,
    pub offset: u64,
    pub len: u64,
}

impl Image {
    pub fn open(blob: Blob) -> io::Result<Image> {
        let header = blob.range(0, HEADER_BYTES)?;
        let is_extended = header.starts_with(EXTENDED);
        if !is_extended && !header.starts_with(STANDARD) {
            return Ok(Image::Raw);
        }
        let sides = usize::from(header.byte(SIDES)).clamp(1, 2);
        let mut next = HEADER_BYTES;
        let offsets = (0..usize::from(header.byte(CYLINDERS)) * sides).map(|track| {
            let len = if is_extended {
                u64::from(header.byte(TRACK_SIZE_TABLE + track)) * 256
            } else {
                header.le16(TRACK_SIZE).into()
            };
            next += len;
            (len > 0).then_some(next - len)
        });
        Ok(Image::Tracks { offsets: offsets.collect(), sides, is_extended })
    }

    /// The sectors of a track, in the order in which they passed the head. A raw image lists none.
    pub fn sectors(&self, blob: Blob, cylinder: usize, side: usize) -> io::Result<Vec<Sector>> {
        let Image::Tracks { offsets, sides, is_extended } = self else { return Ok(Vec::new()) };
        let Some(&Some(start)) = offsets.get(cylinder * sides + side).filter(|_| side < *sides) else {
            return Ok(Vec::new());
        };
        let header = blob.range(start, HEADER_BYTES)?;
        let count = if header.starts_with(TRACK_MARK) { header.byte(SECTOR_COUNT).into() } else { 0 };
        let mut next = start + HEADER_BYTES;
        let sectors = header.rest(SECTOR_LIST).chunks_exact(8).take(count).map(|sector| {
            let len = if *is_extended {
                sector.le16(6).into()
            } else {
                128 << header.byte(SECTOR_SIZE_SHIFT).min(6)
            };
            next += len;
            Sector { id: sector[2], offset: next - len, len }
        });
        Ok(sectors.collect())
    }
}
