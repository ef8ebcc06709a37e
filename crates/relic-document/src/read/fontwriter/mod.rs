//! Sharp Font Writer. This reader rests on a description of the format, and on no real file.
//!
//! The text holds bare markers, and the formatting that they stand for lies in [`sections`] before
//! it. The nth marker of a kind is taken to mean the nth block of that kind.

mod blocks;
mod sections;

use std::slice::ChunksExact;

use relic_common::blob::Fields;
use relic_common::evidence::Confidence;

use self::sections::Sections;
pub(super) use self::sections::explains;
use super::input::{Input, Sample};
use super::transfer;
use crate::charset::fontwriter::{self, PAGES};
use crate::model::{AsideKind, Break, Builder, Field, Pages, Twips};
use crate::vectors::printable_start;

const TAB: u8 = 0x08;
const PAGE_BREAK: u8 = 0x0C;
const PARAGRAPH_FORMAT: u8 = 0x90;
const PARAGRAPH_FORMAT_END: u8 = 0x91;
const CHARACTER_FORMAT: u8 = 0x92;
const CHARACTER_FORMAT_END: u8 = 0x93;
const TAB_FORMAT: u8 = 0x94;
const MERGE_FIELD: u8 = 0x95;
const MERGE_FIELD_END: u8 = 0x96;
const FRAME: u8 = 0x99;
const HARD_SPACE: u8 = 0x9A;
const SOFT_HYPHEN: u8 = 0x9B;

/// A merge field that is not closed within this many bytes is taken to be damage.
const LONGEST_FIELD: usize = 128;

pub(super) fn bid(sample: &Sample) -> Option<Confidence> {
    let start = sample.start();
    let model = start.part(1, sections::MODEL_BYTES);
    let is_sharp = model.starts_with(b"SCFW") || memchr::memmem::find(model, b"FontWriter").is_some();
    // The machine's other files, such as address books, have another type here.
    (start.byte(0) == 0xFF && is_sharp && start.part(sections::FILE_TYPE, 2) == b"WP")
        .then_some(Confidence::Sure)
}

struct FontWriterReader<'a> {
    builder: &'a mut Builder,
    sections: &'a Sections<'a>,
    paragraphs: ChunksExact<'a, u8>,
    characters: ChunksExact<'a, u8>,
    tabs: ChunksExact<'a, u8>,
    /// A paragraph format has ended in mid-paragraph, and holds until the paragraph does.
    format_ends: bool,
}

pub(super) fn read(input: Input, builder: &mut Builder) {
    let bytes = &*transfer::mended_with_returns(input.bytes, explains, builder);
    let sections = Sections::find(bytes, builder);
    let mut reader = FontWriterReader {
        builder,
        paragraphs: sections.paragraphs.clone(),
        characters: sections.characters.clone(),
        tabs: sections.tabs.clone(),
        sections: &sections,
        format_ends: false,
    };
    let kinds = [AsideKind::Header(Pages::ALL), AsideKind::Footer(Pages::ALL)];
    for (kind, (offset, record)) in kinds.into_iter().zip(sections.running_texts()) {
        reader.builder.begin_aside(kind, "");
        let text = blocks::running_text(record, reader.builder);
        reader.text(text, offset + blocks::RUNNING_TEXT);
        reader.builder.end_aside();
    }
    blocks::paragraph(sections.default_paragraph(), reader.builder);
    blocks::tabs(sections.default_tabs(), reader.builder);
    blocks::character(sections.default_character(), reader.builder);
    reader.text(sections.text, sections.text_offset);
    let unused = reader.paragraphs.len() + reader.characters.len() + reader.tabs.len();
    if unused > 0 {
        let message = format_args!("{unused} formatting blocks have no marker: formatting may be misplaced");
        builder.warn(sections.text_offset, message);
    }
    if let Some(number) = sections.running_texts().find_map(|(_, record)| blocks::first_page_number(record)) {
        match number.try_into() {
            Ok(number) => builder.page.first_number = number,
            // The model has no pages before 0.
            Err(_) => builder.metadata.properties.push(("first page number", number.to_string())),
        }
    }
    crate::read::leftovers::keep_leftovers(bytes, sections.end, None, builder);
}

