//! Font Writer files, as the description of the format has them.

use super::{padded, put, words};

pub const BOLD: u16 = 0x1000;
pub const ITALIC: u16 = 0x0400;
pub const SWISS: u16 = 3;
pub const DUTCH: u16 = 4;

#[derive(Default)]
pub struct Document {
    pub header: &'static str,
    pub footer: &'static str,
    text: Vec<u8>,
    paragraphs: Vec<u8>,
    characters: Vec<u8>,
    tabs: Vec<u8>,
    frames: Vec<u8>,
}

impl Document {
    pub fn text(mut self, text: impl AsRef<[u8]>) -> Self {
        self.text.extend(text.as_ref());
        self
    }

    pub fn styled(mut self, points: u16, face: u16, flags: u16, text: &str) -> Self {
        self.characters.extend(words(&[points * 10, face, flags]));
        self.text([0x92]).text(text).text([0x93])
    }

    /// Opens a paragraph format: spacing, alignment and shading, and the three indents. 91 ends it.
    pub fn format(mut self, block: [u16; 5]) -> Self {
        self.paragraphs.extend(words(&[&block[..], &[0, 25, 0]].concat()));
        self.text([0x90])
    }

    /// Each stop is its kind, and its position in tenths of a millimetre.
    pub fn tabs(mut self, stops: &[(u16, u16)]) -> Self {
        let stops: Vec<u16> = stops.iter().map(|(kind, position)| kind << 14 | position).collect();
        self.tabs.extend(padded(words(&[&[stops.len() as u16], &stops[..]].concat()), 50, 0));
        self.text([0x94])
    }

    pub fn frame(mut self, rows: u16, columns: u16) -> Self {
        self.frames.extend(padded(words(&[rows, columns, 0, 2520, 0, 0, 0, 0, 0, 2520, 5040]), 64, 0));
        self.text([0x99])
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut file = vec![0; 0x21E];
        put(&mut file, 0, b"\xFFSCFWS-187FW-750 SHARP FontWriter7");
        put(&mut file, 0x2A, b"UK\0WP\0Ver.1.10Ver.1.10Ver.1.10");
        put(&mut file, 0x198, &words(&[1, 0]));
        put(&mut file, 0x1DA, &words(&[120, DUTCH, 0]));
        put(&mut file, 0x200, &words(&[0x0100, 0x5163, 0x731A, 2520, 2520, 2520, 2520]));
        for (field, blocks, size) in
            [(0x10E, &self.paragraphs, 16), (0x112, &self.tabs, 50), (0x116, &self.characters, 6)]
        {
            put(&mut file, field, &words(&[blocks.len() as u16 + 2, blocks.len() as u16 / size]));
            file.extend([b"\x83\x83", &blocks[..]].concat());
        }
        file.extend([0; 24]);
        for text in [self.header, self.footer] {
            let format = padded(words(&[0, 0x762, 0x0100, 0x0101, 100, DUTCH]), 26, 0);
            file.extend(padded([&format, text.as_bytes()].concat(), 154, 0));
        }
        let (text_at, text_len) = (file.len() as u16 + 4, (self.text.len() + 4) as u16);
        file.extend([&b"\x83\x83"[..], &words(&[text_len]), &self.text, &self.frames].concat());
        let (len, frames) = (file.len() as u16, self.frames.len() as u16);
        put(&mut file, 0x48, &words(&[text_at]));
        put(&mut file, 0x100, &words(&[len]));
        put(&mut file, 0x11A, &words(&[0x134, 2, text_len, frames, frames / 64]));
        file
    }
}
