//! Measuring each typed return, and ruling out those at which no paragraph can go on.

use super::label::{self, Marker};
use super::line::{Line, ends_sentence, first_word, initial, is_in_capitals};
use super::{code, gaps};
use crate::model::{Blocks, Document};
use crate::vectors::find_any;
use crate::width;

/// No line of prose is shorter, even before a long word on a 40-column screen.
const NARROWEST: usize = 22;
/// From here on, lines are longer than most verse, addresses and items.
pub const WIDE: u16 = 50;
/// The carriage of a wide printer. Anything longer is a paragraph, and columns are counted no further.
pub const LONGEST: u16 = 132;
/// The most that a first line is indented by, or that later lines hang by without a label.
const DEEPEST_INDENT: usize = 16;

/// The end of a line that is not blank.
#[derive(Clone, Copy)]
pub struct Return {
    /// The columns in which the line starts and ends.
    pub start: u16,
    pub end: u16,
    pub opens_small: bool,
    pub is_finished: bool,
    pub is_statement: bool,
    /// Absent if the next line cannot be part of the same paragraph.
    pub link: Option<Link>,
}

/// How a line leads to the next.
#[derive(Clone, Copy)]
pub struct Link {
    pub ending: Ending,
    pub step: Step,
    /// The column in which the line would end if it had the next line's first word too.
    pub reach: u16,
    /// Whether its last word is as short as "the" or "och", with which few lines end by choice.
    pub dangles: bool,
    pub crosses_blank: bool,
}

/// From the surest sign that the sentence goes on, to none.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    /// A word ends in a hyphen.
    Broken,
    /// A small letter follows a word.
    RunsOn,
    /// A small letter follows a comma or the like.
    Pause,
    /// The sentence is not over, and neither line has small letters to tell more by.
    Caseless,
    /// The sentence is not over, but no small letter follows.
    Open,
    Sentence,
}

/// Where the next line starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Level,
    /// Further left, as after the first line of a paragraph.
    Out,
    /// Further right, as after the label of an item.
    UnderLabel,
    In,
}

impl Link {
    pub fn runs_on(self) -> bool {
        self.ending <= Ending::Caseless
    }
}

/// A line with what is asked of it twice: as the line before a return, and as the line after one.
struct Measured<'a> {
    line: Line<'a>,
    /// Absent if it is not prose from its first character.
    gutters: Option<u128>,
}

/// One return for each line of `blocks` that is not blank.
pub fn measure<'a>(document: &'a Document, blocks: Blocks<'a>) -> Vec<Return> {
    let mut returns: Vec<Return> = Vec::with_capacity(blocks.stored_len());
    let (mut previous, mut crosses_blank) = (None::<Measured>, false);
    for block in blocks {
        let Some(line) = block.paragraph().and_then(|paragraph| Line::of(document, paragraph)) else {
            let is_first_blank =
                !crosses_blank && block.paragraph().is_some_and(|blank| blank.is_only_text());
            (previous, crosses_blank) = (previous.filter(|_| is_first_blank), true);
            continue;
        };
        let (text, is_statement) = (line.text, code::is_statement(line.text));
        let may_be_prose = line.is_plain && !is_statement;
        let next = may_be_prose.then(|| Measured { line, gutters: prose_gutters(&line, 0) });
        if let (Some(line), Some(next), Some(last)) = (&previous, &next, returns.last_mut()) {
            last.link = link(line, next, last, crosses_blank);
        }
        let end = width::end(line.start, text);
        let [start, end] = [line.start, end].map(|column| column.min(LONGEST.into()) as u16);
        let (opens_small, is_finished) = (initial(text).is_lowercase(), ends_sentence(text));
        returns.push(Return { start, end, opens_small, is_finished, is_statement, link: None });
        (previous, crosses_blank) = (next.filter(|_| text.len() >= NARROWEST), false);
    }
    returns
}

/// The gutters of a line after its first `label` bytes, unless it is a row or not made of words.
fn prose_gutters(line: &Line, label: usize) -> Option<u128> {
    let (column, text) = (line.text[..label].chars().fold(line.start, width::past), &line.text[label..]);
    // The last line of a paragraph may be little but a name or a number.
    let is_tail = text.len() < NARROWEST && ends_sentence(text) && text.contains(char::is_alphanumeric);
    let gutters = if line.flows() { 0 } else { gaps::gutters(text, column)? };
    (is_tail || code::is_words(text)).then_some(gutters)
}

