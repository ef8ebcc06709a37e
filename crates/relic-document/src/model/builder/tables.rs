//! Adding a table to the body.

use relic_common::warning::printable;

use super::state::Builder;
use crate::model::flow::{BlockKind, Mark};
use crate::model::layout::{Alignment, CellFormat};
use crate::model::pool::Id;

/// A cell, as a reader gives it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    /// What the program showed. A tab or a line end in it becomes a space.
    pub text: String,
    pub formula: Option<String>,
    pub alignment: Alignment,
}

impl Cell {
    pub fn left(text: String) -> Self {
        Cell { text, ..Cell::default() }
    }

    fn is_empty(&self) -> bool {
        self.text.is_empty() && self.formula.is_none()
    }
}

impl Builder {
    /// Adds a table to the body, after ending any open aside or paragraph. With `has_header`, the
    /// first row names the columns. Rows may differ in length, and may be empty.
    pub fn table(&mut self, has_header: bool, rows: impl IntoIterator<Item = Vec<Cell>>) {
        self.end_aside();
        self.end_open_paragraph();
        self.draft.end_waiting_anchors();
        let mut kind = if has_header { BlockKind::HeaderRow } else { BlockKind::FirstRow };
        for cells in rows {
            self.row(std::mem::replace(&mut kind, BlockKind::LaterRow), cells);
        }
    }

    /// Adds a row to the table that was added last. Nothing else may have been added since.
    pub fn table_row(&mut self, cells: Vec<Cell>) {
        self.row(BlockKind::LaterRow, cells);
    }

    fn row(&mut self, kind: BlockKind, mut cells: Vec<Cell>) {
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        for (index, cell) in cells.into_iter().enumerate() {
            self.draft.flow.text.extend((index > 0).then_some(b'\t'));
            self.cell(cell);
        }
        self.draft.end_block(kind, Id::FIRST);
        self.style_changed = true;
    }

    fn cell(&mut self, Cell { text, formula, alignment }: Cell) {
        let format = CellFormat { alignment, formula: formula.as_deref().map(on_one_line) };
        self.draft.push_mark(Mark::Cell(self.pools.cell_formats.intern(format)));
        self.draft.flow.text.extend(on_one_line(&text).as_bytes());
    }
}

fn on_one_line(text: &str) -> String {
    text.chars().map(|c| if matches!(c, '\r' | '\n') { ' ' } else { printable(c) }).collect()
}
