//! The fast path, which looks at all the bytes of a line at once.
//!
//! Nearly all of a document is plain text, strewn with soft spaces and soft hyphens. Deciding about
//! each byte in turn costs a mispredicted branch at every one of those. Here, vector comparisons
//! give a bit for each byte, and arithmetic on the bits says which bytes are dropped.
//!
//! Without this path and the [`shortcuts`](super::shortcuts) that are built on it, real documents take
//! half as long again to recognise and read. The `#[inline]` attributes of the reader gain a further tenth.

use relic_common::blob::Fields;

use super::codes::*;
use crate::model::Builder;
use crate::vectors::{LANES, Vector, any_of, bits, len_before, within};

/// The width of a screen. Longer lines take the slow path.
const BLOCK: usize = 80;
// A block is made of whole vectors. Its bytes, and the place after the last, each have a bit in a `u128`.
const _: () = assert!(BLOCK.is_multiple_of(LANES) && BLOCK < u128::BITS as usize);

/// Clears the high bits.
#[inline(always)]
fn masked(bytes: Vector) -> Vector {
    bytes & Vector::splat(!HIGH_BIT)
}

/// Picks all but printable ASCII and typed spaces, with or without the high bit.
#[inline(always)]
pub fn no_text(bytes: Vector) -> Vector {
    !within(masked(bytes), b' '..=b'~') | any_of(bytes, &[SOFT_SPACE])
}

/// Returns a bit for each byte of a block that passes the test.
#[inline(always)]
fn block_bits(block: &[u8; BLOCK], test: impl Fn(Vector) -> Vector) -> u128 {
    let (low, high) = block.as_chunks().0.split_at(u64::BITS as usize / LANES);
    u128::from(bits(low, &test)) | u128::from(bits(high, &test)) << u64::BITS
}

/// Returns the length of the text that the bytes open with, if that is less than a block.
#[inline(always)]
pub fn short_text_len(bytes: &[u8]) -> Option<usize> {
    let found = block_bits(bytes.first_chunk()?, no_text);
    (found != 0).then(|| found.trailing_zeros() as usize)
}

/// Returns the offset of the first control code that may end a line, or may open something that holds any
/// byte. If there is none, it returns the length.
#[inline(always)]
pub fn find_line_control(bytes: &[u8]) -> usize {
    len_before(bytes, |bytes| within(masked(bytes), LINE_FEED..=SEQUENCE))
}

/// Whether the first `len` bytes have a tab or, after their indent, three spaces in a row.
///
/// This test and the next are made for most paragraphs. Plain loops in their place make reading a tenth slower.
#[inline]
pub fn has_wide_gap(bytes: &[u8], len: usize) -> bool {
    let block = bytes.array(0);
    let spaces = block_bits(&block, |bytes| any_of(masked(bytes), b" "));
    let tabs = block_bits(&block, |bytes| any_of(bytes, &[TAB]));
    // Adding one clears the lowest run of set bits, which is the indent.
    let inner = spaces & (spaces + 1);
    len > BLOCK || (inner & inner >> 1 & inner >> 2 | tabs) & below(len) != 0
}

/// Whether the first `len` bytes have a soft space other than those of a margin.
#[inline]
pub fn has_inner_soft_space(bytes: &[u8], len: usize) -> bool {
    if len > BLOCK {
        return bytes[..len].contains(&SOFT_SPACE);
    }
    let soft = block_bits(&bytes.array(0), |bytes| any_of(bytes, &[SOFT_SPACE]));
    soft & (soft + 1) & below(len) != 0
}

/// Returns a mask of the bits for the first `len` bytes of a block.
fn below(len: usize) -> u128 {
    (1 << len) - 1
}

#[inline(always)]
fn masked_block(block: &[u8; BLOCK]) -> [u8; BLOCK] {
    block.map(|byte| byte & !HIGH_BIT)
}

/// Reads `len` bytes that are known to be text, and fewer than a block.
#[inline(always)]
pub fn read_short_text(bytes: &[u8], len: usize, builder: &mut Builder) {
    builder.ascii_block(&masked_block(&bytes.array(0)), len, &[]);
}

