//! Gathering the lines of a document into groups, in which [`joins`] finds the paragraphs.

use std::cell::{OnceCell, RefCell};
use std::io;

use super::hyphens::Vocabulary;
use super::joins;
use super::line::{Joint, Line};
use super::passage::Group;
use super::shape;
use crate::document::{Block, Blocks, Document, Paragraph};

/// Lines are looked at so many at a time, which bounds the memory for it.
pub(crate) const MOST_LINES: usize = 1000;
/// Few groups have more.
pub(super) const USUAL_LINES: usize = 32;

/// A stretch of a document.
pub(crate) enum Part<'a, 'g> {
    Group(Group<'a, 'g>),
    /// A blank paragraph, a break or a table, and the blocks after it.
    Other(Block<'a>, &'g Blocks<'a>),
}

pub(crate) struct Typist<'a> {
    pub document: &'a Document,
    /// Absent if every return and space is to stay.
    vocabulary: Option<Vocabulary<'a>>,
    margin: OnceCell<usize>,
    /// Those of the body's lines, as far as one view has come. The next need not decide them again.
    joints: RefCell<Vec<Joint>>,
}

impl<'a> Typist<'a> {
    /// Undoes what only fitted prose to the paper.
    pub fn joining(document: &'a Document) -> Self {
        Typist { vocabulary: Some(Vocabulary::of(document)), ..Typist::literal(document) }
    }

    /// Makes each paragraph a passage, just as it was typed.
    pub fn literal(document: &'a Document) -> Self {
        Typist { document, vocabulary: None, margin: OnceCell::new(), joints: RefCell::default() }
    }

    /// The indent that nearly every line of the body has.
    pub fn margin(&self) -> usize {
        *self.margin.get_or_init(|| shape::common_indent(self.document))
    }

    /// Gives all of the body to `take`, in order, and passes on its first error.
    pub fn parts(&self, take: impl FnMut(Part<'a, '_>) -> io::Result<()>) -> io::Result<()> {
        self.parts_of(self.document.body.blocks(), &mut self.joints.borrow_mut(), take)
    }

    /// The same for the blocks of an aside.
    pub fn parts_of_aside(
        &self,
        blocks: Blocks<'a>,
        take: impl FnMut(Part<'a, '_>) -> io::Result<()>,
    ) -> io::Result<()> {
        self.parts_of(blocks, &mut Vec::new(), take)
    }

    fn parts_of(
        &self,
        mut blocks: Blocks<'a>,
        known: &mut Vec<Joint>,
        mut take: impl FnMut(Part<'a, '_>) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut joints = Joints { known, used: 0 };
        let mut lines: Vec<Line> = Vec::with_capacity(blocks.stored_len().min(USUAL_LINES));
        loop {
            let rest = blocks;
            let Some(block) = blocks.next() else {
                return self.hand_over(&mut lines, &mut joints, &rest, &mut take);
            };
            if lines.len() == MOST_LINES {
                self.hand_over(&mut lines, &mut joints, &rest, &mut take)?;
            }
            if let Some(line) = self.line(block) {
                lines.push(line);
            } else if joins::may_skip_blank(&lines)
                && let Some(line) = self.line_after_blank(&lines, block, &mut blocks)
            {
                lines.push(line);
            } else {
                self.hand_over(&mut lines, &mut joints, &rest, &mut take)?;
                take(Part::Other(block, &blocks))?;
            }
        }
    }

    #[inline(always)]
    fn line(&self, block: Block<'a>) -> Option<Line<'a>> {
        Line::of(self.document, block.paragraph()?)
    }

    /// Takes the line after `blank` if it may carry on the last of `lines`, as in double spacing.
    fn line_after_blank(&self, lines: &[Line], blank: Block, blocks: &mut Blocks<'a>) -> Option<Line<'a>> {
        let is_bare = blank.paragraph().is_some_and(Paragraph::is_only_text);
        if !is_bare || self.vocabulary.is_none() {
            return None;
        }
        let mut ahead = *blocks;
        let mut line = self.line(ahead.next()?).filter(|line| joins::goes_on_after_blank(lines, line))?;
        *blocks = ahead;
        line.follows_blank = true;
        Some(line)
    }

    /// Empties `lines`. `rest` is what follows them.
    fn hand_over(
        &self,
        lines: &mut Vec<Line<'a>>,
        joints: &mut Joints,
        rest: &Blocks<'a>,
        take: &mut impl FnMut(Part<'a, '_>) -> io::Result<()>,
    ) -> io::Result<()> {
        let vocabulary = self.vocabulary.as_ref();
        if let Some(vocabulary) = vocabulary.filter(|_| lines.len() > 1) {
            joints.set(lines, vocabulary);
        }
        let mut given = 0;
        for group in lines.chunk_by(|line, next| line.joint != Joint::None || !next.follows_blank) {
            if group[0].follows_blank {
                take(Part::Other(Block::Paragraph(Paragraph::EMPTY), rest))?;
            }
            take(Part::Group(Group { onward: &lines[given..], len: group.len(), rest, vocabulary }))?;
            given += group.len();
        }
        lines.clear();
        Ok(())
    }
}

/// The joints of one flow's lines, in order.
struct Joints<'j> {
    known: &'j mut Vec<Joint>,
    used: usize,
}

impl Joints<'_> {
    /// Sets those of the next lines.
    fn set(&mut self, lines: &mut [Line], vocabulary: &Vocabulary) {
        if self.used == self.known.len() {
            joins::decide(lines, vocabulary);
            self.known.extend(lines.iter().map(|line| line.joint));
        } else {
            lines.iter_mut().zip(&self.known[self.used..]).for_each(|(line, &joint)| line.joint = joint);
        }
        self.used += lines.len();
    }
}
