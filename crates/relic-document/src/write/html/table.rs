//! A table of rows and cells.

use std::io;

use super::escape;
use super::writer::HtmlWriter;
use crate::model::{Alignment, Table};

/// A longer label in a spreadsheet runs over the empty cells after it, and does not widen its column.
const LONGEST_IN_ONE_COLUMN: usize = 12;

impl HtmlWriter<'_, '_> {
    pub(super) fn table(&mut self, table: Table) -> io::Result<()> {
        self.out.push("<div class=\"table\"><table>\n");
        let columns = table.columns();
        for (index, row) in table.rows().enumerate() {
            let is_header = table.has_header && index == 0;
            let name = if is_header { "th" } else { "td" };
            self.out.push(if is_header { "<thead><tr>" } else { "<tr>" });
            let mut cells = row.cells().enumerate().peekable();
            while let Some((column, (text, format))) = cells.next() {
                let alignment = self.document.pools.cell_formats[format].alignment;
                let class = match alignment {
                    Alignment::Left | Alignment::Justify => "",
                    Alignment::Centre => " class=\"centre\"",
                    Alignment::Right => " class=\"right\"",
                };
                write!(self.out, "<{name}{class}");
                if !table.has_header && alignment.is_flush_left() && text.len() > LONGEST_IN_ONE_COLUMN {
                    while cells.next_if(|(_, (text, _))| text.is_empty()).is_some() {}
                    let end = cells.peek().map_or(columns, |&(next, _)| next);
                    write!(self.out, " colspan=\"{}\"", end - column);
                }
                self.out.push(">");
                escape::text(text, self.out);
                write!(self.out, "</{name}>");
            }
            if row.cells().next().is_none() {
                // HTML has no row without cells.
                write!(self.out, "<{name}></{name}>");
            }
            self.out.push(if is_header { "</tr></thead>\n" } else { "</tr>\n" });
            self.out.drain()?;
        }
        self.out.push("</table></div>\n");
        Ok(())
    }
}
