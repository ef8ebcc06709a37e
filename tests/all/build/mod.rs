//! Files in each format, made by readable code. The tests, fixtures and benchmarks all use these.

pub mod appleworks;
pub mod appleworks_tables;
pub mod archives;
pub mod cpm;
pub mod disks;
pub mod fat;
pub mod fontwriter;
pub mod iigs;
pub mod locoscript;
pub mod pascal;
pub mod prodos;
pub mod samples;
pub mod wordstar;
pub mod zip;

use relicfs::Format;

pub const FORMATS: [Format; 6] = [
    Format::WordStar,
    Format::LocoScript,
    Format::AppleWorks,
    Format::FontWriter,
    Format::InterScript,
    Format::Text,
];

/// Overwrites part of a file.
pub fn put(bytes: &mut [u8], at: usize, part: &[u8]) {
    bytes[at..at + part.len()].copy_from_slice(part);
}

pub fn words(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// Fills up to a multiple of `unit`.
pub fn padded(mut bytes: Vec<u8>, unit: usize, filler: u8) -> Vec<u8> {
    bytes.resize(bytes.len().next_multiple_of(unit), filler);
    bytes
}

/// Breaks text into lines of at most `width`, as a word processor does: each keeps its last space.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in text.split_inclusive(' ') {
        let last = lines.last_mut().unwrap();
        if last.len() + word.trim_end().len() > width && word != " " && !last.is_empty() {
            lines.push(word.into());
        } else {
            *last += word;
        }
    }
    lines
}

/// A name as CP/M and DOS store it: eight and three characters, padded with spaces.
pub fn eight_dot_three(name: &str) -> Vec<u8> {
    let (stem, extension) = name.split_once('.').unwrap_or((name, ""));
    format!("{stem:8}{extension:3}").into_bytes()
}
