//! The text of one passage, with its emphasis and its notes.
//!
//! Whether a star is markup depends on what stands on both sides of it. So the text is first gathered
//! into runs, and where stars would not be understood, the run gets HTML tags.

use std::io;

use super::escape::{self, After};
use super::runs::{Emphasis, Kind, Runs};
use super::writer::Writer;
use crate::model::{Break, Inline};
use crate::typing::Shape;
use crate::write::options::Lines;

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
                    let after = match before {
                        Some(Kind::Footnote(_)) => After::Note,
                        _ if opens_line => After::LineStart,
                        _ => After::Other,
                    };
                    escape::text(text, after, self.out);
                }
                Kind::Text(emphasis) => {
                    let needs_tags = runs.needs_tags(index, emphasis);
                    emphasis.delimiters(needs_tags).for_each(|(open, _)| self.out.push(open));
                    escape::text(text, After::Other, self.out);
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
