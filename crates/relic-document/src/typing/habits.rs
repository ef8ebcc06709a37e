//! What all the returns of a document show of how it was typed.

use super::code;
use super::returns::{Ending, LONGEST, Link, Return, Step, WIDE};
use crate::model::{Document, Format};

/// A 40-column screen leaves its longest lines longer than this.
pub const NARROWEST_PROSE: u16 = 32;
const COLUMNS: usize = LONGEST as usize + 1;

/// How lines of one kind, narrow or wide, end in a document.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LineEnds {
    /// They stop at this right margin.
    Margin(u16),
    /// They stop where the author chose, as in verse.
    Chosen,
    /// They are too few to tell.
    Unknown,
}

impl LineEnds {
    pub fn margin(self) -> Option<u16> {
        if let LineEnds::Margin(margin) = self { Some(margin) } else { None }
    }
}

pub struct Habits {
    pub narrow: LineEnds,
    pub wide: LineEnds,
    /// Whether the program ended more lines in mid-sentence than the typist did.
    pub is_wrapped: bool,
    /// Whether it was written with a program that could have wrapped its lines.
    pub is_from_word_processor: bool,
    /// Whether it is named as a program's source is, and is not mostly prose.
    pub is_source: bool,
    /// Whether many of its lines are statements.
    pub has_listings: bool,
    /// For each column, whether a line that starts there is mostly the first of a paragraph.
    pub opens_paragraph: [bool; COLUMNS],
}

impl Habits {
    /// Also takes away the links that these habits rule out.
    pub fn learn(document: &Document, returns: &mut [Return]) -> Habits {
        unlink_across_blanks(returns);
        let opens_paragraph = paragraph_indents(returns);
        unlink_before_first_lines(returns, &opens_paragraph);
        let (mut narrow, mut wide) = (Tally::EMPTY, Tally::EMPTY);
        for run in runs(returns) {
            if is_wide(run) { &mut wide } else { &mut narrow }.add(run);
        }
        let wraps = document.body.blocks().filter_map(|block| block.paragraph()).flat_map(|p| p.wraps());
        let unfinished = narrow.unfinished + wide.unfinished;
        let is_wrapped = wraps.take(unfinished + 1).count() * 2 >= unfinished.max(1);
        let statements = returns.iter().filter(|line| line.is_statement).count();
        // Paragraphs that the program wrapped are prose too.
        let prose = wide.forced + returns.iter().filter(|line| line.end == LONGEST).count();
        let is_mostly_prose = 4 * prose > returns.len() && returns.iter().any(|line| line.is_finished);
        Habits {
            narrow: narrow.narrow_ends(),
            wide: wide.wide_ends(),
            is_wrapped,
            is_from_word_processor: !matches!(document.format, Format::Text | Format::PascalText),
            is_source: code::has_source_name(&document.metadata.name) && !is_mostly_prose,
            has_listings: 3 * statements > returns.len() && statements > 4 * prose,
            opens_paragraph,
        }
    }
}

pub fn links(lines: &[Return]) -> impl Iterator<Item = Link> {
    lines.iter().filter_map(|line| line.link)
}

/// The stretches of lines in which each is linked to the next.
pub fn runs(returns: &[Return]) -> impl Iterator<Item = &[Return]> {
    returns.split_inclusive(|line| line.link.is_none())
}

/// The column in which the longest line ends. A paragraph that the program wrapped is no line.
pub fn right_edge(run: &[Return]) -> u16 {
    run.iter().map(|line| line.end).filter(|&end| end < LONGEST).max().unwrap_or(LONGEST)
}

pub fn is_wide(run: &[Return]) -> bool {
    right_edge(run) >= run[0].start.min(run[run.len() - 1].start) + WIDE
}

/// How far short of a margin a typist may stop at the bell. A narrow screen has no bell, and is filled.
pub fn bell(margin: u16) -> u16 {
    if margin < WIDE { 2 } else { margin / 10 }
}

/// Whether the next word would hardly have fitted.
pub fn is_full(link: Link, margin: u16) -> bool {
    link.reach + bell(margin) > margin
}

/// Whether nothing but the margin explains a return. Verse often ends at a stop or a comma, and prose seldom does.
pub fn is_forced(link: Link, margin: u16) -> bool {
    is_full(link, margin) && !matches!(link.ending, Ending::Pause | Ending::Sentence)
}

