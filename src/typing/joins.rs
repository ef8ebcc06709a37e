//! Which typed lines are one paragraph of prose.
//!
//! A return is taken out only if three things hold. The two lines [`may_join`]: both are words, at one
//! margin, and the second opens nothing new. The first [`is_full`]. And all the lines that this
//! brings together read as prose ([`is_prose`]), which verse, addresses and lists do not.

use super::ending::{self, Ending, ends_sentence};
use super::gaps::Spacing;
use super::hyphens::Vocabulary;
use super::label::{self, Marker};
use super::line::{Joint, Line};

/// Nobody types prose to fewer columns. A 40-column screen leaves lines of about this length.
const NARROWEST: usize = 26;
/// From here on, lines are longer than nearly all verse, addresses and items.
const WIDE: usize = 50;
/// From here on, they are longer than nearly all titles too.
const VERY_WIDE: usize = 58;
/// The carriage of a wide printer.
const WIDEST_TYPED: usize = 132;
/// The most that a first line is indented by, or that later lines hang by without a label to meet.
const DEEPEST_INDENT: usize = 16;
/// The right margin is that of the longest line within so many lines.
const NEIGHBOURS: usize = 3;
/// How far short of the margin a typist may stop at the bell, and still go on with the paragraph.
const BELL: usize = 3;
/// Fewer words than this may be a command or a caption.
const FEWEST_WORDS: usize = 5;

/// Sets the joint of each line.
pub fn decide(lines: &mut [Line], vocabulary: &Vocabulary) {
    if !lines.windows(2).any(|pair| may_show_prose(&pair[0], &pair[1])) {
        return;
    }
    let (mut first, mut endings) = (0, Vec::new());
    while first + 1 < lines.len() {
        let run = &lines[first..];
        let mut spacing = None;
        let links = run.windows(2).map_while(|pair| may_join(&pair[0], &pair[1], &mut spacing));
        endings.clear();
        endings.extend(links);
        let last = first + endings.len();
        if last > first {
            let is_capitalised = is_capitalised(&lines[first.saturating_sub(1)..lines.len().min(last + 2)]);
            join_run(&mut lines[first..=last], &endings, is_capitalised, vocabulary);
        }
        // A line that is left over may open a paragraph, and so have an indent of its own.
        first = if last > first && lines[last - 1].joint == Joint::None { last } else { last + 1 };
    }
    for index in 1..lines.len() {
        if let Some(ending) = stray_return(&lines[index - 1], &lines[index]) {
            lines[index - 1].joint = joint(&lines[index - 1], &lines[index], ending, vocabulary);
        }
    }
}

/// How `line` ends, if its return was left in mid-sentence in text that the program wraps. There, the
/// length of a line tells nothing.
#[inline]
fn stray_return(line: &Line, next: &Line) -> Option<Ending> {
    let may_be = line.joint == Joint::None && next.initial().is_lowercase() && line.text.len() >= WIDE;
    if !may_be || !(line.flows() || next.flows()) || next.follows_blank {
        return None;
    }
    let ending = Ending::between(line, next).filter(|&ending| ending <= Ending::RunsOn)?;
    let is_prose = |line: &Line| line.is_plain && line.is_words(0) && !line.is_statement();
    let is_in_line = next.start() <= line.margin() && next.margin() <= next.start();
    let is_sentence = (is_finished(next) || next.joint != Joint::None || next.flows())
        && (has_inner_stop(line) || has_inner_stop(next));
    let stands_apart = Spacing::of(next, 0).is_none() || opens_afresh(line, next, ending, false);
    (is_in_line && is_sentence && is_prose(line) && is_prose(next) && !stands_apart).then_some(ending)
}

/// Whether a line could satisfy [`is_prose`]. Where none can, nothing need be measured.
#[inline]
fn may_show_prose(line: &Line, next: &Line) -> bool {
    let is_cut_off = || Ending::between(line, next).is_some_and(|ending| ending <= Ending::Pause);
    line.text.len() >= NARROWEST
        && !have_one_symbol(line, next)
        && (line.text.len() >= WIDE && is_finished(next) || is_cut_off())
}

