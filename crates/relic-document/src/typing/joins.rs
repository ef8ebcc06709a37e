//! Which typed lines are one paragraph of prose.
//!
//! Each [`Return`] is measured, and those are ruled out at which no paragraph can go on. The rest show
//! the document's [`Habits`]. Lines that fill the margin may then be a paragraph: each return in it scores
//! for looking forced, and they are joined if the [`score`] reaches [`Run::points_needed`].

use std::cell::OnceCell;

use super::line::{self, Line, Marker, ends_sentence, first_word, is_in_capitals, opens_definition};
use crate::model::{Block, Blocks, Document, Format, Paragraph};
use crate::vectors::find_any;
use crate::width;

/// No line of prose is shorter, even before a long word on a 40-column screen.
const NARROWEST: usize = 22;
/// A 40-column screen leaves its longest lines longer than this.
const NARROWEST_PROSE: u16 = 32;
/// From here on, lines are longer than most verse, addresses and items.
const WIDE: u16 = 50;
/// The carriage of a wide printer. Anything longer is a paragraph, and columns are counted no further.
const LONGEST: u16 = 132;
/// It takes so many points to outweigh the rest of the document: five or six lines of plain prose.
const PROOF: isize = 14;

/// For each line of `blocks` that is not blank, whether its return goes. Those that are left out stay.
pub fn decide<'a>(document: &'a Document, blocks: Blocks<'a>) -> Vec<bool> {
    let lines = || blocks.filter_map(Block::paragraph).filter(|paragraph| !paragraph.text.is_empty());
    let wraps = lines().flat_map(|paragraph| paragraph.wraps()).count();
    // Where the program ended most lines, the typist left that to it, and meant every return.
    if blocks.stored_len() < 2 || lines().nth(wraps).is_none() {
        return Vec::new();
    }
    let mut returns = measure(document, blocks);
    unlink_across_blanks(&mut returns);
    unlink_before_first_lines(&mut returns);
    let habits = Habits {
        narrow: LineEnds::of(&returns, false),
        wide: LineEnds::of(&returns, true),
        is_wrapped: wraps > 0 && 2 * wraps >= links(&returns).filter(|line| line.runs_on()).count(),
        could_wrap: !matches!(document.format, Format::Text | Format::PascalText),
    };
    let mut joins = vec![false; returns.len()];
    for lines in runs(&returns).filter(|lines| lines.len() > 1) {
        let run = Run::new(lines, &habits);
        let needed = run.points_needed(&habits);
        for paragraph in lines.chunk_by(|line, next| run.may_go_on(line, next)) {
            let first = returns.element_offset(&paragraph[0]).expect("a paragraph is part of the returns");
            joins[first..first + paragraph.len() - 1].fill(score(paragraph, run.margin) >= needed);
        }
    }
    joins
}

/// Whether a file is named as the source of a program is.
fn has_source_name(name: &str) -> bool {
    const EXTENSIONS: &str = "a86 ada alg asm bas c cbl cob cpp def f f77 for h inc lib mac mod pas \
        pkg pli plm rat src sub z80";
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    EXTENSIONS.split(' ').any(|known| known.eq_ignore_ascii_case(extension))
}

/// The end of a line that is not blank, and how it leads to the next.
#[derive(Clone, Copy, Default)]
struct Return {
    /// The columns in which the line starts and ends, and would end with the next line's first word.
    start: u16,
    end: u16,
    reach: u16,
    initial: char,
    ending: Ending,
    /// Absent if the next line cannot be part of the same paragraph.
    link: Option<Step>,
    /// Whether its last word is as short as "the" or "och", with which few lines end by choice.
    dangles: bool,
    crosses_blank: bool,
}

/// From the surest sign that the sentence goes on, to none.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Ending {
    /// A word ends in a hyphen.
    Broken,
    /// A small letter follows a word.
    RunsOn,
    /// A small letter follows a comma or the like.
    Pause,
    /// The sentence is not over, and neither line has small letters to tell more by.
    Caseless,
    /// The sentence is not over, but no small letter follows.
    #[default]
    Open,
    Sentence,
}

/// Where the next line starts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Level,
    /// Further left, as after the first line of a paragraph.
    Out,
    /// Further right, as after the label of an item.
    UnderLabel,
    In,
}

impl Return {
    fn runs_on(&self) -> bool {
        self.ending <= Ending::Caseless
    }

