//! A passage in pieces, each with as much emphasis as Markdown can show.

use std::ops::Range;

use super::links;
use crate::model::Style;

/// As much of a style as Markdown can show.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Emphasis {
    pub strong: bool,
    /// Italic, or the underline that typists used for it.
    pub stressed: bool,
    pub struck: bool,
    pub script: i8,
}

impl Emphasis {
    pub fn of(style: &Style) -> Self {
        Emphasis {
            strong: style.bold || style.double_strike,
            stressed: style.italic || style.underline.is_some(),
            struck: style.strikeout,
            script: style.script.signum(),
        }
    }

    /// Returns the pairs of signs or tags that open and close the emphasis, outermost first.
    pub fn delimiters(
        self,
        needs_tags: bool,
    ) -> impl DoubleEndedIterator<Item = (&'static str, &'static str)> {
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
pub enum RunKind {
    Text(Emphasis),
    /// A reference to the footnote with this number.
    Footnote(usize),
    LineBreak,
}

/// A passage in pieces. No run starts or ends with white space, which lies between them.
#[derive(Default)]
pub struct Runs {
    pub text: String,
    pub runs: Vec<(RunKind, Range<usize>)>,
}

impl Runs {
    pub fn add_text(&mut self, text: &str, emphasis: Emphasis) {
        let (words, kind) = (text.trim(), RunKind::Text(emphasis));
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

    pub fn add_space(&mut self) {
        if !self.text.ends_with(' ') {
            self.text.push(' ');
        }
    }

    pub fn add(&mut self, kind: RunKind) {
        // A line that holds nothing would end the paragraph.
        if kind != RunKind::LineBreak || self.runs.last().is_some_and(|(last, _)| *last != kind) {
            self.runs.push((kind, self.text.len()..self.text.len()));
        }
    }

    /// Whether a space or the end of a line lies between the run at `index` and the next.
    pub fn has_gap_after(&self, index: usize) -> bool {
        match &self.runs[index..] {
            [(kind, range), (next_kind, next), ..] => {
                range.end < next.start || [*kind, *next_kind].contains(&RunKind::LineBreak)
            }
            _ => true,
        }
    }

    /// Whether the run at `index` needs HTML tags, because a renderer might not take `*` or `~~` around
    /// it as markup. Those signs always work next to a space. Stars also work next to plain text, if a
    /// letter is inside them or punctuation is outside.
    pub fn needs_tags(&self, index: usize, emphasis: Emphasis) -> bool {
        let characters = |index: usize| self.text[self.runs[index].1.clone()].chars();
        let can_touch = |neighbour: usize, inside: Option<char>, outside: Option<char>| {
            let is_plain = match self.runs[neighbour].0 {
                RunKind::Text(other) => other == Emphasis::default(),
                RunKind::Footnote(_) | RunKind::LineBreak => true,
            };
            // A link is written in brackets, which may then be what stands inside the stars.
            let has_link = links::first_address(&self.text[self.runs[index].1.clone()]).is_some();
            // A footnote has no characters here, and is written in brackets too.
            let is_flanked = inside.is_some_and(char::is_alphanumeric) && !has_link
                || outside.is_none_or(|c| c.is_ascii_punctuation());
            is_plain && is_flanked && !emphasis.struck && emphasis.script == 0
        };
        let can_open = index == 0
            || self.has_gap_after(index - 1)
            || can_touch(index - 1, characters(index).next(), characters(index - 1).next_back());
        let can_close = self.has_gap_after(index)
            || can_touch(index + 1, characters(index).next_back(), characters(index + 1).next());
        !(can_open && can_close) || emphasis.struck && (emphasis.strong || emphasis.stressed)
    }
}
