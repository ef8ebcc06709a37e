//! The encoders that use LZW.

use std::collections::HashMap;

use super::super::words;
use super::bits::Bits;
use super::crc_xmodem;

/// The code for each known string, by the code of its start and its last byte.
type Strings = HashMap<(usize, u8), usize>;

/// Takes the longest known string off `bytes`. `code` is that of its first byte.
fn longest(strings: &Strings, mut code: usize, bytes: &mut &[u8]) -> usize {
    *bytes = &bytes[1..];
    while let Some(&longer) = bytes.first().and_then(|&byte| strings.get(&(code, byte))) {
        (code, *bytes) = (longer, &bytes[1..]);
    }
    code
}

/// How many bits a number needs, within the widths of codes.
fn width(number: usize, most: u32) -> u32 {
    (number.ilog2() + 1).clamp(9, most)
}

/// As `compress` writes it. The table is cleared whenever it is full.
pub fn compress(mut bytes: &[u8], most_bits: u32) -> Vec<u8> {
    let (mut bits, mut strings) = (Bits::default(), Strings::new());
    while let Some(&first) = bytes.first() {
        let (code, next) = (longest(&strings, first.into(), &mut bytes), 257 + strings.len());
        bits.low_first(code, width(next - 1, most_bits));
        if next < 1 << most_bits {
            strings.extend(bytes.first().map(|&byte| ((code, byte), next)));
        } else {
            bits.low_first(256, most_bits);
            let written = strings.len() + 2;
            (written..written.next_multiple_of(8)).for_each(|_| bits.low_first(0, most_bits));
            strings.clear();
        }
    }
    bits.low_bytes()
}

/// ShrinkIt's LZW/1 or LZW/2.
pub fn shrinkit(bytes: &[u8], version: u8) -> Vec<u8> {
    let padded = super::super::padded(bytes.to_vec(), 4096, 0);
    let crc = if version == 1 { words(&[crc_xmodem(&padded)]) } else { Vec::new() };
    let (mut stream, mut table) = ([crc, vec![0, 0xDB]].concat(), ShrinkItTable::default());
    for chunk in padded.chunks(4096) {
        let runs = chunk.chunk_by(u8::eq).flat_map(|run| run.chunks(256));
        let shorten = |run: &[u8]| {
            if run.len() > 3 || run[0] == 0xDB {
                vec![0xDB, run[0], (run.len() - 1) as u8]
            } else {
                run.to_vec()
            }
        };
        let short = Some(runs.flat_map(shorten).collect::<Vec<u8>>())
            .filter(|short| short.len() < 4096)
            .unwrap_or(chunk.to_vec());
        let (len, codes) = (short.len() as u16, table.encode(&short));
        let gains = codes.len() < short.len();
        stream.extend(match (version, gains) {
            (1, _) => [words(&[len]), vec![gains.into()]].concat(),
            (_, true) => words(&[len | 0x8000, codes.len() as u16 + 4]),
            (_, false) => words(&[len]),
        });
        stream.extend(if gains { codes } else { short });
        if version == 1 || !gains {
            table = ShrinkItTable::default();
        }
    }
    stream
}

#[derive(Default)]
struct ShrinkItTable {
    strings: Strings,
    /// The codes that were written since the table was empty, and the last of them.
    written: usize,
    last: Option<usize>,
}

impl ShrinkItTable {
    fn encode(&mut self, mut bytes: &[u8]) -> Vec<u8> {
        let mut bits = Bits::default();
        while let Some(&first) = bytes.first() {
            if 257 + self.written == 0xFFD {
                bits.low_first(256, 12);
                *self = ShrinkItTable::default();
            }
            self.strings.extend(self.last.map(|last| ((last, first), 256 + self.written)));
            let code = longest(&self.strings, first.into(), &mut bytes);
            bits.low_first(code, width(257 + self.written, 12));
            (self.written, self.last) = (self.written + 1, Some(code));
        }
        bits.low_bytes()
    }
}

