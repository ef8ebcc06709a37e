//! Going through a document, with its lines gathered into groups and passages.

use std::cell::OnceCell;
use std::io;

use super::habits::Habits;
use super::hyphens::Hyphens;
use super::line::Line;
use super::passage::Group;
use super::shape::Customs;
use super::{joins, returns};
use crate::model::{Block, Blocks, Document};

/// A group has at most so many lines, which bounds the memory for it.
pub(crate) const MOST_LINES: usize = 1000;

/// A stretch of a document.
pub(crate) enum Part<'a, 'g> {
    Group(Group<'a, 'g>),
    /// A blank paragraph, a break or a table, and the blocks after it.
    Other(Block<'a>, &'g Blocks<'a>),
}

/// What is learnt of a document is learnt when a view first needs it, and kept for the other views.
pub(crate) struct Typist<'a> {
    pub document: &'a Document,
    /// Whether to undo what only fitted prose to the paper. If not, each paragraph is a passage.
    pub(super) is_joining: bool,
    /// For each line of the body, whether it is joined to the next.
    joins: OnceCell<Vec<bool>>,
    hyphens: OnceCell<Hyphens>,
    customs: OnceCell<Customs>,
}

impl<'a> Typist<'a> {
    pub fn new(document: &'a Document, is_joining: bool) -> Self {
        Typist {
            document,
            is_joining,
            joins: OnceCell::new(),
            hyphens: OnceCell::new(),
            customs: OnceCell::new(),
        }
    }

    pub fn customs(&self) -> &Customs {
        self.customs.get_or_init(|| Customs::of(self.document))
    }

    pub(super) fn hyphens(&self) -> &Hyphens {
        self.hyphens.get_or_init(|| Hyphens::of(self.document))
    }

    /// Gives all of the body to `take`, in order, and passes on its first error.
    pub fn parts(&self, take: impl FnMut(Part<'a, '_>) -> io::Result<()>) -> io::Result<()> {
        let blocks = self.document.body.blocks();
        self.parts_of(blocks, self.joins.get_or_init(|| self.joins_of(blocks)), take)
    }

    /// The same for the blocks of an aside.
    pub fn parts_of_aside(
        &self,
        blocks: Blocks<'a>,
        take: impl FnMut(Part<'a, '_>) -> io::Result<()>,
    ) -> io::Result<()> {
        self.parts_of(blocks, &self.joins_of(blocks), take)
    }

    fn joins_of(&self, blocks: Blocks<'a>) -> Vec<bool> {
        if !self.is_joining || blocks.stored_len() < 2 {
            return Vec::new();
        }
        let mut returns = returns::measure(self.document, blocks);
        let habits = Habits::learn(self.document, &mut returns);
        joins::decide(&returns, &habits)
    }

    fn parts_of(
        &self,
        mut blocks: Blocks<'a>,
        joins: &[bool],
        mut take: impl FnMut(Part<'a, '_>) -> io::Result<()>,
    ) -> io::Result<()> {
        let (mut joins, mut lines) = (joins.iter(), Vec::<Line>::new());
        loop {
            let (rest, block) = (blocks, blocks.next());
            let line = block.and_then(|block| Line::of(self.document, block.paragraph()?));
            // A blank line within a passage is double spacing.
            if line.is_none() && lines.last().is_some_and(|last| last.is_joined) {
                continue;
            }
            if line.is_none() && !lines.is_empty() || lines.len() == MOST_LINES {
                take(Part::Group(Group { onward: &lines, rest: &rest, typist: self }))?;
                lines.clear();
            }
            match (line, block) {
                (Some(line), _) => {
                    let is_joined = joins.next() == Some(&true) && lines.len() + 1 < MOST_LINES;
                    lines.push(Line { is_joined, ..line });
                }
                (None, Some(block)) => take(Part::Other(block, &blocks))?,
                (None, None) => return Ok(()),
            }
        }
    }
}
