//! Decodes the group coded recording (GCR) of Apple's drives, to find the sectors among the bytes of a
//! track.
//!
//! The drives could record only some bytes, called nibbles, so each stands for five or six bits. A
//! sector is two fields, each led by three marks: its address, and soon after it the data.

use memchr::memmem;
use relic_common::blob::Fields;

use super::piece::Piece;
use super::tracks::Sector;

pub const UNKNOWN: &str = "Apple II disk that is copy-protected or blank, or has no filesystem that is known";
/// A track is a ring, so this many nibbles of a second turn are read to complete a sector that lies across
/// the start.
pub const OVERLAP: usize = 900;

/// Every field opens with these two marks. A third mark, one of the constants below, gives its kind.
const FIELD: [u8; 2] = [0xD5, 0xAA];
const ADDRESS: u8 = 0x96;
const ADDRESS_OF_13: u8 = 0xB5;
const DATA: u8 = 0xAD;
/// Data that lies further than this from an address belongs to one that was lost.
const LONGEST_GAP: usize = 100;
/// The bytes in a sector of a 5.25-inch disk, and of a 3.5-inch one.
const SMALL_SECTOR: usize = 256;
const LARGE_SECTOR: usize = 512;

#[rustfmt::skip]
static SIX_BITS: NibbleValues = NibbleValues::of(&[
    0x96, 0x97, 0x9A, 0x9B, 0x9D, 0x9E, 0x9F, 0xA6, 0xA7, 0xAB, 0xAC, 0xAD, 0xAE, 0xAF, 0xB2, 0xB3,
    0xB4, 0xB5, 0xB6, 0xB7, 0xB9, 0xBA, 0xBB, 0xBC, 0xBD, 0xBE, 0xBF, 0xCB, 0xCD, 0xCE, 0xCF, 0xD3,
    0xD6, 0xD7, 0xD9, 0xDA, 0xDB, 0xDC, 0xDD, 0xDE, 0xDF, 0xE5, 0xE6, 0xE7, 0xE9, 0xEA, 0xEB, 0xEC,
    0xED, 0xEE, 0xEF, 0xF2, 0xF3, 0xF4, 0xF5, 0xF6, 0xF7, 0xF9, 0xFA, 0xFB, 0xFC, 0xFD, 0xFE, 0xFF,
]);
#[rustfmt::skip]
static FIVE_BITS: NibbleValues = NibbleValues::of(&[
    0xAB, 0xAD, 0xAE, 0xAF, 0xB5, 0xB6, 0xB7, 0xBA, 0xBB, 0xBD, 0xBE, 0xBF, 0xD6, 0xD7, 0xDA, 0xDB,
    0xDD, 0xDE, 0xDF, 0xEA, 0xEB, 0xED, 0xEE, 0xEF, 0xF5, 0xF6, 0xF7, 0xFA, 0xFB, 0xFD, 0xFE, 0xFF,
]);

/// A table of the value that each nibble stands for.
struct NibbleValues([Option<u8>; 256]);

impl NibbleValues {
    const fn of(nibbles: &[u8]) -> NibbleValues {
        let (mut values, mut value) = ([None; 256], 0);
        while value < nibbles.len() {
            values[nibbles[value] as usize] = Some(value as u8);
            value += 1;
        }
        NibbleValues(values)
    }

    /// Decodes the first `N` nibbles, and says whether all of them were valid.
    fn decode<const N: usize>(&self, nibbles: &[u8]) -> Option<([u8; N], bool)> {
        let values = nibbles.first_chunk::<N>()?.map(|nibble| self.0[usize::from(nibble)]);
        Some((values.map(|value| value.unwrap_or(0)), !values.contains(&None)))
    }

    /// On 5.25-inch disks each value is stored as its difference from the last, and the final one
    /// brings the running value back to zero.
    fn decode_chained<const N: usize>(&self, nibbles: &[u8]) -> Option<([u8; N], bool)> {
        let (mut values, is_valid) = self.decode::<N>(nibbles)?;
        (1..N).for_each(|index| values[index] ^= values[index - 1]);
        Some((values, is_valid && values[N - 1] == 0))
    }
}

pub fn is_nibble(byte: u8) -> bool {
    byte & 0x80 != 0
}

/// Returns each address field from its third mark on, together with the nibbles of the data field that
/// follows it.
fn fields(track: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    // This is twice what a track can hold. A made-up track could have many more addresses, and each costs
    // memory.
    const MOST_FIELDS: usize = 48;
    let starts = memmem::find_iter(track, &FIELD).map(|at| track.rest(at + FIELD.len()));
    starts.filter(|field| matches!(field.byte(0), ADDRESS | ADDRESS_OF_13)).take(MOST_FIELDS).map(|address| {
        let next =
            memmem::find(address.part(0, LONGEST_GAP), &FIELD).map(|at| address.rest(at + FIELD.len()));
        (address, next.and_then(|next| next.strip_prefix(&[DATA])).unwrap_or_default())
    })
}

/// Decodes the sectors on a track of a 5.25-inch disk, which has 16 of them or, on early disks, 13.
pub fn small_disk_sectors(track: &[u8]) -> Vec<Sector> {
    let sector = |(address, data): (&[u8], &[u8])| {
        // Each number takes two nibbles: its odd bits, and its even bits.
        let [volume, cylinder, id, check] =
            [1, 3, 5, 7].map(|at| (address.byte(at) << 1 | 1) & address.byte(at + 1));
        let (count, data) =
            if address[0] == ADDRESS { (16, six_and_two(data)) } else { (13, five_and_three(data)) };
        let is_sound = address.len() > 8 && volume ^ cylinder ^ id == check && id < count;
        let size = SMALL_SECTOR as u64;
        is_sound.then(|| Sector { cylinder, id, size, data: data.unwrap_or(Piece::lost(size)) })
    };
    fields(track).filter_map(sector).collect()
}

