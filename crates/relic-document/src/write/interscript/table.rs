//! Writes a table of cells as paragraphs. No attested command makes cells, so each is put at a position.
//!
//! A row is one paragraph. If a cell has several lines, each later one starts a new paragraph at the
//! cell's position, and the next cell goes on from the last. So the words stay in reading order.

use std::io;

use super::emitter::Emitter;
use super::formatting::{Formatting, Measure};
use crate::interscript_syntax::Command;
use crate::model::{Alignment, Block, Blocks, CellContent, Inline, Paragraph, Row, Style, Table, Twips};
use crate::width;
use crate::write::cells::CellText;

/// The columns of type that are left free between cells.
const GUTTER: usize = 2;
/// A paragraph makes its cell at most this wide, so that prose does not push later cells off the page.
const WIDEST_PARAGRAPH: usize = 40;

pub struct TableWriter<'w, 'a, 'o> {
    pub cell_text: CellText<'a>,
    pub formatting: &'w mut Formatting<'a>,
    pub out: &'w mut Emitter<'a, 'o>,
}

/// Where and how the text of a cell is set. `left` and `right` are in columns of type.
#[derive(Clone, Copy)]
struct Frame {
    left: usize,
    right: usize,
    alignment: Alignment,
    is_bold: bool,
}

impl<'a> TableWriter<'_, 'a, '_> {
    pub fn write(mut self, table: Table<'a>) -> io::Result<()> {
        self.formatting.leader(None, self.out);
        self.rows(table, 0, false)?;
        self.end_line()
    }

    /// Writes a table from the column `left`, and leaves its last line open.
    fn rows(&mut self, table: Table<'a>, left: usize, is_bold: bool) -> io::Result<()> {
        let edges = self.column_edges(table);
        for (index, row) in table.rows().enumerate() {
            if index > 0 {
                self.end_line()?;
            }
            let is_bold = is_bold || table.has_header && index == 0;
            let plain = Style { bold: is_bold, ..Style::default() };
            self.formatting.style(plain, self.out);
            for cell in row.cells().filter(|cell| !cell.is_empty()) {
                let (start, end) = (edges[cell.column], edges[cell.columns().end] - GUTTER);
                let frame =
                    Frame { left: left + start, right: left + end, alignment: cell.alignment, is_bold };
                match cell.content {
                    CellContent::Text(text) => {
                        self.move_to(frame);
                        self.out.text(text)?;
                    }
                    CellContent::Blocks(blocks) => {
                        self.blocks(blocks, frame)?;
                        self.formatting.style(plain, self.out);
                    }
                }
            }
        }
        Ok(())
    }

    fn blocks(&mut self, blocks: Blocks<'a>, frame: Frame) -> io::Result<()> {
        for (index, block) in self.cell_text.visible(blocks).enumerate() {
            if index > 0 {
                self.end_line()?;
            }
            match block {
                Block::Paragraph(paragraph) => self.paragraph(paragraph, frame)?,
                Block::Table(table) => self.rows(table, frame.left, frame.is_bold)?,
                Block::PageBreak | Block::ColumnBreak => {}
            }
        }
        Ok(())
    }

    fn paragraph(&mut self, paragraph: Paragraph<'a>, frame: Frame) -> io::Result<()> {
        let mut style = Style::default();
        self.move_to(frame);
        for inline in paragraph.inlines() {
            let text = self.cell_text.of_inline(inline);
            match inline {
                Inline::Style(new) => style = self.cell_text.document.pools.styles[new],
                Inline::LineBreak => {
                    self.end_line()?;
                    self.move_to(frame);
                }
                _ if text.is_empty() => {}
                _ => {
                    let script = if matches!(inline, Inline::Anchor(_)) { 1 } else { style.script };
                    self.formatting
                        .style(Style { bold: style.bold || frame.is_bold, script, ..style }, self.out);
                    self.out.text(&text)?;
                }
            }
        }
        Ok(())
    }

    fn move_to(&mut self, Frame { left, right, alignment, .. }: Frame) {
        let (command, column) = match alignment {
            Alignment::Left | Alignment::Justify => (Command::Position, left),
            Alignment::Centre => (Command::CentreField, left.midpoint(right)),
            Alignment::Right => (Command::RightField, right),
        };
        if column > 0 {
            self.out.set(command, Measure(Twips::from_columns(column)));
        }
    }

    fn end_line(&mut self) -> io::Result<()> {
        self.formatting.style(Style::default(), self.out);
        self.out.end_with(Command::EndParagraph)
    }

    /// Returns where each column of the table starts, and where one more would.
    fn column_edges(&self, table: Table<'a>) -> Vec<usize> {
        // Each width includes the gutter after the column.
        let mut widths = vec![GUTTER; table.columns()];
        let mut spanning = Vec::new();
        for cell in table.rows().flat_map(Row::cells) {
            let width = self.width(cell.content) + GUTTER;
            if cell.column_span == 1 {
                widths[cell.column] = widths[cell.column].max(width);
            } else {
                spanning.push((cell.columns(), width));
            }
        }
        // A cell that does not fit into the columns that it spans widens the last of them.
        for (columns, width) in spanning {
            widths[columns.end - 1] += width.saturating_sub(widths[columns.clone()].iter().sum());
        }
        let mut edges = vec![0];
        for (column, width) in widths.into_iter().enumerate() {
            edges.push(edges[column] + width);
        }
        edges
    }

    /// The width of a cell's longest line.
    fn width(&self, content: CellContent<'a>) -> usize {
        let width_of_block = |block| match block {
            Block::Paragraph(paragraph) => {
                let text = self.cell_text.of_paragraph(paragraph);
                text.lines().map(|line| width::advance(0, line).min(WIDEST_PARAGRAPH)).max()
            }
            Block::Table(table) => self.column_edges(table).pop().map(|end| end.saturating_sub(GUTTER)),
            Block::PageBreak | Block::ColumnBreak => None,
        };
        match content {
            CellContent::Text(text) => width::advance(0, text),
            CellContent::Blocks(blocks) => blocks.filter_map(width_of_block).max().unwrap_or(0),
        }
    }
}
