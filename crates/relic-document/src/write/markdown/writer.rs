//! Writes the lines of the Markdown view: the breaks between blocks, the items of lists, and text.
//!
//! Whether a star is markup depends on what stands on both sides of it. So the text is first gathered
//! into runs, and where stars would not be understood, the run gets HTML tags.

use std::io;

use super::escape::{self, After};
use super::runs::{Emphasis, RunKind, Runs};
use crate::model::{Break, Document, Inline, Paragraph};
use crate::typing::{Marker, Shape, Space};
use crate::write::options::Lines;
use crate::write::output::Output;
use crate::write::sections::Markers;

pub struct MarkdownWriter<'a, 'o> {
    pub document: &'a Document,
    pub markers: Markers<'a>,
    pub lines: Lines,
    /// For each aside, the number of its footnote, once the text has referred to it.
    pub footnotes: Vec<Option<usize>>,
    pub footnote_count: usize,
    pub lists: Lists,
    pub last_written: LastWritten,
    /// The number of spaces before every line.
    pub indent: usize,
    pub runs: Runs,
    pub out: &'a mut Output<'o>,
}

/// What was written last. No line end has followed it yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LastWritten {
    /// Nothing has been written, or only the label of a footnote.
    Nothing,
    /// A paragraph that a line can be added to, with the column in which it started.
    Paragraph(usize),
    Item,
    OtherBlock,
}

impl MarkdownWriter<'_, '_> {
    /// Ends any list, and leaves a blank line.
    pub fn open_block(&mut self) {
        self.lists = Lists::default();
        self.blank_line();
        self.last_written = LastWritten::OtherBlock;
    }

    pub fn blank_line(&mut self) {
        if self.last_written != LastWritten::Nothing {
            self.out.push("\n");
            self.new_line();
        }
    }

    pub fn hard_break(&mut self) {
        self.out.push("\\");
        self.new_line();
    }

    pub fn new_line(&mut self) {
        self.out.push("\n");
        self.out.repeat(' ', self.indent + self.lists.indent());
    }
}

/// Where text stands, which decides how its line breaks are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Context {
    Paragraph,
    Heading,
    Cell,
}

/// How far the gathering of one passage has come.
struct Progress {
    emphasis: Emphasis,
    /// Whether there has been only white space so far.
    in_indent: bool,
    /// How many bytes of an item's marker are still to be left out.
    skipped: usize,
}

impl Progress {
    fn new(skipped: usize) -> Self {
        Progress { emphasis: Emphasis::default(), in_indent: true, skipped }
    }
}

impl<'a> MarkdownWriter<'a, '_> {
    /// Writes a passage without its first `skipped` bytes, which are the marker of an item.
    pub(super) fn inlines(&mut self, shape: &Shape<'a, '_>, skipped: usize) -> io::Result<()> {
        self.gather(shape, skipped, Context::Paragraph)?;
        self.write_runs(Context::Paragraph)
    }

    /// Writes a heading on one line, and without bold or italic, since it stands out already.
    pub(super) fn heading(&mut self, shape: &Shape<'a, '_>) -> io::Result<()> {
        self.gather(shape, 0, Context::Heading)?;
        self.write_runs(Context::Heading)
    }

    fn gather(&mut self, shape: &Shape<'a, '_>, skipped: usize, context: Context) -> io::Result<()> {
        let (mut progress, lines) = (Progress::new(skipped), self.lines);
        let add = |inline| {
            self.gather_inline(inline, context, &mut progress);
            Ok(())
        };
        match lines {
            Lines::Original => shape.passage.first().inlines_and_breaks().try_for_each(add),
            Lines::Paragraphs | Lines::Typed => shape.passage.inlines(add),
        }
    }

    /// Adds a paragraph of a table's cell to the runs.
    pub(super) fn gather_in_cell(&mut self, paragraph: Paragraph) {
        let mut progress = Progress::new(0);
        paragraph.inlines().for_each(|inline| self.gather_inline(inline, Context::Cell, &mut progress));
    }

    fn gather_inline(&mut self, inline: Inline, context: Context, progress: &mut Progress) {
        let Progress { emphasis, in_indent, skipped } = progress;
        let (pools, is_heading) = (&self.document.pools, context == Context::Heading);
        match inline {
            Inline::Style(style) if is_heading => emphasis.script = pools.styles[style].script.signum(),
            Inline::Style(style) => *emphasis = Emphasis::of(&pools.styles[style]),
            Inline::Text(text) => {
                let text = if *in_indent { text.trim_ascii_start() } else { text };
                *in_indent &= text.is_empty();
                let (marker, text) = text.split_at(text.len().min(*skipped));
                *skipped -= marker.len();
                self.runs.add_text(text, *emphasis);
            }
            Inline::Field(field) => self.runs.add_text(&pools.fields[field].to_string(), *emphasis),
            Inline::Tab(_) => self.runs.add_space(),
            Inline::Anchor(index) if self.document.asides[index].kind.is_note() => {
                self.footnote_count += 1;
                self.footnotes[index] = Some(self.footnote_count);
                self.runs.add(RunKind::Footnote(self.footnote_count));
            }
            Inline::LineBreak if is_heading => self.runs.add_space(),
            Inline::LineBreak => self.runs.add(RunKind::LineBreak),
            Inline::Break(Break::Wrap { hyphen, .. }) if !is_heading => {
                self.runs.add_text(if hyphen { "-" } else { "" }, *emphasis);
                self.runs.add(RunKind::LineBreak);
            }
            Inline::Anchor(_) | Inline::Break(_) => {}
        }
    }

    /// Writes the runs that have been gathered, and clears them.
    pub(super) fn write_runs(&mut self, context: Context) -> io::Result<()> {
        let mut opens_line = context == Context::Paragraph;
        let mut runs = std::mem::take(&mut self.runs);
        runs.runs.pop_if(|(kind, _)| *kind == RunKind::LineBreak);
        for (index, (kind, range)) in runs.runs.iter().enumerate() {
            let before = index
                .checked_sub(1)
                .filter(|&before| !runs.has_gap_after(before))
                .map(|before| runs.runs[before].0);
            if index > 0 && before.is_none() && !opens_line && *kind != RunKind::LineBreak {
                self.out.push(" ");
            }
            let text = &runs.text[range.clone()];
            match *kind {
                // The space keeps the words apart in a converter that drops HTML tags.
                RunKind::LineBreak if context == Context::Cell => self.out.push(" <br>"),
                RunKind::LineBreak => self.hard_break(),
                RunKind::Footnote(number) => write!(self.out, "[^{number}]"),
                RunKind::Text(emphasis) if emphasis == Emphasis::default() => {
                    let after = match before {
                        Some(RunKind::Footnote(_)) => After::Note,
                        _ if opens_line => After::LineStart,
                        _ => After::Other,
                    };
                    escape::text(text, after, self.out);
                }
                RunKind::Text(emphasis) => {
                    let needs_tags = runs.needs_tags(index, emphasis);
                    emphasis.delimiters(needs_tags).for_each(|(open, _)| self.out.push(open));
                    escape::text(text, After::Other, self.out);
                    emphasis.delimiters(needs_tags).rev().for_each(|(_, close)| self.out.push(close));
                }
            }
            opens_line = *kind == RunKind::LineBreak;
            self.out.drain()?;
        }
        runs.text.clear();
        runs.runs.clear();
        self.runs = runs;
        Ok(())
    }
}