    /// Whether the next word would hardly have fitted.
    fn is_full(&self, margin: u16) -> bool {
        self.reach + bell(margin) > margin
    }

    /// Whether only the margin explains it. Verse often ends at a stop or a comma, and prose seldom does.
    fn is_forced(&self, margin: u16) -> bool {
        self.is_full(margin) && !matches!(self.ending, Ending::Pause | Ending::Sentence)
    }
}

/// How far short of a margin a typist may stop at the bell. A narrow screen has no bell, and is filled.
fn bell(margin: u16) -> u16 {
    if margin < WIDE { 2 } else { margin / 10 }
}

/// A line that may be prose, with its gutters once a return on either side of it has needed them.
type Candidate<'a> = (Line<'a>, OnceCell<Option<u128>>);

/// One return for each line that is not blank. A program has none, unless it is in good part prose.
fn measure<'a>(document: &'a Document, blocks: Blocks<'a>) -> Vec<Return> {
    let mut returns: Vec<Return> = Vec::with_capacity(blocks.stored_len());
    let (mut previous, mut crosses_blank, mut statements) = (None::<Candidate>, false, 0);
    for block in blocks {
        let Some(line @ Line { text, .. }) = Line::of(document, block) else {
            // One blank line may be double spacing.
            previous.take_if(|_| crosses_blank || !block.paragraph().is_some_and(Paragraph::is_only_text));
            crosses_blank = true;
            continue;
        };
        let (initial, is_statement) = (line::initial(text), !line.flows() && line::is_statement(text));
        let next = (line.is_plain && !is_statement).then(|| (line, OnceCell::new()));
        if let (Some(previous), Some(next), Some(last)) = (&previous, &next, returns.last_mut()) {
            (last.link, last.crosses_blank) = (link(last, previous, next, initial), crosses_blank);
        }
        let [start, end] = [line.start, width::end(line.start, text)].map(|at| at.min(LONGEST.into()) as u16);
        let ending = if ends_sentence(text) { Ending::Sentence } else { Ending::Open };
        returns.push(Return { start, end, initial, ending, ..Return::default() });
        (previous, crosses_blank) = (next.filter(|_| text.len() >= NARROWEST), false);
        statements += usize::from(is_statement);
    }
    let prose = links(&returns).filter(|line| line.ending <= Ending::RunsOn && line.end >= WIDE).count();
    let is_listing = 3 * statements > returns.len() && statements > 4 * prose;
    let is_prose = 3 * prose > returns.len() && returns.iter().any(|line| line.ending == Ending::Sentence);
    if is_listing || has_source_name(&document.metadata.name) && !is_prose { Vec::new() } else { returns }
}

/// Measures `this` return against the line after it, which has this `initial`, and says how they link.
fn link(this: &mut Return, before: &Candidate, after: &Candidate, initial: char) -> Option<Step> {
    let (line, next) = (&before.0, &after.0);
    this.ending = match initial.is_lowercase() {
        _ if this.ending == Ending::Sentence => Ending::Sentence,
        _ if line::is_broken(line.text, next.text) => Ending::Broken,
        true if line.text.ends_with([',', ';', '-']) => Ending::Pause,
        true => Ending::RunsOn,
        false if is_in_capitals(line.text) && is_in_capitals(next.text) => Ending::Caseless,
        false => Ending::Open,
    };
    // Whoever let the program wrap a paragraph meant the return after it, unless that cuts a sentence.
    let is_meant = this.ending > Ending::RunsOn && (line.flows() || next.flows());
    let gutters_of = |(line, gutters): &Candidate| *gutters.get_or_init(|| prose_gutters(line, 0));
    let has_room = usize::from(this.end) >= next.start + NARROWEST;
    if is_meant || !has_room || gutters_of(after).is_none() || opens_afresh(this, line, next, initial) {
        return None;
    }
    this.reach = this.end + 1 + width::end(0, first_word(next.text)).min(LONGEST.into()) as u16;
    this.dangles = line.text.chars().rev().take(" the".len()).find(|c| !c.is_alphabetic()) == Some(' ');
    let is_simple = next.start <= line.start && gutters_of(before) == Some(0);
    let label = if is_simple { 0 } else { line::label_len(line.text) };
    let gutters = if label == 0 { gutters_of(before) } else { prose_gutters(line, label) };
    // Gutters that end in the same column make a table.
    if gutters? & gutters_of(after)? == 0 { step(this, line, next, label) } else { None }
}

