//! What one typed line shows: a sentence or a statement, padding or columns, and the label of an item.

use relic_common::blob::Fields;

use crate::model::{Block, Document, Inline, Paragraph};
use crate::vectors::{any_of, count_in_line, find_any, gaps, len_before, within};
use crate::width::{self, WIDEST};

/// Typists put two spaces after a sentence, and between words by mistake.
const NARROWEST_GUTTER: usize = 3;
/// A wider gap is no slip, no pause after a stop, and seldom the work of justification.
const WIDEST_PADDING: usize = 4;
/// A term such as `DIR [d:] name` has at most so many words.
const MOST_WORDS_IN_TERM: usize = 3;

/// A paragraph that shows something. To a typist it was a line, unless word wrap made several of it.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub paragraph: Paragraph<'a>,
    /// Without the white space around it.
    pub text: &'a str,
    /// The column of its first character.
    pub start: usize,
    /// Whether nothing but spaces and returns gave it its place: no tab stop, line break or centring.
    pub is_plain: bool,
    /// Whether it shows fields or notes, which are not in `text`.
    pub has_insertions: bool,
    /// Whether no field, note or move comes before `text`.
    pub opens_with_text: bool,
    /// Whether the next line goes on with the same passage.
    pub is_joined: bool,
}

impl<'a> Line<'a> {
    /// Gives nothing if the block is blank, or no paragraph.
    #[inline(always)]
    pub fn of(document: &'a Document, block: Block<'a>) -> Option<Self> {
        let paragraph = block.paragraph()?;
        let (mut has_text, mut has_moves, mut has_insertions) = (false, false, false);
        let mut opens_with_text = true;
        if !paragraph.is_only_text() {
            for inline in paragraph.inlines() {
                match inline {
                    Inline::Text(text) => has_text |= !text.trim_ascii().is_empty(),
                    Inline::Tab(_) | Inline::LineBreak => has_moves = true,
                    Inline::Field(_) => has_insertions = true,
                    Inline::Anchor(index) => has_insertions |= document.asides[index].kind.is_note(),
                    Inline::Style(_) | Inline::Break(_) => {}
                }
                opens_with_text &= has_text || !(has_moves || has_insertions);
            }
        }
        let unindented = paragraph.text.trim_ascii_start();
        let margin = if opens_with_text { paragraph.text.len() - unindented.len() } else { 0 };
        let (text, layout) = (unindented.trim_ascii_end(), &document.pools.layouts[paragraph.layout]);
        let start = paragraph.text[..margin].chars().fold(width::indent_of(layout), width::past);
        let is_plain = !has_moves && layout.alignment.is_flush_left() && layout.heading == 0;
        let line =
            Line { paragraph, text, start, is_plain, has_insertions, opens_with_text, is_joined: false };
        (!text.is_empty() || has_insertions).then_some(line)
    }

    /// The offset of `text` in the paragraph's.
    pub fn offset(&self) -> usize {
        self.text.as_ptr().addr() - self.paragraph.text.as_ptr().addr()
    }

    /// Whether the program wrapped it, or would have had to.
    pub fn flows(&self) -> bool {
        self.text.len() > WIDEST || self.paragraph.wraps().next().is_some()
    }
}

pub fn first_word(text: &str) -> &str {
    &text[..len_before(text.as_bytes(), |bytes| within(bytes, 0..=b' '))]
}

/// The first character that is no opening quote or bracket.
pub fn initial(text: &str) -> char {
    text.chars().find(|c| !matches!(c, '"' | '\'' | '`' | '(' | '“' | '‘' | '„' | '«' | '»')).unwrap_or(' ')
}

/// Closing quotes and brackets may follow the stop. A colon counts, since what it leads to may stand apart.
pub fn ends_sentence(text: &str) -> bool {
    let last = text.chars().rfind(|c| !matches!(c, '"' | '\'' | ')' | ']' | '”' | '’' | '»' | '«'));
    matches!(last, Some('.' | '?' | '!' | ':' | '…'))
}

/// Whether a hyphen ties the last word of `text` to `next`. That of "-None-" does not.
pub fn is_broken(text: &str, next: &str) -> bool {
    text.strip_suffix('-').is_some_and(|before| before.ends_with(char::is_alphabetic))
        && next.starts_with(char::is_alphanumeric)
        && !text.rsplit(' ').next().is_some_and(|word| word.starts_with('-'))
}

pub fn is_in_capitals(text: &str) -> bool {
    !text.contains(char::is_lowercase)
}

/// Whether a line opens or closes as only statements and their comments do.
pub fn is_statement(text: &str) -> bool {
    let bytes = text.as_bytes();
    let has_call = || bytes.windows(2).any(|pair| pair[0].is_ascii_alphanumeric() && pair[1] == b'(');
    let is_marked_at = |at: usize| match bytes.split_at(at) {
        // An assembler's comment, and an assignment.
        ([] | [.., b'\t'] | [.., b' ', b' '], [b';', ..]) | ([.., b' '], [b';', b'!'..=b'~', ..]) => true,
        ([target @ .., b':'], [b'=', ..]) => target.trim_ascii_end().len() <= first_word(text).len(),
        _ => false,
    };
    ["#include", "#define", "/*", "(*", "//", "}"].iter().any(|opening| text.starts_with(opening))
        || ["{", " *)", "*/"].iter().any(|ending| text.ends_with(ending))
        || (text.ends_with(';') || text.ends_with("\")")) && (text.contains('=') || has_call())
        || find_any(text, b";=").is_some_and(is_marked_at)
}

