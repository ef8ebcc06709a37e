//! Dave Dunfield's ImageDisk (`.imd`): a comment, and then tracks to the end of the file.

use relic_common::Result;
use relic_common::blob::Fields;

use super::file::{Cursor, FLOPPY_BYTES, ImageFile, SMALLEST_SECTOR};
use super::medium::{Medium, Parsed, Sectors, without_files};
use super::piece::{Piece, Source};
use super::tracks::{Sector, Tracks};

const SIGNATURE: &[u8] = b"IMD ";
const END_OF_COMMENT: u8 = 0x1A;
/// The modes are the data rates, in single and double density. Some tools add faster ones.
const LAST_MODE: u8 = 9;
/// These flags share a byte with a track's side, and announce lists that follow its sector numbers.
const HAS_CYLINDERS: u8 = 0x80;
const HAS_SIDES: u8 = 0x40;
const LARGEST_SHIFT: u8 = 6;
/// This value in place of the sector size means that a list gives the size of each sector.
const HAS_SIZES: u8 = 0xFF;
/// The byte before each sector is 0 if it could not be read, and otherwise 1 more than these flags.
const IS_ONE_BYTE: u8 = 1;
const IS_BAD: u8 = 4;
const LAST_KIND: u8 = 8;
/// This is over five times the sectors of the densest floppy. It bounds memory, since a sector can take 2
/// bytes of the file and 60 of memory.
const MOST_SECTORS: usize = 32 * 1024;

pub fn read(bytes: &ImageFile) -> Result<Option<Parsed>> {
    if !bytes.start().starts_with(SIGNATURE) {
        return Ok(None);
    }
    let file = bytes.range(0, FLOPPY_BYTES)?;
    let Some(comment) = memchr::memchr(END_OF_COMMENT, &file) else { return Ok(None) };
    let mut cursor = Cursor { bytes: &file, at: comment + 1 };
    let (mut tracks, mut count, mut damage) = (Vec::new(), 0, None);
    // A file that has been through CP/M or XMODEM is padded with end marks.
    while damage.is_none() && file.rest(cursor.at).iter().any(|&byte| byte != END_OF_COMMENT) {
        let (start, mut sectors) = (cursor.at, Vec::new());
        if count > MOST_SECTORS || track(&mut cursor, &mut sectors).is_none() {
            damage = Some((start as u64, "the image is damaged or cut short at this track"));
        }
        count += sectors.len() + 1;
        tracks.push((file.byte(start + 1), file.byte(start + 2) & 1, sectors));
    }
    if tracks.iter().all(|(_, _, sectors)| sectors.is_empty()) {
        return Ok(None);
    }
    let sectors = Sectors::Tracks(Tracks::listed(bytes, tracks)?);
    Ok(Some(Parsed::Image(Medium { damage, ..Medium::new(sectors, without_files!("ImageDisk image")) })))
}

/// Adds the sectors of a track. If the track is damaged, it adds those before the damage and returns
/// `None`.
fn track(cursor: &mut Cursor, sectors: &mut Vec<Sector>) -> Option<()> {
    let [mode, cylinder, flags, count, shift] = cursor.take(5)?.array(0);
    let side = flags & !(HAS_CYLINDERS | HAS_SIDES);
    if mode > LAST_MODE || side > 1 || shift > LARGEST_SHIFT && shift != HAS_SIZES {
        return None;
    }
    let mut list =
        |is_there: bool, width: usize| cursor.take(usize::from(is_there) * usize::from(count) * width);
    let (ids, cylinders) = (list(true, 1)?, list(flags & HAS_CYLINDERS != 0, 1)?);
    let (_sides, sizes) = (list(flags & HAS_SIDES != 0, 1)?, list(shift == HAS_SIZES, 2)?);
    for (index, &id) in ids.iter().enumerate() {
        let size = if shift == HAS_SIZES { sizes.le16(2 * index).into() } else { SMALLEST_SECTOR << shift };
        let cylinder = cylinders.get(index).copied().unwrap_or(cylinder);
        sectors.push(Sector { cylinder, id, size, data: data(cursor, size)? });
    }
    Some(())
}

fn data(cursor: &mut Cursor, len: u64) -> Option<Piece> {
    let flags = match cursor.take(1)?[0] {
        _ if len == 0 => return None,
        0 => return Some(Piece::lost(len)),
        kind @ ..=LAST_KIND => kind - 1,
        _ => return None,
    };
    let source = if flags & IS_ONE_BYTE != 0 {
        Source::Fill(cursor.take(1)?[0])
    } else {
        let offset = cursor.at as u64;
        cursor.take(len as usize).map(|_| Source::File(offset))?
    };
    Some(Piece { source, len, is_bad: flags & IS_BAD != 0 })
}
