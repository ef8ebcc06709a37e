//! Lines that belong together, and their text as one would type it today.

use std::io;

use super::code;
use super::gaps::{self, gaps};
use super::hyphens::{self, Joint};
use super::label::{self, Marker};
use super::line::Line;
use super::typist::Typist;
use crate::model::{Block, Blocks, Id, Inline, Paragraph, Style};
use crate::width::WIDEST;

/// Passages with no blank line between them.
#[derive(Clone, Copy)]
pub struct Group<'a, 'g> {
    /// Its lines from here on, and the blocks after them.
    pub(super) onward: &'g [Line<'a>],
    pub(super) rest: &'g Blocks<'a>,
    pub(super) typist: &'g Typist<'a>,
}

impl<'a, 'g> Group<'a, 'g> {
    pub fn passages(mut self) -> impl Iterator<Item = Passage<'a, 'g>> {
        self.onward.split_inclusive(|line| !line.is_joined).map(move |lines| {
            self.onward = &self.onward[lines.len()..];
            Passage { lines, after: self }
        })
    }
}

/// A paragraph as the typist meant it: one typed line, or several that are joined.
#[derive(Clone, Copy)]
pub struct Passage<'a, 'g> {
    pub(super) lines: &'g [Line<'a>],
    after: Group<'a, 'g>,
}

