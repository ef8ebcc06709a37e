//! The text of one passage, with its emphasis and its notes.
//!
//! Whether a star is markup depends on what stands on both sides of it. So the text is first gathered
//! into runs, and where stars would not be understood, the run gets HTML tags.

use std::io;
use std::ops::Range;

use super::{Writer, escape};
use crate::document::{Break, Inline, Style};
use crate::typing::Shape;
use crate::write::Lines;

/// As much of a style as Markdown can show.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Emphasis {
    strong: bool,
    /// Italic, or the underline that typists used for it.
    stressed: bool,
    struck: bool,
    script: i8,
}

impl Emphasis {
    fn of(style: &Style) -> Self {
        Emphasis {
            strong: style.bold || style.double_strike,
            stressed: style.italic || style.underline.is_some(),
            struck: style.strikeout,
            script: style.script.signum(),
        }
    }

    /// What opens and closes it, from the outside in.
    fn delimiters(self, needs_tags: bool) -> impl DoubleEndedIterator<Item = (&'static str, &'static str)> {
        let pick = |sign, open, close| if needs_tags { (open, close) } else { (sign, sign) };
        let all = [
            (self.script > 0, ("<sup>", "</sup>")),
            (self.script < 0, ("<sub>", "</sub>")),
            (self.struck, pick("~~", "<del>", "</del>")),
            (self.strong, pick("**", "<strong>", "</strong>")),
            (self.stressed, pick("*", "<em>", "</em>")),
        ];
        all.into_iter().filter_map(|(is_wanted, pair)| is_wanted.then_some(pair))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Text(Emphasis),
    /// A reference to the footnote with this number.
    Footnote(usize),
    LineBreak,
}

/// A passage in pieces. No run starts or ends with white space, which lies between them.
#[derive(Default)]
pub struct Runs {
    text: String,
    runs: Vec<(Kind, Range<usize>)>,
}

impl Runs {
    fn add_text(&mut self, text: &str, emphasis: Emphasis) {
        let (words, kind) = (text.trim(), Kind::Text(emphasis));
        if text.starts_with(char::is_whitespace) {
            self.add_space();
        }
        if words.is_empty() {
            return;
        }
        let start = self.text.len();
        self.text.push_str(words);
        match self.runs.last_mut() {
            Some((last, range)) if *last == kind => range.end = self.text.len(),
            _ => self.runs.push((kind, start..self.text.len())),
        }
        if text.ends_with(char::is_whitespace) {
            self.add_space();
        }
    }

    fn add_space(&mut self) {
        if !self.text.ends_with(' ') {
            self.text.push(' ');
        }
    }

    fn add(&mut self, kind: Kind) {
        // A line that holds nothing would end the paragraph.
        if kind != Kind::LineBreak || self.runs.last().is_some_and(|(last, _)| *last != kind) {
            self.runs.push((kind, self.text.len()..self.text.len()));
        }
    }

    /// Whether a space or the end of a line lies between the run at `index` and the next.
    fn is_parted(&self, index: usize) -> bool {
        match &self.runs[index..] {
            [(kind, range), (next_kind, next), ..] => {
                range.end < next.start || [*kind, *next_kind].contains(&Kind::LineBreak)
            }
            _ => true,
        }
    }

    /// Whether signs might not be understood around the run at `index`. They are next to a space.
    /// Stars also are next to plain text, if a letter is inside them or punctuation outside.
    fn needs_tags(&self, index: usize, emphasis: Emphasis) -> bool {
        let characters = |index: usize| self.text[self.runs[index].1.clone()].chars();
        let can_touch = |neighbour: usize, inside: Option<char>, outside: Option<char>| {
            let is_plain = match self.runs[neighbour].0 {
                Kind::Text(other) => other == Emphasis::default(),
                Kind::Footnote(_) | Kind::LineBreak => true,
            };
            // A footnote has no characters here, and is written in brackets.
            let is_flanked =
                inside.is_some_and(char::is_alphanumeric) || outside.is_none_or(|c| c.is_ascii_punctuation());
            is_plain && is_flanked && !emphasis.struck && emphasis.script == 0
        };
        let can_open = index == 0
            || self.is_parted(index - 1)
            || can_touch(index - 1, characters(index).next(), characters(index - 1).next_back());
        let can_close = self.is_parted(index)
            || can_touch(index + 1, characters(index).next_back(), characters(index + 1).next());
        !(can_open && can_close) || emphasis.struck && (emphasis.strong || emphasis.stressed)
    }
}

impl<'a> Writer<'a, '_> {
    /// Writes a passage without its first `skipped` bytes, which are the marker of an item.
    pub(super) fn inlines(&mut self, shape: &Shape<'a, '_>, skipped: usize) -> io::Result<()> {
        self.gather(shape, skipped, false)?;
        self.write_runs(true)
    }

