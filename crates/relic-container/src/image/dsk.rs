//! The `.dsk` images of Amstrad emulators, standard and extended.

use relic_common::Result;
use relic_common::blob::Fields;
use relic_common::end_of_file::is_text_from;

use super::file::{ImageFile, SMALLEST_SECTOR};
use super::medium::{Medium, Parsed, Sectors, without_files};
use super::piece::{Piece, Source};
use super::tracks::{Sector, Tracks};
use crate::kind::ImageFormat;

const STANDARD: &[u8] = b"MV - CPC";
const EXTENDED: &[u8] = b"EXTENDED";
/// Only the first word of a signature is reliable. But a text may open with "EXTENDED" too, so that word
/// counts only with the rest of this signature or with a track after it.
const EXTENDED_IN_FULL: &[u8] = b"EXTENDED CPC DSK";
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
const LARGEST_SHIFT: u8 = 6;
/// These bits of the controller's first status byte report a CRC error, no data, or no address mark.
const FAULTS_1: u8 = 0x20 | 0x04 | 0x01;
/// These bits of the second status byte report a CRC error in the data, or no data mark.
const FAULTS_2: u8 = 0x20 | 0x01;
/// The table of track sizes counts in units of this many bytes.
const TRACK_SIZE_UNIT: u64 = 256;

pub fn read(bytes: &ImageFile) -> Result<Option<Parsed>> {
    let header = bytes.start().part(0, HEADER_BYTES as usize);
    let has_track = bytes.start().rest(HEADER_BYTES as usize).starts_with(TRACK_MARK);
    let is_extended = header.starts_with(EXTENDED_IN_FULL) || header.starts_with(EXTENDED) && has_track;
    // A text may open with the same words, but it has neither a track nor the NULs of a header.
    if !is_extended && !header.starts_with(STANDARD) || !has_track && is_text_from(bytes.start(), 0) {
        return Ok(None);
    }
    let (cylinders, sides) = (u64::from(header.byte(CYLINDERS)), u64::from(header.byte(SIDES)).clamp(1, 2));
    let mut next = HEADER_BYTES;
    let places = (0..(cylinders * sides) as usize).map(|track| {
        let len = if is_extended {
            u64::from(header.byte(TRACK_SIZE_TABLE + track)) * TRACK_SIZE_UNIT
        } else {
            header.le16(TRACK_SIZE).into()
        };
        next += len;
        (next - len, len)
    });
    let places: Vec<(u64, u64)> = places.collect();
    let read = move |bytes: &ImageFile, cylinder, side| {
        track(bytes, places[(cylinder * sides + side) as usize], is_extended)
    };
    let tracks = Tracks::new(bytes, cylinders, sides, Box::new(read))?;
    let medium = Medium::new(Sectors::Tracks(tracks), without_files!("CPC disk image"));
    Ok(Some(Parsed::Image(Medium { format: ImageFormat::Dsk, ..medium })))
}

fn track(bytes: &ImageFile, (start, track_len): (u64, u64), is_extended: bool) -> Result<Vec<Sector>> {
    let header = bytes.range(start, HEADER_BYTES.min(track_len))?;
    let count = if header.starts_with(TRACK_MARK) { header.byte(SECTOR_COUNT).into() } else { 0 };
    let size_of = |shift: u8| SMALLEST_SECTOR << shift.min(LARGEST_SHIFT);
    let end = (start + track_len).min(bytes.len());
    let mut next = start + HEADER_BYTES;
    let (entries, _) = header.rest(SECTOR_LIST).as_chunks();
    let sectors =
        entries.iter().take(count).map(|&[cylinder, _side, id, shift, status_1, status_2, low, high]| {
            // An extended image may hold several readings of a sector, or only its start.
            let stored = if is_extended {
                u16::from_le_bytes([low, high]).into()
            } else {
                size_of(header.byte(SECTOR_SIZE_SHIFT))
            };
            let (offset, size) = (next, size_of(shift));
            next += stored;
            let len = stored.min(size).min(end.saturating_sub(offset));
            let is_bad = status_1 & FAULTS_1 != 0 || status_2 & FAULTS_2 != 0;
            let data = if len == 0 {
                Piece::lost(size)
            } else {
                Piece { source: Source::File(offset), len, is_bad }
            };
            Sector { cylinder, id, size, data }
        });
    Ok(sectors.collect())
}
