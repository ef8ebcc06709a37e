//! [`Document`] to bytes: one writer for each view.

mod columns;
mod html;
mod interscript;
mod json;
mod markdown;
mod options;
mod output;
mod sections;
#[cfg(test)]
mod tests;
mod text;

use std::str::FromStr;
use std::{fmt, io};

pub use self::options::{Lines, WriteOptions};
use self::output::Output;
use crate::choice::{self, UnknownName};
use crate::document::Document;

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
    /// Those that are shown unless the user chooses.
    pub(crate) const DEFAULT: [View; 4] = [View::Text, View::InterScript, View::Html, View::Json];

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
/// Only when `sink` fails.
pub fn write(
    document: &Document,
    view: View,
    options: &WriteOptions,
    mut sink: impl io::Write,
) -> io::Result<()> {
    let mut output = Output::new(&mut sink);
    match view {
        View::Text => text::write(document, options, &mut output),
        View::InterScript => interscript::write(document, options, &mut output),
        View::Html => html::write(document, options, &mut output),
        View::Json => json::write(document, &mut output),
        View::Markdown => markdown::write(document, options, &mut output),
    }?;
    output.finish()
}