/// The gutters of a line after its first `label` bytes, unless it is a row or not made of words.
fn prose_gutters(line: &Line, label: usize) -> Option<u128> {
    let (column, text) = (line.text[..label].chars().fold(line.start, width::past), &line.text[label..]);
    // The last line of a paragraph may be little but a name or a number.
    let is_tail = text.len() < NARROWEST && ends_sentence(text) && text.contains(char::is_alphanumeric);
    let gutters = if line.flows() { 0 } else { line::gutters(text, column)? };
    (is_tail || line::is_words(text)).then_some(gutters)
}

/// Whether `next` opens an item, an entry or a field of a form, or opens just as the line before it does.
fn opens_afresh(this: &Return, &Line { text, .. }: &Line, next: &Line, initial: char) -> bool {
    let is_field = |text| find_any(text, b":").is_some() && text.contains(":  ") && !ends_sentence(text);
    let is_entry = opens_definition(next.text) && (this.ending > Ending::Pause || opens_definition(text));
    let is_command = |word: &str| word.len() > 1 && is_in_capitals(word) && word == first_word(next.text);
    // The lines of a box, a quoted letter or a listing open with numbers, with one sign or with one command.
    let are_alike = initial.is_ascii_digit() && this.initial.is_ascii_digit()
        || initial == this.initial && (!initial.is_alphabetic() || is_command(first_word(text)));
    are_alike || is_entry || Marker::of(next.text).is_some() || is_field(next.text) && is_field(text)
}

/// Nothing if `next` starts where no later line of a paragraph would.
fn step(this: &Return, line: &Line, next: &Line, label: usize) -> Option<Step> {
    /// The most that a first line is indented by, or that later lines hang by without a label.
    const DEEPEST_INDENT: usize = 16;
    let after_label = || width::end(line.start, &line.text[..label]) + DEEPEST_INDENT / 2;
    match next.start.abs_diff(line.start) {
        // Rows that open with a term each are told from prose only by a sentence that goes on.
        0 => (label == 0 || this.runs_on() || Marker::of(line.text).is_some()).then_some(Step::Level),
        _ if label > 0 && (line.start..=after_label()).contains(&next.start) => Some(Step::UnderLabel),
        distance if distance > DEEPEST_INDENT => None,
        _ if next.start < line.start => Some(Step::Out),
        _ if this.ending > Ending::Pause => None,
        _ if opens_definition(line.text) => Some(Step::UnderLabel),
        _ => (!this.initial.is_lowercase()).then_some(Step::In),
    }
}

/// The returns that may still go.
fn links(lines: &[Return]) -> impl Iterator<Item = &Return> {
    lines.iter().filter(|line| line.link.is_some())
}

/// A blank line parts paragraphs, unless most sentences run on past one: that is double spacing.
fn unlink_across_blanks(returns: &mut [Return]) {
    let spaced = links(returns).filter(|line| line.crosses_blank && line.ending <= Ending::Pause).count();
    if spaced == 0 || 2 * spaced < links(returns).filter(|line| line.ending < Ending::Sentence).count() {
        returns.iter_mut().filter(|line| line.crosses_blank).for_each(|line| line.link = None);
    }
}

/// Only the first line of a paragraph starts in another column than the next. Where a line is linked
/// to the one before and also steps to the one after, the link with less to show for it goes.
fn unlink_before_first_lines(returns: &mut [Return]) {
    // Paragraphs open in the columns from which a sentence mostly goes on further left.
    let mut votes = [0isize; LONGEST as usize + 1];
    for line in links(returns).filter(|line| line.runs_on()) {
        votes[usize::from(line.start)] += if line.link == Some(Step::Out) { 1 } else { -1 };
    }
    for index in 1..returns.len() {
        let (before, line) = (returns[index - 1], returns[index]);
        let steps = line.link.is_some_and(|step| step != Step::Level);
        let is_first = votes[usize::from(line.start)] > 0 && before.link != Some(Step::UnderLabel)
            || steps && (line.runs_on() || line.link == Some(Step::UnderLabel));
        if is_first && before.ending > Ending::Pause {
            returns[index - 1].link = None;
        } else if steps && before.link.is_some() {
            returns[index].link = None;
        }
    }
}

struct Habits {
    narrow: LineEnds,
    wide: LineEnds,
    /// Whether the program ended at least half as many lines in mid-sentence as the typist did.
    is_wrapped: bool,
    /// Whether it was written with a program that could have wrapped its lines.
    could_wrap: bool,
}

