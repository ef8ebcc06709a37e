//! Counting columns, as on a typewriter.

use unicode_width::UnicodeWidthChar;

use crate::document::{Document, Paragraph};

/// No line of a table is wider. Tabs beyond are plain, and indents stop here.
pub const WIDEST: usize = 160;

/// The column that `text` ends in, if it starts in `column`.
pub fn advance(column: usize, text: &str) -> usize {
    if text.is_ascii() && !text.contains('\t') {
        return column + text.len();
    }
    text.chars().fold(column, |column, character| match character {
        '\t' => column / 8 * 8 + 8,
        _ => column + spelt_out(character).map_or_else(|| character.width().unwrap_or(0), str::len),
    })
}

/// What one would type today for a character of typesetting.
pub fn spelt_out(character: char) -> Option<&'static str> {
    Some(match character {
        '\u{A0}' | '\u{2007}' | '\u{202F}' | '\u{2028}' | '\u{2029}' => " ",
        '\u{2011}' => "-",
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        'ﬃ' => "ffi",
        'ﬄ' => "ffl",
        'ﬅ' | 'ﬆ' => "st",
        'Ĳ' => "IJ",
        'ĳ' => "ij",
        _ => return None,
    })
}

/// The column in which a paragraph's first line starts.
pub fn indent(document: &Document, paragraph: Paragraph) -> usize {
    let layout = &document.pools.layouts[paragraph.layout];
    if layout.alignment.is_flush_left() { layout.start().columns().min(WIDEST) } else { 0 }
}
