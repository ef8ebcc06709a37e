//! Looking at sixteen bytes at a time, which is how readers and writers get through most of a text.

use std::ops::RangeInclusive;

use wide::u8x16;

/// How many bytes at the start lie in `range`. Readers spend much of their time here.
#[inline]
pub(crate) fn len_within(bytes: &[u8], range: RangeInclusive<u8>) -> usize {
    const STEP: usize = 16;
    let in_vector = |&vector: &[u8; STEP]| {
        let vector = u8x16::from_array(vector);
        let within = vector.max(u8x16::splat(*range.start())).min(u8x16::splat(*range.end())).simd_eq(vector);
        within.to_bitmask().trailing_ones() as usize
    };
    for (index, len) in bytes.as_chunks().0.iter().map(in_vector).enumerate() {
        if len < STEP {
            return STEP * index + len;
        }
    }
    match bytes.last_chunk() {
        // It overlaps the last that was looked at.
        Some(last) => bytes.len() - STEP + in_vector(last),
        None => bytes.iter().take_while(|byte| range.contains(byte)).count(),
    }
}

/// The printable ASCII that `bytes` start with.
#[inline]
pub(crate) fn printable_start(bytes: &[u8]) -> &[u8] {
    &bytes[..len_within(bytes, b' '..=b'~')]
}
