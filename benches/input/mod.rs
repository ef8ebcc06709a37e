//! Generated documents: prose with some emphasis, and a table now and then.

// Each benchmark uses some of this.
#![allow(dead_code, unused_imports)]

#[path = "../../tests/all/build/mod.rs"]
mod build;

use std::fs;
use std::path::Path;

pub use build::FORMATS;
use build::{appleworks, fontwriter, locoscript, wordstar};
use relicfs::{Format, View};

const WORDS: &str = "the of and a to in light keeper was that boat weather with for tower morning it lamp on \
    stores afterwards we north had granite remembered at sea from engineers by winter landing nobody";

/// The same `seed` gives the same words.
fn sentences(seed: usize, count: usize) -> String {
    let words: Vec<&str> = WORDS.split(' ').collect();
    let mut state = seed as u64;
    let pick = |index: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        [words[(state >> 33) as usize % words.len()], if index % 13 == 12 { ". " } else { " " }]
    };
    (0..count).flat_map(pick).collect()
}

/// Fills a folder with documents of 8 kB from the three commonest word processors.
pub fn shelf(top: &Path, count: usize, in_folder: usize) {
    const BYTES: usize = 8000;
    const DISTINCT: usize = 60;
    let formats = [Format::WordStar, Format::LocoScript, Format::AppleWorks].into_iter().cycle();
    let documents: Vec<_> =
        formats.zip(0..DISTINCT).map(|(format, seed)| document(format, BYTES, seed)).collect();
    for (number, document) in (0..count).zip(documents.iter().cycle()) {
        let folder = top.join((number / in_folder).to_string());
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join(format!("{number}.DOC")), document).unwrap();
    }
    rustix::fs::sync();
}

/// A document of about `len` bytes. A Font Writer file cannot be longer than 64 KiB.
pub fn document(format: Format, len: usize, seed: usize) -> Vec<u8> {
    let len = if format == Format::FontWriter { len.min(55_000) } else { len };
    // A paragraph's start, a few words to emphasise, its end, and the cell of a row to follow it.
    let paragraphs = (seed..seed + len.div_ceil(500)).map(|seed| {
        [
            sentences(seed, 20 + seed % 50),
            sentences(seed + 1, 2),
            sentences(seed + 2, 45),
            if seed % 8 == 0 { sentences(seed, 2) } else { String::new() },
        ]
    });
    match format {
        Format::WordStar => {
            let paragraph = |[start, bold, end, cell]: [String; 4]| {
                let row = if cell.is_empty() { cell } else { format!("{cell:24}12.50\r\n").repeat(4) };
                [wordstar::justified(&format!("{start}\x02{bold}\x02{end}")), row.into(), b"\r\n".into()]
                    .concat()
            };
            wordstar::file(&[&paragraphs.flat_map(paragraph).collect::<Vec<_>>()])
        }
        Format::LocoScript => {
            use locoscript::{RETURN, styled, tab, text};
            let paragraph = |[start, bold, end, cell]: [String; 4]| {
                let row = [text(&cell), tab(63), text("12.50"), RETURN.into()]
                    .concat()
                    .repeat(if cell.is_empty() { 0 } else { 4 });
                [text(&start), styled(0, &bold), text(&end), RETURN.into(), row, RETURN.into()].concat()
            };
            let chunks = paragraphs.map(paragraph).collect::<Vec<_>>().chunks(4).map(<[_]>::concat).collect();
            locoscript::Document { chunks, ..Default::default() }.bytes()
        }
        Format::AppleWorks => {
            let paragraph = |[start, bold, end, cell]: [String; 4]| {
                let row =
                    appleworks::row(&[(0, &cell), (30, "12.50")]).repeat(if cell.is_empty() { 0 } else { 4 });
                [appleworks::paragraph(&format!("{start}\x01{bold}\x02{end}")), row, appleworks::BLANK.into()]
                    .concat()
            };
            appleworks::file(30, &[&paragraphs.flat_map(paragraph).collect::<Vec<_>>()])
        }
        Format::FontWriter => {
            let add = |document: fontwriter::Document, [start, bold, end, _]: [String; 4]| {
                document
                    .text(start)
                    .styled(12, fontwriter::DUTCH, fontwriter::BOLD, &bold)
                    .text(end)
                    .text(b"\xE3\xB4\r\r")
            };
            paragraphs.fold(Default::default(), add).bytes()
        }
        _ => {
            let source =
                relicfs::read(&document(Format::WordStar, len, seed), "", &Default::default()).unwrap();
            let (mut options, mut bytes) = (relicfs::WriteOptions::default(), Vec::new());
            let is_text = format == Format::Text;
            options.lines = if is_text { relicfs::Lines::Original } else { relicfs::Lines::Paragraphs };
            relicfs::write(
                &source,
                if is_text { View::Text } else { View::InterScript },
                &options,
                &mut bytes,
            )
            .unwrap();
            bytes.iter().map(|&byte| if is_text && byte == b'\n' { b'\r' } else { byte }).collect()
        }
    }
}
