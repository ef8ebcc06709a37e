//! Applesauce's WOZ images, versions 1 and 2: the bits of each track of an Apple II disk.

use relic_common::Result;
use relic_common::blob::Fields;

use super::file::{FLOPPY_BYTES, ImageFile};
use super::gcr;
use super::medium::{Medium, Parsed, Sectors};
use super::tracks::{Sector, Tracks};

const VERSION_1: &[u8] = b"WOZ1\xFF\n\r\n";
const VERSION_2: &[u8] = b"WOZ2\xFF\n\r\n";
const CHECKSUM: usize = 8;
const CHECKED_FROM: u64 = 12;
/// The first three chunks are always in the same places. These are offsets in the file.
const INFO_VERSION: usize = 20;
const DISK_TYPE: usize = 21;
const SIDES: usize = 57;
const FLUX_MAP_BLOCK: usize = 66;
const TRACK_MAP: usize = 88;
const TRACK_LIST: u64 = 256;
const THREE_AND_A_HALF_INCH: u8 = 2;
const FIRST_INFO_WITH_FLUX: u8 = 3;
/// A map gives the index of the track at each position of the head. A value past the end of the list means
/// that there is no track.
const MAP_BYTES: usize = 160;
const BLOCK_BYTES: u64 = 512;
/// Version 1 gives each track the same room, with its count of bits near the end.
const FIXED_TRACK_BYTES: u64 = 6656;
const FIXED_BIT_COUNT: usize = 6648;
/// This is over three times the longest real track, whether it is stored as bits or as flux times.
const LONGEST_TRACK_BYTES: u64 = 256 * 1024;
/// The time of one bit on each size of disk, in the eighths of a microsecond that a flux track counts.
const SMALL_DISK_TICKS: usize = 32;
const LARGE_DISK_TICKS: usize = 16;
/// A chunk opens with its name and its length.
const CHUNK_OPENING: u64 = 8;

/// The layout of an item in version 2's list of tracks.
mod entry {
    pub const FIRST_BLOCK: usize = 0;
    pub const BLOCKS: usize = 2;
    /// This field counts the track's bits, or its flux times.
    pub const COUNT: usize = 4;
    pub const BYTES: u64 = 8;
}

struct Woz {
    is_version_1: bool,
    /// Whether this is a 3.5-inch disk, which holds more than a 5.25-inch one.
    is_large: bool,
    bit_map: [u8; MAP_BYTES],
    flux_map: Vec<u8>,
}

pub fn read(bytes: &ImageFile) -> Result<Option<Parsed>> {
    let header = bytes.start();
    let is_version_1 = header.starts_with(VERSION_1);
    if !is_version_1 && !header.starts_with(VERSION_2) {
        return Ok(None);
    }
    let is_large = header.byte(DISK_TYPE) == THREE_AND_A_HALF_INCH;
    let flux_map = match u64::from(header.le16(FLUX_MAP_BLOCK)) {
        // The map follows the name and the length of its chunk.
        block @ 1.. if header.byte(INFO_VERSION) >= FIRST_INFO_WITH_FLUX => {
            bytes.range(block * BLOCK_BYTES + CHUNK_OPENING, MAP_BYTES as u64)?.into_owned()
        }
        _ => Vec::new(),
    };
    let woz = Woz { is_version_1, is_large, bit_map: header.array(TRACK_MAP), flux_map };
    let has_back = is_large && header.byte(SIDES) != 1 && woz.track(woz.place(0, 1)).is_some();
    let (cylinders, sides) = (if is_large { 80 } else { 40 }, if has_back { 2 } else { 1 });
    let read = move |bytes: &ImageFile, cylinder, side| woz.sectors(bytes, cylinder, side);
    let mut tracks = Tracks::new(bytes, cylinders, sides, Box::new(read))?;
    tracks.zones = is_large.then_some(gcr::large_disk_zone);
    Ok(Some(Parsed::Image(Medium { is_intact, ..Medium::new(Sectors::Tracks(tracks), gcr::UNKNOWN) })))
}

fn is_intact(bytes: &ImageFile) -> Result<bool> {
    let (stored, mut digest) = (bytes.start().le32(CHECKSUM), crc32fast::Hasher::new());
    for offset in (CHECKED_FROM..bytes.len()).step_by(FLOPPY_BYTES as usize) {
        digest.update(&bytes.range(offset, FLOPPY_BYTES)?);
    }
    // A stored zero means that no checksum was computed.
    Ok(stored == 0 || stored == digest.finalize())
}

