//! A table, as one paragraph a row. No attested command makes cells, so each is put at a position.

use std::io;

use super::formatting::Measure;
use super::writer::Writer;
use crate::interscript_syntax::Command;
use crate::model::{Alignment, Style, Table, Twips};
use crate::typing::width;

/// The columns left free between cells.
const GUTTER: usize = 2;

impl Writer<'_, '_> {
    pub(super) fn table(&mut self, table: Table) -> io::Result<()> {
        let widths = widths(table);
        self.reset();
        self.formatting.leader(None, &mut self.out);
        for (index, row) in table.rows().enumerate() {
            let style = Style { bold: table.has_header && index == 0, ..Style::default() };
            self.formatting.style(style, &mut self.out);
            let mut left = 0;
            for ((text, format), &width) in row.cells().zip(&widths) {
                let (command, column) = match self.document.pools.cell_formats[format].alignment {
                    Alignment::Left | Alignment::Justify => (Command::Position, left),
                    Alignment::Centre => (Command::CentreField, left + width / 2),
                    Alignment::Right => (Command::RightField, left + width),
                };
                if column > 0 && !text.is_empty() {
                    self.out.set(command, Measure(Twips::from_columns(column)));
                }
                self.out.text(text)?;
                left += width + GUTTER;
            }
            self.formatting.style(Style::default(), &mut self.out);
            self.out.end_with(Command::EndParagraph)?;
        }
        Ok(())
    }
}

/// The width of the widest cell in each column.
fn widths(table: Table) -> Vec<usize> {
    let mut widths = vec![0; table.columns()];
    for row in table.rows() {
        for ((text, _), widest) in row.cells().zip(&mut widths) {
            *widest = width::advance(0, text).max(*widest);
        }
    }
    widths
}
