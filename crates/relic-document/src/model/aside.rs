//! Text that stands outside the body, and fields that stand for text which is not in the file.

use std::fmt;
use std::ops::Range;

use serde::Serialize;

/// A note, header, comment or the like. Most have an anchor in the body.
#[derive(Debug)]
pub(crate) struct Aside {
    pub kind: AsideKind,
    /// The mark of a note in the text, such as `27` or `*`. It is empty for other asides.
    pub label: Box<str>,
    pub(super) blocks: Range<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum AsideKind {
    Footnote,
    Endnote,
    /// A note with a label of the author's choosing.
    Annotation,
    Header(Pages),
    Footer(Pages),
    Comment,
    IndexEntry,
    ContentsEntry,
    /// An instruction for merge printing, or one that is not understood. It is never run.
    Command,
    /// Text that follows the end-of-file mark, such as the rest of an earlier draft.
    Leftover,
}

impl AsideKind {
    /// Whether the aside is a note. Only the anchor of a note shows in the text.
    pub fn is_note(self) -> bool {
        matches!(self, AsideKind::Footnote | AsideKind::Endnote | AsideKind::Annotation)
    }
}

/// The pages that a header or footer is printed on. `odd` and `even` apply only to the pages between the
/// first and the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Pages {
    pub first: bool,
    pub odd: bool,
    pub even: bool,
    pub last: bool,
    /// Whether the second page has it. This is set only if that page differs from the other even ones.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub second: Option<bool>,
}

impl Pages {
    pub const ALL: Pages = Pages { first: true, odd: true, even: true, last: true, second: None };
    pub const NONE: Pages = Pages { first: false, odd: false, even: false, last: false, second: None };
    pub const ODD: Pages = Pages { even: false, ..Pages::ALL };
    pub const EVEN: Pages = Pages { first: false, odd: false, ..Pages::ALL };
}

/// A place where the program would have printed something of its own.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(tag = "field", content = "name", rename_all = "snake_case")]
pub(crate) enum Field {
    Page,
    LastPage,
    Date,
    Time,
    /// Printing stops for the operator to type.
    Keyboard,
    /// The endnotes that have gathered so far are printed at this point.
    Endnotes,
    /// A value from a mailing list.
    Merge(String),
    /// Another file, printed at this point.
    Include(String),
    Picture(String),
    /// A character known only by its name.
    Symbol(String),
}

/// The fixed placeholder that stands for the field in every view.
impl fmt::Display for Field {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, name) = match self {
            Field::Page => ("page", ""),
            Field::LastPage => ("last page", ""),
            Field::Date => ("date", ""),
            Field::Time => ("time", ""),
            Field::Keyboard => ("keyboard", ""),
            Field::Endnotes => ("endnotes", ""),
            Field::Merge(name) => ("merge", name.as_str()),
            Field::Include(name) => ("include", name.as_str()),
            Field::Picture(name) => ("picture", name.as_str()),
            Field::Symbol(name) => ("symbol", name.as_str()),
        };
        if name.is_empty() { write!(formatter, "[{kind}]") } else { write!(formatter, "[{kind}: {name}]") }
    }
}
