//! The list of contents that opens a long document.

use std::io;

use super::escape;
use crate::model::{Document, Inline, Paragraph};
use crate::write::output::Output;

/// This many bytes are about four pages. A shorter document is quicker to scroll through than to look up.
const LONG_DOCUMENT: usize = 10_000;
const FEWEST_HEADINGS: usize = 4;
/// A longer list would push the text off the first screen, so it starts folded.
const MOST_SHOWN: usize = 20;
/// The style sheet indents entries this far.
const DEEPEST: u8 = 2;

pub struct Heading {
    level: u8,
    title: String,
}

impl Heading {
    pub fn new(document: &Document, paragraph: Paragraph, level: u8) -> Heading {
        let mut title = String::new();
        for inline in paragraph.inlines() {
            match inline {
                Inline::Text(text) => title += text,
                Inline::Field(field) => title += &document.pools.fields[field].to_string(),
                Inline::Tab(_) | Inline::LineBreak => title += " ",
                Inline::Style(_) | Inline::Anchor(_) | Inline::Break(_) => {}
            }
        }
        Heading { level, title }
    }
}

pub fn is_long(document: &Document) -> bool {
    document.texts()[0].len() >= LONG_DOCUMENT
}

/// Writes the list, if there are enough headings for one. Their ids count from 1.
pub fn write(headings: Vec<Heading>, out: &mut Output) -> io::Result<()> {
    if headings.len() < FEWEST_HEADINGS {
        return Ok(());
    }
    let top = headings.iter().map(|heading| heading.level).min().unwrap_or(0);
    let open = if headings.len() <= MOST_SHOWN { " open" } else { "" };
    write!(out, "<nav><details{open}><summary>Contents</summary>\n<ul>\n");
    for (number, Heading { level, title }) in (1..).zip(headings) {
        write!(out, "<li class=\"depth-{}\"><a href=\"#heading-{number}\">", (level - top).min(DEEPEST));
        escape::text(title.trim(), out);
        out.push("</a></li>\n");
        out.drain()?;
    }
    out.push("</ul>\n</details></nav>\n");
    Ok(())
}
