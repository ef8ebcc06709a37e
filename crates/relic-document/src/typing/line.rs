//! What lies between two typed returns.

use crate::model::{Document, Inline, Paragraph};
use crate::width::{self, WIDEST};

/// A paragraph that shows something. To a typist it was a line, unless word wrap made several of it.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub paragraph: Paragraph<'a>,
    /// Without the white space around it.
    pub text: &'a str,
    /// The columns that its layout indents it by, and the column of its first character.
    pub indent: usize,
    pub start: usize,
    /// Whether nothing but spaces and returns gave it its place: no tab stop, line break or centring.
    pub is_plain: bool,
    /// Whether it shows fields or notes, which are not in `text`.
    pub has_insertions: bool,
    /// Whether no field, note or move comes before `text`.
    pub opens_with_text: bool,
    /// Whether the next line goes on with the same passage.
    pub is_joined: bool,
}

impl<'a> Line<'a> {
    /// Gives nothing if the paragraph is blank.
    #[inline]
    pub fn of(document: &'a Document, paragraph: Paragraph<'a>) -> Option<Self> {
        let (mut has_text, mut has_moves, mut has_insertions) = (false, false, false);
        let mut opens_with_text = true;
        if !paragraph.is_only_text() {
            for inline in paragraph.inlines() {
                match inline {
                    Inline::Text(text) => has_text |= !text.trim_ascii().is_empty(),
                    Inline::Tab(_) | Inline::LineBreak => has_moves = true,
                    Inline::Field(_) => has_insertions = true,
                    Inline::Anchor(index) => has_insertions |= document.asides[index].kind.is_note(),
                    Inline::Style(_) | Inline::Break(_) => {}
                }
                opens_with_text &= has_text || !(has_moves || has_insertions);
            }
        }
        let unindented = paragraph.text.trim_ascii_start();
        let (margin, text) = (paragraph.text.len() - unindented.len(), unindented.trim_ascii_end());
        let layout = &document.pools.layouts[paragraph.layout];
        let indent = width::indent_of(layout);
        let start =
            paragraph.text[..if opens_with_text { margin } else { 0 }].chars().fold(indent, width::past);
        let is_plain = !has_moves && layout.alignment.is_flush_left() && layout.heading == 0;
        let is_joined = false;
        let line =
            Line { paragraph, text, indent, start, is_plain, has_insertions, opens_with_text, is_joined };
        (!text.is_empty() || has_insertions).then_some(line)
    }

    /// The offset of `text` in the paragraph's.
    pub fn offset(&self) -> usize {
        self.text.as_ptr().addr() - self.paragraph.text.as_ptr().addr()
    }

    /// Whether the program wrapped it, or would have had to.
    pub fn flows(&self) -> bool {
        self.text.len() > WIDEST || self.paragraph.wraps().next().is_some()
    }
}

pub fn first_word(text: &str) -> &str {
    &text[..text.bytes().position(|byte| byte <= b' ').unwrap_or(text.len())]
}

/// The first character that is no opening quote or bracket.
pub fn initial(text: &str) -> char {
    text.chars().find(|c| !matches!(c, '"' | '\'' | '`' | '(' | '“' | '‘' | '„' | '«' | '»')).unwrap_or(' ')
}

/// Closing quotes and brackets may follow the stop. A colon counts, since what it leads to may stand apart.
pub fn ends_sentence(text: &str) -> bool {
    let last = text.chars().rfind(|c| !matches!(c, '"' | '\'' | ')' | ']' | '”' | '’' | '»' | '«'));
    matches!(last, Some('.' | '?' | '!' | ':' | '…'))
}

pub fn is_in_capitals(text: &str) -> bool {
    !text.contains(char::is_lowercase)
}
