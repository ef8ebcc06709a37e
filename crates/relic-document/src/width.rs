//! Counting columns, as on a typewriter.

use unicode_width::UnicodeWidthChar;

use crate::model::{Document, Layout, Paragraph, TERMINAL_TAB};
use crate::vectors::printable_start;

/// No line of a table is wider. Tabs beyond are plain, and indents stop here.
pub const WIDEST: usize = 160;

/// The column that `text` ends in, if it starts in `column`.
#[inline(always)]
pub fn advance(column: usize, text: &str) -> usize {
    let ascii = printable_start(text.as_bytes()).len();
    text[ascii..].chars().fold(column + ascii, past)
}

/// The same for a whole paragraph, which is measured no further than past the widest line.
#[inline]
pub fn end(column: usize, text: &str) -> usize {
    advance(column, &text[..text.floor_char_boundary(char::MAX_LEN_UTF8 * WIDEST)])
}

/// The column after a character that is typed in `column`.
#[inline]
pub fn past(column: usize, character: char) -> usize {
    match character {
        '\t' => (column + 1).next_multiple_of(TERMINAL_TAB),
        ' '..='~' => column + 1,
        _ => column + spelt_out(character).map_or_else(|| character.width().unwrap_or(0), str::len),
    }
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
    indent_of(&document.pools.layouts[paragraph.layout])
}

#[inline]
pub fn indent_of(layout: &Layout) -> usize {
    if layout.alignment.is_flush_left() { layout.start().columns().min(WIDEST) } else { 0 }
}
