//! Which typed lines are one paragraph of prose.
//!
//! Lines that fill the margin may be a paragraph. Each return in it scores [`points`] for looking
//! forced, and the lines are joined if they score what the document's habits ask: see [`points_needed`].

use super::habits::{self, Habits, LineEnds, NARROWEST_PROSE, is_forced, is_full, links};
use super::returns::{Ending, LONGEST, Link, Return, Step};

/// It takes so many points to outweigh the rest of the document: five or six lines of plain prose.
const PROOF: isize = 14;

/// Lines that are each linked to the next, and the margin that they are measured by.
struct Run<'r> {
    lines: &'r [Return],
    margin: u16,
    /// Whether that is the document's margin, and not just the end of their own longest line.
    is_at_margin: bool,
    is_wide: bool,
    /// Whether they, or the document's other lines of their width, end where the author chose.
    is_verse: bool,
}

/// For each return, whether it goes.
pub fn decide(returns: &[Return], habits: &Habits) -> Vec<bool> {
    let mut joins = Vec::with_capacity(returns.len());
    for lines in habits::runs(returns) {
        if lines.len() == 1 || habits.is_source {
            joins.resize(joins.len() + lines.len(), false);
            continue;
        }
        let run = Run::new(lines, habits);
        let needed = points_needed(&run, habits);
        for paragraph in lines.chunk_by(|line, next| run.may_go_on(line, next)) {
            let is_prose = paragraph.len() > 1 && score(paragraph, &run, habits) >= needed;
            joins.extend((1..=paragraph.len()).map(|count| is_prose && count < paragraph.len()));
        }
    }
    joins
}

impl<'r> Run<'r> {
    fn new(lines: &'r [Return], habits: &Habits) -> Self {
        let mut known = [habits.wide, habits.narrow].into_iter().filter_map(LineEnds::margin);
        let known = known.find(|&margin| keep_to(lines, margin));
        let margin = known.unwrap_or_else(|| habits::right_edge(lines));
        let run = Run {
            lines,
            margin,
            is_at_margin: known.is_some(),
            is_wide: habits::is_wide(lines),
            is_verse: false,
        };
        Run {
            is_verse: run.ends_by_choice() || run.is_capitalised() || run.is_like_other_verse(habits),
            ..run
        }
    }

    /// Whether most of its lines end at a stop or a comma, or with room to spare.
    fn ends_by_choice(&self) -> bool {
        // At the document's margin, chance gives prose a few such lines.
        let fewest = if self.is_at_margin { 4 } else { 2 };
        // A short line that ends a sentence is the last of a paragraph, and shows nothing.
        let telling = || links(self.lines).filter(|&link| link.runs_on() || is_full(link, self.margin));
        let chosen = telling().filter(|&link| !is_forced(link, self.margin)).count();
        chosen >= fewest && 2 * chosen > telling().count()
    }

    /// Whether several lines all open with a capital. At the margin, "of the" may just be before a name.
    fn is_capitalised(&self) -> bool {
        let may_be_chance =
            self.is_at_margin && (self.lines.len() <= 3 || links(self.lines).any(|link| link.dangles));
        self.lines.len() > 2 && !may_be_chance && !links(self.lines).any(Link::runs_on)
    }

    /// Whether it is too narrow for prose, or the document's other lines of its width are verse.
    fn is_like_other_verse(&self, habits: &Habits) -> bool {
        let ends = if self.is_wide { habits.wide } else { habits.narrow };
        let is_too_narrow = self.margin < self.lines[1].start + NARROWEST_PROSE && !hangs(&self.lines[0]);
        !self.is_at_margin && (ends == LineEnds::Chosen || is_too_narrow)
    }

