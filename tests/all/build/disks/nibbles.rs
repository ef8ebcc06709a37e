//! Apple's disks as the bytes that a drive records, and the `.nib` and WOZ images of those.

use super::super::{padded, put, words};

/// For each track.
pub type Nibbles = Vec<Vec<u8>>;

const SYNC: u8 = 0xFF;

/// The bytes that can be recorded: none has more than `zeros` zero bits in a row, and two are kept for marks.
fn alphabet(zeros: usize) -> Vec<u8> {
    let is_allowed = |byte: &u8| match format!("{byte:b}") {
        bits if zeros == 1 => !bits.contains("00") && ![0xAA, 0xD5].contains(byte),
        bits => bits[1..].contains("11") && !bits.contains("000") && bits.matches("00").count() < 2,
    };
    (0x80..=0xFF).filter(is_allowed).collect()
}

fn field(mark: u8, contents: impl IntoIterator<Item = u8>) -> Vec<u8> {
    [SYNC; 6].into_iter().chain([0xD5, 0xAA, mark]).chain(contents).chain([0xDE, 0xAA, 0xEB]).collect()
}

/// A 5.25-inch disk, from a dump of 16 or 13 sectors a track in the order of their numbers.
pub fn small_disk(dump: &[u8], sectors: usize) -> Nibbles {
    let alphabet = alphabet(if sectors == 16 { 2 } else { 1 });
    let sector = |cylinder: u8, id: u8, bytes: &[u8]| {
        let address = [254, cylinder, id, 254 ^ cylinder ^ id]
            .into_iter()
            .flat_map(|byte| [byte >> 1 | 0xAA, byte | 0xAA]);
        let (mark, values) =
            if sectors == 16 { (0x96, six_and_two(bytes)) } else { (0xB5, five_and_three(bytes)) };
        let differences = [0]
            .iter()
            .chain(&values)
            .zip(values.iter().chain(&[0]))
            .map(|(last, value)| alphabet[usize::from(last ^ value)]);
        [field(mark, address), field(0xAD, differences)].concat()
    };
    let track = |(cylinder, track): (u8, &[u8])| {
        (0..).zip(track.chunks(256)).flat_map(|(id, bytes)| sector(cylinder, id, bytes)).collect()
    };
    (0..).zip(dump.chunks(sectors * 256)).map(track).collect()
}

fn six_and_two(bytes: &[u8]) -> Vec<u8> {
    let mut values = vec![0; 86];
    for (index, byte) in bytes.iter().enumerate() {
        values[index % 86] |= (byte.reverse_bits() >> 6) << (2 * (index / 86));
        values.push(byte >> 2);
    }
    values
}

fn five_and_three(bytes: &[u8]) -> Vec<u8> {
    let (mut low, mut high) = (vec![bytes[255] & 7; 154], vec![bytes[255] >> 3; 256]);
    for (group, five) in bytes.chunks_exact(5).rev().enumerate() {
        (0..5).for_each(|part| high[part * 51 + group] = five[part] >> 3);
        for part in 0..3 {
            low[part * 51 + group] =
                (five[part] & 7) << 2 | (five[3] >> (2 - part) & 1) << 1 | five[4] >> (2 - part) & 1;
        }
    }
    low.into_iter().rev().chain(high).collect()
}

/// A 3.5-inch disk of two sides, for as many whole tracks as there are blocks.
pub fn large_disk(blocks: &[u8]) -> Nibbles {
    let (alphabet, mut blocks) = (alphabet(2), blocks.chunks(512));
    let encode =
        |values: Vec<u8>| values.into_iter().map(|value| alphabet[usize::from(value)]).collect::<Vec<u8>>();
    let tracks = (0..160u8).map_while(|track| {
        let (cylinder, mut nibbles) = (track / 2, Vec::new());
        let (low, high) = (cylinder & 0x3F, (track % 2) << 5 | cylinder >> 6);
        for id in 0..12 - cylinder / 16 {
            nibbles.extend(field(0x96, encode(vec![low, id, high, 0x24, low ^ id ^ high ^ 0x24])));
            nibbles.extend(field(0xAD, encode([vec![id], mangled(blocks.next()?)].concat())));
        }
        Some(nibbles)
    });
    tracks.collect()
}

