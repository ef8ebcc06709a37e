//! The Markdown view: CommonMark with GitHub's tables, footnotes and strikethrough, for people who
//! want to go on working with a text.
//!
//! [`crate::typing`] says what each passage is. This module writes the blocks, and [`writer`] nests
//! the items and writes the text so that none of the author's characters becomes markup.

mod escape;
mod links;
mod runs;
mod table;
mod writer;

use std::io;

use self::runs::Runs;
use self::writer::{LastWritten, Lists, MarkdownWriter};
use super::options::WriteOptions;
use super::output::Output;
use super::sections::{self, Markers, Section};
use super::text;
use crate::model::Block;
use crate::typing::{Element, Role, Shape, Space, Text, Typist};

/// What the later blocks of a footnote are indented by.
const NOTE_INDENT: usize = 4;
/// Lines are indented with hard spaces, since Markdown drops others. A deeper indent only placed text on
/// the page, and is cut to this.
const DEEPEST_INDENT: usize = 16;

pub(super) fn write(typist: &Typist, options: &WriteOptions, out: &mut Output) -> io::Result<()> {
    let document = typist.document;
    let mut writer = MarkdownWriter {
        document,
        markers: Markers::new(document),
        lines: options.lines,
        footnotes: vec![None; document.asides.len()],
        footnote_count: 0,
        lists: Lists::default(),
        last_written: LastWritten::Nothing,
        indent: 0,
        runs: Runs::default(),
        out,
    };
    typist.elements(None, |element| writer.element(element))?;
    sections::sections(document).iter().try_for_each(|section| writer.section(typist, section))?;
    if !document.metadata.description.is_empty() {
        writer.title(sections::DESCRIPTION);
    }
    document.metadata.description.iter().for_each(|line| writer.plain_paragraph(line));
    writer.out.push(if writer.last_written == LastWritten::Nothing { "" } else { "\n" });
    Ok(())
}

impl<'a> MarkdownWriter<'a, '_> {
    fn element(&mut self, element: Element<'a, '_>) -> io::Result<()> {
        match element {
            Element::Text(text) => self.text(text)?,
            Element::Rows(rows, _) => self.fenced(rows)?,
            Element::Table(table) => self.table(table)?,
            Element::Rule => {
                self.open_block();
                self.out.push("---");
            }
            // Markdown has no pages, but what stood on two of them is not one paragraph.
            Element::PageBreak if self.last_written != LastWritten::Nothing => {
                self.last_written = LastWritten::OtherBlock
            }
            Element::PageBreak => {}
        }
        self.out.drain()
    }

    fn text(&mut self, Text { shape, role, space, is_centred }: Text<'a, '_>) -> io::Result<()> {
        let start = if is_centred { 0 } else { shape.start };
        match (role, self.last_written) {
            (Role::Heading(level), _) => {
                self.open_block();
                self.out.repeat('#', level.into());
                self.out.push(" ");
                return self.heading(shape);
            }
            (Role::Item(marker, len), _) if writer::has_list_syntax(marker) => {
                self.open_item(marker, shape.start, space);
                return self.inlines(shape, len);
            }
            (_, LastWritten::Paragraph(first)) if space == Space::None => {
                self.hard_break();
                self.out.repeat('\u{A0}', start.saturating_sub(first).min(DEEPEST_INDENT));
            }
            (_, LastWritten::Item) if space == Space::None && self.lists.holds(start) => self.hard_break(),
            _ => {
                self.open_block();
                self.last_written = LastWritten::Paragraph(start);
            }
        }
        self.inlines(shape, 0)
    }

    /// Writes rows in a fenced block, as the text view has them. A note in them is shown as its label,
    /// since no link works in a fence.
    fn fenced(&mut self, rows: &[Shape<'a, '_>]) -> io::Result<()> {
        let texts = rows.iter().map(|row| row.passage.first().text);
        let fence = escape::fence(texts);
        let mut output = Output::in_memory(0, usize::MAX);
        let mut writer = text::TextWriter::new(self.document, self.markers, self.lines, &mut output);
        for (index, row) in rows.iter().enumerate() {
            let later = rows[index + 1..].iter().map(|row| Block::Paragraph(row.passage.first()));
            writer.passage(row.passage, later)?;
        }
        let block = output.finish()?;
        self.open_block();
        self.out.push(&fence);
        for line in String::from_utf8_lossy(&block).lines().chain([fence.as_str()]) {
            self.new_line();
            self.out.push(line.trim_ascii_end());
            self.out.drain()?;
        }
        Ok(())
    }

    fn section(&mut self, typist: &Typist<'a>, section: &Section) -> io::Result<()> {
        // A renderer drops a footnote that nothing refers to, so such a note is written as text.
        let (footnotes, others): (Vec<usize>, _) =
            section.asides.iter().partition(|&&index| self.footnotes[index].is_some());
        if !others.is_empty() {
            self.title(section.title);
        }
        for index in others {
            if let Some(label) = self.markers.label(index) {
                self.plain_paragraph(&label);
            }
            self.aside(typist, index)?;
        }
        footnotes.into_iter().try_for_each(|index| self.footnote(typist, index))
    }

    fn footnote(&mut self, typist: &Typist<'a>, index: usize) -> io::Result<()> {
        self.open_block();
        write!(self.out, "[^{}]: ", self.footnotes[index].unwrap_or_default());
        (self.last_written, self.indent) = (LastWritten::Nothing, NOTE_INDENT);
        // Renderers number the notes afresh, but a label in words is the author's text.
        let label = &self.document.asides[index].label;
        if label.contains(char::is_alphabetic) {
            self.plain_paragraph(label);
        }
        self.aside(typist, index)?;
        self.indent = 0;
        Ok(())
    }

    fn aside(&mut self, typist: &Typist<'a>, index: usize) -> io::Result<()> {
        let blocks = self.document.blocks_of(&self.document.asides[index]);
        typist.elements(Some(blocks), |element| self.element(element))?;
        self.last_written = LastWritten::OtherBlock;
        self.lists = Lists::default();
        Ok(())
    }

    fn title(&mut self, title: &str) {
        self.open_block();
        write!(self.out, "## {title}");
    }

    fn plain_paragraph(&mut self, text: &str) {
        self.open_block();
        escape::text(text.trim(), escape::After::LineStart, self.out);
    }
}
