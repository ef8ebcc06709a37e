//! What opens an item of a list, or an entry that hangs from a term.

use super::gaps::{NARROWEST_GUTTER, gaps};
use super::line::{Line, first_word};
use crate::vectors::find_any;

/// A number with more digits is a year or an amount.
const MOST_DIGITS: usize = 3;
/// A term such as `DIR [d:] name` has at most so many words.
const MOST_WORDS_IN_TERM: usize = 3;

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
        // Most lines open with a word, and no marker ends in a letter but "o".
        let word = Some(first_word(text)).filter(|word| !matches!(word.as_bytes(), [_, .., b'a'..=b'z']))?;
        let item = text.get(word.len() + 1..)?.trim_ascii_start();
        let stands_out = word.len() + 1 + item.len() < text.len() || !item.starts_with(char::is_lowercase);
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
    let is_roman = !word.is_empty() && word.bytes().all(|letter| b"ivxIVX".contains(&letter));
    is_number(word) || is_roman || word.len() == 1 && word.starts_with(char::is_alphabetic)
}

/// The first number of a word such as `2.1` or `3.`, and how many it has. `3.0` has one.
pub fn section_number(word: &str) -> Option<(u16, usize)> {
    let word = word.strip_suffix('.').unwrap_or(word);
    word.bytes().next().filter(u8::is_ascii_digit)?;
    let first = word.split('.').next()?.parse().ok().filter(|_| word.split('.').all(is_number))?;
    Some((first, word.trim_end_matches(".0").split('.').count()))
}

/// Whether a line opens like `From: Ann`, `X - leave` or `n = count`.
pub fn opens_definition(text: &str) -> bool {
    let words = || text.split_ascii_whitespace();
    let mut term = words().take(MOST_WORDS_IN_TERM).take_while(|word| !word.starts_with(char::is_lowercase));
    let is_sign = |word: &str| matches!(word, "-" | "=" | ":") || word.starts_with("--");
    find_any(text, b":-=").is_some()
        && (term.any(|word| word.ends_with(':') && !text.ends_with(word))
            || words().nth(1).is_some_and(is_sign))
}

/// The length of what opens a passage and keeps its gaps, so that it stays in line with its
/// neighbours. The passage's later lines start in column `later`.
pub fn len(line: &Line, later: usize) -> usize {
    let marker = || Marker::of(line.text).map(|(_, len)| len);
    hanging_from(line, later).or_else(marker).or_else(|| term_len(line.text)).unwrap_or(0)
}

/// The length of the label of a line whose text starts in `column`, if it has one.
fn hanging_from(line: &Line, column: usize) -> Option<usize> {
    let (label, rest) = line.text.split_at_checked(column.checked_sub(line.start)?)?;
    let is_set_off = ["  ", ": ", "- ", "= "].iter().any(|end| label.ends_with(end));
    // With a second column before it, the text is in the last cell of a table's row.
    let is_row = || gaps(label).filter(|gap| gap.len() >= NARROWEST_GUTTER).nth(1).is_some();
    (is_set_off && !rest.starts_with(' ') && !is_row()).then_some(label.len())
}

/// The length of the first few words and the gap after them, if that is clearly wider than the next.
pub fn term_len(text: &str) -> Option<usize> {
    let mut gaps = gaps(text);
    let gap = gaps.next().filter(|gap| text[..gap.start].split(' ').nth(MOST_WORDS_IN_TERM).is_none())?;
    let is_wide =
        text[gap.clone()].contains('\t') || gap.len() >= 2 + gaps.next().map_or(1, |next| next.len());
    is_wide.then_some(gap.end)
}
