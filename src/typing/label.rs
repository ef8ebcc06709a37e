//! What opens an item of a list, or an entry that hangs from a term.

use super::gaps::{NARROWEST_GUTTER, gaps};
use super::line::{Line, WHITE};
use super::width;
use crate::vectors::find_any;

/// A number with more digits is a year or an amount.
const MOST_DIGITS: usize = 3;
/// A term such as `DIR [d:] name` has at most so many words.
const MOST_WORDS_IN_TERM: usize = 3;
/// The later lines of an entry may be indented this far within its text.
const DEEPEST_HANG: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    Bullet(char),
    /// A number, and the stop or bracket after it.
    Number(u16, char),
    /// Such as `b)`, `(iv)` or `2.1`.
    Other,
}

impl Marker {
    /// The marker that opens `text`, and the offset of what follows it.
    pub fn of(text: &str) -> Option<(Marker, usize)> {
        // Most lines open with a word.
        if let [one, two, ..] = *text.as_bytes()
            && [one, two].iter().all(u8::is_ascii_alphabetic)
            && ![one, two].iter().all(is_roman)
        {
            return None;
        }
        let space = find_any(text, b" \t")?;
        let (word, rest) = (&text[..space], &text[space + 1..]);
        let item = rest.trim_ascii_start();
        let stands_out = item.len() < rest.len() || !item.starts_with(char::is_lowercase);
        let mut characters = word.chars();
        let (last, name) = (characters.next_back()?, characters.as_str());
        let marker = match last {
            '-' | '*' | '+' | '•' | '·' | '∙' | '■' | '○' | '–' | '—' if name.is_empty() => {
                Marker::Bullet(last)
            }
            'o' if name.is_empty() && stands_out => Marker::Bullet(last),
            '.' | ')' if is_number(name) => Marker::Number(name.parse().ok()?, last),
            '.' | ')' if is_ordinal(name) && (last == ')' || stands_out) => Marker::Other,
            ')' if name.strip_prefix('(').is_some_and(is_ordinal) => Marker::Other,
            ']' if name.strip_prefix('[').is_some_and(is_ordinal) => Marker::Other,
            _ if stands_out && section_number(word).is_some_and(|(_, depth)| depth > 1) => Marker::Other,
            _ => return None,
        };
        Some((marker, text.len() - item.len()))
    }
}

fn is_number(word: &str) -> bool {
    (1..=MOST_DIGITS).contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// A number, a letter or a small Roman numeral.
fn is_ordinal(word: &str) -> bool {
    match word.as_bytes() {
        [] => false,
        [letter] => letter.is_ascii_alphanumeric(),
        letters => is_number(word) || letters.iter().all(is_roman),
    }
}

fn is_roman(letter: &u8) -> bool {
    matches!(letter.to_ascii_lowercase(), b'i' | b'v' | b'x')
}

/// The first number of a word such as `2.1` or `3.`, and how many it has. `3.0` has one.
pub fn section_number(word: &str) -> Option<(u16, usize)> {
    let word = word.strip_suffix('.').unwrap_or(word);
    word.bytes().next().filter(u8::is_ascii_digit)?;
    let first = word.split('.').next()?.parse().ok().filter(|_| word.split('.').all(is_number))?;
    Some((first, word.trim_end_matches(".0").split('.').count()))
}

/// Whether a line opens like `From: Ann`, `Last Seen:  May`, `X - leave` or `n = count`.
pub fn opens_definition(line: &Line) -> bool {
    let mut term =
        line.words().take(MOST_WORDS_IN_TERM).take_while(|word| !word.starts_with(char::is_lowercase));
    find_any(line.text, b":-=").is_some()
        && (term.any(|word| word.ends_with(':') && !line.text.ends_with(word))
            || matches!(line.words().nth(1), Some("-" | "--" | "=" | ":")))
}

/// Whether a line opens like `X - leave` or `STOP --ends the run`.
pub fn has_dash_after_term(line: &Line) -> bool {
    line.words().nth(1).is_some_and(|word| word == "-" || word.starts_with("--"))
}

/// The length of the label of a line whose text starts in `column`, if it has one.
pub fn hanging_from(line: &Line, column: usize) -> Option<usize> {
    let mut reached = line.start();
    let (len, _) = line.text.char_indices().find(|&(_, character)| {
        let is_there = reached >= column;
        reached = width::past(reached, character);
        is_there
    })?;
    let (label, rest) = line.text.split_at(len);
    let is_set_off = ["  ", "\t", "\t ", ": ", "- ", "= "].iter().any(|end| label.ends_with(end));
    // With a second column before it, the text is in the last cell of a table's row.
    let is_row = gaps(label).filter(|gap| gap.len() >= NARROWEST_GUTTER).nth(1).is_some();
    (is_set_off && !is_row && !rest.starts_with(WHITE)).then_some(len)
}

/// The length of the term that opens a line, if the text after it starts a little left of `column`.
pub fn above(line: &Line, column: usize) -> Option<usize> {
    let len = term_len(line.text)?;
    let start = width::advance(line.start(), &line.text[..len]);
    (start..=start + DEEPEST_HANG).contains(&column).then_some(len)
}

/// The length of what opens a passage and keeps its gaps, so that it stays in line with its
/// neighbours. The passage's later lines start in column `later`.
pub fn kept_len(line: &Line, later: usize) -> usize {
    let hanging = (later > line.start()).then(|| hanging_from(line, later)).flatten();
    hanging.or_else(|| Marker::of(line.text).map(|(_, len)| len)).or_else(|| term_len(line.text)).unwrap_or(0)
}

/// The length of the first few words, if the gap after them is clearly wider than the next.
fn term_len(text: &str) -> Option<usize> {
    let mut gaps = gaps(text);
    let gap = gaps.next()?;
    let is_wide =
        text[gap.clone()].contains('\t') || gap.len() >= 2 + gaps.next().map_or(1, |next| next.len());
    (is_wide && text[..gap.start].split(' ').nth(MOST_WORDS_IN_TERM).is_none()).then_some(gap.end)
}
