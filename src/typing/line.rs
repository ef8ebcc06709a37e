//! What lies between two typed returns, and where it stood on the page.

use super::width::{self, WIDEST};
use crate::document::{Document, Inline, Paragraph};

pub const WHITE: [char; 2] = [' ', '\t'];

/// How a line is joined to the next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Joint {
    /// It is not: it ends its passage.
    None,
    Space,
    /// After a dash, or the hyphen of a compound.
    Direct,
    /// In the middle of a word, whose hyphen goes.
    MidWord,
}

/// A paragraph that shows something. To a typist it was a line, unless word wrap made several of it.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub paragraph: Paragraph<'a>,
    /// Without the white space around it.
    pub text: &'a str,
    /// The offset of `text` in the paragraph's.
    pub offset: usize,
    /// The column of its first character.
    pub start: usize,
    /// The column after its last character, on the last line that word wrap made.
    pub end: usize,
    /// The column in which that last line starts, if it wrapped.
    pub wrap: Option<usize>,
    /// Whether nothing but spaces and returns gave it its place: no tab stop, line break or centring.
    pub is_plain: bool,
    /// Whether it shows fields or notes, which are not in `text`.
    pub has_insertions: bool,
    /// Whether no field, note or move comes before `text`.
    pub opens_with_text: bool,
    /// Whether a blank line before it was passed over.
    pub follows_blank: bool,
    pub joint: Joint,
}

impl<'a> Line<'a> {
    #[inline]
    pub fn of(document: &'a Document, paragraph: Paragraph<'a>) -> Option<Self> {
        let marks = if paragraph.is_only_text() { Marks::default() } else { Marks::of(document, paragraph) };
        // The model has no ASCII white space but spaces and tabs.
        let unindented = paragraph.text.trim_ascii_start();
        let text = unindented.trim_ascii_end();
        if text.is_empty() && !marks.has_insertions {
            return None;
        }
        let offset = paragraph.text.len() - unindented.len();
        let typed_indent = if marks.comes_first { "" } else { &paragraph.text[..offset] };
        let start = width::advance(width::indent(document, paragraph), typed_indent);
        let wrap = paragraph.wraps().next_back();
        let (column, last_line) =
            wrap.map_or((start, text), |wrap| (wrap.indent, paragraph.text[wrap.at..].trim_ascii_end()));
        let layout = &document.pools.layouts[paragraph.layout];
        Some(Line {
            paragraph,
            text,
            offset,
            start,
            end: width::advance(column, last_line),
            wrap: wrap.map(|wrap| wrap.indent),
            is_plain: !marks.has_moves && layout.alignment.is_flush_left() && layout.heading == 0,
            has_insertions: marks.has_insertions,
            opens_with_text: !marks.comes_first,
            follows_blank: false,
            joint: Joint::None,
        })
    }

    /// The column in which its last line starts.
    pub fn margin(&self) -> usize {
        self.wrap.unwrap_or(self.start)
    }

    /// Whether the program wrapped it, or would have had to.
    pub fn flows(&self) -> bool {
        self.wrap.is_some() || self.end > WIDEST
    }

    pub fn words(&self) -> impl DoubleEndedIterator<Item = &'a str> + use<'a> {
        self.text.split_ascii_whitespace()
    }

    pub fn first_word(&self) -> &'a str {
        self.words().next().unwrap_or_default()
    }

    /// Its first letter or digit, which may stand behind quotes or a bracket.
    pub fn initial(&self) -> char {
        self.text.trim_start_matches(['"', '\'', '`', '(', '“', '‘', '„', '«']).chars().next().unwrap_or(' ')
    }

    /// Whether it was typed where there were no small letters, so that case tells nothing.
    pub fn is_in_capitals(&self) -> bool {
        !self.text.contains(char::is_lowercase)
    }
}

/// What a paragraph holds besides characters.
#[derive(Default)]
struct Marks {
    has_moves: bool,
    has_insertions: bool,
    /// Whether one of those comes before any character, so that the spaces after it are no indent.
    comes_first: bool,
}

impl Marks {
    fn of(document: &Document, paragraph: Paragraph) -> Marks {
        let (mut marks, mut has_text) = (Marks::default(), false);
        for inline in paragraph.inlines() {
            match inline {
                Inline::Text(text) => has_text |= !text.trim_ascii().is_empty(),
                Inline::Tab(_) | Inline::LineBreak => marks.has_moves = true,
                Inline::Field(_) => marks.has_insertions = true,
                Inline::Anchor(index) => marks.has_insertions |= document.asides[index].kind.is_note(),
                Inline::Style(_) | Inline::Break(_) => {}
            }
            marks.comes_first |= !has_text && (marks.has_moves || marks.has_insertions);
        }
        marks
    }
}
