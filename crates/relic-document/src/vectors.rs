//! Looking at sixteen bytes at a time, which is how readers and writers get through most of a text.
//!
//! Most of what is searched here is a line or less. For that, a call to `memchr` costs more than the
//! search, and a loop over bytes ends in a mispredicted branch. With such loops in place of these
//! searches, real documents take longer to convert to text: WordStar by 13%, and AppleWorks and LocoScript
//! by a quarter. Each function must be inlined for its test to become a few vector instructions.

use std::ops::{Range, RangeInclusive};

use wide::u8x16;

pub(crate) const LANES: usize = 16;

/// Sixteen bytes. A test of them gives another, with all bits set in each byte that passes.
pub(crate) type Vector = u8x16;

#[inline(always)]
pub(crate) fn within(bytes: Vector, range: RangeInclusive<u8>) -> Vector {
    let above_start = bytes - Vector::splat(*range.start());
    above_start.min(Vector::splat(range.end() - range.start())).simd_eq(above_start)
}

#[inline(always)]
pub(crate) fn any_of<const N: usize>(bytes: Vector, wanted: &[u8; N]) -> Vector {
    wanted.iter().fold(Vector::ZERO, |found, &byte| found | bytes.simd_eq(Vector::splat(byte)))
}

/// Returns the offset of the first byte that passes the test, or else the length. Only the high bit of each
/// result counts.
#[inline(always)]
pub(crate) fn len_before(bytes: &[u8], test: impl Fn(Vector) -> Vector) -> usize {
    let first_in = |vector: Vector| (test(vector).to_bitmask() | 1 << LANES).trailing_zeros() as usize;
    let Some(&last) = bytes.last_chunk() else { return first_in(padded(bytes)).min(bytes.len()) };
    for (index, &vector) in bytes.as_chunks().0.iter().enumerate() {
        if test(Vector::from_array(vector)).to_bitmask() != 0 {
            return LANES * index + first_in(Vector::from_array(vector));
        }
    }
    // The last vector overlaps the one before it.
    bytes.len() - LANES + first_in(Vector::from_array(last))
}

/// Returns the offset of the first byte that passes the test.
#[inline(always)]
pub(crate) fn find(bytes: &[u8], test: impl Fn(Vector) -> Vector) -> Option<usize> {
    Some(len_before(bytes, test)).filter(|&at| at < bytes.len())
}

/// Returns the offset of the first byte that is one of those `wanted`.
#[inline(always)]
pub(crate) fn find_any<const N: usize>(text: &str, wanted: &[u8; N]) -> Option<usize> {
    find(text.as_bytes(), |bytes| any_of(bytes, wanted))
}

/// Counts the bytes at the start that lie in `range`.
#[inline(always)]
pub(crate) fn len_within(bytes: &[u8], range: RangeInclusive<u8>) -> usize {
    len_before(bytes, |bytes| !within(bytes, range.clone()))
}

/// Returns the printable ASCII that `bytes` start with.
#[inline]
pub(crate) fn printable_start(bytes: &[u8]) -> &[u8] {
    &bytes[..len_within(bytes, b' '..=b'~')]
}

/// Returns a bit for each byte that passes the test, with the first byte lowest. There may be up to four
/// vectors.
#[inline(always)]
pub(crate) fn bits(vectors: &[[u8; LANES]], test: impl Fn(Vector) -> Vector) -> u64 {
    assert!(vectors.len() * LANES <= u64::BITS as usize);
    let each = vectors.iter().rev().map(|&vector| test(Vector::from_array(vector)).to_bitmask());
    each.fold(0, |all, bits| all << LANES | u64::from(bits))
}

/// Counts the bytes that pass a test, which zero must fail. There may be up to 255 bytes.
#[inline(always)]
pub(crate) fn count_in_line(bytes: &[u8], test: impl Fn(Vector) -> Vector) -> usize {
    assert!(bytes.len() <= u8::MAX.into());
    debug_assert!(test(Vector::ZERO) == Vector::ZERO);
    let (vectors, rest) = bytes.as_chunks();
    // The test gives -1 for each byte that passes.
    let sums =
        vectors.iter().fold(test(padded(rest)), |sums, &vector| sums + test(Vector::from_array(vector)));
    sums.to_array().into_iter().fold(0, u8::wrapping_add).wrapping_neg().into()
}

