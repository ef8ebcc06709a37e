//! LZW with its codes in order: Unix `compress`, ARC from method 8, ShrinkIt and early Teledisk.
//!
//! Each code stands for a string. The first 256 are the single bytes, and every code that is read
//! defines one more: the string before it, and the first byte of its own. Codes get wider as they
//! get more. The dialects differ in just when, and in how they start afresh.

use super::bits::LowFirst;
use super::output::{Decoded, Output, Span, Stop};

const CLEAR: usize = 256;
/// `compress` writes this many codes at once.
const GROUP: usize = 8;

/// One variety of LZW. Every variety here packs its codes with the lowest bit first.
#[derive(Clone, Copy)]
pub struct Dialect {
    /// The width of the first codes, in bits.
    pub first_bits: u32,
    /// The greatest width of a code, which is at most 16 bits.
    pub most_bits: u32,
    /// Whether code 256 empties the table. Otherwise it is the first to be defined.
    pub has_clear: bool,
    /// Whether codes get wider one code before they need to.
    pub widens_early: bool,
    /// Whether a change of width wastes the rest of a group of codes.
    pub is_grouped: bool,
}

impl Dialect {
    /// The dialect of `compress` 4.0, which ARC borrowed.
    pub const fn compress(most_bits: u32) -> Dialect {
        Dialect { first_bits: 9, most_bits, has_clear: true, widens_early: false, is_grouped: true }
    }

    /// The dialect whose codes have one width and no special values. Teledisk 1 uses it with 12 bits.
    pub const fn fixed(bits: u32) -> Dialect {
        Dialect {
            first_bits: bits,
            most_bits: bits,
            has_clear: false,
            widens_early: false,
            is_grouped: false,
        }
    }
}

/// Decodes until the input runs out.
pub fn decode(input: &[u8], dialect: Dialect, limit: usize) -> Decoded {
    let mut decoder = Decoder::new(dialect, limit);
    let stop = decoder.run(&mut LowFirst::new(input), usize::MAX).err().unwrap_or(Stop::Limit);
    decoder.output.finish(stop)
}

/// Decodes a stream of Unix `compress`, which starts with its signature.
pub fn decode_compress(input: &[u8], limit: usize) -> Decoded {
    match compress_dialect(input) {
        Some(dialect) => decode(&input[3..], dialect, limit),
        None => Decoded::invalid(),
    }
}

/// Returns the dialect that the first three bytes of a `compress` stream state.
pub fn compress_dialect(input: &[u8]) -> Option<Dialect> {
    const HAS_CLEAR: u8 = 0x80;
    let &[0x1F, 0x9D, flags, ..] = input else { return None };
    let bits = u32::from(flags & !HAS_CLEAR);
    (9..=16).contains(&bits).then(|| Dialect { has_clear: flags & HAS_CLEAR != 0, ..Dialect::compress(bits) })
}

/// A decoder that keeps its table from one piece of input to the next.
pub(super) struct Decoder {
    dialect: Dialect,
    strings: Vec<Span>,
    previous: Option<Span>,
    width: u32,
    pub output: Output,
}

impl Decoder {
    pub fn new(dialect: Dialect, limit: usize) -> Decoder {
        assert!(dialect.first_bits <= dialect.most_bits && dialect.most_bits <= 16);
        let mut strings = Vec::with_capacity(1 << dialect.most_bits);
        strings.extend((0..CLEAR).map(Span::of_byte));
        strings.extend(dialect.has_clear.then(Span::default));
        let output = Output::with_alphabet(limit);
        Decoder { dialect, strings, previous: None, width: dialect.first_bits, output }
    }

    pub fn clear(&mut self) {
        self.strings.truncate(CLEAR + usize::from(self.dialect.has_clear));
        (self.previous, self.width) = (None, self.dialect.first_bits);
    }

    /// Decodes until the output's end is at `end` or past it.
    pub fn run(&mut self, bits: &mut LowFirst, end: usize) -> Result<(), Stop> {
        let Dialect { most_bits, has_clear, widens_early, is_grouped, .. } = self.dialect;
        let mut codes_read = 0_usize;
        while self.output.end() < end {
            let width = self.width;
            let code = bits.take(width).ok_or(Stop::Exhausted)?;
            codes_read += 1;
            if has_clear && code == CLEAR {
                self.clear();
            } else {
                self.expand(code)?;
                if width == most_bits || self.strings.len() + usize::from(widens_early) < 1 << width {
                    continue;
                }
                self.width += 1;
            }
            if is_grouped {
                let wasted = codes_read.next_multiple_of(GROUP) - std::mem::take(&mut codes_read);
                bits.skip(wasted as u32 * width).ok_or(Stop::Exhausted)?;
            }
        }
        Ok(())
    }

    fn expand(&mut self, code: usize) -> Result<(), Stop> {
        // The new string is defined first, because `code` may be the very code that it gets.
        if let Some(previous) = self.previous.filter(|_| self.strings.len() < 1 << self.dialect.most_bits) {
            self.strings.push(previous.and_next_byte());
        }
        let string = *self.strings.get(code).ok_or(Stop::Invalid)?;
        self.previous = Some(self.output.repeat(string));
        if self.output.is_past_limit() { Err(Stop::Limit) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `a`, `b`, `ab`, and then `aba` by the code that it defines itself.
    const CODES: [u8; 6] = [0x61, 0x20, 0x06, 0x00, 0x21, 0x10];

    #[test]
    fn a_code_may_be_used_as_it_is_defined() {
        let decoded = decode(&CODES, Dialect::fixed(12), 99);
        assert_eq!((&decoded.bytes[..], decoded.stop), (&b"abababa"[..], Stop::Exhausted));
    }

    #[test]
    fn it_stops_at_the_limit_and_at_an_undefined_code() {
        let decoded = decode(&CODES, Dialect::fixed(12), 5);
        assert_eq!((&decoded.bytes[..], decoded.stop), (&b"ababa"[..], Stop::Limit));
        let decoded = decode(&[0x61, 0x10, 0x10], Dialect::fixed(12), 99);
        assert_eq!((&decoded.bytes[..], decoded.stop), (&b"a"[..], Stop::Invalid));
    }
}