/// Whether the last of `lines` is long enough to look past a blank line for the rest of it.
#[inline]
pub fn may_skip_blank(lines: &[Line]) -> bool {
    lines.last().is_some_and(|line| line.text.len() >= WIDE && !line.flows())
}

/// Whether `next` may carry on `lines` although a blank line lies between them.
pub fn goes_on_after_blank(lines: &[Line], next: &Line) -> bool {
    let Some(line) = lines.last() else { return false };
    let is_double_spaced = line.follows_blank && lines.get(1).is_some_and(|second| second.follows_blank);
    let is_cut_off = || {
        next.initial().is_lowercase()
            && Ending::between(line, next).is_some_and(|ending| ending <= Ending::Pause)
            && (next.end() >= next.start() + WIDE || ends_sentence(next.text))
    };
    (is_double_spaced || is_cut_off()) && next.start() <= line.start()
}

/// How `line` ends, unless something shows that `next` is no part of the same paragraph.
///
/// `known` is the spacing of `line`, unless that opens the paragraph. It becomes that of `next`.
#[inline]
fn may_join(line: &Line, next: &Line, known: &mut Option<Spacing>) -> Option<Ending> {
    // The cheapest tests come first, as most pairs fail them.
    if line.text.len() < NARROWEST || !line.is_plain || !next.is_plain || have_one_symbol(line, next) {
        return None;
    }
    let next_spacing = Spacing::of(next, 0)?;
    let (is_first, known) = (known.is_none(), known.replace(next_spacing));
    let ending = Ending::between(line, next)?;
    // Whoever let the program wrap meant the returns that they typed.
    if (line.flows() || next.flows()) && (ending > Ending::RunsOn || next.margin() > next.start()) {
        return None;
    }
    if line.end() < line.margin() + NARROWEST || line.end().max(next.end()) > WIDEST_TYPED {
        return None;
    }
    let label = shared_margin(line, next, ending, is_first)?;
    let spacing = known.or_else(|| Spacing::of(line, label))?;
    let are_rows = spacing.lines_up_with(next_spacing) && !lines_up_by_chance(line, spacing, next, ending);
    // The last line of a paragraph may be little but a name or a number.
    let is_tail = ending < Ending::Sentence && next.text.len() < WIDE && ends_sentence(next.text);
    let are_words = || line.is_words(label) && (is_tail || next.is_words(0));
    let are_statements = || line.is_statement() || next.is_statement();
    (!are_rows && !opens_afresh(line, next, ending, is_first) && are_words() && !are_statements())
        .then_some(ending)
}

/// Whether the gaps that two wide lines share may be no more than padding, or the two spaces after a
/// sentence. That is believed only where the sentence goes on.
fn lines_up_by_chance(line: &Line, spacing: Spacing, next: &Line, ending: Ending) -> bool {
    let are_justified =
        line.end() == next.end() && line.text.ends_with(|c: char| c.is_lowercase() || c == ',');
    ending <= Ending::Pause
        && line.end() >= line.start() + WIDE
        && !next.text.contains('\t')
        && (are_justified || spacing.is_slight_from(line.start() + DEEPEST_INDENT))
}

/// If `next` starts where the rest of `line` would, the length of the label that `line` opens with.
fn shared_margin(line: &Line, next: &Line, ending: Ending, is_first: bool) -> Option<usize> {
    let marker = || Marker::of(line.text).filter(|_| is_first).map(|(_, len)| len);
    let step = line.margin().abs_diff(next.start());
    if step == 0 {
        return marker().or(Some(0));
    }
    // Such as `begin`.
    let is_keyword = !ending.is_forced() && !is_finished(next) && next.words().nth(1).is_none();
    if step == 1 && ending <= Ending::RunsOn && !is_keyword {
        return marker().or(Some(0));
    }
    if !is_first || line.flows() || is_keyword && marker().is_none() {
        return None;
    }
    let is_sentence = step <= DEEPEST_INDENT && !line.initial().is_lowercase() && has_many_words(line);
    if next.start() > line.start() {
        let is_marked = || marker().filter(|_| step <= DEEPEST_INDENT);
        let goes_on = match ending {
            Ending::RunsOn => {
                is_finished(next) || next.end() >= line.end() || label::has_dash_after_term(line)
            }
            Ending::Pause => ends_sentence(next.text),
            _ => false,
        };
        let is_cut_off = is_sentence && (ending.is_forced() || goes_on) && !line.is_in_capitals();
        let is_under_term = || label::above(line, next.start()).filter(|_| ending <= Ending::Pause);
        label::hanging_from(line, next.start())
            .or_else(is_marked)
            .or_else(is_under_term)
            .or(is_cut_off.then_some(0))
    } else {
        let are_centred = next.start() > 0
            && line.end() < line.start() + VERY_WIDE
            && (line.start() + line.end()).abs_diff(next.start() + next.end()) <= 1;
        (is_sentence && (ending.is_forced() || !are_centred)).then(|| marker().unwrap_or(0))
    }
}

