//! What a typist meant. One answer, for every writer.
//!
//! Typists fitted prose to the paper with returns, hyphens and spaces, and made headings, lists and
//! tables out of the same things. This is undone in two steps, and the text view needs only the first:
//!
//! 1. [`Typist::parts`] gathers typed lines into [`Passage`]s, as [`joins`] decides from the whole document.
//! 2. [`Typist::elements`] says what each passage is: a heading, an item, a row and so on.
//!
//! In doubt, a line stays as it was typed: a poem run into prose is damage, and a split paragraph is not.

mod joins;
mod line;
mod passage;
mod structure;

use std::cell::OnceCell;
use std::io;

use self::line::Line;
pub(crate) use self::line::Marker;
pub(crate) use self::passage::Passage;
use self::passage::{Group, Hyphens};
use self::structure::Customs;
pub(crate) use self::structure::{Element, Role, SAMPLE, Shape, Space, Text};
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
    is_joining: bool,
    /// For each line of the body, whether it is joined to the next.
    joins: OnceCell<Vec<bool>>,
    hyphens: OnceCell<Hyphens>,
    customs: OnceCell<Customs>,
}

impl<'a> Typist<'a> {
    pub fn new(document: &'a Document, is_joining: bool) -> Self {
        let (joins, hyphens, customs) = Default::default();
        Typist { document, is_joining, joins, hyphens, customs }
    }

    pub fn customs(&self) -> &Customs {
        self.customs.get_or_init(|| Customs::of(self.document))
    }

    /// Gives `take` the blocks of an aside, or else of the body, in order, and passes on its first error.
    pub fn parts(
        &self,
        aside: Option<Blocks<'a>>,
        mut take: impl FnMut(Part<'a, '_>) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut blocks = aside.unwrap_or(self.document.body.blocks());
        let decide = || if self.is_joining { joins::decide(self.document, blocks) } else { Vec::new() };
        let joins = if aside.is_some() { &decide() } else { self.joins.get_or_init(decide) };
        let (mut joins, mut lines) = (joins.iter(), Vec::<Line>::new());
        loop {
            let (rest, block) = (blocks, blocks.next());
            let line = block.and_then(|block| Line::of(self.document, block));
            // A blank line within a passage is double spacing.
            if line.is_none() && lines.last().is_some_and(|last| last.is_joined) {
                continue;
            }
            if line.is_none() && !lines.is_empty() || lines.len() == MOST_LINES {
                take(Part::Group(Group { onward: &lines, rest: &rest, typist: self }))?;
                lines.clear();
            }
            let is_joined = line.is_some() && joins.next() == Some(&true) && lines.len() + 1 < MOST_LINES;
            match (line, block) {
                (Some(line), _) => lines.push(Line { is_joined, ..line }),
                (None, Some(block)) => take(Part::Other(block, &blocks))?,
                (None, None) => return Ok(()),
            }
        }
    }
}
