//! The Apple II images that hold a plain dump.
//!
//! 2IMG and DiskCopy 4.2 put a header before a dump of the sectors. A nibble image (`.nib`) has no
//! header, and holds for each track the bytes that the drive gave in one turn. A 2IMG may wrap one.

use relic_common::Result;
use relic_common::blob::Fields;

use super::file::{FLOPPY_BYTES, ImageFile};
use super::gcr;
use super::medium::{Medium, Parsed, Sectors};
use super::tracks::Tracks;
use crate::kind::ImageFormat;

const UNKNOWN: &str = "Apple disk image with no filesystem that is known";

mod two_img {
    pub const SIGNATURE: &[u8] = b"2IMG";
    pub const HEADER_BYTES: u32 = 64;
    /// The header often states the wrong order of sectors, so this field is only checked for the value
    /// `NIBBLES`.
    pub const FORMAT: usize = 0x0C;
    pub const NIBBLES: u32 = 2;
    pub const DATA_OFFSET: usize = 0x18;
    pub const DATA_LEN: usize = 0x1C;
    /// These fields give the offsets of a comment and of the creator's own data, which follow the sectors.
    pub const TRAILERS: [usize; 2] = [0x20, 0x28];
}

pub fn read_2img(bytes: &ImageFile) -> Result<Option<Parsed>> {
    let header = bytes.start();
    if !header.starts_with(two_img::SIGNATURE) || !header.part(0, two_img::HEADER_BYTES as usize).contains(&0)
    {
        return Ok(None);
    }
    let start = u64::from(header.le32(two_img::DATA_OFFSET).max(two_img::HEADER_BYTES));
    // Some programs leave the length of the data at zero, or wrong. It matters only before a trailer.
    let stated_end = start + u64::from(header.le32(two_img::DATA_LEN));
    let trailers = two_img::TRAILERS.map(|field| u64::from(header.le32(field)));
    let end = if stated_end > start && trailers.contains(&stated_end) { stated_end } else { u64::MAX };
    let len = end.min(bytes.len()).saturating_sub(start);
    if header.le32(two_img::FORMAT) == two_img::NIBBLES
        && let Some(medium) = nibble_image(bytes, start, len)?
    {
        return Ok(Some(Parsed::Image(medium)));
    }
    Ok(Some(Parsed::Image(Medium {
        format: ImageFormat::TwoImg,
        ..Medium::new(Sectors::Flat { start, len }, UNKNOWN)
    })))
}

mod disk_copy {
    /// The header opens with the disk's name, led by its length.
    pub const LONGEST_NAME: u8 = 63;
    pub const DATA_LEN: usize = 0x40;
    pub const BLOCK_BYTES: u64 = 512;
    /// Each block may have this many bytes of tags, which only the Lisa needed.
    pub const TAG_BYTES: u64 = 12;
    pub const TAGS_LEN: usize = 0x44;
    pub const CHECKSUM: usize = 0x48;
    pub const MARK_AT: usize = 0x52;
    pub const MARK: &[u8] = &[1, 0];
    pub const HEADER_BYTES: u64 = 0x54;
    /// The usual sizes, in kilobytes. The format's mark is weak, so another size is believed only if the
    /// file has exactly the stated length.
    pub const SIZES: [u64; 4] = [400, 720, 800, 1440];
}

pub fn read_disk_copy(bytes: &ImageFile) -> Result<Option<Parsed>> {
    let header = bytes.start();
    let [len, tags] = [disk_copy::DATA_LEN, disk_copy::TAGS_LEN].map(|field| u64::from(header.be32(field)));
    let is_sound = header.part(disk_copy::MARK_AT, 2) == disk_copy::MARK
        && header.byte(0) <= disk_copy::LONGEST_NAME
        && (1..=FLOPPY_BYTES).contains(&len)
        && len.is_multiple_of(disk_copy::BLOCK_BYTES)
        && (tags == 0 || tags == len / disk_copy::BLOCK_BYTES * disk_copy::TAG_BYTES)
        && (disk_copy::SIZES.contains(&(len / 1024)) || bytes.len() == disk_copy::HEADER_BYTES + len + tags);
    let len = len.min(bytes.len().saturating_sub(disk_copy::HEADER_BYTES));
    let medium = Medium::new(Sectors::Flat { start: disk_copy::HEADER_BYTES, len }, UNKNOWN);
    Ok(is_sound.then_some(Parsed::Image(Medium { is_intact: is_disk_copy_intact, ..medium })))
}

fn is_disk_copy_intact(bytes: &ImageFile) -> Result<bool> {
    let data = bytes.range(disk_copy::HEADER_BYTES, bytes.start().be32(disk_copy::DATA_LEN).into())?;
    let words = data.as_chunks().0.iter().map(|&pair| u32::from(u16::from_be_bytes(pair)));
    let sum = words.fold(0, |sum: u32, word| sum.wrapping_add(word).rotate_right(1));
    // Some programs leave the checksum at zero.
    Ok([sum, 0].contains(&bytes.start().be32(disk_copy::CHECKSUM)))
}

/// The known sizes, each as a number of tracks and the bytes in a track. There is no header, so only the
/// size tells the format.
const NIBBLE_IMAGE_SIZES: [(u64, u64); 3] = [(35, 6656), (40, 6656), (35, 6384)];

pub fn read_nib(bytes: &ImageFile) -> Result<Option<Parsed>> {
    Ok(nibble_image(bytes, 0, bytes.len())?.map(Parsed::Image))
}

/// Parses a stretch of the file as a nibble image, if it has a known size and some sectors can be found in
/// it.
fn nibble_image(bytes: &ImageFile, start: u64, len: u64) -> Result<Option<Medium>> {
    let Some(&(count, track_len)) =
        NIBBLE_IMAGE_SIZES.iter().find(|(count, track_len)| count * track_len == len)
    else {
        return Ok(None);
    };
    let read = move |bytes: &ImageFile, cylinder, _side| {
        let turn = bytes.range(start + cylinder * track_len, track_len)?;
        let nibbles = turn.iter().chain(turn.iter().take(gcr::OVERLAP)).copied();
        Ok(gcr::small_disk_sectors(&nibbles.filter(|&byte| gcr::is_nibble(byte)).collect::<Vec<u8>>()))
    };
    let tracks = Tracks::new(bytes, count, 1, Box::new(read))?;
    Ok(tracks.usual_grid().map(|_| Medium::new(Sectors::Tracks(tracks), gcr::UNKNOWN)))
}
