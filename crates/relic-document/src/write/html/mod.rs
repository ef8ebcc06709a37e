//! The HTML view: one page that reads like a well-set document.
//!
//! [`crate::typing`] says what each passage is. [`writer`] writes its element and its text.

mod contents;
mod escape;
mod styles;
mod table;
mod writer;

use std::io;

use self::contents::Heading;
use self::writer::HtmlWriter;
use super::options::WriteOptions;
use super::output::Output;
use super::sections::{self, Section};
use crate::model::{AsideKind, Document, Format};
use crate::typing::Typist;

/// A body of more bytes than this is not held in memory. It is written twice, first only to find its
/// headings.
const LARGEST_BUFFERED_BODY: usize = 4 << 20;

/// The policy forbids scripts and every request, whatever a document holds.
const HEAD: &str = r#"<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
"#;

pub(super) fn write(typist: &Typist, options: &WriteOptions, out: &mut Output) -> io::Result<()> {
    let document = typist.document;
    let metadata = &document.metadata;
    let title = metadata.title.as_deref().unwrap_or(&metadata.name);
    let title = if title.trim().is_empty() { "Document" } else { title };
    out.push(HEAD);
    out.push("<title>");
    escape::text(title, out);
    out.push(concat!("</title>\n<style>\n", include_str!("page.css")));
    let tags = styles::define(document, out)?;
    out.push("</style>\n</head>\n<body>\n<header>");
    escape::text(title, out);
    writeln!(out, " · {}</header>", program_name(document.format));
    let body = |out: &mut Output| HtmlWriter::new(document, options.lines, &tags, out).body(typist);
    if contents::is_long(document) { with_contents(document, body, out) } else { body(out).map(drop) }?;
    let mut writer = HtmlWriter::new(document, options.lines, &tags, out);
    sections::sections(document).iter().try_for_each(|section| writer.section(typist, section))?;
    writer.list(sections::DESCRIPTION, &metadata.description);
    writer.list("Warnings", &document.warnings().iter().map(ToString::to_string).collect::<Vec<_>>());
    writer.out.push("</body>\n</html>\n");
    Ok(())
}

/// The list of contents comes before the body, and is known only once `body` has been written.
fn with_contents(
    document: &Document,
    body: impl Fn(&mut Output) -> io::Result<Vec<Heading>>,
    out: &mut Output,
) -> io::Result<()> {
    let mut held = Output::in_memory(2 * document.texts()[0].len(), LARGEST_BUFFERED_BODY);
    if let Ok(headings) = body(&mut held) {
        contents::write(headings, out)?;
        return out.append(held);
    }
    contents::write(body(&mut Output::to(&mut io::sink()))?, out)?;
    body(out).map(drop)
}

fn program_name(format: Format) -> &'static str {
    match format {
        Format::WordStar => "WordStar",
        Format::LocoScript => "LocoScript",
        Format::AppleWorks => "AppleWorks",
        Format::FontWriter => "Sharp Font Writer",
        Format::InterScript => "InterScript",
        Format::Text => "plain text",
        Format::AppleWorksDatabase => "AppleWorks database",
        Format::AppleWorksSpreadsheet => "AppleWorks spreadsheet",
        Format::AppleWorksGs => "AppleWorks GS",
        Format::Teach => "Teach",
        Format::PascalText => "Apple Pascal text",
    }
}

impl<'a> HtmlWriter<'a, '_> {
    /// Writes the body. Returns its headings, if the document is long enough for a list of contents.
    fn body(mut self, typist: &Typist<'a>) -> io::Result<Vec<Heading>> {
        (self.margin, self.headings) =
            (typist.customs().margin, contents::is_long(self.document).then(Vec::new));
        self.out.push("<main>\n");
        typist.elements(None, |element| self.element(element))?;
        if !self.has_text {
            self.out.push("<p class=\"field\">This document has no text.</p>\n");
        }
        self.out.push("</main>\n");
        Ok(self.headings.unwrap_or_default())
    }

    fn section(&mut self, typist: &Typist<'a>, section: &Section) -> io::Result<()> {
        let document = self.document;
        let kind = document.asides[section.asides[0]].kind;
        let has_labels = kind.is_note() || matches!(kind, AsideKind::Header(_) | AsideKind::Footer(_));
        let (open, close) =
            if kind.is_note() { ("section class=\"notes\"", "section") } else { ("aside", "aside") };
        write!(self.out, "<{open}>\n<h2>{}</h2>\n{}", section.title, if has_labels { "<dl>\n" } else { "" });
        for &index in &section.asides {
            let aside = &document.asides[index];
            if let Some(name) = self.markers.name(index) {
                write!(
                    self.out,
                    "<dt id=\"note-{index}\"><a href=\"#ref-{index}\" title=\"Back to the text\">"
                );
                escape::text(if name.is_empty() { "*" } else { &name }, self.out);
                self.out.push("</a></dt>\n<dd>");
            } else if let Some(label) = sections::caption(aside.kind).filter(|_| has_labels) {
                write!(self.out, "<dt>{label}</dt>\n<dd>");
            }
            self.has_text = false;
            typist.elements(Some(document.blocks_of(aside)), |element| self.element(element))?;
            if has_labels {
                self.out.push(if self.has_text { "</dd>\n" } else { "&nbsp;</dd>\n" });
            }
        }
        writeln!(self.out, "{}</{close}>", if has_labels { "</dl>\n" } else { "" });
        Ok(())
    }

    fn list(&mut self, title: &str, items: &[String]) {
        if !items.is_empty() {
            write!(self.out, "<aside>\n<h2>{title}</h2>\n<ul>\n");
            for item in items {
                self.out.push("<li>");
                escape::text(item, self.out);
                self.out.push("</li>\n");
            }
            self.out.push("</ul>\n</aside>\n");
        }
    }
}
