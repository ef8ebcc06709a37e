//! Writes a table of cells as one of GitHub's tables.
//!
//! Those have no spans, and each cell is one line. So a cell stands in the first column that it
//! spans, and `<br>` parts its paragraphs and the rows of a table inside it.

use std::io;

use super::escape;
use super::runs::{Emphasis, RunKind};
use super::writer::{Context, MarkdownWriter};
use crate::model::{Alignment, Block, CellContent, Row, Table};

impl MarkdownWriter<'_, '_> {
    pub(super) fn table(&mut self, table: Table) -> io::Result<()> {
        let alignments = alignments(table);
        if alignments.is_empty() {
            return Ok(());
        }
        self.open_block();
        // A table in Markdown must have a header, as long as its longest row.
        let mut rows = table.rows();
        let header = if table.has_header { rows.next() } else { None };
        self.row(header, alignments.len())?;
        self.out.push("\n|");
        for alignment in alignments {
            self.out.push(match alignment {
                Alignment::Left | Alignment::Justify => "---|",
                Alignment::Centre => ":-:|",
                Alignment::Right => "--:|",
            });
        }
        rows.try_for_each(|row| {
            self.out.push("\n");
            self.row(Some(row), 1)?;
            self.out.drain()
        })
    }

    /// Writes a row, and fills it up with empty cells to `least_columns`.
    fn row(&mut self, row: Option<Row>, least_columns: usize) -> io::Result<()> {
        let mut written = 0;
        self.out.push("|");
        for cell in row.into_iter().flat_map(Row::cells) {
            (written..cell.column).for_each(|_| self.out.push("  |"));
            self.out.push(" ");
            if let CellContent::Text(text) = cell.content {
                escape::text(text.trim(), escape::After::Other, self.out);
            } else {
                self.gather_cell(cell.content);
                self.write_runs(Context::Cell)?;
            }
            self.out.push(" |");
            written = cell.column + 1;
        }
        (written..least_columns).for_each(|_| self.out.push("  |"));
        Ok(())
    }

    fn gather_cell(&mut self, content: CellContent) {
        let blocks = match content {
            CellContent::Text(text) => return self.runs.add_text(text, Emphasis::default()),
            CellContent::Blocks(blocks) => blocks,
        };
        for (index, block) in blocks.enumerate() {
            if index > 0 {
                self.runs.add(RunKind::LineBreak);
            }
            match block {
                Block::Paragraph(paragraph) => self.gather_in_cell(paragraph),
                Block::Table(table) => self.gather_inner_table(table),
                Block::PageBreak | Block::ColumnBreak => {}
            }
        }
    }

    /// An inner table becomes a line for each row, with a bar between its cells.
    fn gather_inner_table(&mut self, table: Table) {
        for (index, row) in table.rows().enumerate() {
            if index > 0 {
                self.runs.add(RunKind::LineBreak);
            }
            for (index, cell) in row.cells().enumerate() {
                self.runs.add_text(if index > 0 { " | " } else { "" }, Emphasis::default());
                self.gather_cell(cell.content);
            }
        }
    }
}

/// Markdown aligns whole columns. Each goes by the last cell in it that shows something.
fn alignments(table: Table) -> Vec<Alignment> {
    let mut alignments = vec![Alignment::Left; table.columns()];
    for cell in table.rows().flat_map(Row::cells).filter(|cell| !cell.is_empty()) {
        alignments[cell.column] = cell.alignment;
    }
    alignments
}
