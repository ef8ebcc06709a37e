//! Lines that belong together, and their text as one would type it today.

use std::io;

use super::code;
use super::gaps::{self, gaps};
use super::hyphens::Vocabulary;
use super::label::{self, Marker};
use super::line::{Joint, Line};
use super::width::WIDEST;
use crate::document::{Block, Blocks, Id, Inline, Paragraph, Style};

/// Passages with no blank line between them.
#[derive(Clone, Copy)]
pub struct Group<'a, 'g> {
    /// Its `len` lines, and those after them that have been taken from the document.
    pub(super) onward: &'g [Line<'a>],
    pub(super) len: usize,
    /// What has not been taken.
    pub(super) rest: &'g Blocks<'a>,
    pub(super) vocabulary: Option<&'g Vocabulary<'a>>,
}

impl<'a, 'g> Group<'a, 'g> {
    #[inline]
    pub fn passages(mut self) -> impl Iterator<Item = Passage<'a, 'g>> {
        std::iter::from_fn(move || {
            let len = 1 + self.onward[..self.len].iter().position(|line| line.joint == Joint::None)?;
            let passage = Passage(Group { len, ..self });
            (self.onward, self.len) = (&self.onward[len..], self.len - len);
            Some(passage)
        })
    }

    /// The blocks that follow it, perhaps without some blank ones.
    pub fn later(self) -> impl Iterator<Item = Block<'a>> + use<'a, 'g> {
        self.onward[self.len..].iter().map(|line| Block::Paragraph(line.paragraph)).chain(*self.rest)
    }
}

/// A paragraph as the typist meant it: one typed line, or several that are joined.
#[derive(Clone, Copy)]
pub struct Passage<'a, 'g>(Group<'a, 'g>);