/// A stretch of prose, as far as the first print control. It leaves out soft spaces at either end, where their fate
/// depends on what lies beyond.
pub struct Stretch {
    block: [u8; BLOCK],
    pub len: usize,
    /// A bit for each space that is padding, and each soft hyphen.
    dropped: u128,
}

impl Stretch {
    /// Finds the stretch that `bytes` open with, within `limit` bytes. Returns `None` if it is empty, or
    /// fills a block.
    #[inline(always)]
    pub fn of(bytes: &[u8], limit: usize) -> Option<Stretch> {
        let block: [u8; BLOCK] = bytes.array(0);
        let equal_to = |byte| block_bits(&block, |bytes| any_of(bytes, &[byte]));
        let (soft, hard, hyphens) = (equal_to(SOFT_SPACE), equal_to(b' '), equal_to(SOFT_HYPHEN));
        let plain = block_bits(&block, |bytes| within(masked(bytes), b' '..=b'~')) | hyphens;
        let mut len = (plain.trailing_ones() as usize).min(limit);
        if len == 0 || len >= BLOCK || soft & 1 == 1 {
            return None;
        }
        while bytes[len - 1] == SOFT_SPACE {
            len -= 1;
        }

        // A gap keeps its typed spaces, or one soft space if it has none. Where it opens with a soft
        // space, that one stays, and the carry of a sum finds the first typed one to go in its place.
        let after_space = (soft | hard) << 1;
        let replaced = (soft + (soft & !after_space)) & hard;
        Some(Stretch { block, len, dropped: (soft & after_space | replaced | hyphens) & below(len) })
    }
}

/// Room to take the justification and the soft hyphens out of a stretch of prose.
pub struct ProseBuffer {
    /// These two are twice as long as needed, so that every copy between them can be of one size.
    masked: [u8; 2 * BLOCK],
    kept: [u8; 2 * BLOCK],
    /// The offsets of the soft hyphens in `kept`.
    hyphens: [u8; BLOCK],
}

impl ProseBuffer {
    pub fn new() -> Self {
        ProseBuffer { masked: [0; _], kept: [0; _], hyphens: [0; _] }
    }

    /// Reads the [`Stretch`] that `bytes` open with, if any, and says how long it was.
    #[inline(never)]
    pub fn read(&mut self, bytes: &[u8], limit: usize, builder: &mut Builder) -> usize {
        let Some(stretch) = Stretch::of(bytes, limit) else { return 0 };
        self.put(&stretch, builder);
        stretch.len
    }

    #[inline(always)]
    pub fn put(&mut self, stretch: &Stretch, builder: &mut Builder) {
        let (count, hyphens) = self.keep_all_but(&masked_block(&stretch.block), stretch.dropped);
        builder.ascii_block::<BLOCK>(&self.kept.array(0), stretch.len - count, &self.hyphens[..hyphens]);
    }

    /// Copies a block without the `dropped` bytes. Returns their number, and how many were soft hyphens.
    #[inline(always)]
    fn keep_all_but(&mut self, block: &[u8; BLOCK], mut dropped: u128) -> (usize, usize) {
        self.masked[..BLOCK].copy_from_slice(block);
        self.kept[..BLOCK].copy_from_slice(block);
        let (mut count, mut hyphens) = (0, 0);
        while dropped != 0 {
            let at = dropped.trailing_zeros() as usize;
            let to = at - count;
            self.kept[to..][..BLOCK].copy_from_slice(&self.masked[at + 1..][..BLOCK]);
            self.hyphens[hyphens] = to as u8;
            hyphens += usize::from(self.masked[at] == SOFT_HYPHEN);
            count += 1;
            dropped &= dropped - 1;
        }
        (count, hyphens)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// This checks every arrangement of eight letters, spaces and hyphens against the rule in plain words.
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
            assert_eq!(ProseBuffer::new().read(&line, line.len(), &mut builder), line.len());
            let document = builder.finish(crate::Format::WordStar);
            let paragraph = document.body.blocks().find_map(|block| block.paragraph()).unwrap();
            let found: Vec<u8> = paragraph.breaks().map(|(at, _)| at as u8).collect();
            assert_eq!((paragraph.text.as_bytes(), found), (&text[..], hyphens), "{line:02X?}");
        }
    }
}
