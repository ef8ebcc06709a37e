//! Telling a label that runs on into the next cell from two that stand side by side.
//!
//! AppleWorks cuts a long label where each column ends, even inside a word, and keeps no link between
//! the pieces. In doubt they are joined: grep finds two words that touch, and not one that is cut.

use crate::model::Alignment;
use crate::read::appleworks_tables::grid::Cell;

/// What shows at the edges of a label's cell.
#[derive(Clone, Copy)]
pub struct Label {
    column: usize,
    first: char,
    last: char,
    fills_column: bool,
    is_flush_left: bool,
    /// AppleWorks sets the last piece of a label to the left, whatever the sheet's standard is.
    is_marked_left: bool,
}

impl Label {
    pub fn new(cell: &Cell, column: usize, width: usize, is_marked_left: bool) -> Self {
        let fills_column = cell.text.chars().count() >= width;
        Label {
            column,
            first: cell.text.chars().next().unwrap_or_default(),
            last: cell.text.chars().next_back().unwrap_or_default(),
            fills_column,
            is_flush_left: fills_column || cell.alignment == Alignment::Left,
            is_marked_left,
        }
    }

    pub fn continues(self, before: Label) -> bool {
        let is_adjacent = before.fills_column && before.column + 1 == self.column && self.first != '\0';
        let is_inside_word = before.last.is_alphabetic() && self.first.is_lowercase();
        // A whole row or column that is set to the left marks both.
        let is_last_piece = self.is_marked_left && !before.is_marked_left;
        let reads_on = is_last_piece || !starts_anew(before.last, self.first);
        is_adjacent && (is_inside_word || self.is_flush_left && reads_on)
    }
}

/// Whether no word has these two characters in a row.
fn starts_anew(last: char, first: char) -> bool {
    (last.is_lowercase() || last.is_ascii_digit()) && first.is_uppercase()
        || last.is_lowercase() && first.is_ascii_digit()
}
