//! The text view: every word, as one would type it today.

use std::collections::VecDeque;
use std::io;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::columns::{self, Grid, MOST_ROWS, Padding};
use super::sections::{self, Markers};
use super::{Lines, Output, WriteOptions};
use crate::document::{Alignment, Block, Break, Document, Inline, Paragraph};
use crate::typing::width::{self, WIDEST};

struct Writer<'a, 'o> {
    document: &'a Document,
    markers: Markers<'a>,
    lines: Lines,
    /// For the tabs of the table that is being written.
    paddings: VecDeque<Option<Padding>>,
    /// The line being made. It is normalised whole, as an accent may be in a run of its own.
    line: String,
    out: &'a mut Output<'o>,
}

pub(super) fn write(document: &Document, options: &WriteOptions, out: &mut Output) -> io::Result<()> {
    let markers = Markers::new(document);
    let mut writer = Writer {
        document,
        markers,
        lines: options.lines,
        paddings: VecDeque::new(),
        line: String::new(),
        out,
    };

    let is_ascii = document.texts()[0].is_ascii();
    let mut blocks = document.body.blocks();
    while let Some(block) = blocks.next() {
        match block {
            // Most paragraphs need nothing done to them.
            Block::Paragraph(paragraph)
                if options.lines == Lines::Paragraphs
                    && paragraph.is_only_text()
                    && (is_ascii || paragraph.text.is_ascii()) =>
            {
                if !paragraph.text.is_empty() {
                    writer.out.repeat(' ', width::indent(document, paragraph));
                    writer.out.push(paragraph.text);
                }
                writer.out.push("\n");
            }
            Block::Paragraph(paragraph) => writer.paragraph(paragraph, blocks)?,
            Block::Table(table) => table.rows().try_for_each(|row| {
                writer.line.push_str(row.text());
                writer.end_line()
            })?,
            Block::PageBreak => writer.out.push("\x0C\n"),
            Block::ColumnBreak => {}
        }
        writer.out.drain()?;
    }
    for section in sections::sections(document) {
        write!(writer.out, "\n--- {} ---\n", section.title);
        for index in section.asides {
            let aside = &document.asides[index];
            let label = markers.marker(index).or_else(|| Some(sections::caption(aside.kind)? + ":"));
            writer.line.extend(label.map(|label| label + " "));
            for paragraph in
                document.paragraphs_of(aside).filter(|paragraph| paragraph.inlines().next().is_some())
            {
                writer.paragraph(paragraph, std::iter::empty())?;
            }
            if !writer.line.is_empty() {
                writer.end_line()?;
            }
        }
    }
    if !document.metadata.description.is_empty() {
        write!(writer.out, "\n--- {} ---\n", sections::DESCRIPTION);
    }
    document.metadata.description.iter().try_for_each(|line| {
        writer.line.push_str(line);
        writer.end_line()
    })
}

impl<'a> Writer<'a, '_> {
    fn paragraph(
        &mut self,
        paragraph: Paragraph<'a>,
        later: impl Iterator<Item = Block<'a>>,
    ) -> io::Result<()> {
        if self.paddings.is_empty() && paragraph.has_tab_stops() {
            self.paddings =
                columns::line_up(self.document, self.markers, &table(paragraph, later), Grid::Tabs);
        }
        let layout = &self.document.pools.layouts[paragraph.layout];
        let original = self.lines == Lines::Original;
        if self.line.is_empty() && (!paragraph.text.is_empty() || paragraph.has_tab_stops()) {
            self.pad(' ', width::indent(self.document, paragraph));
        }
        for inline in if original { paragraph.inlines_and_breaks() } else { paragraph.inlines() } {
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
        }
        self.end_aligned_line(layout.alignment)
    }

    fn pad(&mut self, character: char, count: usize) {
        self.line.extend(std::iter::repeat_n(character, count));
    }

    /// The original's lines are centred or set right, as they were on the page.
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
            self.line = as_typed(&self.line);
        }
        self.line.push('\n');
        self.out.push(&self.line);
        self.line.clear();
        self.out.drain()
    }
}

/// A tabbed paragraph and those like it that follow, with at most a blank line between them.
fn table<'a>(first: Paragraph<'a>, later: impl Iterator<Item = Block<'a>>) -> Vec<Paragraph<'a>> {
    let (mut rows, mut after_blank) = (vec![first], false);
    for paragraph in later.map_while(Block::paragraph).take(MOST_ROWS) {
        if paragraph.has_tab_stops() {
            rows.push(paragraph);
            after_blank = false;
        } else if std::mem::replace(&mut after_blank, true) || !paragraph.text.is_empty() {
            break;
        }
    }
    rows
}

fn as_typed(line: &str) -> String {
    let mut typed = String::with_capacity(line.len());
    for character in line.chars() {
        match width::spelt_out(character) {
            Some(letters) => typed.push_str(letters),
            None => typed.push(character),
        }
    }
    if is_nfc_quick(typed.chars()) == IsNormalized::Yes { typed } else { typed.nfc().collect() }
}