/// How lines of one kind, narrow or wide, end in a document.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LineEnds {
    /// They stop at this right margin.
    Margin(u16),
    /// They stop where the author chose, as in verse.
    Chosen,
    /// They are too few to tell.
    Unknown,
}

impl LineEnds {
    /// Asks how many of the wide or the narrow lines that stop in mid-sentence a margin would explain.
    fn of(returns: &[Return], of_wide: bool) -> LineEnds {
        let (mut unfinished, mut forced, mut explained) = (0, 0, [0; LONGEST as usize]);
        for run in runs(returns).filter(|run| run.len() > 1 && is_wide(run) == of_wide) {
            let edge = right_edge(run);
            for line in links(run).filter(|line| line.runs_on() && line.end < LONGEST) {
                (unfinished, forced) = (unfinished + 1, forced + usize::from(line.is_forced(edge)));
                let margins = usize::from(line.end)..usize::from(LONGEST.min(line.reach + bell(line.reach)));
                explained[margins].iter_mut().for_each(|count| *count += 1);
            }
        }
        let most = explained.into_iter().max().unwrap_or(0);
        let margin = explained.iter().position(|&count| count == most).unwrap_or(0) as u16;
        // Metre gives verse lines of much the same length, so a narrow margin must explain nearly all.
        const NARROW_PERCENT: usize = 80;
        const FEWEST_NARROW: usize = 12;
        // A manual has several margins, so it is enough that many wide lines are forced in their own run.
        const WIDE_PERCENT: usize = 45;
        const FEWEST_WIDE: usize = 4;
        let is_under = |percent: usize, count: usize| 100 * count < percent * unfinished;
        match of_wide {
            false if is_under(NARROW_PERCENT, most) => LineEnds::Chosen,
            false if most < FEWEST_NARROW || margin < NARROWEST_PROSE => LineEnds::Unknown,
            true if most < FEWEST_WIDE => LineEnds::Unknown,
            true if is_under(WIDE_PERCENT, forced) && unfinished >= 2 * FEWEST_WIDE => LineEnds::Chosen,
            _ => LineEnds::Margin(margin),
        }
    }
}

/// The stretches of lines in which each is linked to the next.
fn runs(returns: &[Return]) -> impl Iterator<Item = &[Return]> {
    returns.split_inclusive(|line| line.link.is_none())
}

/// The column in which the longest line ends. A paragraph that the program wrapped is no line.
fn right_edge(run: &[Return]) -> u16 {
    run.iter().map(|line| line.end).filter(|&end| end < LONGEST).max().unwrap_or(LONGEST)
}

fn is_wide(run: &[Return]) -> bool {
    right_edge(run) >= run[0].start.min(run[run.len() - 1].start) + WIDE
}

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

impl<'r> Run<'r> {
    fn new(lines: &'r [Return], habits: &Habits) -> Self {
        let known = kept_margin(lines, habits.wide).or_else(|| kept_margin(lines, habits.narrow));
        let (is_at_margin, margin) = (known.is_some(), known.unwrap_or_else(|| right_edge(lines)));
        let run = Run { lines, margin, is_at_margin, is_wide: is_wide(lines), is_verse: false };
        let ends = if run.is_wide { habits.wide } else { habits.narrow };
        Run { is_verse: run.ends_by_choice() || run.is_capitalised() || run.is_among_verse(ends), ..run }
    }

    /// Whether most of its lines end at a stop or a comma, or with room to spare.
    fn ends_by_choice(&self) -> bool {
        // At the document's margin, chance gives prose a few such lines.
        let fewest = if self.is_at_margin { 4 } else { 2 };
        // A short line that ends a sentence is the last of a paragraph, and shows nothing.
        let telling = || links(self.lines).filter(|line| line.runs_on() || line.is_full(self.margin));
        let chosen = telling().filter(|line| !line.is_forced(self.margin)).count();
        chosen >= fewest && 2 * chosen > telling().count()
    }

    /// Whether several lines all open with a capital. At the margin, "of the" may just be before a name.
    fn is_capitalised(&self) -> bool {
        let Run { lines, is_at_margin, .. } = *self;
        let may_be_chance = is_at_margin && (lines.len() <= 3 || links(lines).any(|line| line.dangles));
        lines.len() > 2 && !may_be_chance && !links(lines).any(Return::runs_on)
    }

