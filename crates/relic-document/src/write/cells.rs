//! The content of a table's cell as plain text, for the views in which a cell cannot hold blocks.

use std::borrow::Cow;

use super::sections::Markers;
use crate::model::{Block, Blocks, CellContent, Document, Inline, Paragraph};

#[derive(Clone, Copy)]
pub(super) struct CellText<'a> {
    pub document: &'a Document,
    pub markers: Markers<'a>,
}

impl<'a> CellText<'a> {
    /// What a piece of a paragraph shows. A tab becomes a space, because tabs part the cells.
    pub fn of_inline(self, inline: Inline<'a>) -> Cow<'a, str> {
        match inline {
            Inline::Text(text) if text.contains('\t') => text.replace('\t', " ").into(),
            Inline::Text(text) => text.into(),
            Inline::Tab(_) => " ".into(),
            Inline::LineBreak => "\n".into(),
            Inline::Field(field) => self.document.pools.fields[field].to_string().into(),
            Inline::Anchor(index) => self.markers.marker(index).unwrap_or_default().into(),
            Inline::Style(_) | Inline::Break(_) => "".into(),
        }
    }

    pub fn of_paragraph(self, paragraph: Paragraph<'a>) -> String {
        paragraph.inlines().map(|inline| self.of_inline(inline)).collect()
    }

    /// All the text of a cell. Each paragraph, and each row of an inner table, starts a line.
    pub fn of_cell(self, content: CellContent<'a>) -> Cow<'a, str> {
        let blocks = match content {
            CellContent::Text(text) => return text.into(),
            CellContent::Blocks(blocks) => blocks,
        };
        let mut lines = Vec::new();
        for block in self.visible(blocks) {
            match block {
                Block::Paragraph(paragraph) => lines.push(self.of_paragraph(paragraph)),
                Block::Table(table) => lines.extend(table.rows().map(|row| {
                    Vec::from_iter(row.cells().map(|cell| self.of_cell(cell.content))).join("\t")
                })),
                Block::PageBreak | Block::ColumnBreak => {}
            }
        }
        lines.join("\n").into()
    }

    /// Leaves out the blank paragraphs, which in a cell only make room.
    pub fn visible(self, blocks: Blocks<'a>) -> impl Iterator<Item = Block<'a>> {
        let is_blank = move |paragraph: Paragraph<'a>| {
            paragraph.inlines().all(|inline| self.of_inline(inline).trim_ascii().is_empty())
        };
        blocks.filter(move |block| !block.paragraph().is_some_and(is_blank))
    }
}
