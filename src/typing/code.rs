//! Telling a line of a program, or of a drawing, from words.

use crate::blob::Fields;
use crate::vectors::{any_of, count_in_line, is_ascii, within};

/// Three lines of a screen show what a paragraph is made of.
const JUDGED_BYTES: usize = 3 * 80;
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
    let letters = count_in_line(bytes, |bytes| {
        within(bytes, b'a'..=b'z') | within(bytes, b'A'..=b'Z') | within(bytes, 0x80..=u8::MAX)
    });
    let shown = count_in_line(bytes, |bytes| within(bytes, b'!'..=u8::MAX));
    let symbols = count_in_line(bytes, |bytes| any_of(bytes, b"=_{}\\|<>[]*$#+"));
    let is_record = || {
        let separators = bytes.windows(2).filter(|pair| pair[0] == b',' && pair[1] != b' ');
        count_in_line(bytes, |bytes| any_of(bytes, b",")) >= COMMAS_IN_RECORD
            && separators.count() >= COMMAS_IN_RECORD
    };
    2 * letters > shown
        && symbols * CHARACTERS_TO_A_SYMBOL < shown
        && !is_record()
        && (is_ascii(text) || !text.contains(is_drawing))
}

/// Whether it is a part of a box, or a block of a picture.
pub fn is_drawing(character: char) -> bool {
    matches!(character, '\u{2500}'..='\u{259F}' | '\u{1FB00}'..='\u{1FBFF}')
}
