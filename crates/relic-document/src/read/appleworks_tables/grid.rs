//! Putting sparse cells in their rows and columns, with a limit on the emptiness between them.

use relic_common::limits;

use super::records::{Damage, Record};
use crate::model::{Alignment, Builder, CellFormat};

/// A cell of a database or spreadsheet. It holds one line of plain text.
#[derive(Clone, Debug, Default)]
pub struct Cell {
    /// What the program showed.
    pub text: String,
    pub formula: Option<String>,
    pub alignment: Alignment,
}

impl Cell {
    pub fn left(text: String) -> Self {
        Cell { text, ..Cell::default() }
    }
}

/// Adds one table to the body, a row at a time.
pub struct Grid {
    /// How many more empty cells and rows there may be.
    blanks: usize,
}

impl Grid {
    pub fn begin(source_len: usize, has_header: bool, builder: &mut Builder) -> Self {
        builder.begin_table(has_header, 0);
        let blanks = limits::EMPTY_CELL_ALLOWANCE + limits::EMPTY_CELLS_PER_BYTE * source_len;
        Grid { blanks }
    }

    /// How many of the `wanted` blanks, which a file asks for at `offset`, it may have.
    pub fn allow(&mut self, wanted: usize, offset: usize, builder: &mut Builder) -> usize {
        if wanted <= self.blanks {
            self.blanks -= wanted;
            return wanted;
        }
        let limit = limits::EMPTY_CELLS_PER_BYTE;
        let message = format_args!("closed up empty cells and rows, past the limit of {limit} for each byte");
        builder.warn_once(offset, message);
        0
    }

    pub fn row(&mut self, cells: Vec<Cell>, builder: &mut Builder) {
        for Cell { text, formula, alignment } in cells {
            builder.begin_cell(CellFormat { alignment, formula, ..CellFormat::default() });
            builder.text(&text);
        }
        builder.end_row();
    }

    pub fn end(self, builder: &mut Builder) {
        builder.end_table();
    }

    /// Adds the row of a record, from its cells with their columns in rising order. The words of a
    /// damaged record follow in a cell of their own.
    pub fn record(&mut self, record: &Record, cells: Vec<(usize, Cell)>, builder: &mut Builder) {
        let (mut row, mut next) = (Vec::new(), 0);
        for (column, cell) in cells {
            let blanks = self.allow(column - next, record.offset, builder);
            row.resize(row.len() + blanks, Cell::default());
            row.push(cell);
            next = column + 1;
        }
        if let Some(Damage { what, words }) = &record.damage {
            builder.warn(record.offset, what);
            if row.is_empty() && words.is_empty() {
                return;
            }
            row.push(Cell::left(words.clone()));
        }
        self.row(row, builder);
    }
}
