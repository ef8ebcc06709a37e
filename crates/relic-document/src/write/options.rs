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
    /// Lines end with each paragraph. Whatever only fitted prose to the paper is undone: word wrap,
    /// hyphenation, padding, and a return typed at the end of every line.
    #[default]
    Paragraphs,
    /// Lines end where they did in the original.
    Original,
    /// Lines end at every typed return, and keep every typed space. Only the program's own wrapping is
    /// undone.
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
    /// Where lines end. The JSON view ignores this, as it always has both the paragraphs and the original
    /// line ends.
    pub lines: Lines,
    /// Translations for the InterScript view.
    pub profile: Option<Profile>,
}
