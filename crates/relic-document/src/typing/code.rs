//! Telling a program, or a drawing, from words.

use relic_common::blob::Fields;

use super::line::first_word;
use crate::vectors::{any_of, count_in_line, find_any, within};

/// Three lines of a screen show what a paragraph is made of.
const JUDGED_BYTES: usize = 3 * 80;

/// Whether a file is named as the source of a program is.
pub fn has_source_name(name: &str) -> bool {
    const EXTENSIONS: &str =
        "a86 ada alg asm bas c cbl cob cpp def f f77 for h inc lib mac mod pas pkg pli plm rat src sub z80";
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    EXTENSIONS.split(' ').any(|known| known.eq_ignore_ascii_case(extension))
}

/// Whether a line opens or closes as only statements and their comments do.
pub fn is_statement(text: &str) -> bool {
    let bytes = text.as_bytes();
    let has_call = || bytes.windows(2).any(|pair| pair[0].is_ascii_alphanumeric() && pair[1] == b'(');
    let is_marked_at = |at: usize| match bytes.split_at(at) {
        // An assembler's comment, and an assignment.
        ([] | [.., b'\t'] | [.., b' ', b' '], [b';', ..]) | ([.., b' '], [b';', b'!'..=b'~', ..]) => true,
        ([target @ .., b':'], [b'=', ..]) => target.trim_ascii_end().len() <= first_word(text).len(),
        _ => false,
    };
    ["#include", "#define", "/*", "(*", "//", "}"].iter().any(|opening| text.starts_with(opening))
        || ["{", " *)", "*/"].iter().any(|ending| text.ends_with(ending))
        || text.ends_with(';') && (text.contains('=') || has_call())
        || find_any(text, b";=").is_some_and(is_marked_at)
}

/// Whether a line, or the start of a paragraph, is mostly letters, and is no record or drawing.
pub fn is_words(text: &str) -> bool {
    /// Prose about computers has a few symbols too, but not one character in so many.
    const CHARACTERS_TO_A_SYMBOL: usize = 6;
    /// So many commas with no space after them part the fields of a record.
    const COMMAS_IN_RECORD: usize = 3;
    let bytes = text.as_bytes().part(0, JUDGED_BYTES);
    // Nearly all prose is small letters and spaces, and needs no closer look.
    if 8 * count_in_line(bytes, |b| within(b, b'a'..=b'z') | any_of(b, b" ")) > 7 * bytes.len() {
        return true;
    }
    let letters =
        count_in_line(bytes, |b| within(b, b'a'..=b'z') | within(b, b'A'..=b'Z') | within(b, 0x80..=0xFF));
    let shown = count_in_line(bytes, |bytes| within(bytes, b'!'..=u8::MAX));
    let symbols = count_in_line(bytes, |bytes| any_of(bytes, b"=_{}\\|<>[]*$#+"));
    let is_record = count_in_line(bytes, |bytes| any_of(bytes, b",")) >= COMMAS_IN_RECORD
        && bytes.windows(2).filter(|pair| pair[0] == b',' && pair[1] != b' ').count() >= COMMAS_IN_RECORD;
    2 * letters > shown && symbols * CHARACTERS_TO_A_SYMBOL < shown && !is_record && !has_drawing(text)
}

/// Whether a line has a part of a box, or a block of a picture.
pub fn has_drawing(text: &str) -> bool {
    !text.is_ascii() && text.contains(|c| matches!(c, '\u{2500}'..='\u{259F}' | '\u{1FB00}'..='\u{1FBFF}'))
}