fn mangled(block: &[u8]) -> Vec<u8> {
    let (mut sums, mut carry, mut stored) = ([0u8; 3], 0, Vec::new());
    for (index, &byte) in [0; 12].iter().chain(block).enumerate() {
        if index % 3 == 0 {
            carry = usize::from(sums[2] >> 7);
            sums[2] = sums[2].rotate_left(1);
        }
        let total = usize::from(sums[index % 3]) + usize::from(byte) + carry;
        (sums[index % 3], carry) = (total as u8, total / 256);
        stored.push(byte ^ sums[(index + 2) % 3]);
    }
    let split = |group: &[u8]| {
        let tops = group.iter().zip([2, 4, 6]).map(|(byte, shift)| (byte & 0xC0) >> shift).sum();
        [tops].into_iter().chain(group.iter().map(|byte| byte & 0x3F)).collect::<Vec<u8>>()
    };
    stored.chunks(3).chain([&sums[..]]).flat_map(split).collect()
}

/// Each track starts in the middle of its first sector, as it may when a drive starts to read.
fn turned(track: &[u8]) -> Vec<u8> {
    [&track[200..], &track[..200]].concat()
}

pub fn nib(tracks: &Nibbles) -> Vec<u8> {
    tracks.iter().flat_map(|track| turned(&padded(track.clone(), 6656, SYNC))).collect()
}

#[derive(Clone, Copy, PartialEq)]
pub enum Woz {
    Version1,
    Version2,
    /// Version 2.1, with the times between the 1 bits of a 5.25-inch disk.
    Flux,
    /// Version 2, of a 3.5-inch disk.
    Large,
}

/// The data of a track, and its count of bits or of times. Sync bytes are followed by two zeros.
fn recorded(track: &[u8], kind: Woz) -> (Vec<u8>, usize) {
    let bits: String = turned(track)
        .iter()
        .map(|&nibble| format!("{nibble:b}{}", if nibble == SYNC { "00" } else { "" }))
        .collect();
    if kind == Woz::Flux {
        let times: Vec<u8> =
            format!("{}1", &bits[1..]).split_inclusive('1').map(|gap| 31 * gap.len() as u8).collect();
        return (times.clone(), times.len());
    }
    let byte =
        |bits: &[u8]| bits.iter().zip((0..8).rev()).map(|(bit, place)| (bit - b'0') << place).sum::<u8>();
    (bits.as_bytes().chunks(8).map(byte).collect(), bits.len())
}

/// It has no checksum, which the format allows.
pub fn woz(tracks: &Nibbles, kind: Woz) -> Vec<u8> {
    let version = if kind == Woz::Version1 { 1 } else { 2 };
    let mut image = padded(format!("WOZ{version}").into_bytes(), if version == 1 { 256 } else { 1536 }, 0);
    put(&mut image, 4, b"\xFF\n\r\n\0\0\0\0INFO\x3C");
    put(&mut image, 20, &[version + u8::from(kind == Woz::Flux), 1 + u8::from(kind == Woz::Large)]);
    put(&mut image, 80, &[&b"TMAP\xA0\0\0\0"[..], &[0xFF; 160], b"TRKS"].concat());
    let mut map = [0xFF; 160];
    for (index, track) in tracks.iter().enumerate() {
        map[if kind == Woz::Large { index } else { 4 * index }] = index as u8;
        let (data, count) = recorded(track, kind);
        if version == 1 {
            image.extend(
                [padded(data.clone(), 6646, 0), words(&[data.len() as u16, count as u16, 0xFFFF, 0, 0])]
                    .concat(),
            );
        } else {
            let entry = words(&[(image.len() / 512) as u16, data.len().div_ceil(512) as u16]);
            put(&mut image, 256 + 8 * index, &[&entry[..], &(count as u32).to_le_bytes()].concat());
            image.extend(padded(data, 512, 0));
        }
    }
    let len = image.len();
    put(&mut image, 252, &(len as u32 - 256).to_le_bytes());
    if kind == Woz::Flux {
        put(&mut image, 66, &words(&[(len / 512) as u16]));
        image.extend(b"FLUX\xA0\0\0\0".iter().chain(&map));
    } else {
        put(&mut image, 88, &map);
    }
    image
}
