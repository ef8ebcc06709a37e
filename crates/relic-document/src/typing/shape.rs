//! Measuring a passage as it stood on the typed page, and what is usual on a document's pages.

use super::label::{self, Marker};
use super::line::{Line, ends_sentence, is_in_capitals};
use super::passage::Passage;
use super::{code, gaps};
use crate::model::{Block, Document, Id, Inline, Layout, Style, TabAlignment};
use crate::width::{self, WIDEST};

/// How many paragraphs are looked at to find what is usual in a document.
pub const SAMPLE: usize = 500;
/// The signs that open speech, as well as the items of a list.
pub const DASHES: [char; 3] = ['-', '–', '—'];

/// How a document lays out its paragraphs.
#[derive(Default)]
pub struct Customs {
    /// The indent that nearly every line has: a margin that was typed.
    pub margin: usize,
    /// The columns in which the first and the later lines of an indented paragraph start.
    indents: Vec<(usize, usize)>,
    /// The columns in which prose hangs from a name, a date or a term.
    hanging: Vec<usize>,
    /// Whether more of the lines that open with a dash look like speech than like items.
    pub(super) has_dash_speech: bool,
    pub(super) has_small_letters: bool,
}

impl Customs {
    /// Where the later lines of a paragraph start, if the document indents its first to `start`.
    pub(super) fn later_lines(&self, start: usize) -> Option<usize> {
        self.indents.iter().find(|&&(first, _)| first == start).map(|&(_, later)| later)
    }

    pub(super) fn of(document: &Document) -> Customs {
        /// One line in so many may start left of the margin, as page numbers and headings do.
        const OUTDENTED: usize = 20;
        /// A shorter line was not ended for want of room.
        const FULL_LINE: usize = 45;
        let paragraphs = document.body.blocks().filter_map(Block::paragraph).take(SAMPLE);
        let mut lines = paragraphs.map(|paragraph| Line::of(document, paragraph)).peekable();
        let (mut customs, mut edges, mut speech) = (Customs::default(), Vec::new(), 0);
        while let Some(line) = lines.next() {
            let Some(line @ Line { text, start, paragraph, .. }) = line else { continue };
            let wrap = paragraph.wraps().next().map(|wrap| wrap.indent);
            if document.pools.layouts[paragraph.layout].alignment.is_flush_left() {
                edges.push(start.min(wrap.unwrap_or(start)).min(WIDEST));
            }
            let next = lines.peek().and_then(Option::as_ref).map(|next| next.start);
            let later = wrap.or(next.filter(|_| text.len() >= FULL_LINE && !ends_sentence(text)));
            let is_under_term = |later| {
                term(&line).is_some_and(|(len, column)| column == later && code::is_words(&text[len..]))
            };
            customs.has_small_letters |= !is_in_capitals(text);
            match later {
                Some(later) if later < start => customs.indents.push((start, later)),
                Some(later) if later > start && is_under_term(later) => customs.hanging.push(later),
                _ => {}
            }
            if matches!(Marker::of(text), Some((Marker::Bullet(sign), _)) if DASHES.contains(&sign)) {
                let is_speech = text.contains(['?', '!']) || later.is_some_and(|later| later < start);
                let is_item = later.map_or(!ends_sentence(text), |later| later > start);
                speech += isize::from(is_speech) - isize::from(is_item);
            }
        }
        edges.sort_unstable();
        let margin = edges.get(edges.len() / OUTDENTED).copied().unwrap_or(0);
        Customs { margin, has_dash_speech: speech > 0, ..customs }
    }
}

/// The length of a term that the only wide gap parts from the rest of a line, and the column of the rest.
fn term(line: &Line) -> Option<(usize, usize)> {
    let (term, rest) = line.text.split_at(label::term_len(line.text)?);
    let column = width::advance(line.start, term);
    let is_one_column = line.flows() || !has_columns(rest, column);
    let is_text = line.opens_with_text && !code::is_statement(line.text);
    (is_one_column && is_text).then_some((term.len(), column.min(WIDEST)))
}

