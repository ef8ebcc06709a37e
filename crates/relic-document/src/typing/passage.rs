//! Lines that belong together, and their text as one would type it today.

use std::io;

use foldhash::HashSet;

use super::Typist;
use super::line::{Line, Marker, has_padding, is_broken, is_words, label_len};
use crate::model::{Block, Blocks, Document, Id, Inline, Paragraph};
use crate::vectors::gaps;
use crate::width::{self, WIDEST};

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

    /// The blocks that follow it.
    pub fn later(self) -> impl Iterator<Item = Block<'a>> + use<'a, 'g> {
        self.after.onward.iter().map(|line| Block::Paragraph(line.paragraph)).chain(*self.after.rest)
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
            _ => width::indent(self.after.typist.document, self.first()),
        }
    }

    /// Gives `take` the pieces of the passage, and passes on its first error. It gives no breaks.
    pub fn inlines(self, take: impl FnMut(Inline<'a>) -> io::Result<()>) -> io::Result<()> {
        if self.is_as_typed() { self.first().inlines().try_for_each(take) } else { self.retyped(take) }
    }

    /// The same, for a passage that is known not to be as typed.
    pub fn retyped(self, mut take: impl FnMut(Inline<'a>) -> io::Result<()>) -> io::Result<()> {
        let (first, is_joined) = (&self.lines[0], self.lines.len() > 1);
        let (label_end, mut has_space) = (first.offset() + label_len(first.text), false);
        // The first line loses what lies before `margin`, and keeps its white space from there to `kept`.
        let mut margin = if is_joined && first.opens_with_text { first.offset() } else { 0 };
        let mut kept = if is_joined || self.is_padded() { label_end } else { usize::MAX };
        for (index, line) in self.lines.iter().enumerate() {
            let (text, next) = (line.paragraph.text, self.lines.get(index + 1));
            let joint = next.map_or(Joint::Direct, |next| self.joint(line, next));
            // The white space after the last word goes, unless a field or a note may follow it.
            let end = line.offset() + line.text.len() - usize::from(joint == Joint::MidWord);
            let end = if line.has_insertions { text.len() } else { end };
            let (mut hyphens, mut at, mut style) = (self.hyphens_at_wraps(line).peekable(), 0, Id::FIRST);
            for inline in line.paragraph.inlines() {
                match inline {
                    Inline::Text(piece) => {
                        let (mut from, stop) = (at.max(margin), end.min(at + piece.len()));
                        while from < stop {
                            let to = hyphens.next_if(|&hyphen| hyphen < stop).unwrap_or(stop);
                            squeeze(&text[from..to], kept.saturating_sub(from), &mut has_space, &mut take)?;
                            from = to + 1;
                        }
                        at += piece.len();
                        continue;
                    }
                    Inline::Style(new) => style = new,
                    _ => has_space &= !line.has_insertions,
                }
                take(inline)?;
            }
            // Emphasis that goes on across a line end takes in the space.
            let opening = || next?.paragraph.inlines().next();
            if style != Id::FIRST && opening() != Some(Inline::Style(style)) {
                take(Inline::Style(Id::FIRST))?;
            }
            if joint == Joint::Space && !has_space {
                take(Inline::Text(" "))?;
            }
            (margin, kept, has_space) = (0, 0, true);
        }
        Ok(())
    }

    fn joint(self, line: &Line, next: &Line) -> Joint {
        // Two hyphens are a dash. A field or a note may stand between two halves of a word.
        let Some(before) = line.text.strip_suffix('-') else { return Joint::Space };
        let is_tied = is_broken(line.text, next.text) || is_broken(before, next.text);
        let has_insertions = line.has_insertions || next.has_insertions;
        if is_tied && !has_insertions { self.hyphens().joint(before, next.text) } else { Joint::Space }
    }

    fn hyphens(self) -> &'g Hyphens {
        self.after.typist.hyphens.get_or_init(|| Hyphens::of(self.after.typist.document))
    }

    /// Whether it is prose that the program wrapped, with typed spaces that once justified it.
    fn is_padded(self) -> bool {
        let Line { text, paragraph, .. } = self.lines[0];
        let has_line_break = || paragraph.inlines().any(|inline| inline == Inline::LineBreak);
        has_padding(text) && has_padding(&text[label_len(text)..]) && is_words(text) && !has_line_break()
    }

    /// The offset of each typed hyphen that broke a word where the program wrapped a line.
    fn hyphens_at_wraps(self, line: &'g Line<'a>) -> impl Iterator<Item = usize> + use<'a, 'g> {
        let text = line.paragraph.text;
        line.paragraph.wraps().filter_map(move |wrap| {
            let before = text[..wrap.at].strip_suffix('-').filter(|_| !line.has_insertions)?;
            (self.hyphens().joint(before, &text[wrap.at..]) == Joint::MidWord).then_some(before.len())
        })
    }
}

