//! Words with brackets or braces in them, and whether those could be letters of a national variant.

use super::set::Charset;
use crate::vectors::{self, any_of, within};

/// A bracket's partner is looked for within this many bytes.
const LINE_BYTES: usize = 60;

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphabetic() | is_suspect(byte)
}

/// Whether any of the languages has a letter at this code.
fn is_suspect(byte: u8) -> bool {
    matches!(byte, b'@' | b'['..=b']' | b'{'..=b'~')
}

/// The words of two letters or more.
pub fn all(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| !is_word_byte(byte)).filter(|word| word.len() > 1)
}

/// The words that a variant may read differently.
pub fn suspect(text: &[u8]) -> impl Iterator<Item = Word<'_>> {
    words(text, |text| {
        let suspects = |bytes| any_of(bytes, b"@") | within(bytes, b'['..=b']') | within(bytes, b'{'..=b'~');
        vectors::find(text, suspects)
    })
}

/// The words with a brace or a bar in the middle.
pub fn with_inner_brace(text: &[u8]) -> impl Iterator<Item = Word<'_>> {
    words(text, find_brace_in_word)
}

fn is_nordic(charset: Charset) -> bool {
    matches!(charset, Charset::Swedish | Charset::Danish)
}

/// Finds the only kind of place that can be evidence. Most text has none, and this search is fast.
fn find_brace_in_word(text: &[u8]) -> Option<usize> {
    let is_inside = |&at: &usize| {
        at > 0
            && text[at - 1].is_ascii_alphabetic()
            && text.get(at + 1).is_some_and(|&byte| is_word_byte(byte))
    };
    memchr::memchr3_iter(b'{', b'}', b'|', text).find(is_inside)
}

/// The words in which `find` finds a byte.
fn words(text: &[u8], find: impl Fn(&[u8]) -> Option<usize>) -> impl Iterator<Item = Word<'_>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let found = end + find(&text[end..])?;
        let start = found - text[..found].iter().rev().take_while(|&&byte| is_word_byte(byte)).count();
        end = found + text[found..].iter().take_while(|&&byte| is_word_byte(byte)).count();
        Some(Word { text, start, end })
    })
}

pub struct Word<'a> {
    text: &'a [u8],
    pub start: usize,
    pub end: usize,
}

