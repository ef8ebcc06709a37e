//! Telling a line of a program, or of a drawing, from words.

/// Prose about computers has a few symbols too, but not one character in so many.
const CHARACTERS_TO_A_SYMBOL: usize = 6;

/// So many commas with no space after them part the fields of a record.
const COMMAS_IN_RECORD: usize = 3;

/// Whether a line opens or closes as only statements and their comments do.
pub fn is_statement(text: &str) -> bool {
    const OPENINGS: [&str; 6] = [";", "#include", "#define", "/*", "//", "}"];
    let has_call =
        || text.as_bytes().windows(2).any(|pair| pair[0].is_ascii_alphanumeric() && pair[1] == b'(');
    OPENINGS.iter().any(|opening| text.starts_with(opening))
        || text.ends_with('{')
        || text.ends_with(';') && (text.contains('=') || has_call())
        || text.split_once(":=").is_some_and(|(target, _)| !target.trim_end().contains(' '))
        // An assembler's comment.
        || text.contains("\t;")
        || text.contains("  ;")
}

/// Whether a line, or the start of a paragraph, is mostly letters with few symbols.
pub fn is_words(text: &str) -> bool {
    // So few bytes can be counted in a byte, and the compiler then counts many at once.
    let bytes = &text.as_bytes()[..text.len().min(u8::MAX.into())];
    let letters = count(bytes, |byte| byte.is_ascii_alphabetic() | !byte.is_ascii());
    let shown = count(bytes, |byte| byte > b' ');
    let symbols = count(bytes, |byte| {
        b"=_{}\\|<>[]*$#+".iter().fold(false, |is_one, &symbol| is_one | (byte == symbol))
    });
    let is_record = || {
        let separators = bytes.windows(2).filter(|pair| pair[0] == b',' && pair[1] != b' ');
        count(bytes, |byte| byte == b',') >= COMMAS_IN_RECORD && separators.count() >= COMMAS_IN_RECORD
    };
    2 * letters > shown
        && symbols * CHARACTERS_TO_A_SYMBOL < shown
        && !is_record()
        && (text.is_ascii() || !text.contains(is_drawing))
}

#[inline(always)]
fn count(bytes: &[u8], is_wanted: impl Fn(u8) -> bool) -> usize {
    bytes.iter().fold(0u8, |count, &byte| count.wrapping_add(is_wanted(byte).into())).into()
}

/// Whether it is a part of a box, or a block of a picture.
pub fn is_drawing(character: char) -> bool {
    matches!(character, '\u{2500}'..='\u{259F}' | '\u{1FB00}'..='\u{1FBFF}')
}
