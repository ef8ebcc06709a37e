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

/// Whether a line is mostly letters, with few symbols.
pub fn is_words(text: &str) -> bool {
    let (mut letters, mut symbols, mut others) = (0, 0, 0);
    for character in text.chars() {
        match character {
            ' ' | '\t' => {}
            '=' | '_' | '{' | '}' | '\\' | '|' | '<' | '>' | '[' | ']' | '*' | '$' | '#' | '+' => {
                symbols += 1
            }
            _ if character.is_alphabetic() => letters += 1,
            _ if is_drawing(character) => return false,
            _ => others += 1,
        }
    }
    let is_separator = |pair: &&[u8]| pair[0] == b',' && pair[1] != b' ';
    let is_record = text.as_bytes().windows(2).filter(is_separator).count() >= COMMAS_IN_RECORD;
    !is_record && letters > symbols + others && symbols * CHARACTERS_TO_A_SYMBOL < letters + symbols + others
}

/// Whether it is a part of a box, or a block of a picture.
pub fn is_drawing(character: char) -> bool {
    matches!(character, '\u{2500}'..='\u{259F}' | '\u{1FB00}'..='\u{1FBFF}')
}