    /// Whether it is too narrow for prose, or the document's other lines of its width are verse.
    fn is_among_verse(&self, ends: LineEnds) -> bool {
        let is_too_narrow = self.margin < self.lines[0].start.min(self.lines[1].start) + NARROWEST_PROSE;
        !self.is_at_margin && (is_too_narrow || ends == LineEnds::Chosen)
    }

    /// A return short of the margin is meant, but editing leaves wide prose ragged in mid-sentence.
    fn may_go_on(&self, line: &Return, next: &Return) -> bool {
        let is_ragged = self.is_wide && !self.is_verse && line.reach + self.margin / 4 > self.margin;
        // What follows a finished sentence, and is short and none itself, is a heading or a signature.
        let is_short = 2 * next.end < next.start + self.margin;
        let is_caption = line.ending == Ending::Sentence && next.ending != Ending::Sentence && is_short;
        line.is_full(self.margin) && !is_caption
            || is_ragged && (line.dangles || line.ending <= Ending::Pause && line.link != Some(Step::Out))
    }

    /// The less the document leads one to expect typed prose here, the more the lines must show.
    fn points_needed(&self, habits: &Habits) -> isize {
        let has_wide_margin = matches!(habits.wide, LineEnds::Margin(_));
        match *self {
            // No verse is as long as a wrapped paragraph.
            _ if self.lines.iter().any(|line| line.end == LONGEST) => 1,
            Run { is_verse: true, .. } => PROOF,
            // Full lines at the document's margin are prose, unless something speaks against it.
            Run { is_at_margin: true, .. } if !habits.is_wrapped => -2,
            Run { is_at_margin: true, .. } => 0,
            // A column beside labels is narrow whatever it holds.
            _ if self.lines[0].link == Some(Step::UnderLabel) => 1,
            // Where the program wraps, returns are meant.
            Run { is_wide: true, .. } if habits.is_wrapped => 4,
            Run { is_wide: true, .. } => 1 + isize::from(has_wide_margin),
            // Narrow lines are meant wherever there was room for wide ones.
            _ if has_wide_margin || habits.could_wrap => PROOF,
            _ => 6,
        }
    }
}

/// The margin of `ends`, if few of these lines pass it, and most that stop in mid-sentence fill it.
fn kept_margin(lines: &[Return], ends: LineEnds) -> Option<u16> {
    const OVERHANG: u16 = 2;
    let LineEnds::Margin(margin) = ends else { return None };
    let overlong = lines.iter().filter(|line| line.end > margin + OVERHANG).count();
    let full = links(lines).filter(|line| line.is_full(margin)).count();
    let short = links(lines).filter(|line| line.runs_on() && !line.is_full(margin)).count();
    (4 * overlong < lines.len() && full > 0 && full >= short).then_some(margin)
}

/// How much a return looks forced by the margin, and not chosen.
fn points(line: &Return, margin: u16) -> isize {
    let for_ending = match (line.ending, line.is_full(margin)) {
        (Ending::Broken, _) => 4,
        (Ending::RunsOn, true) => 2,
        (Ending::RunsOn, false) | (Ending::Caseless, true) => 1,
        (Ending::Sentence, _) | (Ending::Pause, true) => 0,
        (Ending::Pause | Ending::Caseless | Ending::Open, _) => -1,
    };
    // Prose opens with a label or an indent. A later line with an indent may be an example, or a loop's body.
    let is_item = line.link == Some(Step::UnderLabel) && line.runs_on();
    let is_indented = line.link == Some(Step::Out) && line.ending == Ending::Sentence;
    let for_step = isize::from(is_item || is_indented) - isize::from(line.link == Some(Step::In));
    for_ending + for_step + 2 * isize::from(line.dangles)
}

/// The points of a paragraph's returns, and of the way that it opens and closes.
fn score(paragraph: &[Return], margin: u16) -> isize {
    let [first, .., last] = paragraph else { return 0 };
    // Prose opens with a capital and closes with a stop. A list does neither, and no line of it dangles.
    let opens_small = first.initial.is_lowercase();
    let has_no_capital = opens_small || first.ending == Ending::Caseless;
    let loose_ends = match last.ending == Ending::Sentence {
        _ if first.link == Some(Step::UnderLabel) => 0,
        true => 2 * isize::from(opens_small),
        false if has_no_capital && !links(paragraph).any(|line| line.dangles) => PROOF,
        false => 3,
    };
    paragraph[..paragraph.len() - 1].iter().map(|line| points(line, margin)).sum::<isize>() - loose_ends
}
