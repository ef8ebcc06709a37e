//! The fast path: looking at a line's bytes all at once.
//!
//! Nearly all of a document is plain text, strewn with soft spaces and soft hyphens. Deciding about
//! each byte in turn costs a mispredicted branch at every one of those. Here, vector comparisons
//! give a bit for each byte, and arithmetic on the bits says which bytes go.

use wide::u8x16;

use super::codes::*;
use crate::blob::Fields;
use crate::document::Builder;

/// The width of a screen. Longer lines take the slow path.
const BLOCK: usize = 80;

/// Picks the bytes that lie from `low` to `high` once their high bit is cleared.
#[inline(always)]
fn masked_within(bytes: u8x16, low: u8, high: u8) -> u8x16 {
    let masked = bytes & u8x16::splat(!HIGH_BIT);
    masked.max(u8x16::splat(low)).min(u8x16::splat(high)).simd_eq(masked)
}

/// A bit for each byte of a block that passes the test.
#[inline(always)]
fn block_bits(block: &[u8; BLOCK], test: impl Fn(u8x16) -> u8x16) -> u128 {
    let bits = |vectors: &[[u8; 16]]| {
        vectors
            .iter()
            .rev()
            .fold(0, |all, &vector| all << 16 | u64::from(test(u8x16::from_array(vector)).to_bitmask()))
    };
    let (low, high) = block.as_chunks().0.split_at(4);
    u128::from(bits(low)) | u128::from(bits(high)) << 64
}

/// The offset of the first control code that a line could end at or hide behind, or else the length.
#[inline]
pub fn find_line_control(bytes: &[u8]) -> usize {
    for start in (0..bytes.len()).step_by(BLOCK) {
        let found = block_bits(&bytes.array(start), |vector| masked_within(vector, LINE_FEED, SEQUENCE));
        if found != 0 {
            return start + found.trailing_zeros() as usize;
        }
    }
    bytes.len()
}

/// Whether the first `len` bytes have a tab or, after their indent, three spaces in a row.
#[inline]
pub fn has_wide_gap(bytes: &[u8], len: usize) -> bool {
    let block = bytes.array(0);
    let spaces = block_bits(&block, |vector| masked_within(vector, b' ', b' '));
    let tabs = block_bits(&block, |vector| vector.simd_eq(u8x16::splat(TAB)));
    let inner = spaces & (spaces + 1);
    len > BLOCK || (inner & inner >> 1 & inner >> 2 | tabs) & below(len) != 0
}

/// Whether the first `len` bytes have a soft space other than those of a margin.
#[inline]
pub fn has_inner_soft_space(bytes: &[u8], len: usize) -> bool {
    if len > BLOCK {
        return bytes[..len].contains(&SOFT_SPACE);
    }
    let soft = block_bits(&bytes.array(0), |vector| vector.simd_eq(u8x16::splat(SOFT_SPACE)));
    soft & (soft + 1) & below(len) != 0
}

/// The bits below this one. Shifting 128 bits is slower than looking them up.
fn below(bit: usize) -> u128 {
    static MASKS: [u128; BLOCK + 1] = {
        let (mut masks, mut bit) = ([0; BLOCK + 1], 0);
        while bit <= BLOCK {
            masks[bit] = (1 << bit) - 1;
            bit += 1;
        }
        masks
    };
    MASKS[bit]
}

/// Room to take the justification and the soft hyphens out of a stretch of prose.
pub struct Prose {
    /// Twice as long as needed, so that every copy out of it can be of one size.
    masked: [u8; 2 * BLOCK],
}

impl Prose {
    pub fn new() -> Self {
        Prose { masked: [0; 2 * BLOCK] }
    }

    /// Reads up to `limit` bytes, as far as the first print control, and says how many it took.
    /// It leaves soft spaces at either end, where their fate depends on what lies beyond.
    #[inline(always)]
    pub fn read(&mut self, bytes: &[u8], limit: usize, builder: &mut Builder) -> usize {
        let block: [u8; BLOCK] = bytes.array(0);
        let equal_to = |byte| block_bits(&block, |vector| vector.simd_eq(u8x16::splat(byte)));
        let (soft, hard, hyphens) = (equal_to(SOFT_SPACE), equal_to(b' '), equal_to(SOFT_HYPHEN));
        let plain = block_bits(&block, |vector| masked_within(vector, b' ', b'~')) | hyphens;
        let mut len = (plain.trailing_ones() as usize).min(limit);
        if len == 0 || len == BLOCK || soft & 1 == 1 {
            return 0;
        }
        while bytes[len - 1] == SOFT_SPACE {
            len -= 1;
        }

        // A gap keeps its typed spaces, or one soft space if it has none. Where it opens with a soft
        // space, that one stays, and the carry of a sum finds the first typed one to go in its place.
        let after_space = (soft | hard) << 1;
        let replaced = (soft + (soft & !after_space)) & hard;
        let mut dropped = (soft & after_space | replaced | hyphens) & below(len);

        for (masked, &vector) in self.masked.as_chunks_mut().0.iter_mut().zip(block.as_chunks().0) {
            *masked = (u8x16::from_array(vector) & u8x16::splat(!HIGH_BIT)).to_array();
        }
        builder.fill_ascii::<{ 2 * BLOCK }, BLOCK>(|text, hyphens| {
            text[..BLOCK].copy_from_slice(&self.masked[..BLOCK]);
            let (mut count, mut hyphen_count) = (0, 0);
            while dropped != 0 {
                let at = dropped.trailing_zeros() as usize;
                let to = at - count;
                text[to..to + BLOCK].copy_from_slice(&self.masked[at + 1..at + 1 + BLOCK]);
                hyphens[hyphen_count] = to as u8;
                hyphen_count += usize::from(self.masked[at] == SOFT_HYPHEN);
                count += 1;
                dropped &= dropped - 1;
            }
            (len - count, hyphen_count)
        });
        len
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every arrangement of up to eight letters, spaces and hyphens, against the rule in plain words.
    #[test]
    fn a_gap_keeps_its_typed_spaces_or_else_one() {
        for number in 0..4usize.pow(8) {
            let middle = (0..8)
                .map(|place| [b'a' | HIGH_BIT, b' ', SOFT_SPACE, SOFT_HYPHEN][number >> (2 * place) & 3]);
            let line: Vec<u8> = [b'<'].into_iter().chain(middle).chain([b'>']).collect();
            let (mut text, mut hyphens) = (Vec::new(), Vec::new());
            for run in line.chunk_by(|one, next| one & !HIGH_BIT == b' ' && next & !HIGH_BIT == b' ') {
                match run[0] {
                    SOFT_HYPHEN => hyphens.push(text.len() as u8),
                    b' ' | SOFT_SPACE => {
                        text.extend(vec![b' '; run.iter().filter(|&&byte| byte == b' ').count().max(1)])
                    }
                    byte => text.push(byte & !HIGH_BIT),
                }
            }
            let mut builder = Builder::new(0);
            assert_eq!(Prose::new().read(&line, line.len(), &mut builder), line.len());
            let document = builder.finish(crate::Format::WordStar);
            let paragraph = document.body.blocks().find_map(|block| block.paragraph()).unwrap();
            let found: Vec<u8> = paragraph.breaks().map(|(at, _)| at as u8).collect();
            assert_eq!((paragraph.text.as_bytes(), found), (&text[..], hyphens), "{line:02X?}");
        }
    }
}