impl Woz {
    /// Returns the index in the maps for a cylinder and side. The head of a 5.25-inch drive can stop at
    /// each quarter of a cylinder.
    fn place(&self, cylinder: u64, side: u64) -> usize {
        (match (self.is_large, self.is_version_1) {
            (false, _) => 4 * cylinder,
            (true, true) => 80 * side + cylinder,
            (true, false) => 2 * cylinder + side,
        }) as usize
    }

    fn track(&self, place: usize) -> Option<u64> {
        listed(&self.flux_map, place).or(listed(&self.bit_map, place))
    }

    fn sectors(&self, bytes: &ImageFile, cylinder: u64, side: u64) -> Result<Vec<Sector>> {
        let place = self.place(cylinder, side);
        if self.is_large {
            return Ok(gcr::large_disk_sectors(&self.nibbles(bytes, place)?, side));
        }
        let mut sectors = gcr::small_disk_sectors(&self.nibbles(bytes, place)?);
        // A disk from a drive that was out of line reads better a quarter of a cylinder away.
        for beside in [place + 1, place.wrapping_sub(1)] {
            if self.track(beside) != self.track(place) && !gcr::is_whole(&sectors) {
                let more = gcr::small_disk_sectors(&self.nibbles(bytes, beside)?);
                sectors.extend(more.into_iter().filter(|sector| u64::from(sector.cylinder) == cylinder));
            }
        }
        Ok(sectors)
    }

    fn nibbles(&self, bytes: &ImageFile, place: usize) -> Result<Vec<u8>> {
        let Some(track) = self.track(place) else { return Ok(Vec::new()) };
        if self.is_version_1 {
            let bits = bytes.range(TRACK_LIST + track * FIXED_TRACK_BYTES, FIXED_TRACK_BYTES)?;
            return Ok(nibbles_of_bits(&bits, bits.le16(FIXED_BIT_COUNT).into()));
        }
        let entry = bytes.range(TRACK_LIST + entry::BYTES * track, entry::BYTES)?;
        let [start, len] =
            [entry::FIRST_BLOCK, entry::BLOCKS].map(|field| u64::from(entry.le16(field)) * BLOCK_BYTES);
        let (data, count) =
            (bytes.range(start, len.min(LONGEST_TRACK_BYTES))?, entry.le32(entry::COUNT) as usize);
        let ticks = if self.is_large { LARGE_DISK_TICKS } else { SMALL_DISK_TICKS };
        Ok(if listed(&self.flux_map, place).is_some() {
            nibbles_of_flux(data.part(0, count), ticks)
        } else {
            nibbles_of_bits(&data, count)
        })
    }
}

fn listed(map: &[u8], place: usize) -> Option<u64> {
    map.get(place).filter(|&&track| usize::from(track) < MAP_BYTES).map(|&track| track.into())
}

/// The drive shifts bits into a byte until its top bit is set, so zeros between nibbles are passed over.
fn nibbles_of_bits(bits: &[u8], count: usize) -> Vec<u8> {
    let count = count.min(8 * bits.len());
    let bit = |at: usize| bits[at / 8] << (at % 8) >> 7;
    // Taking eight bits at once, wherever the track does not wrap round, needs a quarter of the
    // instructions on a real image.
    let byte = |at: usize| match if at < count { at } else { at - count } {
        at if at + 8 <= count => (bits.be16(at / 8) << (at % 8) >> 8) as u8,
        at => (at..at + 8).fold(0, |byte, at| byte << 1 | bit(at % count)),
    };
    // The track is a ring. The longest nibbles have two zeros after them.
    let end = count + count.min(10 * gcr::OVERLAP);
    let (mut nibbles, mut at) = (Vec::with_capacity(end / 8), 0);
    while at + 8 <= end {
        match byte(at) {
            nibble if gcr::is_nibble(nibble) => {
                nibbles.push(nibble);
                at += 8;
            }
            early => at += early.leading_zeros() as usize,
        }
    }
    nibbles
}

/// Decodes a track of flux times. Each is the time from one 1 bit to the next, and a byte of 255 means that
/// the following byte is added to it.
fn nibbles_of_flux(times: &[u8], ticks_per_bit: usize) -> Vec<u8> {
    let (mut bits, mut count) = (Vec::new(), 0);
    for parts in times.split_inclusive(|&time| time != u8::MAX) {
        let ticks: usize = parts.iter().map(|&part| usize::from(part)).sum();
        count += ((ticks + ticks_per_bit / 2) / ticks_per_bit).max(1);
        bits.resize(count.div_ceil(8), 0);
        bits[(count - 1) / 8] |= 0x80 >> ((count - 1) % 8);
    }
    nibbles_of_bits(&bits, count)
}