/// Whether `next` opens as an item or an entry does, or just as `line` did.
fn opens_afresh(line: &Line, next: &Line, ending: Ending, is_first: bool) -> bool {
    if Marker::of(next.text).is_some() || !next.text.contains(char::is_alphanumeric) {
        return true;
    }
    let opens_with_symbol = !next.initial().is_alphanumeric();
    let is_entry =
        label::opens_definition(next) && (ending > Ending::RunsOn || label::opens_definition(line));
    let is_field = |line: &Line| !ends_sentence(line.text) && has_field(line.text) && !has_inner_stop(line);
    let stands_out =
        is_entry || opens_with_symbol && ending == Ending::Sentence || is_field(next) && is_field(line);
    // In the middle of a wide paragraph, two lines open with the same word now and then.
    let is_within_prose = !is_first && line.text.len() >= WIDE && ending <= Ending::Pause;
    stands_out && !ending.is_forced()
        || line.start() == next.start() && open_alike(line, next, ending.is_forced() || is_within_prose)
}

/// Whether it has a colon and a gap, as after the name of a field on a form.
fn has_field(text: &str) -> bool {
    memchr::memchr_iter(b':', text.as_bytes()).any(|at| text[at..].starts_with(":  "))
}

/// Whether both lines open with the same sign, as those of a box, a comment or a quoted letter do.
fn have_one_symbol(line: &Line, next: &Line) -> bool {
    !next.initial().is_alphanumeric() && line.initial() == next.initial()
}

/// Whether both lines open with a number, or with one command, as in a listing. If the sentence
/// surely `goes_on`, they must be more than similar.
fn open_alike(line: &Line, next: &Line, goes_on: bool) -> bool {
    let words = [line.first_word(), next.first_word()];
    let both = |test: fn(&str) -> bool| words.into_iter().all(test);
    let are_commands = words[0] == words[1] && both(|word| word.chars().all(char::is_uppercase));
    let are_line_numbers = both(|word| word.bytes().all(|byte| byte.is_ascii_digit()));
    let are_similar = words[0] == words[1] && !ending::leads_on(words[0])
        || both(|word| word.starts_with(|c: char| c.is_ascii_digit()));
    are_commands || are_line_numbers || are_similar && !goes_on
}

fn has_many_words(line: &Line) -> bool {
    line.words().nth(FEWEST_WORDS - 1).is_some()
}

/// Joins the paragraphs among lines of which each may join the next, with these `endings`.
fn join_run(run: &mut [Line], endings: &[Ending], is_capitalised: bool, vocabulary: &Vocabulary) {
    let mut first = 0;
    while first < endings.len() {
        let mut last = (first..endings.len())
            .find(|&index| !is_full(run, index, endings[index]))
            .unwrap_or(endings.len());
        let after = last + 1;
        // What follows a finished sentence, and is none itself, is a heading or a signature.
        if last > first
            && endings[last - 1] == Ending::Sentence
            && !is_finished(&run[last])
            && !has_many_words(&run[last])
        {
            last -= 1;
        }
        if last > first && is_prose(&run[first..=last], &endings[first..last], is_capitalised) {
            for index in first..last {
                run[index].joint = joint(&run[index], &run[index + 1], endings[index], vocabulary);
            }
        }
        first = after;
    }
}

