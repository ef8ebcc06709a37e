//! Sydex's Teledisk (`.td0`): a header, and then a comment and tracks that may be compressed as one.

use std::borrow::Cow;

use relic_common::Result;
use relic_common::blob::Fields;

use super::file::{Cursor, FLOPPY_BYTES, ImageFile, SMALLEST_SECTOR};
use super::medium::{Medium, Parsed, Sectors, without_files};
use super::piece::{Piece, Source};
use super::tracks::{Sector, Tracks};
use crate::codec::{crc, lzhuf, lzw};

const PLAIN: &[u8] = b"TD";
const COMPRESSED: &[u8] = b"td";
const HEADER_BYTES: usize = 12;
/// This field numbers the files of an image that was split to fit on floppies.
const PART: usize = 2;
const VERSION: usize = 4;
const STEPPING: usize = 7;
const HAS_COMMENT: u8 = 0x80;
const HEADER_CRC: usize = 10;
/// Teledisk 2.0 changed the compression from LZW to LZHUF.
const FIRST_WITH_LZHUF: u8 = 20;
/// The comment's header holds its checksum, length and date.
const COMMENT_HEADER_BYTES: usize = 10;
/// This value in place of a track's count of sectors ends the image.
const END: u8 = 0xFF;
const LARGEST_SHIFT: u8 = 7;
/// This and the next two constants are flags of a sector.
const IS_BAD: u8 = 0x02;
const HAS_NO_DATA: u8 = 0x10 | 0x20;
/// The sector had no header on the disk, so Teledisk made up a number for it.
const HAS_NO_HEADER: u8 = 0x40;
/// The most that the tracks may come to, both as they are stored and as sectors.
const DECODED_BYTES: usize = FLOPPY_BYTES as usize;

pub fn read(bytes: &ImageFile) -> Result<Option<Parsed>> {
    let header = bytes.start().part(0, HEADER_BYTES);
    let is_signed = header.starts_with(PLAIN) || header.starts_with(COMPRESSED);
    if !is_signed || crc::teledisk(header.part(0, HEADER_CRC)) != header.le16(HEADER_CRC) {
        return Ok(None);
    } else if header.byte(PART) != 0 {
        return Ok(Some(Parsed::Unsupported(
            "later part of a Teledisk image that was split into several files",
        )));
    }
    let stored = bytes.range(HEADER_BYTES as u64, FLOPPY_BYTES)?;
    let body = match header.byte(VERSION) {
        _ if header.starts_with(PLAIN) => stored,
        FIRST_WITH_LZHUF.. => Cow::Owned(lzhuf::decode(&stored, lzhuf::Dialect::PLAIN, DECODED_BYTES).bytes),
        _ => Cow::Owned(expand_blocks(&stored)),
    };
    let mut parser = TrackParser { cursor: Cursor { bytes: &body, at: 0 }, tracks: Vec::new(), decoded: 0 };
    let is_whole = parser.body(header.byte(STEPPING) & HAS_COMMENT != 0).is_some();
    let offset = if header.starts_with(PLAIN) { HEADER_BYTES + parser.cursor.at } else { 0 };
    let damage = (!is_whole).then_some((offset as u64, "the image is damaged or cut short"));
    let sectors = Sectors::Tracks(Tracks::listed(bytes, parser.tracks)?);
    Ok(Some(Parsed::Image(Medium { damage, ..Medium::new(sectors, without_files!("Teledisk image")) })))
}

/// Teledisk 1 has blocks of 12-bit LZW codes, each led by its length in half bytes.
fn expand_blocks(mut stored: &[u8]) -> Vec<u8> {
    let mut body = Vec::new();
    while stored.le16(0) != 0 && body.len() < DECODED_BYTES {
        let len = usize::from(stored.le16(0)).div_ceil(2);
        body.extend(
            lzw::decode(stored.part(2, len), lzw::Dialect::fixed(12), DECODED_BYTES - body.len()).bytes,
        );
        stored = stored.rest(2 + len);
    }
    body
}

/// Parses the tracks of an image. Each method returns `None` where the image is damaged, and the tracks
/// before the damage are kept.
struct TrackParser<'a> {
    cursor: Cursor<'a>,
    tracks: Vec<(u8, u8, Vec<Sector>)>,
    decoded: usize,
}

impl TrackParser<'_> {
    fn body(&mut self, has_comment: bool) -> Option<()> {
        if has_comment {
            let len = self.cursor.take(COMMENT_HEADER_BYTES)?.le16(2);
            self.cursor.take(len.into())?;
        }
        while self.cursor.bytes.byte(self.cursor.at) != END {
            let [count, cylinder, side, check] = self.cursor.take(4)?.array(0);
            if crc::teledisk(&[count, cylinder, side]) as u8 != check {
                return None;
            }
            let mut sectors = Vec::new();
            let read = (0..count).try_for_each(|_| self.sector(&mut sectors));
            self.tracks.extend((!sectors.is_empty()).then_some((cylinder, side & 1, sectors)));
            read?;
        }
        Some(())
    }

    fn sector(&mut self, sectors: &mut Vec<Sector>) -> Option<()> {
        let [cylinder, _side, id, shift, flags, check] = self.cursor.take(6)?.array(0);
        if shift > LARGEST_SHIFT {
            return Some(());
        }
        let size = (SMALLEST_SECTOR << shift) as usize;
        self.decoded = Some(self.decoded + size).filter(|&decoded| decoded <= DECODED_BYTES)?;
        let mut data = Piece::lost(size as u64);
        if flags & HAS_NO_DATA == 0 {
            let len = self.cursor.take(2)?.le16(0);
            if let Some(bytes) = expand_sector(self.cursor.take(len.into())?, size) {
                let is_bad = flags & IS_BAD != 0 || crc::teledisk(&bytes) as u8 != check;
                data = Piece::decoded(&bytes, is_bad);
                if bytes.iter().all(|&byte| byte == bytes[0]) {
                    data.source = Source::Fill(bytes[0]);
                }
            }
        }
        sectors.extend((flags & HAS_NO_HEADER == 0).then_some(Sector {
            cylinder,
            id,
            size: size as u64,
            data,
        }));
        Some(())
    }
}

/// A sector is stored as it is, as repeats of two bytes, or as a mixture of runs and plain bytes.
fn expand_sector(stored: &[u8], size: usize) -> Option<Vec<u8>> {
    let mut cursor = Cursor { bytes: stored, at: 0 };
    let method = cursor.take(1)?[0];
    let mut bytes = Vec::with_capacity(size);
    while bytes.len() < size {
        let (count, len) = match method {
            0 => (1, size),
            1 => (cursor.take(2)?.le16(0).into(), 2),
            2 => match cursor.take(2)?.array(0) {
                [0, len] => (1, len.into()),
                [shift @ ..=LARGEST_SHIFT, count] => (count.into(), 1 << shift),
                _ => return None,
            },
            _ => return None,
        };
        let pattern = cursor.take(len)?;
        bytes.extend(pattern.iter().cycle().take((count * len).min(size - bytes.len())));
    }
    Some(bytes)
}