/// Whether Markdown has lists with this marker. It has none with letters or section numbers, so those
/// stay text.
pub fn has_list_syntax(marker: Marker) -> bool {
    marker != Marker::Other
}

impl MarkdownWriter<'_, '_> {
    pub(super) fn open_item(&mut self, marker: Marker, start: usize, space: Space) {
        let sibling = self.lists.close_to(start).map(|item| item.marker);
        let (goes_on, is_renumbered) = match (sibling, marker) {
            (Some(Marker::Number(last, _)), Marker::Number(number, _)) => {
                (number == last + 1, number != last + 1)
            }
            // Only a list that starts at 1 may follow a line of text directly.
            (_, Marker::Number(number, _)) => (number == 1, false),
            _ => (true, false),
        };
        if self.last_written == LastWritten::Item && space < Space::BlankLine && goes_on {
            self.new_line();
        } else {
            self.blank_line();
        }
        if is_renumbered {
            // A renderer counts on from a list's first number, unless something ends the list.
            self.out.push("<!-- -->");
            self.blank_line();
        }
        let written = match marker {
            Marker::Number(number, stop) => format!("{number}{stop} "),
            Marker::Bullet(_) | Marker::Other => "- ".into(),
        };
        self.out.push(&written);
        self.lists.0.push(Item { marker, start, width: written.len() });
        self.last_written = LastWritten::Item;
    }
}

/// Lists are nested at most this deep. Items that are indented further stay at this depth.
const DEEPEST: usize = 6;
/// Numbers that are set to the right start a column apart, and are on one level all the same.
const SAME_LEVEL: usize = 1;

/// The last item of each list that is open, from the outermost.
#[derive(Default)]
pub struct Lists(pub Vec<Item>);

pub struct Item {
    pub marker: Marker,
    /// The column in which the typist put it.
    pub start: usize,
    /// The width of its marker in Markdown, with the space after it.
    pub width: usize,
}

impl Lists {
    /// Where the text of the innermost item starts.
    pub fn indent(&self) -> usize {
        self.0.iter().map(|item| item.width).sum()
    }

    /// Whether a line that starts in this column lies inside the innermost item.
    pub fn holds(&self, start: usize) -> bool {
        self.0.last().is_some_and(|item| start > item.start)
    }

    /// Closes the items that one in this column is not inside, and gives the last of them.
    pub fn close_to(&mut self, start: usize) -> Option<Item> {
        let outer = self.0.iter().take_while(|item| item.start + SAME_LEVEL < start).count();
        self.0.drain(outer.min(DEEPEST - 1)..).next()
    }
}