impl Word<'_> {
    fn bytes(&self) -> &[u8] {
        &self.text[self.start..self.end]
    }

    /// The byte `distance` places before the word, with a space for the start of the text.
    fn before(&self, distance: usize) -> u8 {
        self.start.checked_sub(distance).map_or(b' ', |at| self.text[at])
    }

    fn after(&self, distance: usize) -> u8 {
        self.text.get(self.end + distance - 1).copied().unwrap_or(b' ')
    }

    /// Whether this could be a word of a language that uses `charset`.
    pub fn is_plausible(&self, charset: Charset) -> bool {
        let word = self.bytes();
        let letters = word.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
        if charset == Charset::French && letters == 0 {
            let alone = self.before(1) == b' ' || self.before(1) == b'\'';
            return word == b"@" && alone && self.after(1) == b' ' || word == b"[" && self.is_degree_sign();
        }
        // `{t{` and `gr|~e` are words. `|<-|` and `A[I][J]` are not.
        letters > 0
            && letters * 2 + 1 >= word.len() - letters
            && !self.is_bracketed(charset)
            && (0..word.len()).all(|at| !is_suspect(word[at]) || self.fits(charset, at))
    }

    fn is_degree_sign(&self) -> bool {
        self.before(1).is_ascii_digit() && !self.after(1).is_ascii_digit()
    }

    /// Whether its brackets are a pair, as in `[option]`, `x[i]` or `{name}`.
    fn is_bracketed(&self, charset: Charset) -> bool {
        let word = self.bytes();
        let opens = |open| word.iter().position(|&byte| byte == open);
        let line = || self.text[self.end..].iter().take(LINE_BYTES);
        let closed_later = |open, close| line().find(|&&byte| byte == open || byte == close) == Some(&close);
        let closes_earlier = word.ends_with(b"]") && !word.iter().all(|byte| !byte.is_ascii_lowercase());
        let square = opens(b'[').is_some_and(|at| {
            // `[nderungs]bersicht` has no capital in mid-word, but `[rger im ]bermaß` has a letter after.
            let mut later = line().skip_while(|&&byte| byte != b']').skip(1);
            word[at..].contains(&b']')
                || closed_later(b'[', b']') && !later.next().is_some_and(u8::is_ascii_alphabetic)
        });
        if is_nordic(charset) {
            // Nordic words do end in `å` and `Å`, and `ändå` even looks like a pair of braces.
            let earlier = self.text[..self.start].iter().rev().take(LINE_BYTES);
            let closes =
                word.ends_with(b"]") && earlier.clone().find(|byte| b"[]".contains(byte)) == Some(&b'[');
            let is_placeholder = word.starts_with(b"{") && word.ends_with(b"}") && word != b"{nd}";
            return square || closes || closes_earlier || is_placeholder;
        }
        let lone_close = word.ends_with(b"]") && word.len() < 4 || closes_earlier;
        // French has no word that ends in `è`, and German next to none in `ü`.
        let curly = word.ends_with(b"}") && (charset == Charset::French || opens(b'{').is_some());
        square || lone_close || curly || self.is_in_comment_braces()
    }

    /// Whether the word opens or closes a remark in braces, as Pascal has them.
    fn is_in_comment_braces(&self) -> bool {
        let later = &self.text[self.end..self.text.len().min(self.end + 2 * LINE_BYTES)];
        let closes = |at| !later.get(at + 1).is_some_and(|&byte| is_word_byte(byte));
        let earlier = &self.text[self.start.saturating_sub(2 * LINE_BYTES)..self.start];
        let opens = |at: usize| !earlier.get(at.wrapping_sub(1)).is_some_and(|&byte| is_word_byte(byte));
        self.bytes().starts_with(b"{") && memchr::memchr_iter(b'}', later).any(closes)
            || self.bytes().ends_with(b"}") && memchr::memchr_iter(b'{', earlier).any(opens)
    }

    /// Whether the national letter suits its neighbours at `at`.
    fn fits(&self, charset: Charset, at: usize) -> bool {
        let word = self.bytes();
        let before = at.checked_sub(1).map(|at| word[at]);
        let after = word.get(at + 1).copied();
        let lower = |byte: Option<u8>| byte.is_some_and(|byte| byte.is_ascii_lowercase() || byte > b'z');
        let upper = |byte: Option<u8>| byte.is_some_and(|byte| byte.is_ascii_uppercase());
        match (charset, word[at]) {
            (Charset::German, b'{' | b'}') => {
                lower(after) || after.is_none() && lower(before) && word.len() > 3
            }
            (Charset::German, b'|') => lower(after) && before != Some(b'|') && after != Some(b'|'),
            (Charset::German, b'~') => before.is_some_and(|byte| b"aeiouAEIOU{|}".contains(&byte)),
            (Charset::Swedish | Charset::Danish, b'{' | b'|' | b'}') => {
                lower(before) || lower(after) || at == 1
            }
            (Charset::Swedish | Charset::Danish, b'[' | b'\\' | b']') if at > 0 => {
                word.iter().all(|&byte| byte < b'a') && self.before(1) != b':'
            }
            (Charset::German | Charset::Swedish | Charset::Danish, b'[' | b'\\' | b']') => match before {
                None => {
                    after.is_some()
                        && word.len() > 1
                        && self.before(1) != b':'
                        && !self.after(1).is_ascii_digit()
                }
                Some(_) => upper(before) && upper(after),
            },
            (Charset::French, b'{') => lower(before) || lower(after) || upper(before) && word.len() <= 3,
            (Charset::French, b'}') => lower(after),
            (Charset::French, b'@') => before.is_some() && after.is_none(),
            (Charset::French, b'\\') => after.is_some_and(|byte| b"aou".contains(&byte)),
            (Charset::French, b'|') => word.eq_ignore_ascii_case(b"o|"),
            (Charset::French, b'[') => word.eq_ignore_ascii_case(b"n["),
            _ => false,
        }
    }

    /// Whether the word is much better explained by `charset` than by ASCII.
    pub fn is_evidence(&self, charset: Charset) -> bool {
        let marks: &[u8] = if charset == Charset::French { b"{}" } else { b"{|}~" };
        let word = self.bytes();
        let inside = word.windows(3).any(|three| {
            three[0].is_ascii_alphabetic() && b"{}".contains(&three[1]) && is_word_byte(three[2])
                || three[0].is_ascii_alphabetic()
                    && marks.contains(&three[1])
                    && three[2].is_ascii_lowercase()
                    && (word.len() > 4 || is_nordic(charset))
        });
        let paired = word.contains(&b'{') && word.ends_with(b"}");
        inside && !paired && self.is_plausible(charset)
    }
}
