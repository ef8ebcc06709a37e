//! One paragraph: seven bytes that give its first style, text with codes in it, and a return.

use relic_common::blob::Fields;

use crate::model::{Builder, Field, Twips};
use crate::read::iigs::toolbox::{self, Characters, Palette};

const HEAD_BYTES: usize = 7;
const HEAD_COLOUR: usize = 4;
const FONT: u8 = 0x01;
const EMPHASIS: u8 = 0x02;
const SIZE: u8 = 0x03;
const COLOUR: u8 = 0x04;
const PAGE_NUMBER: u8 = 0x05;
const DATE: u8 = 0x06;
const TIME: u8 = 0x07;
const TAB: u8 = 0x09;
const RETURN: u8 = 0x0D;
/// AppleWorks adds these to the system's bits of emphasis.
const SUPERSCRIPT: u8 = 0x40;
const SUBSCRIPT: u8 = 0x80;

#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub offset: usize,
    pub bytes: &'a [u8],
}

impl<'a> Text<'a> {
    /// Finds the paragraph at `offset`. It ends at its return, or else at the end of `bytes`.
    pub fn at(bytes: &'a [u8], offset: usize) -> Self {
        let rest = Text { offset, bytes: bytes.rest(offset) };
        let end = rest.codes().find(|&(_, code)| code == RETURN).map_or(usize::MAX, |(at, _)| at + 1);
        Text { offset, bytes: rest.bytes.part(0, end) }
    }

    /// Whether it has any character to show.
    pub fn has_words(self) -> bool {
        self.codes().any(|(_, code)| code > b' ')
    }

    /// Whether the paragraph opens with its first style. There are only sixteen colours, so a letter in the
    /// place of one shows that a stray return came before.
    fn has_head(self) -> bool {
        self.bytes.byte(HEAD_COLOUR) < b' '
    }

    /// Each character and code, with its place. The arguments of codes are passed over.
    fn codes(self) -> impl Iterator<Item = (usize, u8)> {
        let mut next = if self.has_head() { HEAD_BYTES } else { 0 };
        std::iter::from_fn(move || {
            let (at, code) = (next, *self.bytes.get(next)?);
            next += match code {
                FONT => 3,
                EMPHASIS | SIZE | COLOUR => 2,
                _ => 1,
            };
            Some((at, code))
        })
    }
}

#[derive(Clone, Copy)]
pub struct Printer {
    pub characters: Characters,
    pub palette: Palette,
}

impl Printer {
    pub fn print(self, text: Text, builder: &mut Builder) {
        if text.has_head() {
            for (code, at) in [(FONT, 0), (EMPHASIS, 2), (SIZE, 3), (COLOUR, HEAD_COLOUR)] {
                self.restyle(code, text.bytes.rest(at), builder);
            }
        } else {
            builder.warn(text.offset, "the start of a paragraph is damaged");
        }
        for (at, code) in text.codes() {
            match code {
                FONT..=COLOUR => self.restyle(code, text.bytes.rest(at + 1), builder),
                PAGE_NUMBER => builder.field(Field::Page),
                DATE => builder.field(Field::Date),
                TIME => builder.field(Field::Time),
                TAB => builder.tab(Twips::from_units(1, 2)),
                RETURN => {}
                _ => self.characters.print(code, text.offset + at, builder),
            }
        }
        builder.end_paragraph();
    }

    fn restyle(self, code: u8, argument: &[u8], builder: &mut Builder) {
        let byte = argument.byte(0);
        match code {
            FONT => toolbox::set_family(argument.le16(0), builder),
            EMPHASIS => {
                toolbox::set_emphasis(byte, builder);
                builder.style_mut().script =
                    i8::from(byte & SUPERSCRIPT != 0) - i8::from(byte & SUBSCRIPT != 0);
            }
            SIZE => toolbox::set_size(byte, builder),
            _ => builder.style_mut().colour = self.palette.ink(byte),
        }
    }
}
