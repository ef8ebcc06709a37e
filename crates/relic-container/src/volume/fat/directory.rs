//! The entries of a FAT directory, and their short and long names.

use relic_common::blob::Fields;
use relic_common::code_page::CodePage;

use super::parameters::ENTRY_BYTES;
use crate::date;
use crate::image::DiskBytes;

/// This and the next two values stand in place of the first letter of a name.
const END: u8 = 0x00;
const DELETED: u8 = 0xE5;
const STANDS_FOR_E5: u8 = 0x05;
/// Formatting fills a sector with this byte.
const FORMATTED: u8 = 0xF6;

/// Offsets in an entry.
const ATTRIBUTES: usize = 11;
const CASE: usize = 12;
const TIME: usize = 22;
const DATE: usize = 24;
const CLUSTER: usize = 26;
const SIZE: usize = 28;

const VOLUME_LABEL: u8 = 0x08;
const FOLDER: u8 = 0x10;
const LONG_NAME: u8 = 0x0F;
/// These bits are never set in the attributes on a disk.
const RESERVED: u8 = 0xC0;
/// These two bits say that the stem or the extension of a short name is really in small letters.
const SMALL_STEM: u8 = 0x08;
const SMALL_EXTENSION: u8 = 0x10;
const STEM_BYTES: usize = 8;

/// A piece of a long name has the checksum of its short name here, and its UTF-16 units at `UNITS`.
const CHECKSUM: usize = 13;
const UNITS: [usize; 13] = [1, 3, 5, 7, 9, 14, 16, 18, 20, 22, 24, 28, 30];
const MOST_PIECES: usize = 20;

pub struct FatEntry {
    pub name: String,
    pub is_folder: bool,
    pub cluster: usize,
    pub size: u64,
    pub modified: Option<i64>,
    /// Whether DOS could have written this entry.
    pub is_plausible: bool,
}

/// Returns the files and folders of a directory.
pub fn entries(directory: &DiskBytes) -> Vec<FatEntry> {
    // The pieces of a long name come before its entry, last first.
    let (mut entries, mut pieces) = (Vec::new(), Vec::new());
    for (index, entry) in directory.bytes.chunks_exact(ENTRY_BYTES).enumerate() {
        match entry[0] {
            // The zeros that stand for a lost sector do not end the directory.
            END if directory.is_sound_at(index * ENTRY_BYTES) => break,
            END | DELETED | b'.' => {}
            _ if entry[ATTRIBUTES] & !RESERVED == LONG_NAME => {
                pieces.push(entry);
                continue;
            }
            _ if entry[ATTRIBUTES] & VOLUME_LABEL != 0
                || entry[..=ATTRIBUTES] == [FORMATTED; ATTRIBUTES + 1] => {}
            _ => entries.push(FatEntry {
                name: long_name(&pieces, entry).unwrap_or_else(|| short_name(entry)),
                is_folder: entry[ATTRIBUTES] & FOLDER != 0,
                cluster: entry.le16(CLUSTER).into(),
                size: entry.le32(SIZE).into(),
                modified: date::dos(entry.le16(DATE), entry.le16(TIME)),
                is_plausible: is_plausible(entry),
            }),
        }
        pieces.clear();
    }
    entries
}

fn is_plausible(entry: &[u8]) -> bool {
    entry[ATTRIBUTES] & RESERVED == 0
        && (entry[0] > b' ' || entry[0] == STANDS_FOR_E5)
        && entry[1..ATTRIBUTES].iter().all(|&byte| byte >= b' ')
}

fn long_name(pieces: &[&[u8]], entry: &[u8]) -> Option<String> {
    let checksum = entry[..ATTRIBUTES].iter().fold(0u8, |sum, &byte| sum.rotate_right(1).wrapping_add(byte));
    let own = pieces.iter().rev().take(MOST_PIECES).take_while(|piece| piece[CHECKSUM] == checksum);
    let units = own.flat_map(|piece| UNITS.map(|at| piece.le16(at)));
    let units: Vec<u16> = units.take_while(|&unit| unit != 0).collect();
    (!units.is_empty()).then(|| String::from_utf16_lossy(&units))
}

fn short_name(entry: &[u8]) -> String {
    let mut bytes: [u8; ATTRIBUTES] = entry.array(0);
    if bytes[0] == STANDS_FOR_E5 {
        bytes[0] = DELETED;
    }
    let part = |bytes: &[u8], bit: u8| {
        let text = CodePage::CP437.string(bytes.trim_ascii_end());
        if entry[CASE] & bit == 0 { text } else { text.to_lowercase() }
    };
    let (stem, extension) =
        (part(&bytes[..STEM_BYTES], SMALL_STEM), part(&bytes[STEM_BYTES..], SMALL_EXTENSION));
    if extension.is_empty() { stem } else { format!("{stem}.{extension}") }
}
