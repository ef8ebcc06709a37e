//! The numbers and letters that mark notes.

use super::codes::kind;
use super::measure;
use crate::document::AsideKind;

/// The numbers stored in a file go stale, so notes are counted as they come.
pub struct Numbering {
    next_footnote: u32,
    next_endnote: u32,
    /// What `.CV` has turned footnotes, endnotes, annotations and comments into.
    conversions: [u8; 4],
}

impl Default for Numbering {
    fn default() -> Self {
        let conversions = [kind::FOOTNOTE, kind::ENDNOTE, kind::ANNOTATION, kind::COMMENT];
        Numbering { next_footnote: 1, next_endnote: 1, conversions }
    }
}

impl Numbering {
    /// `.F#` and `.E#`: the next number, or letter.
    pub fn restart(&mut self, endnotes: bool, argument: &str) {
        let first = argument.split([',', ' ']).next().unwrap_or_default();
        let next = match first.as_bytes() {
            [letter @ b'a'..=b'z'] => Some(u16::from(letter - b'a' + 1)),
            b"*" => Some(1),
            _ => measure::number(first),
        };
        if let Some(next) = next {
            *(if endnotes { &mut self.next_endnote } else { &mut self.next_footnote }) = next.into();
        }
    }

    /// `.CV`, as in `f>e`.
    pub fn convert(&mut self, argument: &str) -> Option<()> {
        let kind_of = |letter: &str| match letter.trim() {
            "f" => Some(kind::FOOTNOTE),
            "e" => Some(kind::ENDNOTE),
            "c" => Some(kind::COMMENT),
            _ => None,
        };
        let (from, to) = argument.split_once(['>', ',', ' '])?;
        self.conversions[usize::from(kind_of(from)? - kind::FOOTNOTE)] = kind_of(to.trim_start_matches('>'))?;
        Some(())
    }

    /// The kind and label of the next note, given its sequence's type and its flag.
    pub fn next(&mut self, stored: u8, flag: u8) -> (AsideKind, String) {
        let converted = match flag & 0x0F {
            new @ (kind::FOOTNOTE | kind::ENDNOTE | kind::COMMENT)
                if new != stored && stored != kind::ANNOTATION =>
            {
                new
            }
            _ => self.conversions[usize::from(stored - kind::FOOTNOTE)],
        };
        let (kind, counter) = match converted {
            kind::FOOTNOTE => (AsideKind::Footnote, &mut self.next_footnote),
            kind::ENDNOTE => (AsideKind::Endnote, &mut self.next_endnote),
            kind::ANNOTATION => return (AsideKind::Annotation, "*".into()),
            _ => return (AsideKind::Comment, String::new()),
        };
        let number = std::mem::replace(counter, *counter + 1);
        let label = match flag >> 4 {
            0 if flag == converted && (1..=5).contains(&number) => "*".repeat(number as usize),
            1 => letters(number).to_uppercase(),
            2 => letters(number),
            _ => number.to_string(),
        };
        (kind, label)
    }
}

/// Counts `a` to `z`, then `aa`, `ab`.
pub fn letters(mut number: u32) -> String {
    let mut text = String::new();
    while number > 0 {
        text.insert(0, char::from(b'a' + ((number - 1) % 26) as u8));
        number = (number - 1) / 26;
    }
    text
}