/// Whether a track of a 5.25-inch disk has a sound copy of each of 16 sectors.
pub fn is_whole(track: &[Sector]) -> bool {
    (0..16).all(|id| track.iter().any(|sector| sector.id == id && sector.data.is_sound()))
}

/// Decodes a sector in the "6 and 2" encoding. The low two bits of every byte come first, with three pairs
/// to a value and each pair reversed. The high six bits of each byte follow.
fn six_and_two(nibbles: &[u8]) -> Option<Piece> {
    const LOW: usize = 86;
    let (values, is_sound) = SIX_BITS.decode_chained::<{ LOW + SMALL_SECTOR + 1 }>(nibbles)?;
    let bytes: [u8; SMALL_SECTOR] = std::array::from_fn(|index| {
        let pair = values[index % LOW] >> (2 * (index / LOW));
        values[LOW + index] << 2 | (pair & 1) << 1 | pair >> 1 & 1
    });
    Some(Piece::decoded(&bytes, !is_sound))
}

/// Decodes a sector in the "5 and 3" encoding. The bytes are in groups of five, with the last group first
/// and one byte left over. Three values hold the low bits of a group. Each has the three low bits of one
/// byte, and one bit each of the fourth and fifth bytes.
fn five_and_three(nibbles: &[u8]) -> Option<Piece> {
    const GROUPS: usize = 51;
    const LOW: usize = 3 * GROUPS + 1;
    let (mut values, is_sound) = FIVE_BITS.decode_chained::<{ LOW + SMALL_SECTOR + 1 }>(nibbles)?;
    let (low, high) = values.split_at_mut(LOW);
    low.reverse();
    let mut bytes = Vec::with_capacity(SMALL_SECTOR);
    for group in (0..GROUPS).rev() {
        let [a, b, c] = [0, 1, 2].map(|part| low[part * GROUPS + group]);
        let spread = |bit: u8| (a >> bit & 1) << 2 | (b >> bit & 1) << 1 | c >> bit & 1;
        let lows = [a >> 2, b >> 2, c >> 2, spread(1), spread(0)];
        bytes.extend(lows.iter().enumerate().map(|(part, low)| high[part * GROUPS + group] << 3 | low));
    }
    bytes.push(high[SMALL_SECTOR - 1] << 3 | low[LOW - 1] & 7);
    Some(Piece::decoded(&bytes, !is_sound))
}

/// Returns the number of sectors on a track of a 3.5-inch disk. The disk turns more slowly for the outer
/// tracks, so they hold more.
pub fn large_disk_zone(cylinder: u64) -> u64 {
    const ZONES: [u64; 5] = [12, 11, 10, 9, 8];
    const CYLINDERS_IN_ZONE: usize = 16;
    ZONES[(cylinder as usize / CYLINDERS_IN_ZONE).min(ZONES.len() - 1)]
}

/// Decodes the sectors on a track of a 3.5-inch disk.
pub fn large_disk_sectors(track: &[u8], side: u64) -> Vec<Sector> {
    const IS_BACK: u8 = 0x20;
    let sector = |(address, data): (&[u8], &[u8])| {
        let ([low, id, high, format, check], is_valid) = SIX_BITS.decode(address.rest(1))?;
        let is_sound = is_valid && low ^ id ^ high ^ format == check && (high & IS_BACK != 0) == (side == 1);
        // The data opens with the sector's number again.
        let data = large_sector_data(data.rest(1)).filter(|_| SIX_BITS.decode(data) == Some(([id], true)));
        is_sound.then(|| Sector {
            cylinder: (high & 1) << 6 | low,
            id,
            size: LARGE_SECTOR as u64,
            data: data.unwrap_or(Piece::lost(LARGE_SECTOR as u64)),
        })
    };
    fields(track).filter_map(sector).collect()
}

/// Decodes the data of a sector of a 3.5-inch disk. Three running sums take the bytes in turn, and each
/// byte is stored XORed with the previous sum.
fn large_sector_data(nibbles: &[u8]) -> Option<Piece> {
    const TAG_BYTES: usize = 12;
    const DATA_NIBBLES: usize = 699;
    let (values, is_valid) = SIX_BITS.decode::<{ DATA_NIBBLES + 4 }>(nibbles)?;
    let (data, check) = values.split_at(DATA_NIBBLES);
    let (mut sums, mut carry) = ([0u8; 3], 0);
    let mut bytes = Vec::with_capacity(TAG_BYTES + LARGE_SECTOR);
    for (index, stored) in data.chunks(4).flat_map(bytes_of_group).enumerate() {
        if index % 3 == 0 {
            (sums[2], carry) = (sums[2].rotate_left(1), u16::from(sums[2] >> 7));
        }
        let byte = stored ^ sums[(index + 2) % 3];
        let total = u16::from(sums[index % 3]) + u16::from(byte) + carry;
        (sums[index % 3], carry) = (total as u8, total >> 8);
        bytes.push(byte);
    }
    Some(Piece::decoded(&bytes[TAG_BYTES..], !is_valid || !bytes_of_group(check).eq(sums)))
}

/// Makes three bytes of four 6-bit values. The first value holds the top two bits of each byte.
fn bytes_of_group(group: &[u8]) -> impl Iterator<Item = u8> {
    group[1..].iter().zip([2, 4, 6]).map(|(low, shift)| group[0] << shift & 0xC0 | low)
}