    /// A return short of the margin is meant, but editing leaves wide prose ragged in mid-sentence.
    fn may_go_on(&self, line: &Return, next: &Return) -> bool {
        let Some(link) = line.link else { return false };
        let is_ragged = self.is_wide && !self.is_verse && link.reach + self.margin / 4 > self.margin;
        // What follows a finished sentence, and is short and none itself, is a heading or a signature.
        let is_caption = line.is_finished && !next.is_finished && 2 * next.end < next.start + self.margin;
        is_full(link, self.margin) && !is_caption
            || is_ragged && (link.dangles || link.ending <= Ending::Pause && link.step != Step::Out)
    }
}

/// Whether lines were typed to this margin: few pass it, and most that stop in mid-sentence fill it.
fn keep_to(lines: &[Return], margin: u16) -> bool {
    const OVERHANG: u16 = 2;
    let overlong = lines.iter().filter(|line| line.end > margin + OVERHANG).count();
    let full = links(lines).filter(|&link| is_full(link, margin)).count();
    let short = links(lines).filter(|&link| link.runs_on() && !is_full(link, margin)).count();
    4 * overlong < lines.len() && full > 0 && full >= short
}

/// How much a return looks forced by the margin, and not chosen.
fn points(link: Link, margin: u16) -> isize {
    let for_ending = match (link.ending, is_full(link, margin)) {
        (Ending::Broken, _) => 4,
        (Ending::RunsOn, true) => 2,
        (Ending::RunsOn, false) | (Ending::Caseless, true) => 1,
        (Ending::Sentence, _) | (Ending::Pause, true) => 0,
        (Ending::Pause | Ending::Caseless | Ending::Open, _) => -1,
    };
    // A line that is indented under no label is as likely to be an example, or the body of a loop.
    for_ending + 2 * isize::from(link.dangles) - isize::from(link.step == Step::In)
}

/// The points of a paragraph's returns, and of the way that it opens and closes.
fn score(paragraph: &[Return], run: &Run, habits: &Habits) -> isize {
    let [first, .., last] = paragraph else { return 0 };
    let points: isize = links(&paragraph[..paragraph.len() - 1]).map(|link| points(link, run.margin)).sum();
    let is_indented = habits.opens_paragraph[usize::from(first.start)] && last.start < first.start;
    let is_item = hangs(first) && first.link.is_some_and(Link::runs_on);
    // Prose opens with a capital and closes with a stop. A list does neither, and no line of it dangles.
    let has_no_capital = first.opens_small || first.link.is_some_and(|link| link.ending == Ending::Caseless);
    let loose_ends = match last.is_finished {
        _ if hangs(first) => 0,
        true => 2 * isize::from(first.opens_small),
        false if has_no_capital && !links(paragraph).any(|link| link.dangles) => PROOF,
        false => 3,
    };
    points + isize::from(is_indented || is_item) - loose_ends
}

fn hangs(line: &Return) -> bool {
    line.link.is_some_and(|link| link.step == Step::UnderLabel)
}

/// The less the document leads one to expect typed prose here, the more the lines must show.
fn points_needed(run: &Run, habits: &Habits) -> isize {
    let (has_wide_margin, hangs) = (habits.wide.margin().is_some(), hangs(&run.lines[0]));
    match *run {
        _ if habits.has_listings => PROOF,
        // A column beside labels is narrow whatever it holds.
        Run { is_wide: false, is_at_margin: false, .. } if hangs && has_wide_margin => 1,
        // No verse is as long as a wrapped paragraph.
        _ if run.lines.iter().any(|line| line.end == LONGEST) => 1,
        Run { is_verse: true, .. } => PROOF,
        // Full lines at the document's margin are prose, unless something speaks against it.
        Run { is_at_margin: true, .. } if !habits.is_wrapped => -2,
        Run { is_at_margin: true, .. } => 0,
        _ if hangs => 1,
        // Where the program wraps, returns are meant.
        Run { is_wide: true, .. } if habits.is_wrapped => 4,
        Run { is_wide: true, .. } => 1 + isize::from(has_wide_margin),
        // Narrow lines are meant wherever there was room for wide ones.
        _ if has_wide_margin || habits.is_from_word_processor => PROOF,
        _ => 6,
    }
}
