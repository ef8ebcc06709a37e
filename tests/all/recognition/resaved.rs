//! WordStar that other programs have saved again: as UTF-8, or without its high bits.

use relicfs::Format;

use super::{outcome, padded};
use crate::build::{samples, wordstar};
use crate::support::Read;

const PROSE: &str = "The ferry did not cross on Monday, for the wind blew hard from the west all day. ";

fn letter() -> Vec<u8> {
    wordstar::file(&[&wordstar::justified(PROSE.repeat(4).trim_end())])
}

fn latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// As an editor saves it that has taken it for a code page.
fn through(charset: &str, bytes: &[u8]) -> String {
    let character = |byte: u8| {
        let mut options = relicfs::ReadOptions::default();
        (options.format, options.charset) = (Some(Format::Text), charset.parse().unwrap());
        Read::with(&[b'a', byte, b'a'], "", &options).text().chars().nth(1).unwrap()
    };
    bytes.iter().map(|&byte| if byte.is_ascii() { byte.into() } else { character(byte) }).collect()
}

#[test]
fn a_copy_in_utf8_reads_as_the_file_did() {
    let (bytes, right) = (letter(), Read::detected(&letter()).text());
    for copy in [
        latin1(&bytes),
        format!("\u{FEFF}{}", latin1(&bytes)),
        latin1(&bytes).replace("\u{8D}\n", "\u{8D}\r\n"),
        latin1(&bytes).replace(['\r', '\x1A'], ""),
        through("cp437", &bytes),
        through("cp850", &bytes),
        through("mac-roman", &bytes),
    ] {
        assert_eq!(outcome("LETTER", copy.as_bytes()), "wordstar likely listed", "{copy}");
        let read = Read::detected(copy.as_bytes());
        assert_eq!(read.text(), right);
        read.assert_warns("again as UTF-8");
    }
}

#[test]
fn sequences_and_styles_come_back_too() {
    let copy = latin1(&samples::chapter());
    assert_eq!(outcome("CHAPTER", copy.as_bytes()), "wordstar likely listed");
    assert_eq!(
        Read::detected(copy.as_bytes()).model["body"],
        Read::detected(&samples::chapter()).model["body"]
    );
}

#[test]
fn characters_typed_since_are_kept() {
    let copy = latin1(&letter()).replacen("\r\n", "\r\nBy Dvořk → here\r\n", 1);
    assert!(Read::detected(copy.as_bytes()).text().contains("By Dvořk → here"));
}

#[test]
fn letters_that_the_editor_lost_are_warned_of() {
    let copy = String::from_utf8_lossy(&letter()).replace('\x1A', "");
    let read = Read::detected(copy.as_bytes());
    assert!(read.text().starts_with("Th\u{FFFD} ferr\u{FFFD}"));
    read.assert_warns("look for an older copy");
}

#[test]
fn languages_that_end_words_in_accents_are_left_alone() {
    for line in [
        "Sarà così, però la città è già più in là perché lunedì andò via.",
        "Il a été salué là où le café a fermé à côté du marché.",
        "Você já está lá, só o avô não irá até à manhã do irmão.",
        "Två små blå sjö på å, så gå då.",
        "2 × 3 × 4 × 5 × 6",
    ] {
        let text = format!("{line}\r\n").repeat(9);
        assert_eq!(
            outcome("NOTE", text.as_bytes()),
            "plain text, which modern tools read as it is",
            "{line}"
        );
    }
}

#[test]
fn a_soft_hyphen_breaks_no_word_when_the_high_bits_are_gone() {
    for end in ["\r\n", "\n", "\r\n     "] {
        let text = format!("The seats for the concert have been re\x1F{end}served for you.\r\n");
        for bytes in [text.clone().into_bytes(), padded(text.as_bytes())] {
            assert_eq!(outcome("NOTE", &bytes), "wordstar likely listed");
            for read in [Read::detected(&bytes), Read::as_format(&bytes, Format::Text)] {
                assert_eq!(read.text(), "The seats for the concert have been reserved for you.\n");
                assert!(read.warnings().is_empty());
            }
        }
    }
}
