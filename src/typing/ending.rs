//! What the words on both sides of a typed return say about it.

use super::line::Line;

/// From the surest sign that the sentence goes on, to none.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    /// A word ends in a hyphen.
    Broken,
    /// The last word is one such as "the", where nobody would choose to stop.
    Dangling,
    /// There is no punctuation, and a small letter follows.
    RunsOn,
    /// There is a comma or semicolon, and a small letter follows.
    Pause,
    /// The sentence is not over, but no small letter follows.
    Open,
    Sentence,
}

impl Ending {
    /// Nothing after a colon, which mostly leads to something set apart.
    pub fn between(line: &Line, next: &Line) -> Option<Ending> {
        let mut last = line.text.chars().rev();
        let goes_on = next.initial().is_lowercase();
        Some(match (last.next()?, last.next()?) {
            (':', _) => return None,
            ('-', before) if before.is_alphabetic() && is_broken(line, next) => Ending::Broken,
            _ if ends_sentence(line.text) => Ending::Sentence,
            _ if dangles(line) => Ending::Dangling,
            _ if !goes_on => Ending::Open,
            (',' | ';', _) => Ending::Pause,
            _ => Ending::RunsOn,
        })
    }

    /// Whether the margin, and not the sense, must have ended the line.
    pub fn is_forced(self) -> bool {
        self <= Ending::Dangling
    }
}

/// Closing quotes and brackets may follow the stop.
#[inline]
pub fn ends_sentence(text: &str) -> bool {
    match text.as_bytes().last() {
        Some(b'.' | b'?' | b'!') => true,
        Some(b'"' | b'\'' | b')' | b']' | 0x80..) => {
            text.trim_end_matches(['"', '\'', ')', ']', '”', '’', '»']).ends_with(['.', '?', '!'])
        }
        _ => false,
    }
}

/// Whether a hyphen that ends `line` ties it to `next`. That of "-None-" does not.
fn is_broken(line: &Line, next: &Line) -> bool {
    next.text.starts_with(char::is_alphanumeric) && !line.last_word().starts_with('-')
}

fn dangles(line: &Line) -> bool {
    let word = line.last_word();
    // A lone "A" is mostly a drive.
    let is_in_capitals =
        word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_uppercase()) && line.is_in_capitals();
    if is_in_capitals { leads_on(&word.to_ascii_lowercase()) } else { leads_on(word) }
}

/// Common words that need another after them.
#[rustfmt::skip]
pub fn leads_on(word: &str) -> bool {
    matches!(
        word,
        "the" | "a" | "an" | "its" | "their" | "your" | "our" | "and" | "or" | "but" | "if" | "as"
            | "that" | "which" | "than" | "of" | "to" | "in" | "at" | "by" | "for" | "from" | "with"
            | "into" | "is" | "are" | "was" | "be" | "has" | "have" | "will" | "can" | "were"
            | "been" | "may" | "must" | "should" | "would" | "when" | "because" | "my" | "these"
            // German.
            | "der" | "das" | "den" | "dem" | "des" | "eine" | "und" | "oder" | "von" | "im" | "für"
            // French.
            | "le" | "la" | "les" | "un" | "une" | "de" | "du" | "et" | "que" | "dans"
    )
}