impl<'a, 'g> Passage<'a, 'g> {
    pub(super) fn lines(self) -> &'g [Line<'a>] {
        &self.0.onward[..self.0.len]
    }

    /// Its first paragraph, whose layout stands for all.
    pub fn first(self) -> Paragraph<'a> {
        self.0.onward[0].paragraph
    }

    /// Its paragraphs, as they were typed.
    pub fn paragraphs(self) -> impl Iterator<Item = Paragraph<'a>> + use<'a, 'g> {
        self.lines().iter().map(|line| line.paragraph)
    }

    pub fn later(self) -> impl Iterator<Item = Block<'a>> + use<'a, 'g> {
        self.0.later()
    }

    /// Whether there is nothing to undo in it, so that [`Passage::first`] is all of it.
    #[inline]
    pub fn is_as_typed(self) -> bool {
        self.0.len == 1
            && (self.0.vocabulary.is_none() || !self.lines()[0].flows() || self.is_cleanly_wrapped())
    }

    fn is_cleanly_wrapped(self) -> bool {
        !self.is_padded() && self.hyphens_at_wraps(&self.lines()[0]).next().is_none()
    }

    /// The columns to put before [`Passage::inlines`]. Joined prose loses its margin and keeps the
    /// indent of its first line. An item stays in line with the others of its list.
    #[inline]
    pub fn indent(self) -> usize {
        let first = &self.lines()[0];
        match self.lines().get(1) {
            None => first.indent,
            Some(second) if second.start() > first.start() || Marker::of(first.text).is_some() => {
                first.start().min(WIDEST)
            }
            Some(second) => first.start() - second.start(),
        }
    }

    /// Gives `take` the pieces of the passage, and passes on its first error. It gives no breaks.
    pub fn inlines(self, take: impl FnMut(Inline<'a>) -> io::Result<()>) -> io::Result<()> {
        if self.is_as_typed() { self.first().inlines().try_for_each(take) } else { self.retyped(take) }
    }

    /// The same, for a passage that is known not to be as typed.
    pub fn retyped(self, take: impl FnMut(Inline<'a>) -> io::Result<()>) -> io::Result<()> {
        let lines = self.lines();
        let (is_joined, mut pen) = (lines.len() > 1, Pen::new(take));
        let squeezes = is_joined || self.is_padded();
        for (index, line) in lines.iter().enumerate() {
            // Nothing is done to white space before this offset, but for the margin of joined lines.
            let kept = match index {
                _ if !squeezes => usize::MAX,
                0 => line.offset() + self.label_len(),
                _ => 0,
            };
            let mut hyphens = self.needless_hyphens(line).peekable();
            let (mut at, margin) =
                (0, if is_joined && index == 0 && line.opens_with_text { line.offset() } else { 0 });
            pen.style = Id::FIRST;
            for inline in line.paragraph.inlines() {
                let Inline::Text(text) = inline else {
                    pen.mark(inline, line)?;
                    continue;
                };
                let (mut from, end) = (at.max(margin), at + text.len());
                while from < end {
                    let to = hyphens.next_if(|&hyphen| hyphen < end).unwrap_or(end);
                    let (label, prose) = line.paragraph.text[from..to].split_at(kept.clamp(from, to) - from);
                    pen.verbatim(label)?;
                    pen.squeezed(prose)?;
                    from = to + 1;
                }
                at = end;
            }
            pen.end_line(line.joint);
        }
        Ok(())
    }

    fn label_len(self) -> usize {
        let first = &self.lines()[0];
        label::kept_len(first, self.lines().get(1).map_or(first.margin(), |second| second.start()))
    }

    /// Whether it is prose that the program wrapped, with typed spaces that once justified it.
    fn is_padded(self) -> bool {
        let Line { text, paragraph, is_padded, .. } = &self.lines()[0];
        *is_padded.get_or_init(|| {
            gaps::has_padding(text)
                && gaps::has_padding(&text[self.label_len()..])
                && code::is_words(text)
                && !paragraph.inlines().any(|inline| inline == Inline::LineBreak)
        })
    }

    /// The offset of each typed hyphen that broke a word, at a wrap or at the end of the line.
    fn needless_hyphens(self, line: &'g Line<'a>) -> impl Iterator<Item = usize> + use<'a, 'g> {
        let at_end = (line.joint == Joint::MidWord).then(|| line.offset() + line.text.len() - 1);
        self.hyphens_at_wraps(line).chain(at_end)
    }

    fn hyphens_at_wraps(self, line: &'g Line<'a>) -> impl Iterator<Item = usize> + use<'a, 'g> {
        let (text, vocabulary) = (line.paragraph.text, self.0.vocabulary.filter(|_| !line.has_insertions));
        line.paragraph.wraps().filter_map(move |wrap| {
            let hyphen = wrap.at.checked_sub(1).filter(|&last| text.as_bytes()[last] == b'-')?;
            (vocabulary?.joint(&text[..hyphen], &text[wrap.at..]) == Joint::MidWord).then_some(hyphen)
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
    fn new(take: Take) -> Self {
        Pen { take, style: Id::FIRST, given_style: Id::FIRST, gap: None, takes_gap: false }
    }

    fn mark(&mut self, inline: Inline<'a>, line: &Line) -> io::Result<()> {
        match inline {
            Inline::Style(style) => self.style = style,
            // That of a comment or a header, which does not show.
            Inline::Anchor(_) if !line.has_insertions => (self.take)(inline)?,
            _ => self.show(inline)?,
        }
        Ok(())
    }

    fn verbatim(&mut self, text: &'a str) -> io::Result<()> {
        if text.is_empty() { Ok(()) } else { self.show(Inline::Text(text)) }
    }

    fn squeezed(&mut self, text: &'a str) -> io::Result<()> {
        let words = text.trim_ascii();
        if text.starts_with([' ', '\t']) {
            self.space(self.style);
        }
        let mut from = 0;
        for gap in gaps(words) {
            self.verbatim(&words[from..gap.start])?;
            self.space(self.style);
            from = gap.end;
        }
        self.verbatim(&words[from..])?;
        if text.ends_with([' ', '\t']) {
            self.space(self.style);
        }
        Ok(())
    }

    fn space(&mut self, style: Id<Style>) {
        self.gap = self.gap.or(self.takes_gap.then_some(style));
    }

    fn end_line(&mut self, joint: Joint) {
        self.takes_gap = joint == Joint::Space;
        self.gap = self.takes_gap.then_some(Id::FIRST);
    }

    fn show(&mut self, inline: Inline<'a>) -> io::Result<()> {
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