impl FontWriterReader<'_> {
    fn text(&mut self, text: &[u8], offset: usize) {
        let mut at = 0;
        while let Some(&byte) = text.get(at) {
            let rest = &text[at..];
            at += match byte {
                b' '..=b'~' => {
                    let plain = printable_start(rest);
                    self.builder.ascii(plain);
                    plain.len()
                }
                MERGE_FIELD => self.merge_field(rest, offset + at),
                _ if PAGES.contains(&byte) => {
                    let (characters, len) = pair(rest, offset + at, self.builder);
                    self.builder.text(characters);
                    len
                }
                b'\r' if rest.byte(1) == b'\n' => 1,
                _ => {
                    self.control(byte, offset + at);
                    1
                }
            };
        }
    }

    fn control(&mut self, code: u8, offset: usize) {
        let builder = &mut *self.builder;
        match code {
            // The description gives 08 and calls it ASCII, which would be 09.
            TAB | b'\t' => builder.tab(Twips::from_units(1, 2)),
            b'\r' | b'\n' => {
                builder.end_paragraph();
                if std::mem::take(&mut self.format_ends) {
                    blocks::paragraph(self.sections.default_paragraph(), builder);
                }
            }
            PAGE_BREAK if !builder.in_aside() => builder.page_break(),
            HARD_SPACE => builder.char('\u{A0}'),
            SOFT_HYPHEN => builder.soft_break(Break::SoftHyphen),
            PARAGRAPH_FORMAT | CHARACTER_FORMAT | TAB_FORMAT if !builder.in_aside() => {
                self.marker(code, offset)
            }
            PARAGRAPH_FORMAT_END if builder.at_paragraph_start() => {
                blocks::paragraph(self.sections.default_paragraph(), builder)
            }
            PARAGRAPH_FORMAT_END => self.format_ends = true,
            CHARACTER_FORMAT_END => blocks::character(self.sections.default_character(), builder),
            FRAME => {
                builder.warn_once(offset, "the document has frames: their text is kept, but not their cells");
                builder.part_words();
            }
            0 | MERGE_FIELD_END => {}
            ..0x80 => builder.warn_once(offset, format_args!("dropped the unknown code {code:02X}")),
            _ => {
                builder.warn_once(offset, format_args!("the code {code:02X} is not a known character"));
                builder.char(char::REPLACEMENT_CHARACTER);
            }
        }
    }

    /// Applies the next block of the marker's kind.
    fn marker(&mut self, code: u8, offset: usize) {
        let (block, apply): (_, fn(&[u8], &mut Builder)) = match code {
            PARAGRAPH_FORMAT => (self.paragraphs.next(), blocks::paragraph),
            CHARACTER_FORMAT => (self.characters.next(), blocks::character),
            _ => (self.tabs.next(), blocks::tabs),
        };
        self.format_ends &= code != PARAGRAPH_FORMAT;
        match block {
            Some(block) => apply(block, self.builder),
            None => {
                self.builder.warn_once(offset, format_args!("a marker {code:02X} has no formatting block"))
            }
        }
    }

    /// Reads the field that `text` starts with, and gives its length.
    fn merge_field(&mut self, text: &[u8], offset: usize) -> usize {
        let stops = |byte: &u8| matches!(*byte, MERGE_FIELD_END | MERGE_FIELD | b'\r' | PAGE_BREAK);
        let end = text.part(1, LONGEST_FIELD).iter().position(stops).map(|len| 1 + len);
        let Some(end) = end.filter(|&end| text[end] == MERGE_FIELD_END) else {
            self.builder.warn(offset, "a merge field is not closed");
            return 1;
        };
        let (mut name, mut at) = (String::new(), 1);
        while at < end {
            match text[at] {
                byte @ b' '..=b'~' => name.push(byte.into()),
                HARD_SPACE => name.push('\u{A0}'),
                SOFT_HYPHEN => {}
                byte @ PARAGRAPH_FORMAT..=TAB_FORMAT => self.control(byte, offset + at),
                byte if PAGES.contains(&byte) => {
                    let (characters, len) = pair(&text[at..], offset + at, self.builder);
                    name += characters;
                    at += len - 1;
                }
                // The field may be a code rather than a name.
                byte => name += &format!("#{byte}"),
            }
            at += 1;
        }
        self.builder.field(Field::Merge(name));
        end + 1
    }
}

/// Returns the two-byte character that `text` starts with, and its length. The length is 1 if the second
/// byte cannot belong to it.
fn pair(text: &[u8], offset: usize, builder: &mut Builder) -> (&'static str, usize) {
    let [page, cell] = text.array(0);
    let characters = fontwriter::pair(page, cell).unwrap_or_else(|| {
        builder.warn_once(offset, format_args!("the code {page:02X} {cell:02X} is not a known character"));
        "\u{FFFD}"
    });
    (characters, 1 + usize::from(fontwriter::CELLS.contains(&cell)))
}
