//! Carrying out the symmetrical sequences of versions 5 to 7: fonts, tabs, paragraph styles and notes.

use relic_common::blob::Fields;
use relic_common::code_page::CodePage;
use relic_common::limits;

use super::codes::{SEQUENCE, kind};
use super::library::entry;
use super::reader::WordStarReader;
use super::symmetrical::{Fault, Sequence, Tab, horizontal_units};
use super::token::Tokens;
use super::{arguments, fonts, numbering};
use crate::model::{Alignment, AsideKind, Colour, Field, TabAlignment, TabStop, Twips};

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

    fn colour(&mut self, number: u8) {
        let style = self.builder.style_mut();
        style.colour = COLOURS.get(usize::from(number)).copied().filter(|&colour| colour != Colour::BLACK);
        style.reverse = usize::from(number) == COLOURS.len();
    }

    /// Applies a width, a height and a typestyle.
    fn font(&mut self, data: &[u8], offset: usize) {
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

/// Real files mark an inherited word with either of the two highest values.
const INHERITED: u16 = 0xFFFE;
const MOST_TABS: usize = 32;

/// The bits of a style's attributes.
mod attribute {
    pub const STRIKEOUT: u8 = 0;
    pub const DOUBLE_STRIKE: u8 = 1;
    pub const UNDERLINE: u8 = 3;
    pub const SUBSCRIPT: u8 = 4;
    pub const SUPERSCRIPT: u8 = 5;
    pub const BOLD: u8 = 6;
    pub const ITALIC: u8 = 7;
}

impl WordStarReader<'_> {
    /// Applies what the style sets. What it inherits stays as it is. Its left and paragraph margins
    /// are not needed, because each line opens with its own indent.
    fn paragraph_style(&mut self, slot: u8, offset: usize) {
        let Some((name, entry)) = self.library.style(slot) else {
            return self.builder.warn_once(offset, format_args!("paragraph style {slot} is not in the file"));
        };
        let word = |at| Some(entry.le16(at)).filter(|&word| word < INHERITED);
        let byte = |at| Some(entry.byte(at)).filter(|&byte| byte != u8::MAX);
        let name = name.trim_matches([' ', '\0']);
        self.builder.layout_mut().style_name = Some(self.builder.style_name(name));
        self.builder.layout_mut().heading = heading_level(name);
        if word(entry::FONT).is_some() {
            self.font(entry.rest(entry::FONT), offset);
        }
        if let Some(margin) = word(entry::RIGHT_MARGIN) {
            self.set_right_margin(horizontal_units(margin));
        }
        if word(entry::TABS).is_some() {
            let [plain, decimal] = entry.array(entry::TAB_COUNTS).map(usize::from);
            let stops = (0..(plain + decimal).min(MOST_TABS)).map(|index| {
                let alignment = if index < plain { TabAlignment::Left } else { TabAlignment::Decimal };
                TabStop::new(horizontal_units(entry.le16(entry::TABS + 2 * index)), alignment)
            });
            self.builder.layout_mut().ruler = self.builder.ruler(stops);
        }
        match entry.byte(entry::JUSTIFICATION) as i8 {
            0 => self.align(Alignment::Left),
            1 => self.align(Alignment::Justify),
            -2 => self.align(Alignment::Centre),
            -3 => self.align(Alignment::Right),
            _ => {}
        }
        if let Some(height) = word(entry::LINE_HEIGHT).map(|height| Twips::new(height.into())) {
            self.builder.layout_mut().line_height = Some(height).filter(|&height| height != Twips::LINE);
        }
        if let Some(spacing) = byte(entry::LINE_SPACING) {
            self.builder.layout_mut().line_spacing = arguments::line_spacing(spacing.into());
        }
        if let Some(colour) = byte(entry::COLOUR) {
            self.colour(colour);
        }
        self.attributes(entry.le16(entry::ATTRIBUTES_OFF), false);
        self.attributes(entry.le16(entry::ATTRIBUTES_ON), true);
    }

    fn attributes(&mut self, bits: u16, on: bool) {
        let style = self.builder.style_mut();
        for bit in (0..8).filter(|bit| bits >> bit & 1 == 1) {
            match bit {
                attribute::STRIKEOUT => style.strikeout = on,
                attribute::DOUBLE_STRIKE => style.double_strike = on,
                attribute::UNDERLINE => style.underline = on.then_some(self.underline),
                attribute::SUBSCRIPT => style.set_script(-1, on),
                attribute::SUPERSCRIPT => style.set_script(1, on),
                attribute::BOLD => style.bold = on,
                attribute::ITALIC => style.italic = on,
                _ => {}
            }
        }
    }
}

/// A style's name is the only sign that it makes a heading.
fn heading_level(name: &str) -> u8 {
    let name = name.to_lowercase();
    let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
    let number = name.bytes().find(|byte| (b'1'..=b'6').contains(byte)).map(|digit| digit - b'0');
    if has(&["header", "letterhead"]) {
        0
    } else if has(&["subhead", "sub-head", "sub head"]) {
        3
    } else if has(&["subtitle", "sub-title"]) {
        2
    } else if has(&["title", "chapter"]) {
        1
    } else if has(&["head"]) {
        number.unwrap_or(2)
    } else {
        0
    }
}

/// A note and its tag both open with a line count, a word, and a flag.
const FIXED: usize = 5;
const HAS_TAG: u16 = 0x8000;

impl WordStarReader<'_> {
    fn note(&mut self, note: Sequence) {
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
    fn aside(&mut self, kind: AsideKind, label: &str, text: &[u8], offset: usize) {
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
