//! Writes a table of cells as an HTML table.

use std::{io, mem};

use super::escape;
use super::writer::HtmlWriter;
use crate::model::{Alignment, Blocks, Cell, CellContent, Table};
use crate::write::options::Lines;

/// A longer label in a spreadsheet runs over the empty cells after it, and does not widen its column.
const LONGEST_IN_ONE_COLUMN: usize = 12;

impl<'a> HtmlWriter<'a, '_> {
    pub(super) fn table(&mut self, table: Table<'a>) -> io::Result<()> {
        // An inner table neither scrolls by itself nor has smaller type than the table around it.
        let (open, close) = if self.in_cell {
            ("<table style=\"font-size:1em\">\n", "</table>\n")
        } else {
            ("<div class=\"table\"><table>\n", "</table></div>\n")
        };
        // A browser ends every span with the `thead`, so a header that spans further rows gets none.
        let has_thead = table.has_header
            && table.rows().take(1).flat_map(|row| row.cells()).all(|cell| cell.row_span == 1);
        let is_sheet = self.document.format.is_spreadsheet();
        let sheet_columns = if is_sheet { table.columns() } else { 0 };
        // The style sheet keeps the cells of a table without `thead` on one line, which suits only sheets.
        let needs_wrapping = !has_thead && !is_sheet;
        let mut first_uncovered_row = 0;
        self.out.push(open);
        for (index, row) in table.rows().enumerate() {
            let name = if table.has_header && index == 0 { "th" } else { "td" };
            let is_thead = has_thead && index == 0;
            self.out.push(if is_thead { "<thead><tr>" } else { "<tr>" });
            let mut cells = row.cells().peekable();
            while let Some(cell) = cells.next() {
                self.open_cell(name, cell, needs_wrapping);
                if is_sheet && is_long_label(cell) {
                    while cells.next_if(Cell::is_empty).is_some() {}
                    let end = cells.peek().map_or(sheet_columns, |next| next.column);
                    write!(self.out, " colspan=\"{}\"", end - cell.column);
                } else if cell.column_span > 1 {
                    write!(self.out, " colspan=\"{}\"", cell.column_span);
                }
                self.out.push(">");
                match cell.content {
                    CellContent::Text(text) => escape::text(text, self.out),
                    CellContent::Blocks(blocks) => self.blocks_of_cell(blocks)?,
                }
                write!(self.out, "</{name}>");
                first_uncovered_row = first_uncovered_row.max(index + cell.row_span);
            }
            // A row needs a cell to show, unless one from above reaches into it.
            if index >= first_uncovered_row {
                write!(self.out, "<{name}></{name}>");
            }
            self.out.push(if is_thead { "</tr></thead>\n" } else { "</tr>\n" });
            self.out.drain()?;
        }
        self.out.push(close);
        Ok(())
    }

    /// Writes a cell's start tag, but for `colspan` and the closing bracket.
    fn open_cell(&mut self, name: &str, cell: Cell, needs_wrapping: bool) {
        let class = match cell.alignment {
            Alignment::Left | Alignment::Justify => "",
            Alignment::Centre => " class=\"centre\"",
            Alignment::Right => " class=\"right\"",
        };
        write!(self.out, "<{name}{class}");
        match cell.content {
            // Otherwise the line ends between the blocks' elements would show as blank lines.
            CellContent::Blocks(_) => self.out.push(" style=\"white-space:normal\""),
            CellContent::Text(text) if needs_wrapping && text.contains(' ') => {
                self.out.push(" style=\"white-space:pre-wrap\"")
            }
            CellContent::Text(_) => {}
        }
        if cell.row_span > 1 {
            write!(self.out, " rowspan=\"{}\"", cell.row_span);
        }
    }

    /// A cell's lines are never joined, and the margin of the body does not apply to them.
    fn blocks_of_cell(&mut self, blocks: Blocks<'a>) -> io::Result<()> {
        let outer = (mem::take(&mut self.margin), mem::replace(&mut self.in_cell, true));
        Lines::Typed.typist(self.document).elements(Some(blocks), |element| self.element(element))?;
        (self.margin, self.in_cell) = outer;
        Ok(())
    }
}

fn is_long_label(cell: Cell) -> bool {
    cell.alignment.is_flush_left()
        && matches!(cell.content, CellContent::Text(text) if text.len() > LONGEST_IN_ONE_COLUMN)
}
