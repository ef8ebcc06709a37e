//! Naming the volumes and partition maps that are not read.

use relic_common::Result;
use relic_common::blob::Fields;
use relic_common::end_of_file::is_text_from;

use crate::image::{Area, UNKNOWN_APPLE_DISK, UNKNOWN_DUMP};

/// Some bytes at an offset.
type Mark = (usize, &'static [u8]);

/// Each format is known by two marks, since one alone is too short to be sure of.
#[rustfmt::skip]
const MARKED: &[([Mark; 2], &str)] = &[
    ([(0, b"ER"), (512, b"PM\0\0")],            "disk image with an Apple partition map, which CiderPress II opens"),
    ([(0, b"ER"), (512, b"TS")],                "disk image with an Apple partition map, which CiderPress II opens"),
    ([(0, b"Parsons "), (8, b"Engin.\0")],      "partitioned FocusDrive image, which CiderPress II opens"),
    ([(0, b"\xCA\xCC"), (0x20, b"\0\x01\0\0")], "partitioned MicroDrive image, which CiderPress II opens"),
    ([(1024, b"BD"), (1024 + 14, b"\0\x03")],   "Macintosh HFS disk image, which CiderPress II or hfsutils opens"),
    ([(1024, b"\xD2\xD7"), (1024 + 14, b"\0")], "Macintosh MFS disk image, which CiderPress II opens"),
    ([(1024, b"H+"), (1026, b"\0\x04")],        "Macintosh HFS Plus disk image, which Linux can mount"),
    ([(82, b"FAT32   "), (510, b"\x55\xAA")],   "FAT32 disk image, which mtools opens"),
    ([(510, b"\x55\xAA"), (512, b"EFI PART")],  "disk image with a GPT partition table, which Linux can mount"),
];
/// This much of an image holds every mark.
const MARKED_BYTES: u64 = 3 * 512;

/// The sizes in bytes of common floppies: 5.25-inch Apple II, 8-inch, and those of CP/M and DOS.
const APPLE_SIZES: [u64; 2] = [35 * 13 * 256, 35 * 16 * 256];
const EIGHT_INCH_SIZE: u64 = 77 * 26 * 128;
const OTHER_KILOBYTES: [u64; 11] = [100, 160, 180, 200, 320, 360, 400, 720, 800, 1200, 1440];
/// The hard disk of the Kaypro 10 has 306 cylinders, 4 heads and 17 sectors.
const KAYPRO_10_SIZE: u64 = 306 * 4 * 17 * 512;
const EXTENSIONS: [&str; 9] = ["dsk", "img", "hd", "ima", "raw", "do", "po", "d13", "flp"];

pub fn by_marks(area: &Area) -> Result<Option<&'static str>> {
    let start = area.in_order(512).read(0, MARKED_BYTES)?.bytes;
    let has = |&(offset, mark): &Mark| start.rest(offset).starts_with(mark);
    let known = MARKED.iter().find(|(marks, _)| marks.iter().all(has));
    // Two marks of two letters each could still be words.
    Ok(known.filter(|_| area.len() > MARKED_BYTES && !is_text_from(&start, 0)).map(|&(_, name)| name))
}

/// Describes a bare dump in which nothing is recognised, going only by its size and its extension.
pub fn by_size(len: u64, name: &[u8]) -> Option<&'static str> {
    let extension =
        name.rsplit(|&byte| byte == b'.').next().filter(|extension| extension.len() < name.len())?;
    if !EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known.as_bytes())) {
        None
    } else if len == KAYPRO_10_SIZE {
        Some(
            "hard disk image of 10 MB, as the Kaypro 10 has, whose layout is not known (--cpm-format can name it)",
        )
    } else if APPLE_SIZES.contains(&len) {
        Some(UNKNOWN_APPLE_DISK)
    } else {
        let is_floppy =
            len == EIGHT_INCH_SIZE || OTHER_KILOBYTES.iter().any(|kilobytes| kilobytes * 1024 == len);
        is_floppy.then_some(UNKNOWN_DUMP)
    }
}
