//! The text view: every word, as one would type it today.

use std::collections::VecDeque;
use std::io;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::cells::CellText;
use super::columns::{self, PadWith, Padding};
use super::options::{Lines, WriteOptions};
use super::output::Output;
use super::sections::{self, Markers};
use crate::model::{Alignment, Block, Break, CellContent, Document, Inline, Layout, Paragraph, Row};
use crate::typing::{MOST_LINES, Part, Passage, Typist};
use crate::vectors::len_within;
use crate::width::{self, WIDEST};

const _: () = assert!(WIDEST <= u8::MAX as usize, "the model keeps the indent after a wrap in 8 bits");

pub(super) struct TextWriter<'a, 'w, 'o> {
    document: &'a Document,
    markers: Markers<'a>,
    lines: Lines,
    /// The padding for each of the coming tabs, once their rows have been lined up.
    paddings: VecDeque<Option<Padding>>,
    /// The line being made. It is normalised whole, as an accent may be in a run of its own.
    line: String,
    /// The column of a table of cells that the line has reached, which is the number of its tabs.
    column: usize,
    out: &'w mut Output<'o>,
}

pub(super) fn write(typist: &Typist, options: &WriteOptions, out: &mut Output) -> io::Result<()> {
    let document = typist.document;
    let mut writer = TextWriter::new(document, Markers::new(document), options.lines, out);
    writer.body(typist)?;
    for section in sections::sections(document) {
        write!(writer.out, "\n--- {} ---\n", section.title);
        section.asides.into_iter().try_for_each(|index| writer.aside(typist, index))?;
    }
    if !document.metadata.description.is_empty() {
        write!(writer.out, "\n--- {} ---\n", sections::DESCRIPTION);
    }
    document.metadata.description.iter().try_for_each(|line| writer.whole_line(line))
}

impl<'a, 'w, 'o> TextWriter<'a, 'w, 'o> {
    pub fn new(document: &'a Document, markers: Markers<'a>, lines: Lines, out: &'w mut Output<'o>) -> Self {
        TextWriter {
            document,
            markers,
            lines,
            paddings: VecDeque::new(),
            line: String::new(),
            column: 0,
            out,
        }
    }

    fn body(&mut self, typist: &Typist<'a>) -> io::Result<()> {
        let is_all_ascii = self.document.texts()[0].is_ascii();
        // Most paragraphs need nothing done to them, and are copied whole. That saves only 3% of this
        // view's instructions, but it stays, because every search of a mount waits for this view.
        let keeps_wraps = self.lines == Lines::Original;
        let is_ready = |paragraph: Paragraph| {
            !keeps_wraps && paragraph.is_only_text() && (is_all_ascii || paragraph.text.is_ascii())
        };
        typist.parts(None, |part| {
            match part {
                Part::Group(group) => {
                    for passage in group.passages() {
                        if is_ready(passage.first()) && passage.is_as_typed() {
                            self.out.repeat(' ', passage.indent());
                            self.out.push(passage.first().text);
                            self.out.push("\n");
                            self.out.drain()?;
                        } else {
                            self.passage(passage, passage.later())?;
                        }
                    }
                }
                Part::Other(Block::Paragraph(blank), _) if blank.text.is_empty() && blank.is_only_text() => {
                    self.out.push("\n")
                }
                Part::Other(Block::Paragraph(blank), later) => self.paragraph(blank, *later)?,
                Part::Other(Block::Table(table), _) => {
                    for row in table.rows() {
                        self.row(row, 0)?;
                        self.end_line()?;
                    }
                }
                Part::Other(Block::PageBreak, _) => self.out.push("\x0C\n"),
                Part::Other(Block::ColumnBreak, _) => {}
            }
            self.out.drain()
        })
    }

    fn aside(&mut self, typist: &Typist<'a>, index: usize) -> io::Result<()> {
        let aside = &self.document.asides[index];
        self.line.extend(self.markers.label(index).map(|label| label + " "));
        typist.parts(Some(self.document.blocks_of(aside)), |part| match part {
            Part::Group(group) => {
                group.passages().try_for_each(|passage| self.passage(passage, std::iter::empty()))
            }
            Part::Other(Block::Paragraph(blank), _) if blank.inlines().next().is_some() => {
                self.paragraph(blank, std::iter::empty())
            }
            Part::Other(..) => Ok(()),
        })?;
        if self.line.is_empty() { Ok(()) } else { self.end_line() }
    }

    /// Writes a passage as a line. Its tabs are lined up with those of the rows that open `later`.
    pub fn passage(
        &mut self,
        passage: Passage<'a, '_>,
        later: impl Iterator<Item = Block<'a>>,
    ) -> io::Result<()> {
        if passage.is_as_typed() {
            return self.paragraph(passage.first(), later);
        }
        let layout = self.start_line(passage.first(), passage.indent(), later);
        passage.retyped(|inline| self.inline(inline, layout))?;
        self.end_line()
    }

    fn paragraph(
        &mut self,
        paragraph: Paragraph<'a>,
        later: impl Iterator<Item = Block<'a>>,
    ) -> io::Result<()> {
        let original = self.lines == Lines::Original;
        let layout = self.start_line(paragraph, width::indent(self.document, paragraph), later);
        let mut inlines = if original { paragraph.inlines_and_breaks() } else { paragraph.inlines() };
        inlines.try_for_each(|inline| self.inline(inline, layout))?;
        self.end_aligned_line(layout.alignment)
    }