/// A blank line parts paragraphs, unless the document is double-spaced or a wide line runs on past it.
fn unlink_across_blanks(returns: &mut [Return]) {
    let spaced = links(returns).filter(|link| link.crosses_blank && link.ending <= Ending::Pause).count();
    if spaced > 0 && 2 * spaced >= links(returns).filter(|link| link.ending < Ending::Sentence).count() {
        return;
    }
    let is_long = |line: Return| line.end >= line.start + WIDE;
    for index in 1..returns.len() {
        let (line, next) = (returns[index - 1], returns[index]);
        let is_cut_off = is_long(line) && next.start <= line.start && (is_long(next) || next.is_finished);
        returns[index - 1]
            .link
            .take_if(|link| link.crosses_blank && !(is_cut_off && link.ending <= Ending::RunsOn));
    }
}

/// The columns from which a sentence mostly goes on further left.
fn paragraph_indents(returns: &[Return]) -> [bool; COLUMNS] {
    let mut votes = [0isize; COLUMNS];
    for line in returns {
        if let Some(link) = line.link.filter(|link| link.runs_on()) {
            votes[usize::from(line.start)] += if link.step == Step::Out { 1 } else { -1 };
        }
    }
    votes.map(|votes| votes > 0)
}

/// Only the first line of a paragraph starts in another column than the next. Where a line is linked
/// to the one before and also steps to the one after, the link with less to show for it goes.
fn unlink_before_first_lines(returns: &mut [Return], opens_paragraph: &[bool]) {
    for index in 1..returns.len() {
        let (line, Some(before)) = (returns[index], returns[index - 1].link) else { continue };
        let step = line.link.filter(|link| link.step != Step::Level);
        let is_first = opens_paragraph[usize::from(line.start)] && before.step != Step::UnderLabel
            || step.is_some_and(|link| link.runs_on() || link.step == Step::UnderLabel);
        if is_first && before.ending > Ending::Pause {
            returns[index - 1].link = None;
        } else if step.is_some() {
            returns[index].link = None;
        }
    }
}

/// Counts of the lines that stop in mid-sentence.
struct Tally {
    unfinished: usize,
    /// Those that look forced, to judge by the longest line of their own run.
    forced: usize,
    /// For each column, those that a right margin there would explain.
    explained: [u32; COLUMNS],
}

impl Tally {
    const EMPTY: Tally = Tally { unfinished: 0, forced: 0, explained: [0; _] };

    fn add(&mut self, run: &[Return]) {
        let edge = right_edge(run);
        for line in run {
            let Some(link) = line.link.filter(|link| link.runs_on() && line.end < LONGEST) else { continue };
            self.unfinished += 1;
            self.forced += usize::from(is_forced(link, edge));
            let margins = usize::from(line.end)..usize::from(LONGEST.min(link.reach + bell(link.reach)));
            self.explained[margins].iter_mut().for_each(|count| *count += 1);
        }
    }

    /// The leftmost of the margins that explain most lines, and how many that is.
    fn best_margin(&self) -> (u16, usize) {
        (0..=LONGEST)
            .zip(self.explained.map(|count| count as usize))
            .rev()
            .max_by_key(|&(_, count)| count)
            .unwrap_or_default()
    }

    /// Metre gives verse lines of much the same length, so one margin must explain nearly all.
    fn narrow_ends(&self) -> LineEnds {
        const LEAST_PERCENT: usize = 80;
        const FEWEST_LINES: usize = 12;
        match self.best_margin() {
            (_, count) if 100 * count < LEAST_PERCENT * self.unfinished => LineEnds::Chosen,
            (margin @ NARROWEST_PROSE.., FEWEST_LINES..) => LineEnds::Margin(margin),
            _ => LineEnds::Unknown,
        }
    }

    /// A manual has several margins, so it is enough that many lines are forced by that of their own run.
    fn wide_ends(&self) -> LineEnds {
        const LEAST_PERCENT: usize = 45;
        const FEWEST_LINES: usize = 4;
        let are_few_forced = 100 * self.forced < LEAST_PERCENT * self.unfinished;
        match self.best_margin() {
            (_, ..FEWEST_LINES) => LineEnds::Unknown,
            _ if are_few_forced && self.unfinished >= 2 * FEWEST_LINES => LineEnds::Chosen,
            (margin, _) => LineEnds::Margin(margin),
        }
    }
}
