//! [`Document`] to bytes: one writer for each view.

mod columns;
mod html;
mod interscript;
mod json;
mod output;
mod sections;
#[cfg(test)]
mod tests;
mod text;

use std::str::FromStr;
use std::{fmt, io};

use self::output::Output;
use crate::choice::{self, UnknownName};
use crate::document::Document;
use crate::script::Profile;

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
}

impl View {
    pub(crate) const ALL: [View; 4] = [View::Text, View::InterScript, View::Html, View::Json];

    /// The extension of the view's file, which is also its name: `txt`, `is`, `html` or `json`.
    pub fn extension(self) -> &'static str {
        match self {
            View::Text => "txt",
            View::InterScript => "is",
            View::Html => "html",
            View::Json => "json",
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

/// Where the lines of a view end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lines {
    /// At the end of each paragraph, with word wrap and hyphenation undone.
    #[default]
    Paragraphs,
    /// Where they ended in the original.
    Original,
}

impl FromStr for Lines {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        choice::choose(name, [("paragraphs", Lines::Paragraphs), ("original", Lines::Original)])
    }
}

/// How to write a view.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Where lines end. The JSON view always has both.
    pub lines: Lines,
    /// Translations for the InterScript view.
    pub profile: Option<Profile>,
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
    }?;
    output.finish()
}
