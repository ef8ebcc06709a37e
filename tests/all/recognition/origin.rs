//! The character set that a file's origin implies, or the user names.

use super::{high, outcome, padded};
use crate::support::Read;

#[test]
fn a_type_in_the_name_says_mac_roman() {
    let bytes = b"The caf\x8E opens \xD1 soon.\r";
    assert_eq!(Read::named(bytes, "Menu#505445").text(), "The café opens — soon.\n");
    assert_eq!(outcome("Menu#040000", bytes), "text likely listed");
    assert!(outcome("Menu", bytes).contains("--charset"));
}

#[test]
fn a_code_page_that_makes_no_words_is_not_used() {
    let read = Read::named(b"Le caf\xE9ier de l'\xE9l\xE8ve est d\xE9j\xE0 l\xE0.\r", "Note#040000");
    assert!(read.text().starts_with("Le caf\u{FFFD}ier"));
    read.assert_warns("--charset");
}

#[test]
fn a_few_unknown_bytes_do_not_cost_a_padded_file_its_views() {
    let bytes = padded(&[&b"By J\x81rgen.\r\n"[..], &b"\r\nAll the rest is plain.\r\n".repeat(20)].concat());
    assert_eq!(outcome("NOTE", &bytes), "text slight listed");
    assert!(Read::detected(&bytes).text().starts_with("By J\u{FFFD}rgen."));
    assert!(Read::in_charset(&bytes, "cp437").text().starts_with("By Jürgen."));
}

#[test]
fn drawn_lines_say_cp437() {
    let read = Read::detected(&padded(&[&b"Men\x81 of the day\r\n"[..], &[0xC4; 8], b"\r\n"].concat()));
    assert_eq!(read.text(), "Menü of the day\n────────\n");
}

#[test]
fn the_pcw_set_can_be_named() {
    assert_eq!(Read::in_charset(&padded(b"caf\xE1 \xA32\xA9\r\n"), "pcw").text(), "café £2½\n");
}

#[test]
fn a_named_code_page_leaves_high_bit_text_alone() {
    assert_eq!(Read::in_charset(&high("one two\r"), "mac-roman").text(), "one two\n");
}

#[test]
fn bare_accents_in_wordstar_are_read_in_a_named_code_page() {
    let bytes = padded(
        b"L\xE1 se\xA4or\xE1 le\xE5 l\xE1 p\xA0gin\xE1 \x8D\nde\xEC d\xA1\xE1 \x02tr\x8As\x82 bien.\r\n",
    );
    let read = Read::in_charset(&bytes, "cp437");
    assert_eq!(read.text(), "La señora lee la página del día très bien.\n");
    assert_eq!((read.style("très").as_str(), read.style("bien").as_str()), ("bold", ""));
}
