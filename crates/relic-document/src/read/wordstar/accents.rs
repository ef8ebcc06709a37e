//! Letters of a code page that stand bare in the text, as localised versions of WordStar 3 wrote them.
//!
//! WordStar's own high bits are on the last letter of a word, so a high byte with more of the word
//! after it is something else. Edits leave stray ones there too, so the user must name the code page.

use std::borrow::Cow;
use std::ops::Range;

use relic_common::blob::Fields;
use relic_common::code_page::{CodePage, is_latin_letter};
use relic_common::limits;

use super::codes::*;
use super::symmetrical::Sequence;

/// This byte holds an accent's place while the text is cut into lines and tokens.
const STAND_IN: u8 = b'?';

// The offsets of accents are kept in 32 bits.
const _: () = assert!(limits::DOCUMENT_BYTES <= u32::MAX as u64);

/// Each letter with its offset in the file, in order.
#[derive(Default)]
pub struct Accents(Vec<(u32, char)>);

impl Accents {
    /// Replaces the accents in a text with stand-ins, because many of them would pass for control codes.
    pub fn take_out(text: &[u8], code_page: Option<CodePage>) -> (Cow<'_, [u8]>, Accents) {
        let Some(code_page) = code_page else { return (text.into(), Accents::default()) };
        let (mut found, mut at) = (Vec::new(), 0);
        while at < text.len() {
            found.extend(letter_at(text, at, code_page).map(|letter| (at as u32, letter)));
            at += match text[at..] {
                [EXTENDED_START, _, EXTENDED_END, ..] => 3,
                [SEQUENCE, ..] => Sequence::parse(&text[at..], 0).map_or(1, |sequence| sequence.len),
                _ => 1,
            };
        }
        // CP437 has a letter at the soft space, which is believed only in the company of others.
        if found.iter().all(|&(at, _)| text[at as usize] == SOFT_SPACE) {
            return (text.into(), Accents::default());
        }
        let mut text = text.to_vec();
        let accents = Accents::put_aside(&mut text, found);
        (text.into(), accents)
    }

    /// Writes a stand-in at the offset of each letter.
    pub fn put_aside(text: &mut [u8], letters: Vec<(u32, char)>) -> Accents {
        letters.iter().for_each(|&(at, _)| text[at as usize] = STAND_IN);
        Accents(letters)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn first_within(&self, range: Range<usize>) -> Option<(usize, char)> {
        let &(at, letter) = self.0.get(self.0.partition_point(|&(at, _)| (at as usize) < range.start))?;
        range.contains(&(at as usize)).then_some((at as usize, letter))
    }
}

/// The letter at `at`, if it is one of the code page's and its word goes on after it.
pub fn letter_at(text: &[u8], at: usize, code_page: CodePage) -> Option<char> {
    let letter = Some(code_page.char(text[at])).filter(|&letter| is_latin_letter(letter))?;
    let (before, after) = (text.byte(at.wrapping_sub(1)), text.byte(at + 1));
    let is_letter = |byte: u8| (byte & !HIGH_BIT).is_ascii_alphabetic();
    let is_in_word = match text[at] {
        SOFT_SPACE => before.is_ascii_alphabetic() && (after & !HIGH_BIT).is_ascii_lowercase(),
        _ if matches!(before & !HIGH_BIT, RETURN)
            && matches!(text[at] & !HIGH_BIT, LINE_FEED | FORM_FEED) =>
        {
            false
        }
        // Two accents may meet, as in `Größe`.
        _ => {
            is_letter(after)
                || before.is_ascii_alphabetic() && is_letter(text.byte(at + 2)) && after > SOFT_SPACE
        }
    };
    is_in_word.then_some(letter)
}
