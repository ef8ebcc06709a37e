//! A flow while it is being written: its finished blocks, and the one paragraph that is open.

use relic_common::limits;

use crate::model::flow::{BlockKind, Break, Ends, Flow, Mark, StoredBlock};
use crate::model::layout::{CellFormat, Layout};
use crate::model::pool::{Id, Pool};
use crate::model::style::Style;
use crate::model::twips::Twips;

/// A draft reserves room for one break, and for one block, for every so many bytes of text.
const BYTES_PER_BREAK: usize = 24;
const BYTES_PER_BLOCK: usize = 48;

// Offsets have 32 bits. A byte of a file becomes at most one character, but for what indents add, and
// for what InterScript's translations add, which is at most as much as the largest document.
const _: () = assert!(
    limits::DOCUMENT_BYTES * (2 * char::MAX_LEN_UTF8 + limits::INDENT_GROWTH) as u64 <= u32::MAX as u64
);

pub(super) struct Draft {
    pub flow: Flow<Vec<u8>>,
    /// Where the open paragraph starts.
    starts: Ends,
    /// The style at the end of the open paragraph, and the one before each of its style marks.
    style: Id<Style>,
    earlier_styles: Vec<Id<Style>>,
    has_visible_mark: bool,
    /// The last known position on the line, and how long the text was then.
    known_position: Option<(Twips, usize)>,
    /// The blocks before this index belong to an earlier aside, so an empty block is never counted as a
    /// copy of one of them.
    first_repeatable: usize,
    /// How many cells are open.
    depth: u8,
}

impl Draft {
    pub fn with_capacity(text_len: usize) -> Self {
        Draft {
            flow: Flow {
                text: Vec::with_capacity(text_len),
                marks: Vec::new(),
                breaks: Vec::with_capacity(text_len / BYTES_PER_BREAK),
                blocks: Vec::with_capacity(text_len / BYTES_PER_BLOCK),
                cell_formats: Pool::default(),
            },
            starts: Ends::default(),
            style: Id::FIRST,
            earlier_styles: Vec::new(),
            has_visible_mark: false,
            known_position: None,
            first_repeatable: 0,
            depth: 0,
        }
    }

    pub fn finish(self) -> Flow {
        let Flow { text, marks, breaks, blocks, cell_formats } = self.flow;
        let longest = text.len().max(marks.len()).max(breaks.len()).max(blocks.len());
        assert!(u32::try_from(longest).is_ok(), "a reader must limit what it adds to a document");
        let text = String::from_utf8(text).expect("the builder adds and removes whole characters");
        Flow { text, marks, breaks, blocks, cell_formats }
    }

    pub fn style(&self) -> Id<Style> {
        self.style
    }

    pub fn set_style(&mut self, style: Id<Style>) {
        self.earlier_styles.push(self.style);
        self.style = style;
        self.push_mark(Mark::Style(style));
    }

    pub fn push_mark(&mut self, mark: Mark) {
        self.flow.marks.push((self.flow.text.len() as u32, mark));
    }

    pub fn push_visible_mark(&mut self, mark: Mark) {
        self.has_visible_mark = true;
        self.push_mark(mark);
    }

    #[inline]
    pub fn push_break(&mut self, kind: Break) {
        self.flow.breaks.push((self.flow.text.len() as u32, kind));
    }

    pub fn open_text(&self) -> &[u8] {
        &self.flow.text[self.starts.text as usize..]
    }

    pub fn shows_something(&self) -> bool {
        self.has_visible_mark || !self.open_text().is_empty()
    }

    pub fn set_position(&mut self, position: Twips) {
        self.known_position = Some((position, self.flow.text.len()));
    }

    /// How far the line has come, if it began at `start` and each character is `width` wide.
    pub fn position(&self, start: Twips, width: Twips) -> Twips {
        let (position, from) = self.known_position.unwrap_or((start, self.starts.text as usize));
        let since = self.flow.text.get(from..).unwrap_or_default();
        position + width.times(since.iter().filter(|&&byte| starts_char(byte)).count() as i64)
    }

    pub fn take_back(&mut self) -> Option<(char, Id<Style>)> {
        let end = self.flow.text.len() as u32;
        let start =
            self.starts.text as usize + self.open_text().iter().rposition(|&byte| starts_char(byte))?;
        self.drop_last_styles();
        // The open paragraph has text, so a mark at `end` belongs to it, and not to the one before.
        if self.flow.marks.last().is_some_and(|(at, _)| *at == end) {
            return None;
        }
        let character = str::from_utf8(&self.flow.text[start..]).ok()?.chars().next()?;
        if character == '\t' || self.flow.breaks.last().is_some_and(|(at, _)| *at == end) {
            return None;
        }
        let style = self.style;
        self.flow.text.truncate(start);
        self.drop_last_styles();
        Some((character, style))
    }

    /// Takes out the changes of style that no text follows, which would cut a word into runs.
    fn drop_last_styles(&mut self) {
        let end = self.flow.text.len() as u32;
        while matches!(self.flow.marks.last(), Some(&(at, Mark::Style(_))) if at == end)
            && let Some(earlier) = self.earlier_styles.pop()
        {
            self.flow.marks.pop();
            self.style = earlier;
        }
    }

