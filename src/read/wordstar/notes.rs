//! Footnotes, endnotes, annotations and comments, and their numbering.

use super::codes::{SEQUENCE, kind};
use super::token::Sequence;
use super::{Reader, measure};
use crate::blob::Fields;
use crate::charset::CodePage;
use crate::document::AsideKind;
use crate::limits;

/// A note and its tag both open with a line count, a word, and a flag.
const FIXED: usize = 5;
const HAS_TAG: u16 = 0x8000;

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
    fn next(&mut self, stored: u8, flag: u8) -> (AsideKind, String) {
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

impl Reader<'_> {
    pub(super) fn note(&mut self, note: Sequence) {
        let text_offset = note.offset + Sequence::OPENING + FIXED;
        let tag = tag_of(note);
        // The tag is met again as the note's text is read.
        if self.open_tag == Some(note.offset) {
            return;
        }
        if self.builder.in_aside() {
            return self.aside(AsideKind::Comment, "", note.data.rest(FIXED), text_offset);
        }
        let (kind, mut label) = self.notes.next(note.kind, tag.unwrap_or(note).data.byte(FIXED - 1));
        if let Some(own) = tag.map(|tag| tag.data.rest(FIXED)).filter(|own| !own.is_empty())
            && kind == AsideKind::Annotation
        {
            let printable: Vec<u8> = own.iter().copied().filter(|&byte| byte >= b' ').collect();
            label = CodePage::CP437.string(&printable);
        }
        self.open_tag = tag.map(|tag| tag.offset);
        self.aside(kind, &label, note.data.rest(FIXED), text_offset);
    }

    /// Reads text that lies inside a sequence. Within another aside, it stays where it is.
    pub(super) fn aside(&mut self, kind: AsideKind, label: &str, text: &[u8], offset: usize) {
        if self.depth == limits::SEQUENCE_DEPTH {
            let limit = limits::SEQUENCE_DEPTH;
            self.builder.warn_once(offset, format_args!("sequences are nested past the limit of {limit}"));
            let printable = text.iter().map(|byte| char::from(byte & 0x7F)).filter(|c| !c.is_control());
            return printable.for_each(|character| self.builder.char(character));
        }
        let nested = self.builder.in_aside();
        if nested {
            self.builder.end_open_paragraph()
        } else {
            self.builder.begin_aside(kind, label)
        }
        let code_page = self.font_code_page;
        let alignment = self.alignment;
        self.depth += 1;
        self.read_lines(text, offset);
        self.depth -= 1;
        (self.font_code_page, self.alignment) = (code_page, alignment);
        if !nested {
            self.builder.end_aside();
        }
    }
}

/// The inner sequence that holds a note's number or label.
fn tag_of(note: Sequence<'_>) -> Option<Sequence<'_>> {
    let word = note.data.le16(2);
    let at = usize::from(word & !HAS_TAG);
    let tag_at = |at: usize| {
        let bytes = note.data.rest(at.checked_sub(Sequence::OPENING)?);
        (bytes.first() == Some(&SEQUENCE)).then(|| Sequence::parse(bytes, note.offset + at))?
    };
    let is_own = |tag: &Sequence| tag.kind == note.kind;
    let stated = tag_at(at).filter(|tag| word & HAS_TAG != 0 && is_own(tag));
    stated.or_else(|| tag_at(Sequence::OPENING + FIXED).filter(is_own))
}
