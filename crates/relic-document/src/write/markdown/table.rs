//! A table of rows and cells.

use std::io;

use super::escape;
use super::writer::MarkdownWriter;
use crate::model::{Alignment, Table};

impl MarkdownWriter<'_, '_> {
    pub(super) fn table(&mut self, table: Table) -> io::Result<()> {
        let alignments = self.alignments(table);
        if alignments.is_empty() {
            return Ok(());
        }
        self.open_block();
        // A table in Markdown must have a header, as long as its longest row.
        let mut rows = table.rows();
        let names = table.has_header.then(|| rows.next()).flatten().into_iter().flat_map(|row| row.cells());
        self.row(names.map(|(text, _)| text).chain(std::iter::repeat("")).take(alignments.len()));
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
            self.row(row.text().split('\t'));
            self.out.drain()
        })
    }

    fn row<'t>(&mut self, cells: impl Iterator<Item = &'t str>) {
        self.out.push("|");
        for text in cells {
            self.out.push(" ");
            escape::text(text.trim(), escape::After::Other, self.out);
            self.out.push(" |");
        }
    }

    /// Markdown aligns whole columns. Each goes by the last cell in it that shows something.
    fn alignments(&self, table: Table) -> Vec<Alignment> {
        let mut alignments = vec![Alignment::Left; table.columns()];
        for row in table.rows() {
            for ((_, format), alignment) in
                row.cells().zip(&mut alignments).filter(|((text, _), _)| !text.is_empty())
            {
                *alignment = self.document.pools.cell_formats[format].alignment;
            }
        }
        alignments
    }
}
