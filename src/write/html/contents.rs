//! The list of contents that opens a long document.

use std::io;

use super::escape;
use crate::document::{Document, Inline};
use crate::typing::{Element, Role, Text, Typist};
use crate::write::output::Output;

/// About four pages. Less is quicker to scroll through than to look up.
const LONG_DOCUMENT: usize = 10_000;
const FEWEST_HEADINGS: usize = 4;
/// A longer list would push the text off the first screen, so it starts folded.
const MOST_SHOWN: usize = 20;
/// The style sheet indents entries this far.
const DEEPEST: u8 = 2;

/// Writes the list if the document needs one, and says whether it does. Headings count from 1.
pub fn write(document: &Document, typist: &Typist, out: &mut Output) -> io::Result<bool> {
    if document.texts()[0].len() < LONG_DOCUMENT {
        return Ok(false);
    }
    let headings = headings(document, typist)?;
    if headings.len() < FEWEST_HEADINGS {
        return Ok(false);
    }
    let top = headings.iter().map(|(level, _)| *level).min().unwrap_or(0);
    let open = if headings.len() <= MOST_SHOWN { " open" } else { "" };
    write!(out, "<nav><details{open}><summary>Contents</summary>\n<ul>\n");
    for (number, (level, title)) in (1..).zip(headings) {
        write!(out, "<li class=\"depth-{}\"><a href=\"#heading-{number}\">", (level - top).min(DEEPEST));
        escape::text(title.trim(), out);
        out.push("</a></li>\n");
        out.drain()?;
    }
    out.push("</ul>\n</details></nav>\n");
    Ok(true)
}

/// The level and the plain text of each heading.
fn headings(document: &Document, typist: &Typist) -> io::Result<Vec<(u8, String)>> {
    let mut headings = Vec::new();
    typist.elements(|element| {
        if let Element::Text(Text { shape, role: Role::Heading(level), .. }) = element {
            let mut title = String::new();
            for inline in shape.passage.first().inlines() {
                match inline {
                    Inline::Text(text) => title += text,
                    Inline::Field(field) => title += &document.pools.fields[field].to_string(),
                    Inline::Tab(_) | Inline::LineBreak => title += " ",
                    Inline::Style(_) | Inline::Anchor(_) | Inline::Break(_) => {}
                }
            }
            headings.push((level, title));
        }
        Ok(())
    })?;
    Ok(headings)
}
