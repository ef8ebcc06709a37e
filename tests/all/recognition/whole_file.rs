//! Recognition is sure only of a file that its format explains from end to end.

use super::{outcome, padded};
use crate::build::cpm::Layout;
use crate::build::{samples, wordstar};
use crate::support::{Read, Scratch};

/// Something like a program, with no runs and no structure.
fn noise(len: usize) -> Vec<u8> {
    (0..len).map(|n| (n * n / 3 + n * 89) as u8).collect()
}

fn essay(sentences: usize) -> Vec<u8> {
    wordstar::file(&[&wordstar::justified(&"The tide was out when we came to the ford. ".repeat(sentences))])
}

#[test]
fn no_document_is_sure_with_much_left_over() {
    let documents = samples::all().into_iter().filter(|(name, _)| !name.ends_with(".dsk"));
    let apple = samples::apple_documents().into_iter().map(|(_, name, bytes)| (name, bytes));
    for (path, bytes) in documents.chain(apple) {
        let name = path.rsplit('/').next().unwrap();
        assert!(outcome(name, &bytes).contains(" sure "), "{name}");
        let found = outcome(name, &[bytes, noise(100_000)].concat());
        assert!(!found.contains("sure") && !found.contains("replaced"), "{name} is {found}");
    }
}

#[test]
fn binary_data_that_is_left_out_is_warned_of() {
    let bytes = [essay(10), noise(5000)].concat();
    assert_eq!(outcome("FILE", &bytes), "wordstar likely listed");
    Read::detected(&bytes).assert_warns("binary data after the end");
}

#[test]
fn a_little_slack_leaves_a_document_sure() {
    for slack in [noise(300), b"an older draft of it\r\n".repeat(50), vec![0; 8000]] {
        assert_eq!(outcome("FILE", &[essay(30), slack].concat()), "wordstar sure replaced");
    }
}

#[test]
fn a_lost_sector_keeps_the_source_listed() {
    for filler in [0, 0xE5, 0x1A] {
        let mut bytes = essay(2000);
        bytes[70_016..70_144].fill(filler);
        assert_eq!(outcome("FILE", &bytes), "wordstar likely listed", "{filler:02X}");
    }
}

#[test]
fn a_long_file_is_probed_to_its_end() {
    let long = essay(8000);
    assert_eq!(outcome("FILE", &long), "wordstar sure replaced");
    for parts in [[essay(200), long.clone(), noise(9000)], [essay(200), noise(90_000), long]] {
        assert_eq!(outcome("FILE", &parts.concat()), "wordstar likely listed");
    }
}

#[test]
fn no_disk_is_replaced_by_a_document() {
    let (scratch, long, short) = (Scratch::new(), essay(900), essay(40));
    let mut names = Vec::new();
    for geometry in [[40, 10, 256], [35, 17, 256], [77, 26, 128], [40, 5, 1024]] {
        for (reserved_tracks, skew) in [(0, 1), (1, 3), (3, 4), (5, 7)] {
            let layout = Layout { skew, ..Layout::new(geometry, reserved_tracks, 1024, 2) };
            names.push(format!("DISK{}", names.len()));
            let disk = layout.raw(&[(0, "LONG.WS", &long), (0, "SHORT.WS", &short)]);
            scratch.write(format!("source/{}", names.last().unwrap()), disk);
        }
    }
    scratch.run("relicfs export source copy --views txt").succeeds();
    for name in names {
        let is_replaced = !scratch.path("copy").join(&name).exists();
        assert!(!(is_replaced && scratch.path("copy").join(format!("{name}.txt")).exists()), "{name}");
    }
}

#[test]
fn a_table_of_the_pcs_characters_is_no_wordstar() {
    let row = |code: u8| [format!("\x20{code} ").as_bytes(), &[0xB3, b' ', code], b" \xB3 \r\n"].concat();
    let rows: Vec<u8> = (0xA1..=0xFE).flat_map(row).collect();
    let table = padded(&[&b"Codes of the PC\r\n"[..], &[0xC4; 8], b"\r\n", &rows].concat());
    assert_eq!(outcome("CODES", &table), "text likely listed");
    assert!(Read::detected(&table).text().contains("164 │ ñ │"));
}

#[test]
fn flagged_signs_and_rules_are_still_wordstar() {
    let form = b"\xDB \xDD Ne\xF7 member\r\n\xDB \xDD Ol\xE4 member\r\n".repeat(4);
    assert_eq!(outcome("FORM", &padded(&form)), "wordstar sure replaced");
    let prose = wordstar::justified(&"A rule follows this. ".repeat(20));
    assert_eq!(outcome("RULE", &wordstar::file(&[&prose, &[0xAD; 70], b"\r\n"])), "wordstar sure replaced");
}

#[test]
fn a_file_that_was_encoded_for_the_mail_stays_listed() {
    let code = format!("{}\r", "8b9Kd!3R".repeat(8)).repeat(6);
    let binhex = format!("(This file must be converted with BinHex 4.0)\r\r:{code}:\r");
    assert!(outcome("a.hqx", binhex.as_bytes()).starts_with("BinHex file"));
    assert_eq!(outcome("MAIL", format!("Here it is.\r\r{binhex}").as_bytes()), "text likely listed");
    let uuencoded = format!("begin 644 A\r\n{}end\r\n", format!("M{}\r\n", "5&AE('1I9 ".repeat(6)).repeat(6));
    assert_eq!(outcome("A.UUE", &padded(uuencoded.as_bytes())), "text likely listed");
}
