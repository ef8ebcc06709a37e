//! The InterScript view: the document, in the commands that the specification attests.

mod emitter;
mod formatting;
mod table;

use std::io;

use self::emitter::Emitter;
use self::formatting::{Formatting, Measure};
use self::table::TableWriter;
use super::cells::CellText;
use super::options::{Lines, WriteOptions};
use super::output::Output;
use super::sections::{self, Markers};
use crate::interscript_syntax::{Command, page_code};
use crate::model::{
    AsideKind, Block, Break, Document, Id, Inline, Layout, Paragraph, Style, TabAlignment, TabStop, Table,
};
use crate::vectors::find_any;

struct InterScriptWriter<'a, 'o> {
    document: &'a Document,
    markers: Markers<'a>,
    lines: Lines,
    formatting: Formatting<'a>,
    out: Emitter<'a, 'o>,
    /// For each aside, whether it has been written as a header or footer.
    is_written: Vec<bool>,
}

pub(super) fn write(document: &Document, options: &WriteOptions, out: &mut Output) -> io::Result<()> {
    let mut writer = InterScriptWriter {
        document,
        markers: Markers::new(document),
        lines: options.lines,
        formatting: Formatting::new(document),
        out: Emitter::new(out, options.profile.as_ref()),
        is_written: vec![false; document.asides.len()],
    };
    writer.page();
    for block in document.body.blocks() {
        match block {
            Block::Paragraph(paragraph) => {
                if !paragraph.is_only_text() {
                    writer.headers_and_footers(paragraph)?;
                }
                writer.paragraph(paragraph, None)?;
            }
            Block::Table(table) => writer.table(table)?,
            Block::PageBreak => writer.out.end_with(Command::NewPage)?,
            Block::ColumnBreak => writer.out.end_with(Command::NewColumn)?,
        }
    }
    (0..document.asides.len()).try_for_each(|index| writer.header_or_footer(index))?;
    writer.sections()?;
    writer.reset();
    writer.out.end_line();
    Ok(())
}

