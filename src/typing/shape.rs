//! Measuring a passage as it stood on the typed page.

use std::ops::Range;

use super::code;
use super::gaps::{NARROWEST_GUTTER, gaps};
use super::label::Marker;
use super::line::Line;
use super::passage::Passage;
use super::width::{self, WIDEST};
use crate::document::{Block, Document, Id, Inline, Layout, Style, TabAlignment};
use crate::vectors::{any_of, find, len_within};

/// How many paragraphs are looked at to find what is usual in a document.
pub const SAMPLE: usize = 500;
/// Text of this length ends beyond the widest line, whatever its characters.
const MEASURED_BYTES: usize = char::MAX_LEN_UTF8 * WIDEST;
/// One line in so many may start left of a document's margin, as page numbers and headings do.
const OUTDENTED: usize = 20;
const SHORTEST_RULE: usize = 4;
/// Later lines that hang by more than this are in a column, and not just under a marker.
const WIDEST_MARKER: usize = 6;

#[derive(Clone, Copy)]
pub struct Shape<'a, 'g> {
    pub passage: Passage<'a, 'g>,
    pub layout: &'a Layout,
    /// The text of its first paragraph, without the white space around it.
    pub text: &'a str,
    /// What opens it as an item, and the length of that.
    pub marker: Option<(Marker, usize)>,
    /// Whether nothing has shown so far, while it is being measured.
    is_blank: bool,
    /// The columns in which the text starts and ends, as if it were all on one line.
    pub start: usize,
    pub end: usize,
    /// The column of the second line, if it has one.
    pub wrap: Option<usize>,
    /// How many tabs to a stop follow text, and the column of the first if it is a plain left one.
    pub tabs: usize,
    pub label_end: Option<usize>,
    /// Whether it has columns made of spaces or tabs, or lines drawn with characters.
    pub is_spaced: bool,
    /// Whether all its letters are bold or underlined.
    pub is_emphatic: bool,
    /// Whether it holds nothing but text.
    pub is_simple: bool,
}

impl<'a, 'g> Shape<'a, 'g> {
    pub fn of(document: &'a Document, passage: Passage<'a, 'g>) -> Self {
        let first @ &Line { paragraph, text, opens_with_text, .. } = &passage.lines()[0];
        let has_words = |&(_, len): &(Marker, usize)| text[len..].contains(char::is_alphanumeric);
        let mut shape = Shape {
            passage,
            layout: &document.pools.layouts[paragraph.layout],
            text,
            marker: Marker::of(text).filter(has_words).filter(|_| opens_with_text),
            is_blank: true,
            start: first.indent,
            end: 0,
            wrap: None,
            tabs: 0,
            label_end: None,
            is_spaced: false,
            is_emphatic: true,
            is_simple: true,
        };
        shape.measure_pieces(document);
        let wrap = paragraph.wraps().next();
        shape.wrap = wrap.map(|wrap| wrap.indent).or(passage.lines().get(1).map(|second| second.start()));
        shape.start = shape.start.min(WIDEST);
        shape.end = width::advance(shape.start, &text[..text.floor_char_boundary(MEASURED_BYTES)]);
        let first_line =
            wrap.and_then(|wrap| text.get(..wrap.at.saturating_sub(first.offset()))).unwrap_or(text);
        let after_marker = first_line.get(shape.marker.map_or(0, |(_, len)| len)..).unwrap_or_default();
        shape.is_spaced = has_columns(after_marker.trim_ascii_end());
        shape
    }

    fn measure_pieces(&mut self, document: &Document) {
        let mut style = Id::FIRST;
        for inline in self.passage.first().inlines() {
            match inline {
                Inline::Style(new) => style = new,
                Inline::Text(text) => self.add_text(text, &document.pools.styles[style]),
                Inline::Tab(stop) => {
                    let stop = document.pools.stops[stop];
                    let is_plain = stop.alignment == TabAlignment::Left && stop.leader.is_none();
                    let column = stop.position.columns().min(WIDEST);
                    if self.is_blank && is_plain {
                        self.start = self.start.max(column);
                    } else {
                        self.label_end = Some(column).filter(|_| self.tabs == 0 && is_plain);
                        self.tabs += 1;
                    }
                }
                Inline::Anchor(index) if !document.asides[index].kind.is_note() => {}
                Inline::Field(_) | Inline::Anchor(_) => (self.is_blank, self.is_simple) = (false, false),
                Inline::LineBreak | Inline::Break(_) => self.is_simple = false,
            }
        }
    }