/// The oldest LZW, in which a string's code is its slot in a hash table.
pub fn hashed(mut bytes: &[u8], is_quick: bool, is_crunch: bool) -> Vec<u8> {
    const NO_PREFIX: usize = 0xFFFF;
    let (mut bits, mut strings) = (Bits::default(), Strings::new());
    // The slots that are taken, each with the next in its chain of collisions.
    let mut chains: HashMap<usize, Option<usize>> = is_crunch.then_some((0, None)).into_iter().collect();
    let mut add = |strings: &mut Strings, prefix: usize, byte: u8| {
        let key = (prefix + usize::from(byte)) & 0xFFFF;
        let home = if is_quick { key * 15073 } else { (key | 0x800).pow(2) >> 6 } % 4096;
        let last =
            std::iter::successors(Some(home), |slot| chains.get(slot).copied().flatten()).last().unwrap();
        let mut slots = [home].into_iter().chain((0..4096).map(|step| (last + 101 + step) % 4096));
        if let Some(slot) =
            (chains.len() < 4096).then(|| slots.find(|slot| !chains.contains_key(slot)).unwrap())
        {
            chains.extend([(last, Some(slot)), (slot, None)]);
            strings.insert((prefix, byte), slot);
        }
    };
    (0..=255).for_each(|byte| add(&mut strings, NO_PREFIX, byte));
    while let Some(&first) = bytes.first() {
        let code = longest(&strings, strings[&(NO_PREFIX, first)], &mut bytes);
        bits.high_first(code, 12);
        bytes.first().into_iter().for_each(|&byte| add(&mut strings, code, byte));
    }
    bits.high_first(0, if is_crunch { 12 } else { 0 });
    bits.high_bytes()
}

/// Crunch 2, which gives the codes of unused strings to new ones once its table is full.
pub fn crunch(mut bytes: &[u8]) -> Vec<u8> {
    let mut table = CrunchTable::default();
    (0..=255).chain([0; 4]).for_each(|byte| table.add((0xFFF, byte)));
    table.is_used.fill(true);
    let (mut bits, mut written, mut waiting) = (Bits::default(), 0, None);
    while let Some(&first) = bytes.first() {
        let code = longest(&table.strings, first.into(), &mut bytes);
        bits.high_first(code, width(260 + written, 12));
        (table.is_used[code], written) = (true, written + 1);
        // The decoder learns of a string one code late, and must find the same codes unused.
        waiting.take().into_iter().for_each(|string| table.reassign(string));
        match bytes.first() {
            Some(&byte) if table.keys.len() < 4096 => table.add((code, byte)),
            next => waiting = next.map(|&byte| (code, byte)),
        }
    }
    bits.high_first(256, width(260 + written, 12));
    bits.high_bytes()
}

#[derive(Default)]
struct CrunchTable {
    strings: Strings,
    keys: Vec<(usize, u8)>,
    is_used: Vec<bool>,
    slots: HashMap<usize, usize>,
}

impl CrunchTable {
    fn probes((prefix, byte): (usize, u8)) -> impl Iterator<Item = usize> {
        let step = (prefix % 16 * 256 + ((prefix / 16) ^ usize::from(byte))) + 1;
        (1..).map(move |count| count * step % 5003)
    }

    fn add(&mut self, key: (usize, u8)) {
        let slot = Self::probes(key).find(|slot| !self.slots.contains_key(slot)).unwrap();
        self.slots.insert(slot, self.keys.len());
        if self.keys.len() >= 260 {
            self.strings.insert(key, self.keys.len());
        }
        self.keys.push(key);
        self.is_used.push(false);
    }

    fn reassign(&mut self, key: (usize, u8)) {
        let mut codes = Self::probes(key).map_while(|slot| self.slots.get(&slot).copied());
        if let Some(code) = codes.find(|&code| !self.is_used[code]) {
            self.strings.remove(&std::mem::replace(&mut self.keys[code], key));
            self.strings.insert(key, code);
        }
    }
}
