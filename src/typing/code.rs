//! Telling a line of a program, or of a drawing, from words.

use crate::blob::Fields;

const VECTOR: usize = 16;
/// So few bytes can be counted in a byte, and the compiler then counts a vector of them at once.
const JUDGED_BYTES: usize = 15 * VECTOR;
/// Prose about computers has a few symbols too, but not one character in so many.
const CHARACTERS_TO_A_SYMBOL: usize = 6;

/// A statement shows itself within so many semicolons and equals signs.
const MOST_MARKS: usize = 80;

/// So many commas with no space after them part the fields of a record.
const COMMAS_IN_RECORD: usize = 3;

/// Whether a line opens or closes as only statements and their comments do.
pub fn is_statement(text: &str) -> bool {
    const OPENINGS: [&str; 6] = [";", "#include", "#define", "/*", "//", "}"];
    let has_call =
        || text.as_bytes().windows(2).any(|pair| pair[0].is_ascii_alphanumeric() && pair[1] == b'(');
    let is_marked_at = |at: usize| match text.as_bytes().split_at(at) {
        // An assembler's comment.
        ([.., b'\t'] | [.., b' ', b' '], [b';', ..]) => true,
        ([target @ .., b':'], [b'=', ..]) => !target.trim_ascii_end().contains(&b' '),
        _ => false,
    };
    OPENINGS.iter().any(|opening| text.starts_with(opening))
        || text.ends_with('{')
        || text.ends_with(';') && (text.contains('=') || has_call())
        || memchr::memchr2_iter(b';', b'=', text.as_bytes()).take(MOST_MARKS).any(is_marked_at)
}

/// Whether a line, or the start of a paragraph, is mostly letters with few symbols.
pub fn is_words(text: &str) -> bool {
    let bytes = text.as_bytes().part(0, JUDGED_BYTES);
    // Counted in whole vectors, the last of them filled out with zeros.
    let mut filled = [0; JUDGED_BYTES];
    filled[..bytes.len()].copy_from_slice(bytes);
    let vectors = &filled.as_chunks().0[..bytes.len().div_ceil(VECTOR)];
    let letters = count(vectors, |byte| byte.is_ascii_alphabetic() | !byte.is_ascii());
    let shown = count(vectors, |byte| byte > b' ');
    let symbols = count(vectors, |byte| {
        b"=_{}\\|<>[]*$#+".iter().fold(false, |is_one, &symbol| is_one | (byte == symbol))
    });
    let is_record = || {
        let separators = bytes.windows(2).filter(|pair| pair[0] == b',' && pair[1] != b' ');
        count(vectors, |byte| byte == b',') >= COMMAS_IN_RECORD && separators.count() >= COMMAS_IN_RECORD
    };
    2 * letters > shown
        && symbols * CHARACTERS_TO_A_SYMBOL < shown
        && !is_record()
        && (text.is_ascii() || !text.contains(is_drawing))
}

#[inline(always)]
fn count(vectors: &[[u8; VECTOR]], is_wanted: impl Fn(u8) -> bool) -> usize {
    let add = |sums: [u8; VECTOR], vector: &[u8; VECTOR]| {
        std::array::from_fn(|lane| sums[lane].wrapping_add(is_wanted(vector[lane]).into()))
    };
    vectors.iter().fold([0; VECTOR], add).into_iter().fold(0, u8::wrapping_add).into()
}

/// Whether it is a part of a box, or a block of a picture.
pub fn is_drawing(character: char) -> bool {
    matches!(character, '\u{2500}'..='\u{259F}' | '\u{1FB00}'..='\u{1FBFF}')
}
