//! The oldest LZW: ARC's methods 5 to 7, and crunch 1.
//!
//! Codes have 12 bits, highest first. They are not given out in order: a string's code is the slot
//! that it got in the encoder's hash table. So the decoder has to fill a table in just the same way.

use super::bits::HighFirst;
use super::output::{Decoded, Output, Span, Stop};

const CODE_BITS: u32 = 12;
const SLOTS: usize = 1 << CODE_BITS;
/// The prefix of a single byte.
const NO_PREFIX: u16 = 0xFFFF;
/// How far from the end of a chain of collisions the search for a free slot starts.
const PROBE_DISTANCE: usize = 101;
const CRUNCH_END: usize = 0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// ARC's methods 5 and 6.
    Arc,
    /// ARC's method 7, which has a quicker hash.
    QuickArc,
    /// Crunch 1, which reserves slot 0 to mark the end.
    Crunch,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    string: Option<Span>,
    /// The slot of the next string that collided with this one.
    next: Option<u16>,
}

struct Table {
    dialect: Dialect,
    slots: Vec<Slot>,
    free: usize,
}

impl Table {
    fn new(dialect: Dialect) -> Table {
        let mut table = Table { dialect, slots: vec![Slot::default(); SLOTS], free: SLOTS };
        if dialect == Dialect::Crunch {
            table.slots[CRUNCH_END].string = Some(Span::default());
            table.free -= 1;
        }
        (0..=u8::MAX).for_each(|byte| table.add(NO_PREFIX, byte, Span::of_byte(byte.into())));
        table
    }

    fn hash(&self, prefix: u16, byte: u8) -> usize {
        let key = usize::from(prefix.wrapping_add(byte.into()));
        match self.dialect {
            Dialect::QuickArc => key * 15073 % SLOTS,
            // This hash takes the middle bits of the key's square.
            Dialect::Arc | Dialect::Crunch => ((key | 0x800).pow(2) >> 6) % SLOTS,
        }
    }

    fn add(&mut self, prefix: u16, byte: u8, string: Span) {
        if self.free == 0 {
            return;
        }
        let mut slot = self.hash(prefix, byte);
        if self.slots[slot].string.is_some() {
            while let Some(next) = self.slots[slot].next {
                slot = next.into();
            }
            let last = slot;
            slot = (last + PROBE_DISTANCE) % SLOTS;
            while self.slots[slot].string.is_some() {
                slot = (slot + 1) % SLOTS;
            }
            self.slots[last].next = Some(slot as u16);
        }
        self.slots[slot].string = Some(string);
        self.free -= 1;
    }
}

pub fn decode(input: &[u8], dialect: Dialect, limit: usize) -> Decoded {
    let (mut table, mut output) = (Table::new(dialect), Output::with_alphabet(limit));
    let mut bits = HighFirst::new(input);
    let mut previous: Option<(u16, Span)> = None;
    let stop = loop {
        let Some(code) = bits.take(CODE_BITS) else { break Stop::Exhausted };
        if dialect == Dialect::Crunch && code == CRUNCH_END {
            break Stop::Mark { used: bits.used() };
        }
        if let Some((prefix, before)) = previous {
            // A code that is not known yet is the one being defined. Its string starts with the same byte
            // as the previous string.
            let first_byte = output.first_byte(table.slots[code].string.unwrap_or(before));
            table.add(prefix, first_byte, before.and_next_byte());
        }
        let Some(string) = table.slots[code].string else { break Stop::Invalid };
        previous = Some((code as u16, output.repeat(string)));
        if output.is_past_limit() {
            break Stop::Limit;
        }
    };
    output.finish(stop)
}