    #[inline]
    pub fn end_block(&mut self, kind: BlockKind, layout: Id<Layout>) {
        // A break holds nothing: anchors that wait for a paragraph go to the one after it.
        let is_break = matches!(kind, BlockKind::PageBreak | BlockKind::ColumnBreak);
        let ends = if is_break { self.starts } else { self.ends() };
        let opens_table = matches!(kind, BlockKind::HeaderRow | BlockKind::FirstRow);
        let repeats = ends == self.starts && !opens_table && self.last_is_empty();
        match self.flow.blocks.last_mut() {
            Some(last)
                if repeats
                    && (last.kind, last.layout, last.depth) == (kind, layout, self.depth)
                    && last.copies < u16::MAX =>
            {
                last.copies += 1;
            }
            _ => self.flow.blocks.push(StoredBlock { ends, layout, kind, depth: self.depth, copies: 1 }),
        }
        if !is_break {
            self.starts = ends;
            self.style = Id::FIRST;
            self.earlier_styles.clear();
            self.has_visible_mark = false;
            self.known_position = None;
        }
    }

    /// Gives an empty paragraph to the anchors that wait for one, since a row cannot hold them.
    pub fn end_waiting_anchors(&mut self) {
        if self.ends() != self.starts {
            self.end_block(BlockKind::Paragraph, Id::FIRST);
        }
    }

    /// Adds a cell to a row of this `kind`, and sends what follows into it. No paragraph may be open.
    pub fn begin_cell(&mut self, kind: BlockKind, format: CellFormat, skipped: u16) {
        let follows_plain_cell = kind == BlockKind::RestOfRow && self.ends_with_row();
        if follows_plain_cell {
            self.flow.text.push(b'\t');
        }
        let format = self.flow.cell_formats.intern(format);
        self.push_mark(Mark::Cell { format, skipped });
        if follows_plain_cell {
            self.end_last_block_here();
        } else {
            self.end_block(kind, Id::FIRST);
        }
        self.depth += 1;
    }

    /// Ends a cell. If it holds only one plain paragraph, the text becomes part of its row's block.
    pub fn end_cell(&mut self) {
        self.end_waiting_anchors();
        self.depth -= 1;
        let [.., row, only] = self.flow.blocks[..] else { return };
        let is_plain = (row.depth, only.depth) == (self.depth, self.depth + 1)
            && (only.kind, only.layout, only.copies) == (BlockKind::Paragraph, Id::FIRST, 1)
            && (only.ends.marks, only.ends.breaks) == (row.ends.marks, row.ends.breaks)
            && !self.flow.text[row.ends.text as usize..].contains(&b'\t');
        if is_plain {
            self.flow.blocks.pop();
            self.end_last_block_here();
        }
    }

    /// Takes out the empty cells at the end of the row whose last cell has just ended.
    pub fn drop_empty_cells(&mut self) {
        if !self.ends_with_row() {
            return;
        }
        let first_mark = self.starts_of(self.flow.blocks.len() - 1).marks as usize;
        let Flow { text, marks, cell_formats, .. } = &mut self.flow;
        while let [ref earlier @ .., (at, Mark::Cell { format, .. })] = marks[first_mark..]
            && at as usize == text.len()
            && !cell_formats[format].matters_without_text()
        {
            if !earlier.is_empty() {
                // This is the tab before the cell.
                text.pop();
            }
            marks.pop();
        }
        self.end_last_block_here();
    }

    /// Whether the cell that has just ended left no blocks of its own after those of its row.
    fn ends_with_row(&self) -> bool {
        self.flow.blocks.last().is_some_and(|last| last.depth == self.depth)
    }

    fn end_last_block_here(&mut self) {
        self.starts = self.ends();
        if let Some(last) = self.flow.blocks.last_mut() {
            last.ends = self.starts;
        }
    }

    /// Keeps later blocks from being counted as copies of those so far. Returns the number of blocks so far.
    pub fn stop_repeats(&mut self) -> u32 {
        self.first_repeatable = self.flow.blocks.len();
        self.first_repeatable as u32
    }

    /// Whether the blocks from `first` on hold nothing but white space.
    pub fn is_blank_from(&self, first: u32) -> bool {
        let starts = self.starts_of(first as usize);
        self.flow.text[starts.text as usize..].trim_ascii().is_empty()
            && !self.flow.marks[starts.marks as usize..]
                .iter()
                .any(|(_, mark)| matches!(mark, Mark::Field(_)))
    }

    fn last_is_empty(&self) -> bool {
        let count = self.flow.blocks.len();
        count > self.first_repeatable && self.starts_of(count - 1) == self.starts
    }

    fn starts_of(&self, block: usize) -> Ends {
        block.checked_sub(1).map_or_else(Ends::default, |before| self.flow.blocks[before].ends)
    }

    fn ends(&self) -> Ends {
        let Flow { text, marks, breaks, .. } = &self.flow;
        Ends { text: text.len() as u32, marks: marks.len() as u32, breaks: breaks.len() as u32 }
    }
}

fn starts_char(byte: u8) -> bool {
    byte & 0xC0 != 0x80
}
