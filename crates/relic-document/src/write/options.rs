//! What the user may choose about a view.

use crate::choice::{self, UnknownName};
use crate::interscript_syntax::Profile;
use crate::model::Document;
use crate::typing::Typist;
use std::str::FromStr;

/// Where the lines of a view end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lines {
    /// At the end of each paragraph, with all undone that only fitted prose to the paper: word wrap,
    /// hyphenation, padding, and a return typed at the end of every line.
    #[default]
    Paragraphs,
    /// Where they ended in the original.
    Original,
    /// At every typed return, with every typed space. Only the program's own wrapping is undone.
    Typed,
}

impl Lines {
    pub(super) fn typist(self, document: &Document) -> Typist<'_> {
        Typist::new(document, self == Lines::Paragraphs)
    }
}

impl FromStr for Lines {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        choice::choose(
            name,
            [("paragraphs", Lines::Paragraphs), ("typed", Lines::Typed), ("original", Lines::Original)],
        )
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