#[derive(Clone, Copy)]
pub struct Shape<'a, 'g> {
    pub passage: Passage<'a, 'g>,
    pub layout: &'a Layout,
    /// The text of its first paragraph, without the white space around it.
    pub text: &'a str,
    /// What opens it as an item, and the length of that.
    pub marker: Option<(Marker, usize)>,
    /// The columns in which the text starts and ends, as if it were all on one line.
    pub start: usize,
    pub end: usize,
    /// The column of the second line, if it has one.
    pub wrap: Option<usize>,
    /// If its text hangs from a label, as a speech does from a name: the label's length, and the text's column.
    pub label: Option<(usize, usize)>,
    /// Whether it only looks right in a fixed pitch.
    pub(super) is_row: bool,
    /// Whether all its letters are bold or underlined.
    pub(super) is_emphatic: bool,
    /// Whether it is one character, repeated to draw a line.
    pub(super) is_rule: bool,
}

impl<'a, 'g> Shape<'a, 'g> {
    pub(super) fn of(document: &'a Document, customs: &Customs, passage: Passage<'a, 'g>) -> Self {
        let line @ &Line { paragraph, text, .. } = &passage.lines[0];
        let (layout, wrap) = (&document.pools.layouts[paragraph.layout], passage.wrap());
        let (mut start, mut read, mut style, mut is_emphatic) = (line.start.min(WIDEST), 0, Id::FIRST, true);
        // How many tabs to a stop follow text, and the label that ends at the only one.
        let (mut tabs, mut tabbed) = (0, None);
        for inline in paragraph.inlines() {
            match inline {
                Inline::Style(new) => style = new,
                Inline::Text(piece) => {
                    let Style { bold, double_strike, underline, .. } = &document.pools.styles[style];
                    let stands_out = *bold || *double_strike || underline.is_some();
                    is_emphatic = is_emphatic && (stands_out || !piece.contains(char::is_alphabetic));
                    read += piece.len();
                }
                Inline::Tab(stop) => {
                    let stop = document.pools.stops[stop];
                    let is_plain = stop.alignment == TabAlignment::Left && stop.leader.is_none();
                    let (len, column) =
                        (read.saturating_sub(line.offset()), stop.position.columns().min(WIDEST));
                    if len == 0 && is_plain && !line.has_insertions {
                        start = start.max(column);
                    } else {
                        tabbed = (tabs == 0 && is_plain && column > start).then_some((len, column));
                        tabs += 1;
                    }
                }
                _ => {}
            }
        }
        let marker = Marker::of(text)
            .filter(|&(_, len)| line.opens_with_text && text[len..].contains(char::is_alphanumeric));
        let label = if tabs > 0 { tabbed } else { term(line).filter(|_| marker.is_none()) };
        // One line with a gap is a row of a table, unless it is a sentence or stands as other entries do.
        let is_entry = |column| column == layout.left.columns() || customs.hanging.contains(&column);
        let is_sentence = || ends_sentence(text) && code::is_words(text);
        let label = label
            .filter(|&(_, column)| wrap.map_or(is_entry(column) || is_sentence(), |later| later > start));
        let end = width::end(start, text);
        let is_spaced = || end < WIDEST && has_columns(&text[marker.map_or(0, |(_, len)| len)..], start);
        let is_row = label.is_none()
            && wrap.map_or_else(|| tabs > 0 || is_spaced(), |later| tabs > 1 && later > start);
        let is_rule = tabs == 0 && !line.has_insertions && is_rule(text);
        Shape { passage, layout, text, marker, start, end, wrap, label, is_row, is_emphatic, is_rule }
    }
}

fn is_rule(text: &str) -> bool {
    const SHORTEST: usize = 4;
    let first = text.chars().next().filter(|first| matches!(first, '-' | '=' | '_' | '~' | '*' | '─' | '═'));
    text.len() >= SHORTEST && first.is_some_and(|first| text.chars().all(|c| c == first))
}

/// Whether a line that starts in `column` has a gutter or a drawn box.
fn has_columns(text: &str, column: usize) -> bool {
    let is_boxed = text.starts_with("+-")
        || memchr::memchr_iter(b'|', text.as_bytes()).nth(1).is_some()
        || code::has_drawing(text);
    is_boxed || gaps::gutters(text, column) != Some(0)
}
