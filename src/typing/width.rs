//! Counting columns, as on a typewriter.

use unicode_width::UnicodeWidthChar;

use crate::document::{Document, Layout, Paragraph, TERMINAL_TAB};
use crate::vectors::printable_start;

/// No line of a table is wider. Tabs beyond are plain, and indents stop here.
pub const WIDEST: usize = 160;

/// The column that `text` ends in, if it starts in `column`.
#[inline]
pub fn advance(column: usize, text: &str) -> usize {
    if is_even(text) { column + text.len() } else { advance_unevenly(column, text) }
}

fn advance_unevenly(mut column: usize, mut text: &str) -> usize {
    loop {
        let even = printable_start(text.as_bytes()).len();
        let mut rest = text[even..].chars();
        let Some(character) = rest.next() else { return column + even };
        (column, text) = (past(column + even, character), rest.as_str());
    }
}

/// Whether each byte takes one column.
#[inline]
pub fn is_even(text: &str) -> bool {
    printable_start(text.as_bytes()).len() == text.len()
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