    fn start_line(
        &mut self,
        paragraph: Paragraph<'a>,
        indent: usize,
        later: impl Iterator<Item = Block<'a>>,
    ) -> &'a Layout {
        if self.paddings.is_empty() && paragraph.has_tab_stops() {
            self.paddings =
                columns::line_up(self.document, self.markers, &tabbed_rows(paragraph, later), PadWith::Tabs);
        }
        if self.line.is_empty() && (!paragraph.text.is_empty() || paragraph.has_tab_stops()) {
            self.pad(' ', indent);
        }
        &self.document.pools.layouts[paragraph.layout]
    }

    #[inline]
    fn inline(&mut self, inline: Inline, layout: &Layout) -> io::Result<()> {
        match inline {
            Inline::Text(text) => self.line.push_str(text),
            Inline::Tab(_) => {
                let padding = self.paddings.pop_front().flatten().unwrap_or(Padding::PLAIN);
                self.pad(padding.fill, padding.before);
                self.pad('\t', padding.tab.into());
                self.pad(' ', padding.after);
            }
            Inline::Field(field) => self.line += &self.document.pools.fields[field].to_string(),
            Inline::Anchor(index) => self.line.extend(self.markers.marker(index)),
            Inline::LineBreak => {
                self.end_aligned_line(layout.alignment)?;
                self.pad(' ', layout.left.columns().min(WIDEST));
            }
            Inline::Break(Break::Wrap { hyphen, indent }) => {
                self.line.truncate(self.line.trim_end_matches(' ').len());
                self.pad('-', hyphen.into());
                self.end_aligned_line(layout.alignment)?;
                self.pad(' ', indent.into());
            }
            Inline::Style(_) | Inline::Break(_) => {}
        }
        Ok(())
    }

    /// Adds a row of a table whose first column is `left`, with a tab before each later column. A cell's
    /// later lines start under its first, and the next cell goes on from its last line. So the words
    /// stay in reading order.
    fn row(&mut self, row: Row<'a>, left: usize) -> io::Result<()> {
        let cell_text = CellText { document: self.document, markers: self.markers };
        for (index, cell) in row.cells().enumerate() {
            let column = left + cell.column;
            // A table in the cell before may have taken up this column.
            if index > 0 && self.column >= column {
                self.end_line()?;
            }
            self.tab_to(column);
            let blocks = match cell.content {
                CellContent::Text(text) => {
                    self.line.push_str(text);
                    continue;
                }
                CellContent::Blocks(blocks) => blocks,
            };
            let mut is_first = true;
            for block in cell_text.visible(blocks) {
                match block {
                    Block::Paragraph(paragraph) => {
                        for line in cell_text.of_paragraph(paragraph).lines() {
                            self.start_line_of_cell(column, &mut is_first)?;
                            self.line.push_str(line);
                        }
                    }
                    Block::Table(table) => {
                        for row in table.rows() {
                            self.start_line_of_cell(column, &mut is_first)?;
                            self.row(row, column)?;
                        }
                    }
                    Block::PageBreak | Block::ColumnBreak => {}
                }
            }
        }
        Ok(())
    }

    fn start_line_of_cell(&mut self, column: usize, is_first: &mut bool) -> io::Result<()> {
        if !std::mem::take(is_first) {
            self.end_line()?;
            self.tab_to(column);
        }
        Ok(())
    }

    fn tab_to(&mut self, column: usize) {
        self.pad('\t', column - self.column);
        self.column = column;
    }

    fn whole_line(&mut self, text: &str) -> io::Result<()> {
        self.line.push_str(text);
        self.end_line()
    }

    fn pad(&mut self, character: char, count: usize) {
        self.line.extend(std::iter::repeat_n(character, count));
    }

    /// Ends a line. With `Lines::Original`, the line is centred or set right as it was on the page.
    fn end_aligned_line(&mut self, alignment: Alignment) -> io::Result<()> {
        if self.lines == Lines::Original && !alignment.is_flush_left() && !self.line.is_empty() {
            let width = self.document.page.text_width().columns().min(WIDEST);
            let room = width.saturating_sub(width::advance(0, &self.line));
            self.out.repeat(' ', if alignment == Alignment::Centre { room / 2 } else { room });
        }
        self.end_line()
    }

    fn end_line(&mut self) -> io::Result<()> {
        if !self.line.is_ascii() {
            self.line = in_modern_characters(&self.line);
        }
        self.line.push('\n');
        self.out.push(&self.line);
        self.line.clear();
        self.column = 0;
        self.out.drain()
    }
}

/// Returns `first` and the paragraphs with tabs that follow it, with at most one blank line between any two.
fn tabbed_rows<'a>(first: Paragraph<'a>, later: impl Iterator<Item = Block<'a>>) -> Vec<Paragraph<'a>> {
    let (mut rows, mut after_blank) = (vec![first], false);
    for paragraph in later.map_while(Block::paragraph).take(MOST_LINES) {
        if paragraph.has_tab_stops() {
            rows.push(paragraph);
            after_blank = false;
        } else if std::mem::replace(&mut after_blank, true) || !paragraph.text.is_empty() {
            break;
        }
    }
    rows
}

/// Spells out ligatures, makes hard spaces and hyphens plain, and composes accents (NFC).
pub(super) fn in_modern_characters(line: &str) -> String {
    let mut typed = String::with_capacity(line.len());
    let mut rest = line;
    while !rest.is_empty() {
        let (ascii, other) = rest.split_at(len_within(rest.as_bytes(), 0..=0x7F));
        let mut characters = other.chars();
        typed.push_str(ascii);
        if let Some(character) = characters.next() {
            typed.push_str(width::spelt_out(character).unwrap_or(&other[..character.len_utf8()]));
        }
        rest = characters.as_str();
    }
    if typed.is_ascii() || is_nfc_quick(typed.chars()) == IsNormalized::Yes {
        typed
    } else {
        typed.nfc().collect()
    }
}
