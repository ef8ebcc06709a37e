//! Code pages, which give a meaning to the bytes above 127.

use crate::code_tables;

/// A character set that is ASCII up to 127, and has a table for the bytes above that.
#[derive(Clone, Copy)]
pub struct CodePage {
    pub name: &'static str,
    pub decode: fn(u8) -> char,
}

impl CodePage {
    pub const CP437: CodePage = CodePage { name: "cp437", decode: |byte| code_tables::CP437.get(byte) };
    pub const CP850: CodePage = CodePage { name: "cp850", decode: |byte| code_tables::CP850.get(byte) };
    pub const MAC_ROMAN: CodePage =
        CodePage { name: "mac-roman", decode: |byte| code_tables::MAC_ROMAN.get(byte) };
    pub const CP1252: CodePage = CodePage { name: "cp1252", decode: |byte| code_tables::CP1252.get(byte) };

    pub fn char(self, byte: u8) -> char {
        if byte.is_ascii() { byte.into() } else { (self.decode)(byte) }
    }

    pub fn string(self, bytes: &[u8]) -> String {
        bytes.iter().map(|&byte| self.char(byte)).collect()
    }

    /// The character that a PC shows for the byte, which for a control code is a small picture.
    pub fn glyph(self, byte: u8) -> char {
        match byte {
            ..0x20 => code_tables::PC_PICTURES.get(byte),
            0x7F => '⌂',
            _ => self.char(byte),
        }
    }
}

/// Whether a character is a letter of a European language that ASCII lacks.
pub fn is_latin_letter(character: char) -> bool {
    matches!(character, 'À'..='ſ') && character.is_alphabetic()
}

/// The character that AppleWorks shows for a byte. Above 127 they are MouseText, or ASCII in inverse.
pub fn appleworks_char(byte: u8) -> Option<char> {
    match byte {
        b' '..=b'~' => Some(byte.into()),
        0x80..=0x9F => Some((byte - 0x40).into()),
        0xA0..=0xBF | 0xE0..=0xFE => Some((byte - 0x80).into()),
        0xC0..=0xDF => Some(code_tables::MOUSE_TEXT.get(byte)),
        _ => None,
    }
}
