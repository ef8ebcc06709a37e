//! A table of rows and cells.

use std::io;

use super::escape;
use super::writer::Writer;
use crate::document::{Alignment, Table};

impl Writer<'_, '_> {
    pub(super) fn table(&mut self, table: Table) -> io::Result<()> {
        self.out.push("<div class=\"table\"><table>\n");
        for (index, row) in table.rows().enumerate() {
            let is_header = table.has_header && index == 0;
            let name = if is_header { "th" } else { "td" };
            self.out.push(if is_header { "<thead><tr>" } else { "<tr>" });
            for (text, format) in row.cells() {
                let class = match self.document.pools.cell_formats[format].alignment {
                    Alignment::Left | Alignment::Justify => "",
                    Alignment::Centre => " class=\"centre\"",
                    Alignment::Right => " class=\"right\"",
                };
                write!(self.out, "<{name}{class}>");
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
