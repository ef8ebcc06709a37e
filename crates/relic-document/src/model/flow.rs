//! A sequence of paragraphs and tables, stored flat, and the iterators that give it structure.
//!
//! All the text is in one buffer. Marks and breaks are sorted lists of offsets into it, and a
//! block says where its share of each ends. Nothing is allocated for a paragraph or a word.
//!
//! A row of a table is stored like a paragraph, with a mark at the start of each cell and a tab
//! between cells. A cell of plain text, which is all that a spreadsheet has, costs no more than that.
//! Any other cell has no text in its row. It ends the row's block, its own blocks follow at a
//! greater depth, and a [`BlockKind::RestOfRow`] goes on with the later cells:
//!
//! ```text
//! depth 0  FirstRow   "Rope\t"       two cells, of which the second holds blocks
//! depth 1  Paragraph  "Two coils."
//! depth 1  Paragraph  "One is new."
//! depth 0  RestOfRow  "14"           the third cell
//! depth 0  LaterRow   "Oars\t\t2"
//! ```

use std::ops::Range;

use super::aside::Field;
use super::layout::{Alignment, CellFormat, Layout, TabStop};
use super::pool::{Id, Pool};
use super::style::Style;

/// The blocks of the body, or those of all the asides. `Text` is `Vec<u8>` while the builder fills the
/// flow, and is checked to be UTF-8 once, at the end.
#[derive(Debug)]
pub(crate) struct Flow<Text = String> {
    pub(super) text: Text,
    pub(super) marks: Vec<(u32, Mark)>,
    pub(super) breaks: Vec<(u32, Break)>,
    pub(super) blocks: Vec<StoredBlock>,
    pub(super) cell_formats: Pool<CellFormat>,
}

/// What a paragraph holds besides characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Style(Id<Style>),
    Tab(Id<TabStop>),
    LineBreak,
    Field(Id<Field>),
    Anchor(u32),
    /// The start of a cell. A row has no other marks, and a paragraph has none of these.
    Cell {
        format: Id<CellFormat>,
        /// How many columns directly before the cell are covered by cells of earlier rows.
        skipped: u16,
    },
}

/// A place where a line was, or could be, broken. It stands for no character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Break {
    /// Word wrap ended a line here, and started the next `indent` columns from the margin. A
    /// larger indent than 255 is stored as 255, which is wider than any view sets a line.
    Wrap { hyphen: bool, indent: u8 },
    /// The word may be hyphenated here.
    SoftHyphen,
    /// The word may be broken here without a hyphen.
    SoftSpace,
}

