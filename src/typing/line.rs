//! What lies between two typed returns, and where it stood on the page.

use std::cell::OnceCell;

use super::code;
use super::width::{self, WIDEST};
use crate::document::{Document, Inline, Paragraph};
use crate::vectors::len_within;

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
pub struct Line<'a> {
    pub paragraph: Paragraph<'a>,
    /// Without the white space around it.
    pub text: &'a str,
    /// The columns that its layout indents it by.
    pub indent: usize,
    /// Measured when first needed, which for most lines is never.
    place: OnceCell<Place>,
    is_words: OnceCell<bool>,
    is_statement: OnceCell<bool>,
    /// For the passage that it opens.
    pub is_padded: OnceCell<bool>,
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

#[derive(Clone, Copy)]
struct Place {
    start: u32,
    margin: u32,
    end: u32,
    /// Whether each byte of `text` takes one column.
    is_even: bool,
}

impl<'a> Line<'a> {
    /// Nothing if the paragraph is blank.
    #[inline(always)]
    pub fn of(document: &'a Document, paragraph: Paragraph<'a>) -> Option<Self> {
        let marks = if paragraph.is_only_text() { Marks::default() } else { Marks::of(document, paragraph) };
        // The model has no ASCII white space but spaces and tabs.
        let text = paragraph.text[len_within(paragraph.text.as_bytes(), 0..=b' ')..].trim_ascii_end();
        if text.is_empty() && !marks.has_insertions {
            return None;
        }
        let layout = &document.pools.layouts[paragraph.layout];
        Some(Line {
            paragraph,
            text,
            indent: width::indent_of(layout),
            place: OnceCell::new(),
            is_words: OnceCell::new(),
            is_statement: OnceCell::new(),
            is_padded: OnceCell::new(),
            is_plain: !marks.has_moves && layout.alignment.is_flush_left() && layout.heading == 0,
            has_insertions: marks.has_insertions,
            opens_with_text: !marks.comes_first,
            follows_blank: false,
            joint: Joint::None,
        })
    }

    /// The offset of `text` in the paragraph's.
    pub fn offset(&self) -> usize {
        self.text.as_ptr().addr() - self.paragraph.text.as_ptr().addr()
    }

    /// The column of its first character.
    pub fn start(&self) -> usize {
        self.place().start as usize
    }

    /// The column in which its last line starts, which is its first unless it wrapped.
    pub fn margin(&self) -> usize {
        self.place().margin as usize
    }

    /// The column in which its last line ends.
    pub fn end(&self) -> usize {
        self.place().end as usize
    }

    /// The column in which a part of `text` ends, if it starts in `column`.
    #[inline]
    pub fn advance(&self, column: usize, part: &str) -> usize {
        if self.place().is_even { column + part.len() } else { width::advance(column, part) }
    }

    #[inline]
    fn place(&self) -> &Place {
        self.place.get_or_init(|| {
            let (whole, start) = (self.paragraph.text, self.measure_start());
            let wrap = self.paragraph.wraps().next_back();
            let (margin, last_line) =
                wrap.map_or((start, self.text), |wrap| (wrap.indent, whole[wrap.at..].trim_ascii_end()));
            let is_even = wrap.is_none() && width::is_even(last_line);
            let end = if is_even { margin + last_line.len() } else { width::advance(margin, last_line) };
            let [start, margin, end] =
                [start, margin, end].map(|column| column.try_into().unwrap_or(u32::MAX));
            Place { start, margin, end, is_even }
        })
    }

    fn measure_start(&self) -> usize {
        width::advance(
            self.indent,
            if self.opens_with_text { &self.paragraph.text[..self.offset()] } else { "" },
        )
    }

    /// The lesser of [`Line::start`] and [`Line::margin`], for whoever needs no more.
    pub fn left_edge(&self) -> usize {
        let margin = self.paragraph.wraps().next_back().map_or(usize::MAX, |wrap| wrap.indent);
        self.measure_start().min(margin)
    }

    /// Whether it is mostly letters, after its first `label` bytes.
    pub fn is_words(&self, label: usize) -> bool {
        let find_out = || code::is_words(&self.text[label..]);
        if label == 0 { *self.is_words.get_or_init(find_out) } else { find_out() }
    }

    pub fn is_statement(&self) -> bool {
        *self.is_statement.get_or_init(|| code::is_statement(self.text))
    }

    /// Whether the program wrapped it, or would have had to.
    #[inline]
    pub fn flows(&self) -> bool {
        self.text.len() > WIDEST || self.paragraph.wraps().next().is_some()
    }

    pub fn words(&self) -> impl DoubleEndedIterator<Item = &'a str> + use<'a> {
        self.text.split_ascii_whitespace()
    }

    pub fn first_word(&self) -> &'a str {
        &self.text[..len_within(self.text.as_bytes(), b'!'..=u8::MAX)]
    }

    pub fn last_word(&self) -> &'a str {
        &self.text[memchr::memrchr2(b' ', b'\t', self.text.as_bytes()).map_or(0, |space| space + 1)..]
    }

    /// Its first letter or digit, which may stand behind quotes or a bracket.
    #[inline]
    pub fn initial(&self) -> char {
        match self.text.as_bytes() {
            [] => ' ',
            [b'"' | b'\'' | b'`' | b'(' | 0x80.., ..] => initial_behind_quotes(self.text),
            [first, ..] => char::from(*first),
        }
    }

    /// Whether it was typed where there were no small letters, so that case tells nothing.
    pub fn is_in_capitals(&self) -> bool {
        !self.text.contains(char::is_lowercase)
    }
}

fn initial_behind_quotes(text: &str) -> char {
    text.trim_start_matches(['"', '\'', '`', '(', '“', '‘', '„', '«']).chars().next().unwrap_or(' ')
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
