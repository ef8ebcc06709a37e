//! Finds the bytes of a DOS 3.3 file. The catalog stores no lengths, so the length is worked out from the
//! contents, in a different way for each type of file.

use relic_common::Result;
use relic_common::blob::Fields;

use super::catalog::{CatalogEntry, Link, SECTOR_BYTES};
use crate::image::Disk;
use crate::volume::extents::Extents;

const LOCKED: u8 = 0x80;

/// These are the types that ProDOS gives to the same files.
const TEXT: u8 = 0x04;
const BINARY: u8 = 0x06;
const INTEGER_BASIC: u8 = 0xFA;
const APPLESOFT_BASIC: u8 = 0xFC;

fn file_type(kind: u8) -> u8 {
    match kind & !LOCKED {
        0x00 => TEXT,
        0x01 => INTEGER_BASIC,
        0x02 => APPLESOFT_BASIC,
        0x04 => BINARY,
        // DOS calls these four types S, R, "new A" and "new B".
        0x08 => 0xF2,
        0x10 => 0xFE,
        0x20 => 0xF3,
        0x40 => 0xF4,
        _ => 0,
    }
}

pub fn extents(disk: &Disk, entry: &CatalogEntry) -> Result<Extents> {
    let (file_type, room) = (file_type(entry.kind), entry.sectors.len() as u64 * SECTOR_BYTES);
    let sound = |link: Option<&Link>| match link {
        Some(&Link::To(offset)) => {
            disk.read(offset, SECTOR_BYTES).map(|data| data.is_sound().then_some(data.bytes))
        }
        _ => Ok(None),
    };
    // A program opens with its length, and a binary file with its address and then its length.
    let header_len = match file_type {
        BINARY => 4,
        INTEGER_BASIC | APPLESOFT_BASIC => 2,
        _ => 0,
    };
    let is_whole = entry.sectors.last() != Some(&Link::Broken);
    let (mut skip, mut size, mut address) = (0, room, 0);
    if header_len > 0
        && let Some(first) = sound(entry.sectors.first())?
    {
        let stated = u64::from(first.le16(header_len as usize - 2));
        // Some programs keep their own data in such files, with no header. Those files are given whole.
        if stated > 0 && (header_len + stated <= room || !is_whole) {
            (skip, size, address) = (header_len, stated, if file_type == BINARY { first.le16(0) } else { 0 });
        }
    } else if file_type == TEXT
        && let Some(last) = sound(entry.sectors.last())?
    {
        size -= SECTOR_BYTES - text_len(&last) as u64;
    }
    let mut extents = Extents::of_apple_file(size, file_type, address);
    if entry.has_bad_list {
        extents.mark_doubtful("the list of its sectors is on a bad sector");
    }
    for &link in &entry.sectors {
        let skipped = std::mem::take(&mut skip);
        match link {
            Link::To(offset) => extents.push(disk, offset + skipped, SECTOR_BYTES - skipped)?,
            Link::Nothing => extents.push_hole(SECTOR_BYTES),
            Link::Broken => extents.push_lost(SECTOR_BYTES),
        }
    }
    Ok(extents)
}

/// Returns how much of its last sector a text file uses. A zero ends the text unless more text follows,
/// because the records of a random-access file are padded with zeros.
fn text_len(sector: &[u8]) -> usize {
    let first_zero = memchr::memchr(0, sector).unwrap_or(sector.len());
    let is_text = |&byte: &u8| byte == 0 || matches!(byte, 0x8D | 0xA0..=0xFE);
    match sector.iter().rposition(|&byte| byte != 0) {
        Some(last) if sector[first_zero..].iter().all(is_text) => last + 1,
        _ => first_zero,
    }
}