/// Whether three or more lines all open with a capital, as verse does.
fn is_capitalised(lines: &[Line]) -> bool {
    lines.len() > 2 && lines.iter().all(|line| line.initial().is_uppercase() && !line.is_in_capitals())
}

fn is_finished(line: &Line) -> bool {
    ends_sentence(line.text) || line.text.ends_with(':')
}

/// Whether the first word of the next line would not have fitted on this one. The surer it is that
/// the sentence goes on, the more ragged the margin may be, as it is after editing.
fn is_full(run: &[Line], index: usize, ending: Ending) -> bool {
    let near = &run[index.saturating_sub(NEIGHBOURS)..run.len().min(index + 1 + NEIGHBOURS)];
    let measure = near.iter().map(|line| line.end()).max().unwrap_or(0);
    let (line, next) = (&run[index], &run[index + 1]);
    let width = measure.saturating_sub(line.margin());
    let slack = match ending {
        _ if width < WIDE => BELL,
        Ending::Broken | Ending::Dangling => width / 2,
        Ending::RunsOn | Ending::Pause => width / 4,
        Ending::Open => width / 8,
        Ending::Sentence => BELL,
    };
    line.end() + 1 + next.first_word().len() + slack > measure
}

/// Whether full lines read as prose. The narrower they are, the more must speak for it.
fn is_prose(lines: &[Line], endings: &[Ending], is_capitalised: bool) -> bool {
    let (first, last) = (&lines[0], &lines[lines.len() - 1]);
    let margin = first.margin().min(last.start());
    let width =
        lines[..endings.len()].iter().map(|line| line.end().saturating_sub(margin)).max().unwrap_or(0);
    let surest = endings.iter().copied().min().unwrap_or(Ending::Sentence);
    let is_item = Marker::of(first.text).is_some();
    let is_sentence = first.initial().is_uppercase() || is_finished(last) || is_item;
    let has_stop = || lines.iter().any(has_inner_stop);
    let is_whole = first.initial().is_uppercase() && is_finished(last);
    let hangs = lines[1].start() > first.start() + 1;
    match surest {
        _ if is_capitalised => surest.is_forced() && width >= VERY_WIDE,
        Ending::Broken | Ending::Dangling if width >= WIDE || hangs => true,
        Ending::Broken | Ending::Dangling => {
            is_sentence
                && lines[1..].iter().any(|line| line.initial().is_lowercase() || line.is_in_capitals())
        }
        Ending::RunsOn if is_sentence => hangs || width >= WIDE || has_stop(),
        // The middle of a paragraph, parted from its start by a line that is in doubt.
        Ending::RunsOn => hangs || width >= WIDE && has_stop() && has_many_words(&lines[1]),
        Ending::Pause => {
            hangs || is_sentence && (width >= VERY_WIDE || width >= WIDE && (is_item || has_stop()))
        }
        Ending::Open if lines.iter().all(Line::is_in_capitals) => width >= WIDE && is_finished(last),
        Ending::Open => width >= VERY_WIDE && is_finished(last) && !is_title(first),
        // In a list of sentences, each has a line to itself.
        Ending::Sentence => width >= VERY_WIDE && is_whole && lines.len() == 2 && has_stop(),
    }
}

/// Whether a sentence ends inside the line. A short word with a stop may be "Mr." or "No.".
fn has_inner_stop(line: &Line) -> bool {
    line.words().rev().skip(1).any(|word| word.len() > "Mrs.".len() && ends_sentence(word))
}

/// Whether most of its words open with no small letter.
fn is_title(line: &Line) -> bool {
    2 * line.words().filter(|word| word.starts_with(char::is_lowercase)).count() < line.words().count()
}

fn joint(line: &Line, next: &Line, ending: Ending, vocabulary: &Vocabulary) -> Joint {
    let ends_in_dash =
        || line.text.strip_suffix("--").is_some_and(|rest| rest.ends_with(char::is_alphabetic));
    match line.text.strip_suffix('-') {
        // A field or a note may stand between the two halves.
        _ if line.has_insertions || next.has_insertions => Joint::Space,
        Some(before) if ending == Ending::Broken => vocabulary.joint(before, next.text),
        Some(_) if ends_in_dash() => Joint::Direct,
        _ => Joint::Space,
    }
}
