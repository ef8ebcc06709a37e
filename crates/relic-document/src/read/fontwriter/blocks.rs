//! The blocks that describe paragraphs, characters, tabs, frames and the page.

use relic_common::blob::Fields;

use crate::model::{
    Alignment, Builder, Colour, FontFamily, Page, Style, TabAlignment, TabStop, Twips, Underline,
};

pub const PARAGRAPH_BYTES: usize = 16;
pub const CHARACTER_BYTES: usize = 6;
pub const TABS_BYTES: usize = 50;
pub const FRAME_BYTES: usize = 64;
/// Where the text is inferred to start in a header's record.
pub const RUNNING_TEXT: usize = 26;

/// Where a header's record has the offset of the page numbers, as a signed byte with 01 after it.
const NUMBER_OFFSET: usize = 6;
const RUNNING_ALIGNMENT: usize = 5;
const RUNNING_CHARACTER: usize = 8;
/// These are offsets in a paragraph's block. The free spacing counts in tenths of a line.
const ALIGNMENT: usize = 2;
const SHADING: usize = 3;
const INDENTS: [usize; 3] = [4, 6, 8];
const FREE_SPACING: usize = 12;
/// Where a frame's block has the positions of its vertical rules.
const RULES: usize = 16;
/// Solid lines have no leading, which is commonly a fifth of the type's size. So their spacing is this
/// percentage of a line.
const SOLID: u16 = 83;

/// The bits of a character block's flags, and that of its typeface.
const UNDERLINE: u16 = 0x00F0;
const OUTLINE: u16 = 0x0100;
const ITALIC: u16 = 0x0400;
const BOLD: u16 = 0x1000;
const SUPERSCRIPT: u16 = 0x4000;
const SUBSCRIPT: u16 = 0x8000;
const CONDENSED: u16 = 0x1000;

/// Lengths are nominally hundredths of a millimetre, but the machine's inch is 2520 of them.
fn length(units: impl Into<f64>) -> Twips {
    Twips::from_units(units, 2520)
}

fn alignment(code: u8) -> Alignment {
    match code {
        1 => Alignment::Centre,
        2 => Alignment::Right,
        3 => Alignment::Justify,
        _ => Alignment::Left,
    }
}

pub fn page(block: &[u8], builder: &mut Builder) {
    let [width, height, top, bottom, left, right] = [2, 4, 6, 8, 10, 12].map(|at| length(block.le16(at)));
    if width > Twips::ZERO {
        builder.page = Page { width, height, left, right, top, bottom, ..Page::default() };
    }
}

pub fn paragraph(block: &[u8], builder: &mut Builder) {
    let layout = builder.layout_mut();
    layout.line_spacing = match block.le16(0) {
        0 => SOLID,
        2 => 150,
        3 => 200,
        4 => 300,
        5 => block.le16(FREE_SPACING).saturating_mul(10),
        _ => 100,
    };
    layout.alignment = alignment(block.byte(ALIGNMENT));
    // The patterns are three densities of dots, diagonal lines and a trellis. Each is shown as a grey.
    let grey = match block.byte(SHADING) {
        2 => Some(0xEE),
        5 => Some(0xDD),
        1 | 3 | 4 => Some(0xCC),
        _ => None,
    };
    layout.background = grey.map(|grey| Colour(grey, grey, grey));
    [layout.left, layout.right, layout.first_line] = INDENTS.map(|at| length(block.le16(at) as i16));
}

pub fn character(block: &[u8], builder: &mut Builder) {
    let [tenths_of_points, face, flags] = [0, 2, 4].map(|at| block.le16(at));
    let named = match face & 0xFF {
        3 => Some(("Swiss", FontFamily::SansSerif)),
        4 => Some(("Dutch", FontFamily::Serif)),
        5 => Some(("Futura", FontFamily::SansSerif)),
        6 => Some(("Courier", FontFamily::Monospace)),
        7 => Some(("Script", FontFamily::Script)),
        _ => None,
    };
    let condensed = if face & CONDENSED == 0 { "" } else { " Condensed" };
    *builder.style_mut() = Style {
        font: named.map(|(name, family)| builder.font(&format!("{name}{condensed}"), Some(family))),
        size: Some(Twips::from_units(tenths_of_points, 720)).filter(|&size| size > Twips::ZERO),
        underline: match flags & UNDERLINE {
            0x00 => None,
            0x10 => Some(Underline::Thick),
            0x30 => Some(Underline::Dotted),
            0x50 => Some(Underline::Dashed),
            0x80 => Some(Underline::Double),
            _ => Some(Underline::Single),
        },
        outline: flags & OUTLINE != 0,
        italic: flags & ITALIC != 0,
        bold: flags & BOLD != 0,
        script: i8::from(flags & SUPERSCRIPT != 0) - i8::from(flags & SUBSCRIPT != 0),
        ..Style::default()
    };
}

pub fn tabs(block: &[u8], builder: &mut Builder) {
    // After their count, each has two bits for its kind, and its position in tenths of a millimetre.
    let kinds = [TabAlignment::Left, TabAlignment::Centre, TabAlignment::Right, TabAlignment::Decimal];
    let words = block.rest(2).chunks_exact(2).take(block.le16(0).into()).map(|word| word.le16(0));
    let stops =
        words.map(|word| TabStop::new(Twips::from_units(word & 0x3FFF, 252), kinds[usize::from(word >> 14)]));
    builder.layout_mut().ruler = builder.ruler(stops);
}

/// Applies the formatting of a header or footer, and gives its text.
pub fn running_text<'a>(record: &'a [u8], builder: &mut Builder) -> &'a [u8] {
    builder.align(alignment(record.byte(RUNNING_ALIGNMENT)));
    character(record.part(RUNNING_CHARACTER, CHARACTER_BYTES), builder);
    record.rest(RUNNING_TEXT).split(|&byte| byte == 0).next().unwrap_or_default()
}

/// The number of the first page, if a header or footer sets another than 1. It may be negative.
pub fn first_page_number(record: &[u8]) -> Option<i8> {
    let [number, mark] = record.array(NUMBER_OFFSET);
    (mark == 1 && number != 1).then_some(number as i8)
}

/// Whether `bytes` open with the counts of rows and columns that a frame can have. No text does.
pub fn opens_frame(bytes: &[u8]) -> bool {
    const MOST_ROWS: u8 = 99;
    const MOST_COLUMNS: u8 = 24;
    matches!(bytes, [1..=MOST_ROWS, 0, 1..=MOST_COLUMNS, 0, ..])
}

/// Describes a frame's geometry in words.
pub fn frame(block: &[u8]) -> String {
    let (rows, columns) = (block.le16(0), block.le16(2));
    let rules = block.rest(RULES).chunks_exact(2).take(usize::from(columns) + 1);
    let rules: Vec<String> = rules.map(|word| length(word.le16(0)).get().to_string()).collect();
    format!("{rows} rows, {columns} columns, vertical rules at {} twips", rules.join(" "))
}
