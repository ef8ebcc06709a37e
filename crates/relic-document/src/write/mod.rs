//! Turns a [`Document`] into bytes. Each view has a writer of its own.

mod cells;
mod columns;
mod decimal;
mod html;
mod interscript;
mod json;
mod markdown;
mod options;
mod output;
mod sections;
#[cfg(test)]
mod table_tests;
#[cfg(test)]
mod tests;
mod text;

use std::str::FromStr;
use std::{fmt, io};

use relic_common::limits;

pub use self::options::{Lines, WriteOptions};
use self::output::Output;
use crate::choice::{self, UnknownName};
use crate::model::Document;
use crate::typing::Typist;

/// A modern form of a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum View {
    /// Plain UTF-8, for grep and editors.
    Text,
    /// Standard InterScript.
    InterScript,
    /// One self-contained page, for reading.
    Html,
    /// The whole document model, for programs.
    Json,
    /// CommonMark with GitHub's tables and footnotes, for going on working with the text.
    Markdown,
}

impl View {
    /// Every view that can exist.
    pub(crate) const ALL: [View; 5] = [View::Text, View::InterScript, View::Html, View::Json, View::Markdown];

    /// The extension of the view's file, which is also its name: `txt`, `is`, `html`, `json` or `md`.
    pub fn extension(self) -> &'static str {
        match self {
            View::Text => "txt",
            View::InterScript => "is",
            View::Html => "html",
            View::Json => "json",
            View::Markdown => "md",
        }
    }

    /// An estimate of the view's length, which is enough for most documents.
    fn likely_len(self, document: &Document) -> usize {
        const HEAD_BYTES: usize = 8 * 1024;
        let text: usize = document.texts().map(str::len).iter().sum();
        if self == View::Text { text + text / 4 } else { HEAD_BYTES + 3 * text }
    }
}

impl fmt::Display for View {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.extension())
    }
}

impl FromStr for View {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        choice::choose(name, View::ALL.map(|view| (view.extension(), view)))
    }
}

/// Writes one view of a document. It writes in large pieces, so `sink` needs no buffer.
///
/// # Errors
///
/// It fails only when `sink` does.
pub fn write(
    document: &Document,
    view: View,
    options: &WriteOptions,
    mut sink: impl io::Write,
) -> io::Result<()> {
    let mut output = Output::to(&mut sink);
    Views::of(document, options).write(view, &mut output)?;
    output.finish().map(drop)
}

/// Makes several views of one document, and works out only once which of its lines to join.
pub struct Views<'a> {
    typist: Typist<'a>,
    options: &'a WriteOptions,
}

impl<'a> Views<'a> {
    /// Prepares to make views. Nothing is worked out until one needs it.
    pub fn of(document: &'a Document, options: &'a WriteOptions) -> Self {
        Views { typist: options.lines.typist(document), options }
    }

    /// The document that the views show.
    pub fn document(&self) -> &'a Document {
        self.typist.document
    }

    /// Makes one view in memory. It fails if the view would be larger than the limit.
    pub fn to_vec(&self, view: View) -> io::Result<Vec<u8>> {
        let mut output = Output::in_memory(view.likely_len(self.document()), limits::VIEW_BYTES as usize);
        self.write(view, &mut output)?;
        output.finish()
    }

    fn write(&self, view: View, out: &mut Output) -> io::Result<()> {
        match view {
            View::Text => text::write(&self.typist, self.options, out),
            View::InterScript => interscript::write(self.document(), self.options, out),
            View::Html => html::write(&self.typist, self.options, out),
            View::Json => json::write(self.document(), out),
            View::Markdown => markdown::write(&self.typist, self.options, out),
        }
    }
}