    /// A heading is one line, and has emphasis enough.
    pub(super) fn heading(&mut self, shape: &Shape<'a, '_>) -> io::Result<()> {
        self.gather(shape, 0, true)?;
        self.write_runs(false)
    }

    fn gather(&mut self, shape: &Shape<'a, '_>, mut skipped: usize, is_heading: bool) -> io::Result<()> {
        let (pools, lines) = (&self.document.pools, self.lines);
        let (mut emphasis, mut in_indent) = (Emphasis::default(), true);
        let line_end =
            |runs: &mut Runs| if is_heading { runs.add_space() } else { runs.add(Kind::LineBreak) };
        let add = |inline| {
            match inline {
                Inline::Style(style) if is_heading => emphasis.script = pools.styles[style].script.signum(),
                Inline::Style(style) => emphasis = Emphasis::of(&pools.styles[style]),
                Inline::Text(text) => {
                    let text = if in_indent { text.trim_ascii_start() } else { text };
                    in_indent &= text.is_empty();
                    let (marker, text) = text.split_at(skipped.min(text.len()));
                    skipped -= marker.len();
                    self.runs.add_text(text, emphasis);
                }
                Inline::Field(field) => self.runs.add_text(&pools.fields[field].to_string(), emphasis),
                Inline::Tab(_) => self.runs.add_space(),
                Inline::Anchor(index) if self.document.asides[index].kind.is_note() => {
                    self.footnote_count += 1;
                    self.footnotes[index] = Some(self.footnote_count);
                    self.runs.add(Kind::Footnote(self.footnote_count));
                }
                Inline::LineBreak => line_end(&mut self.runs),
                Inline::Break(Break::Wrap { hyphen, .. }) if !is_heading => {
                    self.runs.add_text(if hyphen { "-" } else { "" }, emphasis);
                    line_end(&mut self.runs);
                }
                Inline::Anchor(_) | Inline::Break(_) => {}
            }
            Ok(())
        };
        match lines {
            Lines::Original => shape.passage.first().inlines_and_breaks().try_for_each(add),
            Lines::Paragraphs | Lines::Typed => shape.passage.inlines(add),
        }
    }

    fn write_runs(&mut self, mut opens_line: bool) -> io::Result<()> {
        let mut runs = std::mem::take(&mut self.runs);
        runs.runs.pop_if(|(kind, _)| *kind == Kind::LineBreak);
        for (index, (kind, range)) in runs.runs.iter().enumerate() {
            let before = index
                .checked_sub(1)
                .filter(|&before| !runs.is_parted(before))
                .map(|before| runs.runs[before].0);
            if index > 0 && before.is_none() && !opens_line && *kind != Kind::LineBreak {
                self.out.push(" ");
            }
            let text = &runs.text[range.clone()];
            match *kind {
                Kind::LineBreak => self.hard_break(),
                Kind::Footnote(number) => write!(self.out, "[^{number}]"),
                Kind::Text(emphasis) if emphasis == Emphasis::default() => {
                    // After a reference, these would make a link or a definition of it.
                    let follows_note =
                        matches!(before, Some(Kind::Footnote(_))) && text.starts_with(['(', ':']);
                    self.out.push(if follows_note { "\\" } else { "" });
                    escape::text(text, opens_line, self.out);
                }
                Kind::Text(emphasis) => {
                    let needs_tags = runs.needs_tags(index, emphasis);
                    emphasis.delimiters(needs_tags).for_each(|(open, _)| self.out.push(open));
                    escape::text(text, false, self.out);
                    emphasis.delimiters(needs_tags).rev().for_each(|(_, close)| self.out.push(close));
                }
            }
            opens_line = *kind == Kind::LineBreak;
            self.out.drain()?;
        }
        runs.text.clear();
        runs.runs.clear();
        self.runs = runs;
        Ok(())
    }
}
