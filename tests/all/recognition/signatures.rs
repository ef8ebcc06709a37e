//! A signature counts only where the rest of a header bears it out.

use super::{outcome, padded};
use crate::build::{put, wordstar};

/// Each signature that a typist could come upon, at its offset.
#[rustfmt::skip]
const WORDS: &[&[(usize, &str)]] = &[
    &[(0, "GIF89a")], &[(0, "GIF87a")], &[(0, "%PDF-1.4 is")], &[(0, "{\\rtf is")], &[(4, "BOBO")],
    &[(0, "SuperCalc ver")], &[(0, "MV - CPC")], &[(0, "EXTENDED CPC DSK")], &[(0, "2IMG")], &[(0, "IMD ")],
    &[(8, "WAVEfmt ")], &[(256, "custard")], &[(10, "rLau")], &[(7, "**ACE**")], &[(0, "HLSQZ")],
    &[(0, "StuffIt (c)1997")], &[(0, "CQ\x14")], &[(0, "SCP 1\x02 of \x02")], &[(0, "ER"), (512, "TS")],
    &[(0, "DOC\x01\x01")], &[(0, "PHR\x01")], &[(0, "(This file must be read first)")], &[(2, "-lh5-")],
];

#[test]
fn a_word_in_a_text_is_no_signature() {
    let prose = "We dined at six and then walked out to see the boats come in. ".repeat(40);
    let plain = padded(prose.replace(". ", ".\r\n").as_bytes());
    let marked = wordstar::file(&[&wordstar::justified(&prose), b"\x02The end\x02\r\n"]);
    for words in WORDS {
        for (mut bytes, format) in [(plain.clone(), "text "), (marked.clone(), "wordstar ")] {
            words.iter().for_each(|(at, word)| put(&mut bytes, *at, word.as_bytes()));
            let found = outcome("FILE", &bytes);
            // Print controls make WordStar of plain text too.
            assert!(found.starts_with(format) || found.starts_with("wordstar "), "{words:?} gives {found}");
        }
    }
}

#[test]
fn a_text_with_a_signature_stays_listed() {
    assert_eq!(outcome("NOTES", &padded(b"GIF89a has a header of six bytes.\r\n")), "text likely listed");
}

#[test]
fn a_sound_header_outweighs_the_text_after_it() {
    let mut tar = vec![0; 512];
    put(&mut tar, 0, b"LETTER.WS");
    put(&mut tar, 257, b"ustar\x0000");
    put(&mut tar, 148, &[b' '; 8]);
    let sum: u32 = tar.iter().map(|&byte| u32::from(byte)).sum();
    put(&mut tar, 148, format!("{sum:06o}\0").as_bytes());
    let text = wordstar::justified(&"Some words that lie in another file. ".repeat(40));
    for (header, name) in [
        (&tar[..], "tar archive"),
        (b"GIF89a\x40\x01\xC8\0\0\0\0", "GIF image"),
        (b"%PDF-1.2\r", "PDF file"),
        (b"{\\rtf1\\ansi ", "RTF"),
        (b"[ver]\r\n\t4\r\n[sty]\r\n", "Ami Pro"),
        (b"\x7F WS2000\xFF1.00", "WordStar 2000"),
        (b"\xCB\x0A\x01\xF6\x01\xCB", "WordPerfect 4"),
        (b"\x04\x07\x9B\0BOBO", "ClarisWorks"),
        (b"RIFF\x24\x08\0\0WAVEfmt ", "WAV sound"),
        (b"SIT!\0\x01\0\0\x08\0rLau\x01\0\0\0", "StuffIt"),
    ] {
        let found = outcome("FILE", &[header, &text].concat());
        assert!(found.contains(name), "{name} is {found}");
    }
}
