//! LocoScript 1 files. The base layout is pica, from column 10 to 75, with a left tab at 20, a
//! right one at 50, a centre one at 35 and a decimal one at 65. Layout 1 is indented and justified.

use super::{padded, put, words, wrap};

pub const RETURN: &[u8] = b"\x88\x02";
pub const CENTRE: &[u8] = b"\x89\x06\0\0\0";
pub const RIGHT: &[u8] = b"\x89\x07\0\0\0";
pub const PAGE_NUMBER: &[u8] = b"\x82\x04===";
const STATE: &[u8] = b"\0\0\0\0\0\x0A\x98\xC8\x82\0";

/// ASCII as the editor stores it, with its own codes for spaces and hyphens, and wrapped.
pub fn text(text: &str) -> Vec<u8> {
    let encode = |character: char| match character {
        ' ' => vec![0x81],
        '-' => vec![0x82, 0x02],
        '£' => vec![0xA3],
        '½' => vec![0xA9],
        'é' => vec![0xE1],
        _ => vec![character as u8],
    };
    let lines: Vec<Vec<u8>> =
        wrap(text, 65).iter().map(|line| line.chars().flat_map(encode).collect()).collect();
    lines.join(&b"\x88\x01\x86\x80\0"[..])
}

/// Text in a style: 0 bold, 1 word underline, 2 underline, 3 reverse, 4 double, 5 italic.
pub fn styled(style: u8, words: &str) -> Vec<u8> {
    [&[0x83, style], &text(words)[..], &[0x84, style]].concat()
}

/// A tab after which the text starts in this column.
pub fn tab(column: u8) -> Vec<u8> {
    [&[0x89, 0x04, column], &words(&[u16::from(column) * 24])[..]].concat()
}

#[derive(Default)]
pub struct Document {
    pub identity: [&'static str; 3],
    /// FF, or 0 for odd and even pages, 1 for a different first page, 2 for a different last.
    pub scheme: Option<u8>,
    pub decimal_point: Option<u8>,
    /// The first header and footer, and then the second of each.
    pub running: [Vec<u8>; 4],
    /// Each is a page.
    pub chunks: Vec<Vec<u8>>,
}

impl Document {
    pub fn of(chunks: &[&[u8]]) -> Self {
        Document { chunks: chunks.iter().map(|chunk| chunk.to_vec()).collect(), ..Document::default() }
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut file = vec![0; 256];
        put(&mut file, 0, b"JOY\x01\x01");
        put(&mut file, 5, self.identity.map(|line| format!("{line:30}")).concat().as_bytes());
        put(&mut file, 0x5F, &[2, 4, self.decimal_point.unwrap_or(b'.'), 0x7F, 0xFF]);
        put(&mut file, 0x69, &[140, 2]);
        put(&mut file, 0x6B, &words(&[1, self.chunks.len() as u16]));
        put(&mut file, 0x6F, &[self.scheme.unwrap_or(0xFF), 18, 14, 0x81]);
        put(&mut file, 0x77, &[14, 132, 0x81]);
        put(&mut file, 128, &[0x18, 0x48, 2, 0x00, 10, 75, 1, 1, 1, 1, 20, 50, 35, 65]);
        put(&mut file, 142, &[0x18, 0x48, 2, 0x80, 15, 70]);
        for (pointer, text) in [0x73, 0x7A, 0x75, 0x7C].into_iter().zip(&self.running) {
            let offset = file.len() as u16 - 256;
            put(&mut file, pointer, &words(&[offset]));
            file.extend([STATE, b"\x88\x08", text, b"\x80"].concat());
        }
        file = padded(file, 128, 0);
        file[0x7E] = (file.len() / 128) as u8;
        file[0x7F] = file[..0x7F].iter().fold(0, |sum, byte| byte.wrapping_add(sum));
        for text in &self.chunks {
            let mut chunk = padded([b"\0\0\x81", STATE, b"\x88\x08", text, b"\x80\0\0"].concat(), 128, 0);
            let (len, records) = (chunk.len(), words(&[chunk.len() as u16 / 128]));
            put(&mut chunk, 0, &records);
            put(&mut chunk, len - 2, &records);
            file.extend(chunk);
        }
        file
    }
}