/// A position in a flow: the lengths of its text, marks and breaks up to that point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Ends {
    pub text: u32,
    pub marks: u32,
    pub breaks: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct StoredBlock {
    pub ends: Ends,
    pub layout: Id<Layout>,
    pub kind: BlockKind,
    /// How many cells lie around the block.
    pub depth: u8,
    /// How many times an empty block is repeated. Counting them keeps a file of blank lines small.
    pub copies: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BlockKind {
    Paragraph,
    PageBreak,
    ColumnBreak,
    /// A table opens with one of these two.
    HeaderRow,
    FirstRow,
    LaterRow,
    /// The cells that follow one which holds blocks.
    RestOfRow,
}

#[derive(Clone, Copy)]
pub(crate) enum Block<'a> {
    Paragraph(Paragraph<'a>),
    Table(Table<'a>),
    /// A page break that the author asked for.
    PageBreak,
    ColumnBreak,
}

impl<'a> Block<'a> {
    pub fn paragraph(self) -> Option<Paragraph<'a>> {
        match self {
            Block::Paragraph(paragraph) => Some(paragraph),
            Block::Table(_) | Block::PageBreak | Block::ColumnBreak => None,
        }
    }
}

impl Flow {
    pub fn blocks(&self) -> Blocks<'_> {
        self.blocks_in(0..self.blocks.len() as u32)
    }

    pub(super) fn blocks_in(&self, range: Range<u32>) -> Blocks<'_> {
        let (before, rest) = self.blocks[..range.end as usize].split_at(range.start as usize);
        Blocks {
            flow: self,
            rest,
            starts: before.last().map_or_else(Ends::default, |block| block.ends),
            copies_given: 0,
        }
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn replace_chars(&mut self, choose: impl Fn(&str) -> Vec<(usize, char)>) {
        let mut text = String::with_capacity(self.text.len());
        let mut replacements = Vec::new();
        let mut start = 0;
        // Paragraph by paragraph, because the last word of one touches the first of the next.
        for block in &self.blocks {
            let old = &self.text[start..block.ends.text as usize];
            let mut copied = 0;
            for (at, new) in choose(old) {
                debug_assert!(old.as_bytes()[at].is_ascii(), "only ASCII is replaced");
                text.push_str(&old[copied..at]);
                text.push(new);
                copied = at + 1;
                replacements.push(((start + at) as u32, new.len_utf8() as u8 - 1));
            }
            text.push_str(&old[copied..]);
            start += old.len();
        }
        assert!(u32::try_from(text.len()).is_ok(), "offsets in a flow have 32 bits");
        self.text = text;
        shift(self.marks.iter_mut().map(|(at, _)| at), &replacements);
        shift(self.breaks.iter_mut().map(|(at, _)| at), &replacements);
        shift(self.blocks.iter_mut().map(|block| &mut block.ends.text), &replacements);
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Blocks<'a> {
    flow: &'a Flow,
    rest: &'a [StoredBlock],
    starts: Ends,
    copies_given: u16,
}

impl<'a> Blocks<'a> {
    /// How many stored blocks are left. A run of blank paragraphs counts as one, and each row of a table
    /// counts.
    pub fn stored_len(&self) -> usize {
        self.rest.len()
    }

    /// A block is large to return, and most are one line long. Inlining this and `next` saves a tenth of
    /// the time of converting real documents to text, which a count of instructions does not show.
    #[inline(always)]
    fn next_stored(&mut self) -> Option<Paragraph<'a>> {
        let StoredBlock { ends, layout, copies, .. } = *self.rest.first()?;
        let starts = std::mem::replace(&mut self.starts, ends);
        self.copies_given += 1;
        if self.copies_given == copies {
            (self.rest, self.copies_given) = (&self.rest[1..], 0);
        }
        Some(Paragraph {
            layout,
            start: starts.text,
            text: &self.flow.text[starts.text as usize..ends.text as usize],
            marks: &self.flow.marks[starts.marks as usize..ends.marks as usize],
            breaks: &self.flow.breaks[starts.breaks as usize..ends.breaks as usize],
        })
    }

    /// Takes the next `count` stored blocks, with all their copies.
    fn split_off(&mut self, count: usize) -> Blocks<'a> {
        let (taken, rest) = self.rest.split_at(count);
        let blocks = Blocks { rest: taken, copies_given: 0, ..*self };
        let starts = taken.last().map_or(self.starts, |last| last.ends);
        *self = Blocks { rest, starts, copies_given: 0, ..*self };
        blocks
    }

    /// Counts the next stored block, and those after it that are deeper or of one of these `kinds`.
    fn len_with(&self, kinds: &[BlockKind]) -> usize {
        let [first, later @ ..] = self.rest else { return 0 };
        1 + later.iter().take_while(|block| block.depth > first.depth || kinds.contains(&block.kind)).count()
    }

    /// Takes the next block, which opens a table, and the rest of that table.
    fn take_table(&mut self, has_header: bool) -> Table<'a> {
        let len = self.len_with(&[BlockKind::LaterRow, BlockKind::RestOfRow]);
        Table { has_header, blocks: self.split_off(len) }
    }
}

impl<'a> Iterator for Blocks<'a> {
    type Item = Block<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Block<'a>> {
        match self.rest.first()?.kind {
            BlockKind::Paragraph => self.next_stored().map(Block::Paragraph),
            BlockKind::PageBreak => self.next_stored().and(Some(Block::PageBreak)),
            BlockKind::ColumnBreak => self.next_stored().and(Some(Block::ColumnBreak)),
            kind => Some(Block::Table(self.take_table(kind == BlockKind::HeaderRow))),
        }
    }
}

