//! The words that a document uses, whatever their case.

use std::cell::{Cell, OnceCell};

use foldhash::HashSet;
use memchr::memmem;
use twox_hash::XxHash3_64;

use crate::blob::Fields;
use crate::document::{Block, Document};
use crate::vectors::{any_of, bits, len_within, within};

/// Words are gathered from so much of the body: a hundred pages, and no burden in a larger file.
const BYTES_READ: usize = 256 * 1024;
/// No shorter word is hyphenated.
const SHORTEST_WORD: usize = 4;
/// Room is made at the start for one distinct word in so many bytes.
const BYTES_TO_A_WORD: usize = 12;
/// So many searches of the text cost as much as a table of its words.
const MOST_SEARCHES: usize = 32;
const BLOCK: usize = u64::BITS as usize;

/// With compounds whole. A word that a line end broke is no evidence, and is left out.
pub struct Words {
    /// In small letters, and in whole blocks.
    text: Vec<u8>,
    searches: Cell<usize>,
    hashes: OnceCell<HashSet<u64>>,
}

impl Words {
    pub fn of(document: &Document) -> Words {
        let mut text = in_small_letters(document);
        text.resize((text.len() + 1).next_multiple_of(BLOCK), b' ');
        Words { text, searches: Cell::new(0), hashes: OnceCell::new() }
    }

    /// `word` is in small letters, and has no fewer than [`SHORTEST_WORD`].
    pub fn has(&self, word: &str) -> bool {
        if !self.may_search() {
            return self
                .hashes
                .get_or_init(|| hashes(&self.text))
                .contains(&XxHash3_64::oneshot(word.as_bytes()));
        }
        let is_whole = |at: usize| {
            let around = [self.text.byte(at.wrapping_sub(1)), self.text.byte(at + word.len())];
            !around.iter().any(|byte| matches!(byte, b'a'..=b'z' | b'-' | 0x80..))
        };
        memmem::find_iter(&self.text, word).any(is_whole)
    }

    /// It is false only if no word opens with `stem`.
    pub fn may_have_any(&self, stem: &str) -> bool {
        !self.may_search() || memmem::find(&self.text, stem.as_bytes()).is_some()
    }

    fn may_search(&self) -> bool {
        self.searches.replace(self.searches.get() + 1) < MOST_SEARCHES
    }
}

/// Of each word.
fn hashes(text: &[u8]) -> HashSet<u64> {
    let mut hashes = HashSet::with_capacity_and_hasher(text.len() / BYTES_TO_A_WORD, Default::default());
    let (mut start, mut is_in_word) = (0, false);
    for (offset, block) in (0..).step_by(BLOCK).zip(text.as_chunks().0) {
        let letters = letters_in(block);
        let after_letters = letters << 1 | u64::from(is_in_word);
        let (starts, mut ends) = (letters & !after_letters, !letters & after_letters);
        let last_start = |starts: u64| starts.checked_ilog2().map(|bit| offset + bit as usize);
        while ends != 0 {
            let end = ends.trailing_zeros();
            let word = &text[last_start(starts & ((1 << end) - 1)).unwrap_or(start)..offset + end as usize];
            if word.len() >= SHORTEST_WORD {
                hashes.insert(XxHash3_64::oneshot(word));
            }
            ends &= ends - 1;
        }
        (start, is_in_word) = (last_start(starts).unwrap_or(start), letters.leading_zeros() == 0);
    }
    hashes
}

/// A bit for each byte that is part of a word.
fn letters_in(block: &[u8; BLOCK]) -> u64 {
    // Bytes beyond ASCII have the bit that the mask is made of.
    bits(block.as_chunks().0, |bytes| within(bytes, b'a'..=b'z') | any_of(bytes, b"-") | bytes)
}

/// With a space wherever a line end broke a word, and nothing beyond ASCII but letters.
fn in_small_letters(document: &Document) -> Vec<u8> {
    let body = document.texts()[0];
    let (mut small, is_ascii) =
        (Vec::with_capacity(2 * body.len().min(BYTES_READ)), body.len() <= BYTES_READ && body.is_ascii());
    let mut add = |part: &str| {
        if is_ascii {
            small.extend_from_slice(part.as_bytes())
        } else {
            add_letters(part, &mut small)
        }
        small.push(b' ');
    };
    let mut room = BYTES_READ;
    for block in document.body.blocks() {
        let Block::Paragraph(paragraph) = block else { continue };
        let (text, mut start) = (&paragraph.text[..paragraph.text.floor_char_boundary(room)], 0);
        for wrap in paragraph.wraps() {
            if wrap.at < text.len() && text.as_bytes()[..wrap.at].ends_with(b"-") {
                add(&text[std::mem::replace(&mut start, wrap.at)..wrap.at]);
            }
        }
        if start < text.len() {
            add(&text[start..]);
        }
        room = room.saturating_sub(paragraph.text.len());
        if room == 0 {
            break;
        }
    }
    small.make_ascii_lowercase();
    small
}

/// Adds ASCII as it is, other letters as small ones, and a space for anything else.
fn add_letters(mut text: &str, small: &mut Vec<u8>) {
    loop {
        let (ascii, rest) = text.split_at(len_within(text.as_bytes(), 0..=0x7F));
        small.extend_from_slice(ascii.as_bytes());
        if rest.is_empty() {
            return;
        }
        // To the end of the word, since the small form of a letter can depend on its place.
        let (word, after) = rest.split_at(len_within(rest.as_bytes(), b'!'..=u8::MAX));
        small.extend(word.replace(is_foreign_sign, " ").to_lowercase().bytes());
        text = after;
    }
}

fn is_foreign_sign(character: char) -> bool {
    !character.is_ascii() && !character.is_alphabetic()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::{Builder, Format};

    #[test]
    fn a_word_is_found_whole_at_every_offset_by_search_and_by_table() {
        let long = "long".repeat(40);
        for indent in 0..2 * BLOCK {
            let mut builder = Builder::new(0);
            builder.text(&format!("{:indent$}Well-Known, {long} ÜBER—alles ends", ""));
            let words = Words::of(&builder.finish(Format::Text));
            while words.searches.get() < 2 * MOST_SEARCHES {
                assert!(["well-known", &long, "über", "alles", "ends"].iter().all(|word| words.has(word)));
                assert!(!["well", "known", "long", "lles"].iter().any(|part| words.has(part)));
            }
        }
    }
}
