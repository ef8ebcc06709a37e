//! Reads a stream of bits, starting from either end of each byte.

use relic_common::blob::Fields;

/// Takes the highest bit of each byte first.
pub type HighFirst<'a> = Bits<'a, true>;
/// Takes the lowest bit of each byte first.
pub type LowFirst<'a> = Bits<'a, false>;

pub struct Bits<'a, const HIGH_FIRST: bool> {
    bytes: &'a [u8],
    /// The number of bits that have been read.
    position: usize,
}

impl<'a, const HIGH_FIRST: bool> Bits<'a, HIGH_FIRST> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Bits { bytes, position: 0 }
    }

    /// Returns at least the next 57 bits, without consuming them. The first is the word's highest bit for
    /// [`HighFirst`], and its lowest for [`LowFirst`]. Bits past the end of the input are zeros.
    pub fn peek(&self) -> u64 {
        let (word, offset) = (self.bytes.array(self.position / 8), self.position % 8);
        if HIGH_FIRST { u64::from_be_bytes(word) << offset } else { u64::from_le_bytes(word) >> offset }
    }

    /// Consumes `count` bits, or returns `None` if the input ends first.
    pub fn skip(&mut self, count: u32) -> Option<()> {
        self.position += count as usize;
        (self.position <= 8 * self.bytes.len()).then_some(())
    }

    /// Reads a number of 1 to 32 bits.
    pub fn take(&mut self, count: u32) -> Option<usize> {
        debug_assert!((1..=32).contains(&count));
        let value = if HIGH_FIRST { self.peek() >> (64 - count) } else { self.peek() & ((1 << count) - 1) };
        self.skip(count).map(|()| value as usize)
    }

    /// How many bytes have been read, in whole or in part.
    pub fn used(&self) -> usize {
        self.position.div_ceil(8).min(self.bytes.len())
    }
}
