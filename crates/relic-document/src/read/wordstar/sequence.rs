//! What each symmetrical sequence does.

use relic_common::blob::Fields;
use relic_common::code_page::CodePage;

use super::codes::kind;
use super::reader::WordStarReader;
use super::symmetrical::{Fault, Sequence, Tab, horizontal_units};
use super::token::Tokens;
use super::{fonts, numbering};
use crate::model::{Alignment, AsideKind, Colour, Field, TabAlignment, Twips};

/// The colours of the IBM PC, by number. Number 15 is white on black.
#[rustfmt::skip]
const COLOURS: [Colour; 15] = [
    Colour(0x00, 0x00, 0x00), Colour(0x00, 0x00, 0xAA), Colour(0x00, 0xAA, 0x00), Colour(0x00, 0xAA, 0xAA),
    Colour(0xAA, 0x00, 0x00), Colour(0xAA, 0x00, 0xAA), Colour(0xAA, 0x55, 0x00), Colour(0xAA, 0xAA, 0xAA),
    Colour(0x55, 0x55, 0x55), Colour(0x55, 0x55, 0xFF), Colour(0x55, 0xFF, 0x55), Colour(0x55, 0xFF, 0xFF),
    Colour(0xFF, 0x55, 0x55), Colour(0xFF, 0x55, 0xFF), Colour(0xFF, 0xFF, 0x55),
];

impl WordStarReader<'_> {
    pub(super) fn sequence(&mut self, sequence: Sequence) {
        self.overprint.finish(self.builder);
        let Sequence { data, offset, .. } = sequence;
        match sequence.fault {
            Some(Fault::Cut) => self.builder.warn(offset, "the text ends inside a sequence: it is cut short"),
            Some(Fault::Miscounted) => {
                self.builder.warn(offset, "a sequence is damaged: its two lengths differ")
            }
            None => {}
        }
        match sequence.kind {
            kind::FOOTNOTE..=kind::COMMENT => self.note(sequence),
            kind::INDEX_ITEM => self.aside(AsideKind::IndexEntry, "", data, offset + Sequence::OPENING),
            _ if sequence.is_cut() => {}
            // Only a damaged tab comes here. A sound one is read with the text that it aligns.
            kind::TAB => self.builder.char('\t'),
            kind::HEADER => self.header(data),
            kind::COLOUR => self.colour(data.byte(0)),
            kind::FONT => self.font(data, offset),
            kind::ALTERNATE_FONT => self.font(data.rest(1), offset),
            kind::PARAGRAPH_NUMBER => self.builder.text(&paragraph_number(data)),
            kind::GRAPHIC => self.builder.field(Field::Picture(CodePage::CP437.string(until_nul(data)))),
            kind::STYLE => self.paragraph_style(data.byte(0), offset),
            // Only the label that the author gave the printer's codes is text.
            kind::PRINT_CONTROL => {
                const LABEL_LEN: usize = 2;
                self.aside(
                    AsideKind::Command,
                    "",
                    data.part(LABEL_LEN + 1, data.byte(LABEL_LEN).into()),
                    offset,
                )
            }
            kind::TRUNCATION => {
                self.builder.warn(offset, "WordStar ran out of memory here, and cut a note short")
            }
            kind::END_OF_PAGE | kind::PAGE_OFFSET | kind::JAPANESE => {}
            other => {
                self.builder.warn(offset, format_args!("skipped a sequence of the unknown type {other:02X}"))
            }
        }
    }

    fn header(&mut self, data: &[u8]) {
        let metadata = &mut self.builder.metadata;
        if metadata.program.is_none() {
            metadata.program = Some(format!("WordStar {}.{}", data.byte(0) >> 4, data.byte(0) & 0x0F));
            metadata.properties.push(("printer", CodePage::CP437.string(until_nul(data.part(1, 9)))));
        }
    }

    pub(super) fn colour(&mut self, number: u8) {
        let style = self.builder.style_mut();
        style.colour = COLOURS.get(usize::from(number)).copied().filter(|&colour| colour != Colour::BLACK);
        style.reverse = usize::from(number) == COLOURS.len();
    }

    /// Applies a width, a height and a typestyle.
    pub(super) fn font(&mut self, data: &[u8], offset: usize) {
        let [width, height, typestyle] = [0, 2, 4].map(|at| data.le16(at));
        let typestyle = fonts::Typestyle(typestyle);
        let font = self.builder.font(&typestyle.name(), Some(typestyle.family()));
        self.font_code_page = typestyle.code_page();
        self.symbol_font = typestyle.symbol_font();
        if typestyle.has_unknown_characters() {
            let name = typestyle.name();
            let message =
                format_args!("the symbols of the font {name} are not known, and are shown as ordinary text");
            self.builder.warn_once(offset, message);
        }
        let style = self.builder.style_mut();
        style.font = Some(font);
        style.size = Some(Twips::new(height.into())).filter(|&size| size != Twips::ZERO);
        style.pitch = Some(horizontal_units(width))
            .filter(|&width| width != Twips::ZERO && !typestyle.is_proportional());
    }

    pub(super) fn tab(&mut self, tab: Tab, after: Tokens) {
        self.overprint.finish(self.builder);
        match tab.alignment() {
            TabAlignment::Centre if self.builder.at_paragraph_start() => {
                self.builder.align(Alignment::Centre)
            }
            TabAlignment::Right if self.builder.at_paragraph_start() => self.builder.align(Alignment::Right),
            _ => self.builder.tab_to(tab.stop(after.rest())),
        }
    }
}

fn until_nul(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default()
}

/// Fills in a format such as `1.1.1` or `I.Z.z` with the counters, as deep as the paragraph's level.
fn paragraph_number(data: &[u8]) -> String {
    const PLACES: &[u8] = b"19ZzIi";
    const DEEPEST: u8 = 8;
    // Offsets in the sequence's data.
    const LEVEL: usize = 2;
    const COUNTERS: usize = 3;
    const FORMAT: usize = 19;
    let level = usize::from(data.byte(LEVEL).clamp(1, DEEPEST));
    let mut format = until_nul(data.rest(FORMAT)).iter().copied().peekable();
    let mut text = String::new();
    for depth in 0..level {
        let before = text.len();
        while let Some(separator) = format.next_if(|byte| !PLACES.contains(byte)) {
            text.push(CodePage::CP437.glyph(separator));
        }
        let place = format.next();
        if place.is_none() && depth > 0 && text.len() == before {
            text.push('.');
        }
        let number = u32::from(data.le16(COUNTERS + 2 * depth)) + 1;
        text += &match place {
            Some(b'Z') => numbering::letters(number).to_uppercase(),
            Some(b'z') => numbering::letters(number),
            Some(b'I') => roman(number),
            Some(b'i') => roman(number).to_lowercase(),
            _ => number.to_string(),
        };
    }
    text.extend(format.next_if(|byte| b")]".contains(byte)).map(char::from));
    text
}

fn roman(mut number: u32) -> String {
    #[rustfmt::skip]
    const NUMERALS: [(u32, &str); 13] = [
        (1000, "M"), (900, "CM"), (500, "D"), (400, "CD"), (100, "C"), (90, "XC"), (50, "L"), (40, "XL"),
        (10, "X"), (9, "IX"), (5, "V"), (4, "IV"), (1, "I"),
    ];
    let mut text = String::new();
    for (value, numeral) in NUMERALS {
        text += &numeral.repeat((number / value) as usize);
        number %= value;
    }
    text
}
