//! Finds the column of each cell in a table whose cells may span columns and rows.
//!
//! The rule is that of HTML: a cell goes into the next column that no earlier cell covers. Unlike in
//! HTML, cells never overlap, because a span that would run into another cell is cut short.

use relic_common::limits::SPANNED_COLUMNS;

use crate::model::layout::CellFormat;

const _: () = assert!(SPANNED_COLUMNS <= u16::MAX as usize, "spans and skipped columns have 16 bits");

#[derive(Default)]
pub(super) struct Placement {
    row: usize,
    next_column: usize,
    /// For each column, the first row that no cell from above covers. Missing columns are free.
    free_from: Vec<usize>,
}

impl Placement {
    /// Places the next cell, and cuts its spans to what is free. Returns how many covered columns
    /// were skipped to reach it.
    pub fn place(&mut self, format: &mut CellFormat) -> u16 {
        let skipped = (self.next_column..).take_while(|&column| self.is_covered(column)).count();
        let start = self.next_column + skipped;
        let wanted_end = SPANNED_COLUMNS.min(start + usize::from(format.column_span));
        let end = start + 1 + (start + 1..wanted_end).take_while(|&column| !self.is_covered(column)).count();
        format.column_span = (end - start) as u16;
        format.row_span = if start < SPANNED_COLUMNS { format.row_span.max(1) } else { 1 };
        if format.row_span > 1 {
            self.free_from.resize(self.free_from.len().max(end), 0);
            self.free_from[start..end].fill(self.row + usize::from(format.row_span));
        }
        self.next_column = end;
        skipped as u16
    }

    pub fn end_row(&mut self) {
        self.row += 1;
        self.next_column = 0;
    }

    fn is_covered(&self, column: usize) -> bool {
        self.free_from.get(column).is_some_and(|&free_from| self.row < free_from)
    }
}
