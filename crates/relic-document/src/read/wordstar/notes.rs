//! Footnotes, endnotes, annotations and comments.

use relic_common::blob::Fields;
use relic_common::code_page::CodePage;
use relic_common::limits;

use super::codes::SEQUENCE;
use super::reader::WordStarReader;
use super::symmetrical::Sequence;
use crate::model::AsideKind;

/// A note and its tag both open with a line count, a word, and a flag.
const FIXED: usize = 5;
const HAS_TAG: u16 = 0x8000;

impl WordStarReader<'_> {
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
        // A note starts in the ordinary font, even if its mark stands among symbols.
        let symbol_font = self.symbol_font.take();
        let alignment = self.alignment;
        self.depth += 1;
        self.read_lines(text, offset);
        self.depth -= 1;
        (self.font_code_page, self.symbol_font, self.alignment) = (code_page, symbol_font, alignment);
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