fn link(before: &Measured, after: &Measured, this: &Return, crosses_blank: bool) -> Option<Link> {
    let (line, next, next_gutters) = (&before.line, &after.line, after.gutters?);
    let ending = if this.is_finished { Ending::Sentence } else { unfinished_ending(line.text, next.text) };
    // Whoever let the program wrap a paragraph meant the return after it, unless that cuts a sentence.
    if (line.flows() || next.flows()) && ending > Ending::RunsOn || opens_afresh(line.text, next.text, ending)
    {
        return None;
    }
    let is_simple = before.gutters == Some(0) && next.start <= line.start;
    let label = if is_simple { 0 } else { label::len(line, next.start) };
    let gutters = if label == 0 { before.gutters? } else { prose_gutters(line, label)? };
    let step = step(line, next, label, ending).filter(|_| gutters & next_gutters == 0)?;
    let reach = this.end + 1 + first_word(next.text).chars().take(LONGEST.into()).count() as u16;
    let last_word = line.text.chars().rev().take_while(|&c| c != ' ').take("word".len());
    let dangles = last_word.clone().all(char::is_alphabetic) && last_word.count() < "word".len();
    let has_room = usize::from(this.end) >= next.start + NARROWEST;
    has_room.then_some(Link { ending, step, reach, dangles, crosses_blank })
}

fn unfinished_ending(text: &str, next: &str) -> Ending {
    match initial(next).is_lowercase() {
        _ if super::hyphens::is_broken(text, next) => Ending::Broken,
        true if text.ends_with([',', ';', '-']) => Ending::Pause,
        true => Ending::RunsOn,
        false if is_in_capitals(text) && is_in_capitals(next) => Ending::Caseless,
        false => Ending::Open,
    }
}

/// Nothing if `next` starts where no later line of a paragraph would.
fn step(line: &Line, next: &Line, label: usize, ending: Ending) -> Option<Step> {
    // A line that was edited may be a column out.
    let slip = usize::from(ending <= Ending::RunsOn);
    let distance = line.start.abs_diff(next.start);
    let is_wrapped_to = line.paragraph.wraps().next_back().is_some_and(|wrap| wrap.indent == next.start);
    let is_near = distance <= DEEPEST_INDENT;
    if distance <= slip || is_wrapped_to {
        // Rows that open with a term each are told from prose only by a sentence that goes on.
        (label == 0 || ending < Ending::Open || Marker::of(line.text).is_some()).then_some(Step::Level)
    } else if next.start < line.start {
        is_near.then_some(Step::Out)
    } else if label > 0 && next.start <= width::advance(line.start, &line.text[..label]) + DEEPEST_INDENT / 2
    {
        Some(Step::UnderLabel)
    } else if !is_near || ending > Ending::Pause {
        None
    } else if label::opens_definition(line.text) {
        Some(Step::UnderLabel)
    } else {
        (!initial(line.text).is_lowercase()).then_some(Step::In)
    }
}

/// Whether `next` opens an item, an entry or a field of a form, or opens just as `line` did.
fn opens_afresh(line: &str, next: &str, ending: Ending) -> bool {
    let is_field =
        |text: &str| find_any(text, b":").is_some() && text.contains(":  ") && !ends_sentence(text);
    let is_entry = label::opens_definition(next) && (ending > Ending::Pause || label::opens_definition(line));
    Marker::of(next).is_some() || is_entry || open_alike(line, next) || is_field(next) && is_field(line)
}

/// The lines of a box, a quoted letter or a listing open with one sign, with numbers or with one command.
fn open_alike(line: &str, next: &str) -> bool {
    let command = first_word(line);
    match (initial(line), initial(next)) {
        ('0'..='9', '0'..='9') => true,
        (one, other) if one != other || one.is_lowercase() => false,
        (sign, _) if !sign.is_alphabetic() => true,
        _ => command == first_word(next) && command.len() > 1 && is_in_capitals(command),
    }
}
