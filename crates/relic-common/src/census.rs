//! Counting bytes quickly, and comparing the counts. Recognition consists mostly of that.

/// Counts the bytes for which `wanted` holds. Summing in bytes lets the compiler use vectors.
pub fn count(bytes: &[u8], wanted: impl Fn(u8) -> bool) -> usize {
    let in_chunk = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(wanted(byte))).sum::<u8>();
    bytes.chunks(u8::MAX.into()).map(|chunk| usize::from(in_chunk(chunk))).sum()
}

/// Counts the places at which `wanted` holds for a byte of `bytes` and the byte of `next` beside it.
pub fn count_pairs(bytes: &[u8], next: &[u8], wanted: impl Fn(u8, u8) -> bool) -> usize {
    /// A chunk is a whole number of vectors, and its sum fits in a byte.
    const CHUNK: usize = 128;
    let in_chunk = |(bytes, next): (&[u8], &[u8])| {
        bytes.iter().zip(next).map(|(&byte, &next)| u8::from(wanted(byte, next))).sum::<u8>()
    };
    bytes.chunks(CHUNK).zip(next.chunks(CHUNK)).map(|chunks| usize::from(in_chunk(chunks))).sum()
}

/// Whether `part` is at most one in `many` of `whole`.
pub fn is_one_in(many: usize, part: usize, whole: usize) -> bool {
    part * many <= whole
}
