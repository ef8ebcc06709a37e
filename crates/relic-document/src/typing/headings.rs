//! Telling a heading from a short line.

use super::label::section_number;
use super::line::{first_word, is_in_capitals};
use super::shape::Shape;

const LONGEST: usize = 70;
/// The level of a heading that nothing ranks. The first is left for a document's title.
pub const USUAL_LEVEL: u8 = 2;
pub const DEEPEST_LEVEL: u8 = 6;

pub fn may_be_heading(line: &Shape) -> bool {
    line.wrap.is_none()
        && line.text.len() <= LONGEST
        && line.text.contains(char::is_alphabetic)
        && !line.text.ends_with(['.', ',', ';'])
        && !line.is_row
        && line.label.is_none()
}

/// The level of a line such as "CHAPTER 1", "Erstes Kapitel", "Act Two: The Quay" or "XIV.", which
/// `next` follows.
pub fn chapter_level(line: &Shape, next: &str) -> Option<u8> {
    #[rustfmt::skip]
    const CHAPTERS: &[&str] = &[
        "chapter", "part", "book", "act", "canto", "prologue", "epilogue", "appendix", "kapitel", "kapitlet",
        "teil", "buch", "akt", "chapitre", "partie", "livre", "acte", "capítulo", "CAPÍTULO", "capitulo",
        "capitolo", "parte", "libro", "acto", "atto", "hoofdstuk", "deel", "bedrijf",
    ];
    const SCENES: &[&str] = &["scene", "szene", "scène", "SCÈNE", "escena", "scena"];
    let is_small = |word: &str| word.starts_with(char::is_lowercase);
    if line.text.len() > LONGEST || is_small(line.text) {
        return None;
    }
    let words =
        Vec::from_iter(line.text.split_ascii_whitespace().map(|word| word.trim_end_matches(['.', ':'])));
    let is_in = |list: &[&str], word: &str| list.iter().any(|known| known.eq_ignore_ascii_case(word));
    let is_roman = |word: &str| !word.is_empty() && word.bytes().all(|letter| b"IVXL".contains(&letter));
    let is_named = |list| match words[..] {
        [word] => is_in(list, word),
        [one, other] => {
            is_in(list, one) && !(is_small(other) && line.text.ends_with('.'))
                || is_in(list, other) && !line.text.ends_with(['.', ':'])
        }
        // "Chapter 3 describes the editor" is a sentence, and "Book your seat" has no number.
        [word, number, title, ..] => is_in(list, word) && !is_small(number) && !is_small(title),
        [] => false,
    };
    // In a list of contents, one chapter follows another or leads to its page.
    let is_listed = first_word(next) == first_word(line.text)
        || words.len() > 2 && line.text.ends_with(|c: char| c.is_ascii_digit());
    let is_chapter = is_named(CHAPTERS) || matches!(words[..], [word] if is_roman(word));
    (!is_listed && (is_chapter || is_named(SCENES))).then_some(USUAL_LEVEL + u8::from(!is_chapter))
}

/// Whether a line is words in capitals, as the title of a poem is, and no command such as `DIR B:`.
pub fn is_title_in_capitals(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.ends_with(char::is_alphabetic) && is_in_capitals(text)
}

/// Follows the numbers of a document's sections, which tell "2 Results" from "12 High Street".
#[derive(Default)]
pub struct Numbering {
    /// The first number of the last heading.
    chapter: u16,
    /// The number that opened the last passage, and how many parts it had.
    previous: Option<(u16, usize)>,
}

impl Numbering {
    /// Notes a passage that has been dealt with.
    pub fn pass(&mut self, text: &str) {
        self.previous = numbered(text).map(|(number, _)| number);
    }

    /// The level of a line that is set apart, if it is a numbered heading. `next` is the text after it.
    pub fn level(&mut self, line: &Shape, next: &str) -> Option<u8> {
        let ((chapter, depth), title) = numbered(line.text)?;
        let next = numbered(next).map(|(number, _)| number);
        // A section has text of its own, where an item is next to another.
        let is_item = [self.previous, next]
            .iter()
            .flatten()
            .any(|&(other, other_depth)| depth == 1 && other_depth == 1 && other.abs_diff(chapter) == 1);
        let is_due = depth > 1 || chapter == 1 || chapter == self.chapter + 1 || next == Some((chapter, 2));
        // An entry in a list of contents leads to its page, and a date ends in its year.
        let is_year = |word: &str| word.len() == "1986".len() && word.parse::<u16>().is_ok();
        let ends_in_number =
            title.contains("...") || title.contains(". .") || title.split(' ').nth(1).is_some_and(is_year);
        let is_title = title.starts_with(char::is_uppercase) && !ends_in_number && !title.ends_with(':');
        (is_title && may_be_heading(line) && (line.is_emphatic || is_due && !is_item)).then(|| {
            self.chapter = chapter;
            (usize::from(USUAL_LEVEL) + depth - 1).min(DEEPEST_LEVEL.into()) as u8
        })
    }
}

fn numbered(text: &str) -> Option<((u16, usize), &str)> {
    let (word, title) =
        text.starts_with(|c: char| c.is_ascii_digit()).then(|| text.split_once([' ', '\t']))??;
    Some((section_number(word)?, title.trim_ascii_start()))
}