/// Whether a line, or the start of a paragraph, is mostly letters, and is no record or formula.
pub fn is_words(text: &str) -> bool {
    /// Three lines of a screen show what a paragraph is made of.
    const JUDGED_BYTES: usize = 3 * 80;
    /// Prose about computers has a few symbols too, but not one character in so many.
    const CHARACTERS_TO_A_SYMBOL: usize = 6;
    /// So many commas with no space after them part the fields of a record.
    const COMMAS_IN_RECORD: usize = 3;
    let bytes = text.as_bytes().part(0, JUDGED_BYTES);
    let small = count_in_line(bytes, |bytes| within(bytes, b'a'..=b'z'));
    let shown = count_in_line(bytes, |bytes| within(bytes, b'!'..=u8::MAX));
    // Nearly all prose is small letters, and needs no closer look.
    if 7 * small > 6 * shown {
        return true;
    }
    let letters = small + count_in_line(bytes, |b| within(b, b'A'..=b'Z') | within(b, 0x80..=0xFF));
    let symbols = count_in_line(bytes, |bytes| any_of(bytes, b"=_{}\\|<>[]*$#+"));
    let commas = memchr::memchr_iter(b',', bytes).filter(|&at| bytes.get(at + 1).is_some_and(|&b| b != b' '));
    2 * letters > shown && symbols * CHARACTERS_TO_A_SYMBOL < shown && commas.count() < COMMAS_IN_RECORD
}

/// Whether prose has spaces that fitted it to a width, beyond the two that may follow a sentence.
pub fn has_padding(text: &str) -> bool {
    /// So much text with no gap in it is not the first cell of a row.
    const LONGEST_CELL: usize = 40;
    gaps::<2>(text).any(|gap| match (gap.len(), &text[..gap.start], &text[gap.end..]) {
        (1, ..) => false,
        (2, before, _) => !ends_sentence(before),
        (..=WIDEST_PADDING, ..) => true,
        // The indent of a line, left in mid-sentence when the paragraph was wrapped anew.
        (_, before, after) => {
            before.len() >= LONGEST_CELL
                && before.ends_with(char::is_lowercase)
                && after.starts_with(char::is_lowercase)
        }
    })
}

/// The gaps of a line that could part columns, as a bit for each column in which one ends. It gives
/// nothing if a gap is too wide for prose. The text starts in `column`.
pub fn gutters(text: &str, mut column: usize) -> Option<u128> {
    let (mut gutters, mut measured) = (0, 0);
    for gap in gaps::<NARROWEST_GUTTER>(text) {
        let from = width::advance(column, &text[measured..gap.start]);
        (column, measured) = (width::advance(from, &text[gap.clone()]), gap.end);
        // Typists leave more room after a stop.
        let pause = usize::from(text[..gap.start].ends_with(['.', '?', '!', ':', ',', ';']));
        let len = column - from - pause;
        if len > WIDEST_PADDING {
            return None;
        } else if len >= NARROWEST_GUTTER + pause || len > 1 && text[gap].contains('\t') {
            gutters |= 1 << column.min(u128::BITS as usize - 1);
        }
    }
    Some(gutters)
}

/// What opens an item of a list.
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
        const BULLETS: [char; 10] = ['-', '*', '+', '•', '·', '∙', '■', '○', '–', '—'];
        // Most lines open with a word, and no marker ends in a letter but "o".
        let word = Some(first_word(text)).filter(|word| !matches!(word.as_bytes(), [_, .., b'a'..=b'z']))?;
        let item = text.get(word.len() + 1..)?.trim_ascii_start();
        let stands_out = word.len() + 1 + item.len() < text.len() || !item.starts_with(char::is_lowercase);
        let mut characters = word.chars();
        let (last, name) = (characters.next_back()?, characters.as_str());
        let marker = match last {
            _ if name.is_empty() && BULLETS.contains(&last) => Marker::Bullet(last),
            'o' if name.is_empty() && stands_out => Marker::Bullet(last),
            '.' | ')' if is_number(name) => Marker::Number(name.parse().ok()?, last),
            '.' | ')' if is_ordinal(name) && (last == ')' || stands_out) => Marker::Other,
            ')' | ']' if name.strip_prefix(['(', '[']).is_some_and(is_ordinal) => Marker::Other,
            _ if stands_out && section_number(word).is_some_and(|(_, depth)| depth > 1) => Marker::Other,
            _ => return None,
        };
        Some((marker, text.len() - item.len()))
    }
}

/// A number with more than three digits is a year or an amount.
fn is_number(word: &str) -> bool {
    (1..=3).contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// A number, a letter or a small Roman numeral.
fn is_ordinal(word: &str) -> bool {
    let is_roman = !word.is_empty() && word.bytes().all(|letter| b"ivxIVX".contains(&letter));
    is_number(word) || is_roman || word.len() == 1 && word.starts_with(char::is_alphabetic)
}

/// The first number of a word such as `2.1` or `3.`, and how many it has. `3.0` has one.
pub fn section_number(word: &str) -> Option<(u16, usize)> {
    let word = word.strip_suffix('.').unwrap_or(word);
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

/// The length of what opens a passage and keeps its gaps, so that it stays in line with its neighbours.
pub fn label_len(text: &str) -> usize {
    Marker::of(text).map(|(_, len)| len).or_else(|| term_len(text)).unwrap_or(0)
}

/// The length of the first few words and the gap after them, if that is clearly wider than the next.
pub fn term_len(text: &str) -> Option<usize> {
    let mut gaps = gaps::<2>(text);
    let gap = gaps.next().filter(|gap| text[..gap.start].split(' ').nth(MOST_WORDS_IN_TERM).is_none())?;
    let next = gaps.next().map_or(1, |next| next.len());
    (gap.len() >= next + 2 || text[gap.clone()].contains('\t')).then_some(gap.end)
}