/// Gives `take` the text, with one space for each gap after the first `kept` bytes. `has_space` says
/// whether a space was given last.
fn squeeze<'a>(
    text: &'a str,
    kept: usize,
    has_space: &mut bool,
    take: &mut impl FnMut(Inline<'a>) -> io::Result<()>,
) -> io::Result<()> {
    let (text, mut from) = (if *has_space && kept == 0 { text.trim_ascii_start() } else { text }, 0);
    for gap in gaps::<2>(text).filter(|gap| gap.start >= kept) {
        take(Inline::Text(&text[from..gap.start]))?;
        take(Inline::Text(" "))?;
        from = gap.end;
    }
    *has_space = text.bytes().next_back().map_or(*has_space, |last| last.is_ascii_whitespace());
    take(Inline::Text(&text[from..]))
}

/// How a line is joined to the next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Joint {
    Space,
    /// After a dash, or the hyphen of a compound.
    Direct,
    /// In the middle of a word, whose hyphen goes.
    MidWord,
}

/// How a document uses hyphens.
pub struct Hyphens {
    /// With its ASCII in small letters.
    text: String,
    /// The compounds that stand within a line, in small letters.
    compounds: HashSet<String>,
    /// Whether far more lines end in a hyphen than its compounds could account for.
    is_hyphenated: bool,
}

impl Hyphens {
    fn of(document: &Document) -> Self {
        /// So much of the body is consulted: a hundred pages, and no burden in a larger file.
        const BYTES_READ: usize = 256 * 1024;
        const FEWEST_BROKEN: usize = 3;
        /// By chance, about one compound in fifteen falls at the end of a line.
        const COMPOUNDS_TO_A_BROKEN_WORD: usize = 3;
        const BYTES_TO_A_BROKEN_WORD: usize = 2000;
        let (mut compounds, mut whole, mut broken, mut all) = (HashSet::default(), 0, 0, String::new());
        for paragraph in document.body.blocks().filter_map(Block::paragraph) {
            let text = &paragraph.text[..paragraph.text.floor_char_boundary(BYTES_READ - all.len())];
            let (text, mut wraps) = (text.trim_ascii_end(), paragraph.wraps().peekable());
            let hyphens = memchr::memchr_iter(b'-', text.as_bytes());
            for at in hyphens.filter(|&at| text[..at].ends_with(char::is_alphabetic)) {
                while wraps.next_if(|wrap| wrap.at <= at).is_some() {}
                if at + 1 == text.len() || wraps.peek().is_some_and(|wrap| wrap.at == at + 1) {
                    broken += 1;
                } else if text[at + 1..].starts_with(char::is_alphabetic) {
                    compounds.insert(compound(halves(&text[..at], &text[at + 1..])));
                    whole += 1;
                }
            }
            all += text;
        }
        let by_chance = (whole / COMPOUNDS_TO_A_BROKEN_WORD).max(all.len() / BYTES_TO_A_BROKEN_WORD);
        let is_hyphenated = broken >= FEWEST_BROKEN.max(by_chance);
        Hyphens { text: all.to_ascii_lowercase(), compounds, is_hyphenated }
    }

    /// How to join `before`, which was followed by a hyphen and a line end, to `after`.
    fn joint(&self, before: &str, after: &str) -> Joint {
        /// Hyphenation leaves at least two letters on each line.
        const SHORTEST_PART: usize = 2;
        /// Last syllables that are no words, and so cannot end a compound.
        const SUFFIXES: &str = "ing ings ting ning ming ling ding tion tions sion sions ment ments ness ly \
            ble ity ties ous tive ture ted ung ungen";
        /// "Pre- and post-war" has a hyphen that waits for a later word.
        const CONJUNCTIONS: [&str; 5] = ["and", "or", "und", "oder", "bzw"];
        let (head, tail) = halves(before, after);
        let changes_case = head.ends_with(char::is_lowercase) != tail.starts_with(char::is_lowercase);
        let may_be_one = head.len().min(tail.len()) >= SHORTEST_PART && !changes_case;
        let is_waiting = CONJUNCTIONS.contains(&tail) && after[tail.len()..].starts_with(' ');
        let is_suffix = || SUFFIXES.split(' ').any(|suffix| suffix == tail);
        let is_one_word = || self.is_hyphenated && !is_waiting || is_suffix() || self.has_word(head, tail);
        match self.compounds.contains(&compound((head, tail))) {
            false if may_be_one && is_one_word() => Joint::MidWord,
            false if is_waiting => Joint::Space,
            _ => Joint::Direct,
        }
    }

    /// Whether the document has the word whole. It may have another ending there.
    fn has_word(&self, head: &str, tail: &str) -> bool {
        const LETTERS_PAST_HYPHEN: usize = 3;
        let stem = [head, &tail[..tail.ceil_char_boundary(LETTERS_PAST_HYPHEN)]].concat();
        self.text.contains(&stem.to_ascii_lowercase())
    }
}

/// The letters on each side of a hyphen.
fn halves<'t>(before: &'t str, after: &'t str) -> (&'t str, &'t str) {
    let head = &before[before.trim_end_matches(char::is_alphabetic).len()..];
    (head, &after[..after.len() - after.trim_start_matches(char::is_alphabetic).len()])
}

fn compound((head, tail): (&str, &str)) -> String {
    [head, "-", tail].concat().to_lowercase()
}