impl<'a, 'g> Passage<'a, 'g> {
    /// Its first paragraph, whose layout stands for all.
    pub fn first(self) -> Paragraph<'a> {
        self.lines[0].paragraph
    }

    /// Its paragraphs, as they were typed.
    pub fn paragraphs(self) -> impl Iterator<Item = Paragraph<'a>> + use<'a, 'g> {
        self.lines.iter().map(|line| line.paragraph)
    }

    /// The blocks that follow it.
    pub fn later(self) -> impl Iterator<Item = Block<'a>> + use<'a, 'g> {
        self.after.onward.iter().map(|line| Block::Paragraph(line.paragraph)).chain(*self.after.rest)
    }

    /// The column in which its second line starts, whether the program or the typist ended the first.
    pub(super) fn wrap(self) -> Option<usize> {
        self.first().wraps().next().map(|wrap| wrap.indent).or(self.lines.get(1).map(|second| second.start))
    }

    /// Whether there is nothing to undo in it, so that [`Passage::first`] is all of it.
    #[inline]
    pub fn is_as_typed(self) -> bool {
        let [line] = self.lines else { return false };
        !self.after.typist.is_joining
            || !line.flows()
            || !self.is_padded() && self.hyphens_at_wraps(line).next().is_none()
    }

    /// The columns to put before [`Passage::inlines`]. Joined prose loses its margin and keeps the
    /// indent of its first line. An item stays in line with the others of its list.
    pub fn indent(self) -> usize {
        match self.lines {
            [first, second, ..] if second.start <= first.start && Marker::of(first.text).is_none() => {
                first.start - second.start
            }
            [first, _, ..] => first.start.min(WIDEST),
            lines => lines[0].indent,
        }
    }

    /// Gives `take` the pieces of the passage, and passes on its first error. It gives no breaks.
    pub fn inlines(self, take: impl FnMut(Inline<'a>) -> io::Result<()>) -> io::Result<()> {
        if self.is_as_typed() { self.first().inlines().try_for_each(take) } else { self.retyped(take) }
    }

    /// The same, for a passage that is known not to be as typed.
    pub fn retyped(self, take: impl FnMut(Inline<'a>) -> io::Result<()>) -> io::Result<()> {
        let (first, is_joined) = (&self.lines[0], self.lines.len() > 1);
        let mut pen = Pen { take, style: Id::FIRST, given_style: Id::FIRST, gap: None, takes_gap: false };
        // The first line loses what lies before `margin`, and keeps its white space from there to `kept`.
        let mut margin = if is_joined && first.opens_with_text { first.offset() } else { 0 };
        let mut kept =
            if is_joined || self.is_padded() { first.offset() + self.label_len() } else { usize::MAX };
        for (index, line) in self.lines.iter().enumerate() {
            let joint = self.lines.get(index + 1).map_or(Joint::Space, |next| self.joint(line, next));
            let last_hyphen = (joint == Joint::MidWord).then(|| line.offset() + line.text.len() - 1);
            let (mut hyphens, mut at) = (self.hyphens_at_wraps(line).chain(last_hyphen).peekable(), 0);
            for inline in line.paragraph.inlines() {
                match inline {
                    Inline::Style(style) => pen.style = style,
                    Inline::Text(text) => {
                        let mut from = at.max(margin);
                        at += text.len();
                        while from < at {
                            let to = hyphens.next_if(|&hyphen| hyphen < at).unwrap_or(at);
                            let (label, prose) =
                                line.paragraph.text[from..to].split_at(kept.clamp(from, to) - from);
                            pen.show(Inline::Text(label))?;
                            pen.squeezed(prose)?;
                            from = to + 1;
                        }
                    }
                    // The anchor of a comment or a header does not show.
                    Inline::Anchor(_) if !line.has_insertions => (pen.take)(inline)?,
                    _ => pen.show(inline)?,
                }
            }
            (margin, kept, pen.style, pen.takes_gap) = (0, 0, Id::FIRST, joint == Joint::Space);
            pen.gap = pen.takes_gap.then_some(Id::FIRST);
        }
        Ok(())
    }

    fn joint(self, line: &Line, next: &Line) -> Joint {
        // A field or a note may stand between two halves of a word.
        match line.text.strip_suffix('-').filter(|_| !line.has_insertions && !next.has_insertions) {
            Some(before) if hyphens::is_broken(line.text, next.text) => {
                self.after.typist.hyphens().joint(before, next.text)
            }
            Some(before)
                if before.strip_suffix('-').is_some_and(|word| word.ends_with(char::is_alphabetic)) =>
            {
                Joint::Direct
            }
            _ => Joint::Space,
        }
    }

    fn label_len(self) -> usize {
        label::len(&self.lines[0], self.wrap().unwrap_or(0))
    }

    /// Whether it is prose that the program wrapped, with typed spaces that once justified it.
    fn is_padded(self) -> bool {
        let Line { text, paragraph, .. } = self.lines[0];
        gaps::has_padding(text)
            && gaps::has_padding(&text[self.label_len()..])
            && code::is_words(text)
            && !paragraph.inlines().any(|inline| inline == Inline::LineBreak)
    }

    /// The offset of each typed hyphen that broke a word where the program wrapped a line.
    fn hyphens_at_wraps(self, line: &'g Line<'a>) -> impl Iterator<Item = usize> + use<'a, 'g> {
        let (text, typist) = (line.paragraph.text, self.after.typist);
        line.paragraph.wraps().filter_map(move |wrap| {
            let before = text[..wrap.at].strip_suffix('-').filter(|_| !line.has_insertions)?;
            (typist.hyphens().joint(before, &text[wrap.at..]) == Joint::MidWord).then_some(before.len())
        })
    }
}

/// Passes pieces on, with one space for each gap and none at either end.
struct Pen<Take> {
    take: Take,
    /// The style of what comes next, and the one that was last passed on.
    style: Id<Style>,
    given_style: Id<Style>,
    /// The style of the space that is owed, if something follows it.
    gap: Option<Id<Style>>,
    /// Whether white space counts here. It does not at the start, nor inside a word that was broken.
    takes_gap: bool,
}

impl<'a, Take: FnMut(Inline<'a>) -> io::Result<()>> Pen<Take> {
    fn squeezed(&mut self, text: &'a str) -> io::Result<()> {
        let start = text.len() - text.trim_ascii_start().len();
        let (words, mut from) = (text.trim_ascii(), 0);
        self.space_if(start > 0);
        for gap in gaps(words) {
            self.show(Inline::Text(&words[from..gap.start]))?;
            self.space_if(true);
            from = gap.end;
        }
        self.show(Inline::Text(&words[from..]))?;
        self.space_if(start + words.len() < text.len());
        Ok(())
    }

    fn space_if(&mut self, is_typed: bool) {
        self.gap = self.gap.or((is_typed && self.takes_gap).then_some(self.style));
    }

    fn show(&mut self, inline: Inline<'a>) -> io::Result<()> {
        if inline == Inline::Text("") {
            return Ok(());
        }
        if let Some(style) = self.gap.take() {
            // Emphasis that goes on across a line end takes in the space.
            if self.style != self.given_style {
                self.set_style(style)?;
            }
            (self.take)(Inline::Text(" "))?;
        }
        self.takes_gap = true;
        self.set_style(self.style)?;
        (self.take)(inline)
    }

    fn set_style(&mut self, style: Id<Style>) -> io::Result<()> {
        let has_changed = std::mem::replace(&mut self.given_style, style) != style;
        if has_changed { (self.take)(Inline::Style(style)) } else { Ok(()) }
    }
}
