//! Whether a hyphen at the end of a line broke a word, or belongs to it.

use foldhash::HashSet;
use memchr::memchr_iter;

use crate::model::{Block, Document};

/// So much of the body is consulted: a hundred pages, and no burden in a larger file.
const BYTES_READ: usize = 256 * 1024;
/// Hyphenation leaves at least two letters on each line.
const SHORTEST_PART: usize = 2;
/// Last syllables that are no words, and so cannot end a compound.
const SUFFIXES: &str = "ing ings ting ning ming ling ding tion tions sion sions ment ments ness ly ble ity \
    ties ous tive ture ted ung ungen";
/// "Pre- and post-war" has a hyphen that waits for a later word.
const CONJUNCTIONS: [&str; 5] = ["and", "or", "und", "oder", "bzw"];

/// How a line is joined to the next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Joint {
    Space,
    /// After a dash, or the hyphen of a compound.
    Direct,
    /// In the middle of a word, whose hyphen goes.
    MidWord,
}

/// Whether a hyphen ties the last word of `text` to `next`. That of "-None-" does not.
pub fn is_broken(text: &str, next: &str) -> bool {
    text.strip_suffix('-').is_some_and(|before| before.ends_with(char::is_alphabetic))
        && next.starts_with(char::is_alphanumeric)
        && !text.rsplit(' ').next().is_some_and(|word| word.starts_with('-'))
}

/// How a document uses hyphens.
pub struct Hyphens {
    /// In small letters.
    text: String,
    /// The compounds that stand within a line, in small letters: whole, and as `head-` and `-tail`.
    compounds: HashSet<String>,
    /// Whether far more lines end in a hyphen than its compounds could account for.
    is_hyphenated: bool,
}

impl Hyphens {
    pub fn of(document: &Document) -> Self {
        const FEWEST_BROKEN: usize = 3;
        /// By chance, about one compound in fifteen falls at the end of a line.
        const COMPOUNDS_TO_A_BROKEN_WORD: usize = 3;
        const BYTES_TO_A_BROKEN_WORD: usize = 2000;
        let body = document.texts()[0];
        let (mut compounds, mut whole, mut broken, mut read) = (HashSet::default(), 0, 0, 0);
        for paragraph in document.body.blocks().filter_map(Block::paragraph) {
            let text = &paragraph.text[..paragraph.text.floor_char_boundary(BYTES_READ - read)];
            let (text, mut wraps) = (text.trim_ascii_end(), paragraph.wraps().peekable());
            for at in memchr_iter(b'-', text.as_bytes()) {
                while wraps.next_if(|wrap| wrap.at <= at).is_some() {}
                let (head, tail) = halves(&text[..at], &text[at + 1..]);
                if at + 1 == text.len() || wraps.peek().is_some_and(|wrap| wrap.at == at + 1) {
                    broken += usize::from(!head.is_empty());
                } else if !head.is_empty() && !tail.is_empty() {
                    compounds.extend(forms(head, tail));
                    whole += 1;
                }
            }
            read += text.len();
        }
        let least = FEWEST_BROKEN.max(whole / COMPOUNDS_TO_A_BROKEN_WORD).max(read / BYTES_TO_A_BROKEN_WORD);
        Hyphens {
            text: body[..body.floor_char_boundary(BYTES_READ)].to_lowercase(),
            compounds,
            is_hyphenated: broken >= least,
        }
    }

    /// How to join `before`, which was followed by a hyphen and a line end, to `after`.
    pub fn joint(&self, before: &str, after: &str) -> Joint {
        let (head, tail) = halves(before, after);
        let changes_case = head.ends_with(char::is_lowercase) != tail.starts_with(char::is_lowercase);
        let may_be_one = head.len().min(tail.len()) >= SHORTEST_PART && !changes_case;
        let is_waiting = CONJUNCTIONS.contains(&tail) && after[tail.len()..].starts_with(' ');
        match self.compounds.contains(&forms(head, tail)[0]) {
            false if may_be_one && self.is_one_word(head, tail, is_waiting) => Joint::MidWord,
            false if is_waiting => Joint::Space,
            _ => Joint::Direct,
        }
    }

    fn is_one_word(&self, head: &str, tail: &str, is_waiting: bool) -> bool {
        let is_like_a_compound = forms(head, tail)[1..].iter().all(|half| self.compounds.contains(half));
        self.is_hyphenated && !is_like_a_compound && !is_waiting
            || SUFFIXES.split(' ').any(|suffix| suffix == tail)
            || self.has_word(head, tail)
    }

    /// Whether the document has the word whole. It may have another ending there.
    fn has_word(&self, head: &str, tail: &str) -> bool {
        const LETTERS_PAST_HYPHEN: usize = 3;
        let stem = [head, &tail[..tail.ceil_char_boundary(LETTERS_PAST_HYPHEN)]].concat();
        self.text.contains(&stem.to_lowercase())
    }
}

/// The letters on each side of a hyphen.
fn halves<'t>(before: &'t str, after: &'t str) -> (&'t str, &'t str) {
    let head = &before[before.trim_end_matches(char::is_alphabetic).len()..];
    (head, &after[..after.len() - after.trim_start_matches(char::is_alphabetic).len()])
}

fn forms(head: &str, tail: &str) -> [String; 3] {
    [[head, "-", tail], [head, "-", ""], ["", "-", tail]].map(|parts| parts.concat().to_lowercase())
}