/// Moves sorted offsets along by the bytes that were added before each.
fn shift<'a>(offsets: impl Iterator<Item = &'a mut u32>, additions: &[(u32, u8)]) {
    let mut additions = additions.iter().peekable();
    let mut added = 0;
    for offset in offsets {
        while let Some((_, bytes)) = additions.next_if(|(at, _)| at < offset) {
            added += u32::from(*bytes);
        }
        *offset += added;
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Paragraph<'a> {
    pub layout: Id<Layout>,
    start: u32,
    /// The characters alone. A hard space is U+00A0 and a hard hyphen U+2011. The only control
    /// character is the tab of a terminal, which goes to the next multiple of eight columns.
    pub text: &'a str,
    marks: &'a [(u32, Mark)],
    breaks: &'a [(u32, Break)],
}

/// One piece of a paragraph. A paragraph starts in the default style.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Inline<'a> {
    Text(&'a str),
    /// What follows is in this style.
    Style(Id<Style>),
    /// A move to a known position.
    Tab(Id<TabStop>),
    /// A new line in the same paragraph.
    LineBreak,
    Field(Id<Field>),
    /// The place of the aside with this index.
    Anchor(usize),
    Break(Break),
}

/// A place where word wrap ended a line.
#[derive(Clone, Copy)]
pub(crate) struct Wrap {
    /// The offset in the paragraph's text.
    pub at: usize,
    /// The column in which the next line started.
    pub indent: usize,
}

impl<'a> Paragraph<'a> {
    /// A paragraph of this text alone, in the default style and layout.
    pub fn plain(text: &'a str) -> Self {
        Paragraph { layout: Id::FIRST, start: 0, text, marks: &[], breaks: &[] }
    }

    pub fn inlines(self) -> Inlines<'a> {
        Inlines(Paragraph { breaks: &[], ..self })
    }

    pub fn inlines_and_breaks(self) -> Inlines<'a> {
        Inlines(self)
    }

    /// Returns each break, with its offset in `text`.
    pub fn breaks(self) -> impl DoubleEndedIterator<Item = (usize, Break)> {
        self.breaks.iter().map(move |&(at, kind)| ((at - self.start) as usize, kind))
    }

    pub fn wraps(self) -> impl DoubleEndedIterator<Item = Wrap> {
        self.breaks().filter_map(|(at, kind)| match kind {
            Break::Wrap { indent, .. } => Some(Wrap { at, indent: indent.into() }),
            Break::SoftHyphen | Break::SoftSpace => None,
        })
    }

    /// Whether the paragraph has nothing but text and changes of style.
    pub fn is_only_text(self) -> bool {
        self.marks.iter().all(|(_, mark)| matches!(mark, Mark::Style(_)))
    }

    pub fn has_tab_stops(self) -> bool {
        self.marks.iter().any(|(_, mark)| matches!(mark, Mark::Tab(_)))
    }
}

/// An iterator over the pieces of a paragraph. It holds the part that it has not yet returned.
pub(crate) struct Inlines<'a>(Paragraph<'a>);

impl<'a> Iterator for Inlines<'a> {
    type Item = Inline<'a>;

    #[inline]
    fn next(&mut self) -> Option<Inline<'a>> {
        let rest = &mut self.0;
        let next_mark = rest.marks.first().map_or(u32::MAX, |(at, _)| *at);
        let next_break = rest.breaks.first().map_or(u32::MAX, |(at, _)| *at);
        let len = rest.text.len().min((next_mark.min(next_break) - rest.start) as usize);
        if len > 0 {
            let (text, after) = rest.text.split_at(len);
            (rest.text, rest.start) = (after, rest.start + len as u32);
            return Some(Inline::Text(text));
        }
        if next_break <= next_mark {
            return rest.breaks.split_off_first().map(|&(_, kind)| Inline::Break(kind));
        }
        rest.marks.split_off_first().map(|&(_, mark)| match mark {
            Mark::Cell { .. } => unreachable!("only a row has the marks of cells"),
            Mark::Style(style) => Inline::Style(style),
            Mark::Tab(stop) => Inline::Tab(stop),
            Mark::LineBreak => Inline::LineBreak,
            Mark::Field(field) => Inline::Field(field),
            Mark::Anchor(aside) => Inline::Anchor(aside as usize),
        })
    }
}

/// A table has at least one row. Rows may differ in length, as empty cells at their ends are left out.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    /// Whether the first row names the columns.
    pub has_header: bool,
    blocks: Blocks<'a>,
}

