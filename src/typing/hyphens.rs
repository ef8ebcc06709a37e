//! Whether a hyphen at the end of a line broke a word, or belongs to it.

use std::cell::{OnceCell, RefCell};

use foldhash::HashMap;

use super::line::Joint;
use super::words::Words;
use crate::document::Document;

/// Hyphenation leaves at least two letters on each line.
const SHORTEST_PART: usize = 2;
/// A shorter stem could be that of another word.
const SHORTEST_STEM: usize = 5;
/// So many verdicts are kept, which bounds the memory for them.
const MOST_REMEMBERED: usize = 4096;

/// What makes another form of the same word.
const INFLECTIONS: [&str; 10] = ["", "s", "e", "es", "ed", "ing", "ly", "er", "en", "ion"];
/// Last syllables that are no words, and so cannot end a compound.
const SUFFIXES: [&str; 24] = [
    "ing", "ings", "ting", "ning", "ming", "ling", "ding", "tion", "tions", "sion", "sions", "ment", "ments",
    "ness", "ly", "ble", "ity", "ties", "ous", "tive", "ture", "ted", "ung", "ungen",
];
/// "Pre- and post-war" has a hyphen that waits for a later word.
const CONJUNCTIONS: [&str; 5] = ["and", "or", "und", "oder", "bzw"];

/// The words of a document, gathered when the first is asked for.
pub struct Vocabulary<'a> {
    document: &'a Document,
    words: OnceCell<Words>,
    /// Whether each is one word, as it was typed with its hyphen. Most are asked about more than once.
    judged: RefCell<HashMap<String, bool>>,
}

impl<'a> Vocabulary<'a> {
    pub fn of(document: &'a Document) -> Self {
        Vocabulary { document, words: OnceCell::new(), judged: RefCell::default() }
    }

    /// How to join `before`, which was followed by a hyphen and a line end, to `after`.
    pub fn joint(&self, before: &str, after: &str) -> Joint {
        let head = &before[before.trim_end_matches(char::is_alphabetic).len()..];
        let tail = &after[..after.len() - after.trim_start_matches(char::is_alphabetic).len()];
        let changes_case = head.ends_with(char::is_lowercase) != tail.starts_with(char::is_lowercase);
        if head.len().min(tail.len()) >= SHORTEST_PART && !changes_case && self.is_one_word(head, tail) {
            Joint::MidWord
        } else if CONJUNCTIONS.contains(&tail) && !after[tail.len()..].starts_with('-') {
            Joint::Space
        } else {
            Joint::Direct
        }
    }

    fn is_one_word(&self, head: &str, tail: &str) -> bool {
        let (mut judged, typed) = (self.judged.borrow_mut(), [head, "-", tail].concat());
        if judged.len() == MOST_REMEMBERED {
            judged.clear();
        }
        *judged.entry(typed).or_insert_with_key(|typed| {
            self.is_attested(head, tail) && !self.words().has(&typed.to_lowercase())
        })
    }

    fn words(&self) -> &Words {
        self.words.get_or_init(|| Words::of(self.document))
    }

    /// Whether the word is written without a hyphen, in this form or another.
    fn is_attested(&self, head: &str, tail: &str) -> bool {
        let words = self.words();
        let whole = [head, tail].concat().to_lowercase();
        let stems = INFLECTIONS.iter().filter_map(|ending| whole.strip_suffix(ending));
        // The stem must reach across the hyphen, to show that there is none in it.
        let mut stems = stems.filter(|stem| stem.len() >= SHORTEST_STEM.max(head.len() + SHORTEST_PART));
        // All forms open alike, as far as just past the hyphen.
        let opening = &whole[..whole.floor_char_boundary(head.len() + SHORTEST_PART)];
        let has_form = |stem: &str| INFLECTIONS.iter().any(|ending| words.has(&[stem, ending].concat()));
        SUFFIXES.contains(&tail) || words.may_have_any(opening) && (words.has(&whole) || stems.any(has_form))
    }
}
