//! Gathering the lines of a document into groups, in which [`joins`] finds the paragraphs.

use std::cell::OnceCell;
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
    pub(super) document: &'a Document,
    /// Absent if every return and space is to stay.
    vocabulary: Option<Vocabulary<'a>>,
    margin: OnceCell<usize>,
}

impl<'a> Typist<'a> {
    /// Undoes what only fitted prose to the paper.
    pub fn joining(document: &'a Document) -> Self {
        Typist { document, vocabulary: Some(Vocabulary::of(document)), margin: OnceCell::new() }
    }

    /// Makes each paragraph a passage, just as it was typed.
    pub fn literal(document: &'a Document) -> Self {
        Typist { document, vocabulary: None, margin: OnceCell::new() }
    }

    /// The indent that nearly every line of the body has.
    pub fn margin(&self) -> usize {
        *self.margin.get_or_init(|| shape::common_indent(self.document))
    }

    /// Gives all of `blocks` to `take`, in order, and passes on its first error.
    pub fn parts(
        &self,
        mut blocks: Blocks<'a>,
        mut take: impl FnMut(Part<'a, '_>) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut lines: Vec<Line> = Vec::with_capacity(blocks.stored_len().min(USUAL_LINES));
        loop {
            let rest = blocks;
            let Some(block) = blocks.next() else { return self.hand_over(&mut lines, &rest, &mut take) };
            if lines.len() == MOST_LINES {
                self.hand_over(&mut lines, &rest, &mut take)?;
            }
            if let Some(line) = self.line(block) {
                lines.push(line);
            } else if joins::may_skip_blank(&lines)
                && let Some(line) = self.line_after_blank(&lines, block, &mut blocks)
            {
                lines.push(line);
            } else {
                self.hand_over(&mut lines, &rest, &mut take)?;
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
        rest: &Blocks<'a>,
        take: &mut impl FnMut(Part<'a, '_>) -> io::Result<()>,
    ) -> io::Result<()> {
        let vocabulary = self.vocabulary.as_ref();
        if let Some(vocabulary) = vocabulary.filter(|_| lines.len() > 1) {
            joins::decide(lines, vocabulary);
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