impl<'a> InterScriptWriter<'a, '_> {
    fn page(&mut self) {
        let page = self.document.page;
        let settings = [
            (Command::PaperWidth, page.width),
            (Command::PaperHeight, page.height),
            (Command::LeftMargin, page.left),
            (Command::RightMargin, page.right),
            (Command::BodyTop, page.top),
            (Command::BodyBottom, page.bottom),
        ];
        for (command, length) in settings {
            self.out.set(command, Measure(length));
        }
        self.out.end_line();
    }

    /// Writes the headers and footers that are anchored in a paragraph, ahead of it.
    fn headers_and_footers(&mut self, paragraph: Paragraph) -> io::Result<()> {
        paragraph.inlines().try_for_each(|inline| match inline {
            Inline::Anchor(index) => self.header_or_footer(index),
            _ => Ok(()),
        })
    }

    fn header_or_footer(&mut self, index: usize) -> io::Result<()> {
        let aside = &self.document.asides[index];
        let (on, off, pages) = match aside.kind {
            AsideKind::Header(pages) => (Command::HeaderOn, Command::HeaderOff, pages),
            AsideKind::Footer(pages) => (Command::FooterOn, Command::FooterOff, pages),
            _ => return Ok(()),
        };
        if std::mem::replace(&mut self.is_written[index], true) {
            return Ok(());
        }
        // The formatting is reset before and after, so it does not matter whether a reader keeps a
        // header's formatting apart from the body's.
        self.reset();
        self.out.set(on, page_code::of(pages));
        self.document.paragraphs_of(aside).try_for_each(|paragraph| self.paragraph(paragraph, None))?;
        self.reset();
        self.out.end_with(off)
    }

    /// InterScript has no notes or comments, so they follow the body as in the text view.
    fn sections(&mut self) -> io::Result<()> {
        let document = self.document;
        for section in sections::sections(document) {
            if section.asides.iter().all(|&index| self.is_written[index]) {
                continue;
            }
            self.section_title(section.title)?;
            for index in section.asides {
                let mut label = self.markers.marker(index);
                for paragraph in document.paragraphs_of(&document.asides[index]) {
                    self.paragraph(paragraph, label.take())?;
                }
                label.map_or(Ok(()), |label| self.plain_paragraph(&label))?;
            }
        }
        if !document.metadata.description.is_empty() {
            self.section_title(sections::DESCRIPTION)?;
        }
        document.metadata.description.iter().try_for_each(|line| self.plain_paragraph(line))
    }

    fn section_title(&mut self, title: &str) -> io::Result<()> {
        self.plain_paragraph("")?;
        self.plain_paragraph(&format!("--- {title} ---"))
    }

    fn plain_paragraph(&mut self, text: &str) -> io::Result<()> {
        self.reset();
        self.out.text(text)?;
        self.out.end_with(Command::EndParagraph)
    }

    fn reset(&mut self) {
        self.formatting.style(Style::default(), &mut self.out);
        self.formatting.layout(Layout::default(), &mut self.out);
    }

    fn paragraph(&mut self, paragraph: Paragraph, label: Option<String>) -> io::Result<()> {
        let pools = &self.document.pools;
        if find_any(paragraph.text, b"\t").is_some() {
            // These tabs go to every eighth column, whatever the ruler says.
            self.formatting.terminal_tabs(&mut self.out);
            self.formatting.layout(Layout { ruler: None, ..pools.layouts[paragraph.layout] }, &mut self.out);
        } else {
            self.formatting.stored_layout(paragraph.layout, &mut self.out);
        }
        if let Some(label) = label {
            self.formatting.style(Style::default(), &mut self.out);
            self.out.text(&(label + " "))?;
        }
        let mut style = Id::FIRST;
        for inline in paragraph.inlines_and_breaks() {
            if matches!(inline, Inline::Text(_) | Inline::Field(_) | Inline::Tab(_)) {
                self.formatting.stored_style(style, &mut self.out);
            }
            match inline {
                Inline::Style(new) => style = new,
                Inline::Text(text) => self.out.text(text)?,
                Inline::Field(field) => self.out.text(&pools.fields[field].to_string())?,
                Inline::Anchor(index) => {
                    if let Some(marker) = self.markers.marker(index) {
                        self.formatting.style(Style { script: 1, ..pools.styles[style] }, &mut self.out);
                        self.out.text(&marker)?;
                    }
                }
                Inline::Tab(stop) => self.tab(pools.stops[stop]),
                Inline::LineBreak => self.out.end_with(Command::EndLine)?,
                Inline::Break(kind) => self.soft_break(kind)?,
            }
            self.out.drain()?;
        }
        self.formatting.end_emphasis(&mut self.out);
        self.out.end_with(Command::EndParagraph)
    }

    fn table(&mut self, table: Table<'a>) -> io::Result<()> {
        self.reset();
        let cell_text = CellText { document: self.document, markers: self.markers };
        TableWriter { cell_text, formatting: &mut self.formatting, out: &mut self.out }.write(table)
    }

    fn tab(&mut self, stop: TabStop) {
        self.formatting.prepare_stop(stop, &mut self.out);
        let command = match stop.alignment {
            TabAlignment::Left => Command::Position,
            TabAlignment::Centre => Command::CentreField,
            TabAlignment::Right => Command::RightField,
            TabAlignment::Decimal => Command::AlignedField,
        };
        self.out.set(command, Measure(stop.position));
    }

    fn soft_break(&mut self, kind: Break) -> io::Result<()> {
        match kind {
            Break::SoftHyphen => self.out.command(Command::SoftHyphen),
            Break::SoftSpace => self.out.command(Command::WordBreak),
            Break::Wrap { hyphen, .. } if self.lines == Lines::Original => {
                if hyphen {
                    self.out.command(Command::SoftHyphen);
                }
                self.out.end_with(Command::SoftLine)?;
            }
            Break::Wrap { .. } => {}
        }
        Ok(())
    }
}
