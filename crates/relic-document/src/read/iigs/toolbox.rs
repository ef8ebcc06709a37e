//! What the system of the Apple IIgs gives every program: characters, fonts and colours.

use relic_common::blob::Fields;
use relic_common::code_page::CodePage;
use relic_common::code_tables::MOUSE_TEXT;

use crate::charset::Charset;
use crate::model::FontFamily::{self, Display, Monospace, SansSerif, Script, Serif};
use crate::model::{Builder, Colour, Twips, Underline};

/// The system font shows four control codes, from this one on, as signs.
const FIRST_SIGN: u8 = 0x11;
/// The signs are the open apple, a tick, a diamond and the solid apple. These are their codes in MouseText.
const SIGNS: [u8; 4] = [0xC1, 0xC4, 0xDB, 0xC0];

const FAMILIES: &[(u16, &str, FontFamily)] = &[
    (0, "Shaston", SansSerif),
    (2, "New York", Serif),
    (3, "Geneva", SansSerif),
    (4, "Monaco", Monospace),
    (5, "Venice", Script),
    (6, "London", Display),
    (7, "Athens", Display),
    (8, "San Francisco", Display),
    (9, "Toronto", Serif),
    (11, "Cairo", Display),
    (12, "Los Angeles", Script),
    (13, "Zapf Dingbats", Display),
    (14, "Bookman", Serif),
    (15, "Helvetica Narrow", SansSerif),
    (16, "Palatino", Serif),
    (18, "Zapf Chancery", Script),
    (20, "Times", Serif),
    (21, "Helvetica", SansSerif),
    (22, "Courier", Monospace),
    (23, "Symbol", Serif),
    (24, "Taliesin", Display),
    (33, "Avant Garde", SansSerif),
    (34, "New Century Schoolbook", Serif),
    (0xFFFD, "Chicago", SansSerif),
    (0xFFFE, "Shaston", SansSerif),
];

const BOLD: u8 = 0x01;
const ITALIC: u8 = 0x02;
const UNDERLINE: u8 = 0x04;
const OUTLINE: u8 = 0x08;
const SHADOW: u8 = 0x10;

/// The character set of a document. It is Mac Roman, unless the user has named another code page.
#[derive(Clone, Copy)]
pub struct Characters(CodePage);

impl Characters {
    pub fn new(charset: Charset, builder: &mut Builder) -> Self {
        let code_page = charset.code_page().unwrap_or(CodePage::MAC_ROMAN);
        builder.metadata.charset = code_page.name;
        Characters(code_page)
    }

    /// Returns the character for a byte, or `None` for a control code that has no sign.
    pub fn get(self, byte: u8) -> Option<char> {
        match byte {
            ..b' ' | 0x7F => {
                SIGNS.get(usize::from(byte.checked_sub(FIRST_SIGN)?)).map(|&sign| MOUSE_TEXT.get(sign))
            }
            _ => Some(self.0.char(byte)),
        }
    }

    pub fn print(self, byte: u8, offset: usize, builder: &mut Builder) {
        match self.get(byte) {
            Some(character) => builder.char(character),
            None => builder.warn_once(offset, format_args!("dropped the control code {byte:02X}")),
        }
    }
}

/// Sets the font from its number, which is all that a file has. The fonts of other makers are named by that
/// number.
pub fn set_family(number: u16, builder: &mut Builder) {
    let font = match FAMILIES.iter().find(|(known, ..)| *known == number) {
        Some(&(_, name, family)) => builder.font(name, Some(family)),
        None => builder.font(&format!("Font {number}"), None),
    };
    builder.style_mut().font = Some(font);
}

pub fn set_emphasis(bits: u8, builder: &mut Builder) {
    let style = builder.style_mut();
    [style.bold, style.italic, style.outline, style.shadow] =
        [BOLD, ITALIC, OUTLINE, SHADOW].map(|bit| bits & bit != 0);
    style.underline = (bits & UNDERLINE != 0).then_some(Underline::Single);
}

/// A size of zero is the font's own.
pub fn set_size(points: u8, builder: &mut Builder) {
    builder.style_mut().size = (points > 0).then(|| Twips::POINT.times(points));
}

/// The screen has four colours for its even pixels and four for its odd ones, each as `0x0RGB`.
/// A pair of pixels blends to one of sixteen.
#[derive(Clone, Copy)]
pub struct Palette([u16; 8]);

impl Palette {
    pub const STANDARD: Palette = Palette([0x000, 0xF00, 0x0F0, 0xFFF, 0x000, 0x00F, 0xFF0, 0xFFF]);

    pub fn new(table: &[u8]) -> Self {
        Palette(std::array::from_fn(|index| table.le16(2 * index)))
    }

    /// The colour of the pair of pixels in the low four bits.
    pub fn colour(self, pixels: u8) -> Colour {
        let pair = [self.0[usize::from(pixels >> 2 & 3)], self.0[usize::from(4 + (pixels & 3))]];
        let blend =
            |shift: u16| (pair.iter().map(|colour| (colour >> shift & 0xF) * 0x11).sum::<u16>() / 2) as u8;
        Colour(blend(8), blend(4), blend(0))
    }

    /// Returns the colour of text, or `None` for ordinary black.
    pub fn ink(self, pixels: u8) -> Option<Colour> {
        Some(self.colour(pixels)).filter(|&colour| colour != Colour::BLACK)
    }
}
