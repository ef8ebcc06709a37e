//! Counting kinds of byte, which is most of what weighing a file comes to.

/// How many bytes are wanted ones. Summing in bytes lets the compiler use vectors.
pub fn count(bytes: &[u8], wanted: impl Fn(u8) -> bool) -> usize {
    let in_chunk = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(wanted(byte))).sum::<u8>();
    bytes.chunks(u8::MAX.into()).map(|chunk| usize::from(in_chunk(chunk))).sum()
}

/// Whether `part` is at most one in `many` of `whole`.
pub fn is_one_in(many: usize, part: usize, whole: usize) -> bool {
    part * many <= whole
}
