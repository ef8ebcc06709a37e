//! WordStar files.

use super::{padded, put, words, wrap};

pub const BOLD: &str = "\x02";
pub const UNDERLINE: &str = "\x13";
pub const ITALIC: &str = "\x19";

/// A symmetrical sequence.
pub fn sequence(kind: u8, data: &[u8]) -> Vec<u8> {
    let count = words(&[data.len() as u16 + 4]);
    [b"\x1D", &count[..], &[kind], data, &count, b"\x1D"].concat()
}

/// A note of type 3 to 6 with no tag. `flag` has its number format, and any conversion.
pub fn note(kind: u8, flag: u8, text: &[u8]) -> Vec<u8> {
    sequence(kind, &[&[1, 0, 0, 0, flag], text, b"\r\n"].concat())
}

/// A note with the inner sequence that holds its stored number, or an annotation's label.
pub fn tagged_note(kind: u8, number: u16, label: &[u8], text: &[u8]) -> Vec<u8> {
    let tag = sequence(kind, &[&words(&[0, number])[..], &[0x30 | kind], label].concat());
    sequence(kind, &[&words(&[1, 0x8009])[..], &[0x30 | kind], &tag, text, b"\r\n"].concat())
}

/// A tab from one column to another. `style` is a space, a leader, or one of `#`, `!` and `]`.
pub fn tab(from: u16, to: u16, style: u8) -> Vec<u8> {
    sequence(9, &[&words(&[(to - from) * 180, to * 180])[..], &[style, (to - from) as u8]].concat())
}

pub fn font(points: u16, typestyle: u16) -> Vec<u8> {
    sequence(2, &words(&[180, points * 20, typestyle, 0, 0, 0]))
}

pub fn select_style(slot: u8) -> Vec<u8> {
    sequence(0x11, &[slot, 2, 0, 0, 0, 0, 0, 0])
}

pub fn extended(code: u8) -> Vec<u8> {
    vec![0x1B, code, 0x1C]
}

/// A paragraph as version 3 leaves it: justified with soft spaces, and with the last letter of each
/// word marked.
pub fn justified(text: &str) -> Vec<u8> {
    let lines = wrap(text, 65);
    let mut bytes = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        let is_last = index + 1 == lines.len();
        let mut padding = if is_last { 0 } else { 65 - line.trim_end().len().min(65) };
        let line = line.as_bytes();
        for (at, &byte) in line.iter().enumerate() {
            let ends_word = byte != b' ' && line.get(at + 1) == Some(&b' ');
            bytes.push(if ends_word { byte | 0x80 } else { byte });
            if ends_word && padding > 0 && at + 3 < line.len() {
                bytes.push(0xA0);
                padding -= 1;
            }
        }
        bytes.extend(if is_last { b"\r\n" } else { b"\x8D\n" });
    }
    bytes
}

/// Text as version 7 leaves it, wrapped and not ended.
pub fn ragged(text: &str) -> Vec<u8> {
    wrap(text, 65).iter().map(String::as_bytes).collect::<Vec<_>>().join(&b"\x8D\n"[..])
}

pub fn file(parts: &[&[u8]]) -> Vec<u8> {
    padded([&parts.concat()[..], b"\x1A"].concat(), 128, 0x1A)
}

/// A short document that says one word of the caller's.
pub fn saying(word: &str) -> Vec<u8> {
    file(&[&justified(&format!("The {word} report is here."))])
}

/// A paragraph style. What is left out is inherited.
#[derive(Default)]
pub struct Style {
    pub name: &'static str,
    /// The size in points, and the typestyle.
    pub font: Option<(u16, u16)>,
    /// 0 ragged, 1 justified, -2 centred, -3 right.
    pub justification: Option<i8>,
    pub attributes_on: u16,
    pub attributes_off: u16,
}

pub const BOLD_BIT: u16 = 0x40;
pub const ITALIC_BIT: u16 = 0x80;

/// A version 7 file: a header, the text, and a library with one style to each index block.
pub fn file_with_styles(parts: &[&[u8]], styles: &[Style]) -> Vec<u8> {
    let mut bytes = file(&[&sequence(0, &padded(b"\x70DRAFT".to_vec(), 121, 0)), &parts.concat()]);
    let start = bytes.len() as u32;
    put(&mut bytes, 16, &start.to_le_bytes());
    let mut library = [&b"\x1A\x55\x02\0\x01\x0E\0\x66\0"[..], &13u32.to_le_bytes()].concat();
    for (index, style) in styles.iter().enumerate() {
        let entry_at = library.len() as u32 + 5 + 33;
        let next = if index + 1 == styles.len() { 0 } else { entry_at + 102 };
        let mut entry = vec![0xFF; 102];
        if let Some((points, typestyle)) = style.font {
            put(&mut entry, 0, &words(&[180, points * 20, typestyle]));
        }
        entry[86] = style.justification.unwrap_or(-1) as u8;
        put(&mut entry, 91, &words(&[style.attributes_on, style.attributes_off]));
        let name = format!("{:24}\0\0\0\0\0", style.name);
        library.extend(
            [&[1], &next.to_le_bytes()[..], name.as_bytes(), &entry_at.to_le_bytes(), &entry].concat(),
        );
    }
    [bytes, library].concat()
}
