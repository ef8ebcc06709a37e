//! The LZW of crunch 2.
//!
//! Codes have 9 to 12 bits, highest first, and are given out in order. Once all are taken, a new
//! string takes the code of one that was never used. Which one depends on where the strings lie in
//! the encoder's hash table, so the decoder keeps the same table.

use super::bits::HighFirst;
use super::output::{Decoded, Output, Span, Stop};

const END: usize = 256;
const CLEAR: usize = 257;
/// These two codes are reserved, and are skipped.
const IGNORED: [usize; 2] = [258, 259];
const FIRST_BITS: u32 = 9;
const MOST_BITS: u32 = 12;
const CODES: usize = 1 << MOST_BITS;
/// The size of the hash table, a prime.
const SLOTS: usize = 5003;
/// The prefix of a single byte, and of the four special codes.
const NO_PREFIX: usize = 0xFFF;
const EMPTY: u16 = u16::MAX;
// A search of the hash table ends only because some slot is always empty.
const _: () = assert!(CODES < SLOTS && CODES <= EMPTY as usize);

#[derive(Clone)]
struct Table {
    strings: Vec<Span>,
    /// Whether each code has been read, or is otherwise not to be given to a new string.
    is_kept: [bool; CODES],
    slots: [u16; SLOTS],
}

/// Returns the slots in which a string is looked for, in order. Every slot comes once before any repeats.
fn probes(prefix: usize, byte: u8) -> impl Iterator<Item = usize> {
    let step = ((prefix & 0x0F) << 8 | prefix >> 4 ^ usize::from(byte)) + 1;
    std::iter::successors(Some(step), move |slot| Some((slot + step) % SLOTS))
}

impl Table {
    fn new() -> Table {
        let mut table = Table { strings: Vec::new(), is_kept: [false; _], slots: [EMPTY; _] };
        (0..=u8::MAX).for_each(|byte| table.add(NO_PREFIX, byte, Span::of_byte(byte.into())));
        (END..=IGNORED[1]).for_each(|_| table.add(NO_PREFIX, 0, Span::default()));
        table.is_kept[..table.strings.len()].fill(true);
        table
    }

    /// Returns the width of the next code. The width grows one code earlier than it would have to.
    fn width(&self) -> u32 {
        ((self.strings.len() + 1).ilog2() + 1).clamp(FIRST_BITS, MOST_BITS)
    }

    fn add(&mut self, prefix: usize, byte: u8, string: Span) {
        if let Some(slot) = probes(prefix, byte).find(|&slot| self.slots[slot] == EMPTY) {
            self.slots[slot] = self.strings.len() as u16;
        }
        self.strings.push(string);
    }

    /// Gives a new string the code of one that was never used, once the table is full.
    fn reassign(&mut self, prefix: usize, byte: u8, string: Span) {
        let codes = probes(prefix, byte).map(|slot| self.slots[slot]).take_while(|&code| code != EMPTY);
        if let Some(code) = codes.map(usize::from).find(|&code| !self.is_kept[code]) {
            self.strings[code] = string;
        }
    }
}

/// Decodes a stream of crunch 2. The result still has to go through [`runs`](super::runs).
pub fn decode(input: &[u8], limit: usize) -> Decoded {
    let fresh = Table::new();
    let (mut table, mut output) = (fresh.clone(), Output::with_alphabet(limit));
    let mut bits = HighFirst::new(input);
    let mut previous: Option<(usize, Span)> = None;
    let stop = loop {
        let code = match bits.take(table.width()) {
            None => break Stop::Exhausted,
            Some(END) => break Stop::Mark { used: bits.used() },
            Some(CLEAR) => {
                if previous.take().is_some() {
                    table.clone_from(&fresh);
                }
                continue;
            }
            Some(code) if IGNORED.contains(&code) => continue,
            Some(code) => code,
        };
        table.is_kept[code] = true;
        if let Some((prefix, before)) = previous {
            // A code that is not known yet is the one being defined. Its string starts with the same byte
            // as the previous string.
            let first_byte = output.first_byte(table.strings.get(code).copied().unwrap_or(before));
            if table.strings.len() < CODES {
                table.add(prefix, first_byte, before.and_next_byte());
            } else {
                table.reassign(prefix, first_byte, before.and_next_byte());
            }
        }
        let Some(&string) = table.strings.get(code) else { break Stop::Invalid };
        previous = Some((code, output.repeat(string)));
        if output.is_past_limit() {
            break Stop::Limit;
        }
    };
    output.finish(stop)
}