impl<'a> Table<'a> {
    pub fn rows(self) -> impl Iterator<Item = Row<'a>> {
        let mut rest = self.blocks;
        (1..=self.row_count()).rev().map(move |rows_left| {
            let len = rest.len_with(&[BlockKind::RestOfRow]);
            let blocks = { rest }.split_off(len);
            // An empty row may stand for several, so the blocks are passed one copy at a time.
            if len == 1 {
                rest.next_stored();
            } else {
                rest.split_off(len);
            }
            Row { blocks, rows_left }
        })
    }

    fn row_count(self) -> usize {
        let blocks = self.blocks.rest;
        let opens_row =
            |block: &&StoredBlock| block.depth == blocks[0].depth && block.kind != BlockKind::RestOfRow;
        blocks.iter().filter(opens_row).map(|block| usize::from(block.copies)).sum()
    }

    /// The number of columns that the widest row reaches.
    pub fn columns(self) -> usize {
        self.rows().filter_map(|row| row.cells().last()).map(|cell| cell.columns().end).max().unwrap_or(0)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    blocks: Blocks<'a>,
    /// The number of rows from this one to the end of the table. No cell spans more.
    rows_left: usize,
}

impl<'a> Row<'a> {
    /// Returns the cells that start in this row, from left to right.
    pub fn cells(self) -> impl Iterator<Item = Cell<'a>> {
        Cells { row: self, marks: &[], text_end: 0, last_blocks: None, next_column: 0 }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    pub content: CellContent<'a>,
    /// The first column that the cell takes up, counted from 0.
    pub column: usize,
    pub column_span: usize,
    /// This never reaches past the table's last row.
    pub row_span: usize,
    pub alignment: Alignment,
    /// What the text was computed from, in the program's own notation.
    pub formula: Option<&'a str>,
}

impl Cell<'_> {
    pub fn columns(&self) -> Range<usize> {
        self.column..self.column + self.column_span
    }

    pub fn is_empty(&self) -> bool {
        matches!(self.content, CellContent::Text(""))
    }
}

#[derive(Clone, Copy)]
pub(crate) enum CellContent<'a> {
    /// One paragraph in the default style and layout, with no tab. It may be empty.
    Text(&'a str),
    /// Paragraphs and tables. A cell has no page or column breaks.
    Blocks(Blocks<'a>),
}

struct Cells<'a> {
    /// The part of the row that follows the current stored block.
    row: Row<'a>,
    /// The marks of the cells that are left in the current block, and where its text ends.
    marks: &'a [(u32, Mark)],
    text_end: u32,
    /// The content of the current block's last cell, if that cell holds blocks.
    last_blocks: Option<Blocks<'a>>,
    next_column: usize,
}

impl<'a> Iterator for Cells<'a> {
    type Item = Cell<'a>;

    fn next(&mut self) -> Option<Cell<'a>> {
        let Row { blocks, rows_left } = &mut self.row;
        if self.marks.is_empty() {
            let mut stored = blocks.split_off(blocks.len_with(&[]));
            self.text_end = stored.rest.first()?.ends.text;
            self.marks = stored.split_off(1).next_stored()?.marks;
            self.last_blocks = (!stored.rest.is_empty()).then_some(stored);
        }
        let &(start, Mark::Cell { format, skipped }) = self.marks.split_off_first()? else {
            unreachable!("a row has only the marks of cells")
        };
        let text_to = |end: u32| CellContent::Text(&blocks.flow.text[start as usize..end as usize]);
        let content = match (self.marks.first(), self.last_blocks) {
            // A tab lies before the next cell.
            (Some(&(next, _)), _) => text_to(next - 1),
            (None, Some(blocks)) => CellContent::Blocks(blocks),
            (None, None) => text_to(self.text_end),
        };
        let format = &blocks.flow.cell_formats[format];
        let cell = Cell {
            content,
            column: self.next_column + usize::from(skipped),
            column_span: format.column_span.into(),
            row_span: usize::from(format.row_span).min(*rows_left),
            alignment: format.alignment,
            formula: format.formula.as_deref(),
        };
        self.next_column = cell.columns().end;
        Some(cell)
    }
}