/// Makes a vector of up to [`LANES`] bytes, followed by zeros. It uses two loads that overlap.
#[inline(always)]
pub(crate) fn padded(bytes: &[u8]) -> Vector {
    assert!(bytes.len() <= LANES);
    let bits = 8 * bytes.len();
    let (low, high) = if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        (u64::from_le_bytes(first), u64::from_le_bytes(last).unbounded_shr((128 - bits) as u32))
    } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        (u64::from(u32::from_le_bytes(first)) | u64::from(u32::from_le_bytes(last)) << (bits - 32), 0)
    } else {
        (bytes.iter().rev().fold(0, |low, &byte| low << 8 | u64::from(byte)), 0)
    };
    Vector::from_array((u128::from(high) << 64 | u128::from(low)).to_le_bytes())
}

/// Each stretch of white space that has a tab, or at least `NARROWEST` spaces.
#[inline(always)]
pub(crate) fn gaps<const NARROWEST: usize>(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let (before, after) = text.split_at(find_gap::<NARROWEST>(text.as_bytes(), end)?);
        end = text.len() - after.trim_ascii_start().len();
        Some(before.trim_ascii_end().len()..end)
    })
}

/// The offset of the first tab, or the first of `NARROWEST` spaces, from `at` on.
#[inline(always)]
fn find_gap<const NARROWEST: usize>(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        let whole = bytes[at..].first_chunk();
        let vector = whole.map_or_else(|| padded(&bytes[at..]), |&vector| Vector::from_array(vector));
        let (spaces, tabs) = (any_of(vector, b" ").to_bitmask(), any_of(vector, b"\t").to_bitmask());
        let found = (1..NARROWEST).fold(spaces, |found, shift| found & spaces >> shift) | tabs;
        if found != 0 || whole.is_none() {
            return (found != 0).then(|| at + found.trailing_zeros() as usize);
        }
        // The vectors overlap, so that none cuts a gap short.
        at += LANES + 1 - NARROWEST;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_byte_is_found_at_every_offset_of_every_length() {
        for len in 0..3 * LANES {
            let text = "a".repeat(len);
            assert_eq!((find_any(&text, b"\0<"), len_within(text.as_bytes(), b'a'..=b'z')), (None, len));
            for at in 0..len {
                let text = [&text[..at], "<", &"<a".repeat(len)[..len - at - 1]].concat();
                assert_eq!(
                    (find_any(&text, b"\0<"), len_within(text.as_bytes(), b'a'..=b'z')),
                    (Some(at), at)
                );
            }
        }
    }

    #[test]
    fn a_line_of_any_length_is_counted() {
        for len in 0..=usize::from(u8::MAX) {
            let line = &b"ab".repeat(len)[..len];
            assert_eq!(count_in_line(line, |bytes| any_of(bytes, b"a")), len.div_ceil(2));
            assert_eq!(count_in_line(line, |bytes| any_of(bytes, b"ab")), len);
        }
    }

    #[test]
    fn a_gap_is_found_whole_at_every_offset() {
        for at in 1..3 * LANES {
            for (gap, is_wide) in [("  ", false), ("   ", true), (" \t", true)] {
                let (text, range) = (format!("{}{gap}b c", "a".repeat(at)), at..at + gap.len());
                assert!(gaps::<2>(&text).eq(Some(range.clone())));
                assert!(gaps::<3>(&text).eq(is_wide.then_some(range)));
            }
        }
    }

    #[test]
    fn padding_keeps_each_byte_in_its_place() {
        for len in 0..=LANES as u8 {
            let expected: [u8; LANES] =
                std::array::from_fn(|at| if at < len.into() { at as u8 + 1 } else { 0 });
            assert_eq!(padded(&Vec::from_iter(1..=len)).to_array(), expected);
        }
    }
}