    fn add_text(&mut self, text: &str, style: &Style) {
        let shown = &text[len_within(text.as_bytes(), 0..=b' ')..];
        if self.is_blank {
            self.start = width::advance(self.start, &text[..text.len() - shown.len()]);
            self.is_blank = shown.is_empty();
        }
        let is_emphatic = style.bold || style.double_strike || style.underline.is_some();
        self.is_emphatic = self.is_emphatic && (is_emphatic || !shown.contains(char::is_alphabetic));
    }

    /// Whether it is one character, repeated to draw a line.
    pub fn is_rule(&self) -> bool {
        let mut chars = self.text.chars();
        let first = chars.next().filter(|first| matches!(first, '-' | '=' | '_' | '~' | '*' | '─' | '═'));
        self.is_simple
            && self.tabs == 0
            && self.text.len() >= SHORTEST_RULE
            && first.is_some_and(|first| chars.all(|c| c == first))
    }

    /// Whether it only looks right in a fixed pitch.
    pub fn is_row(&self) -> bool {
        match self.wrap {
            // Its later lines hang in a column of their own.
            Some(indent) => {
                self.is_spaced && indent > self.start + WIDEST_MARKER || self.tabs > 1 && indent > self.start
            }
            None => {
                (self.is_spaced || self.tabs > 0)
                    && (self.end < WIDEST || !self.is_simple)
                    && !self.hangs_from_label()
            }
        }
    }

    /// Whether it is an item of a list: a label, a tab, and text that wraps to that tab.
    pub fn hangs_from_label(&self) -> bool {
        self.tabs == 1 && self.label_end.is_some_and(|end| end > self.start && end == self.later_lines())
    }

    /// The column of the lines after the first.
    pub fn later_lines(&self) -> usize {
        self.wrap.unwrap_or(self.layout.left.columns()).min(WIDEST)
    }
}

/// Whether a line has a tab, a gap wider than follows a sentence, or a drawn box.
fn has_columns(line: &str) -> bool {
    /// After punctuation, a gap must be this wide.
    const WIDER_THAN_A_PAUSE: usize = 5;
    let bytes = line.as_bytes();
    let is_gutter = |gap: Range<usize>| match bytes[..gap.start].last() {
        _ if bytes[gap.clone()].contains(&b'\t') => true,
        None => false,
        Some(b'.' | b':' | b'?' | b'!' | b',' | b';') => gap.len() >= WIDER_THAN_A_PAUSE,
        Some(_) => gap.len() >= NARROWEST_GUTTER,
    };
    let has_bar_or_more_than_ascii = find(bytes, |bytes| any_of(bytes, b"|") | bytes).is_some();
    let is_boxed =
        || line.matches('|').nth(1).is_some() || !line.is_ascii() && line.contains(code::is_drawing);
    gaps(line).any(is_gutter) || line.starts_with("+-") || has_bar_or_more_than_ascii && is_boxed()
}

/// The indent that nearly every line of the body has: a margin that was typed.
pub fn common_indent(document: &Document) -> usize {
    let paragraphs = document.body.blocks().filter_map(Block::paragraph).take(SAMPLE);
    let lines = paragraphs.filter_map(|paragraph| Line::of(document, paragraph));
    let flush_left =
        lines.filter(|line| document.pools.layouts[line.paragraph.layout].alignment.is_flush_left());
    let (mut indents, mut unindented) = (Vec::new(), 0);
    for indent in flush_left.map(|line| line.left_edge().min(WIDEST)) {
        unindented += usize::from(indent == 0);
        if unindented > SAMPLE / OUTDENTED {
            return 0;
        }
        indents.push(indent);
    }
    let rank = indents.len() / OUTDENTED;
    if indents.is_empty() { 0 } else { *indents.select_nth_unstable(rank).1 }
}
