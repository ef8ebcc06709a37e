//! Legacy plain text, and character sets.

use relicfs::Format;

use crate::build::{appleworks, wordstar};
use crate::support::Read;

#[test]
fn each_kind_of_legacy_text_is_read() {
    let high: Vec<u8> = b"one two\rthree\r".iter().map(|byte| byte | 0x80).collect();
    for bytes in
        [&b"one two\r\nthree\r\n\x1A\x1A\x1A"[..], b"one two\rthree\r", &high, &[&high[..], &[0; 9]].concat()]
    {
        let read = Read::detected(bytes);
        assert_eq!((read.document.format(), read.text().as_str()), (Format::Text, "one two\nthree\n"));
    }
}

#[test]
fn tabs_page_breaks_and_overprinting_are_kept() {
    let read = Read::detected(b"a\tb\r\n\x0C\r\n.pp _\x08u caf\xC3\xA9\r\n\x1A");
    assert_eq!(
        (read.text().as_str(), read.style("u").as_str()),
        ("a\tb\n\x0C\n.pp u café\n", "underline=single")
    );
}

#[test]
fn eight_bit_text_needs_its_code_page_named() {
    let bytes = b"Gr\x81\xE1e \x9B\r\n\x1A";
    assert!(relicfs::read(bytes, "", &Default::default()).unwrap_err().to_string().contains("--charset"));
    for (charset, text) in [("cp437", "Grüße ¢\n"), ("cp850", "Grüße ø\n"), ("mac-roman", "GrÅ·e õ\n")]
    {
        let read = Read::in_charset(bytes, charset);
        assert_eq!((read.text().as_str(), &read.model["metadata"]["charset"]), (text, &charset.into()));
    }
    assert_eq!(Read::in_charset(b"caf\xE9\n", "latin1").text(), "café\n");
}

#[test]
fn an_inferred_national_set_is_named_and_can_be_overridden() {
    let german = wordstar::file(&[&wordstar::justified("Das ist f}r die \x02T}r\x02 und nicht f}r [1].")]);
    let read = Read::detected(&german);
    assert_eq!(
        (read.text().as_str(), read.style("Tür").as_str()),
        ("Das ist für die Tür und nicht für [1].\n", "bold")
    );
    assert_eq!(read.model["metadata"]["charset"], "de");
    read.assert_warns("--charset ascii");
    assert_eq!(Read::in_charset(&german, "ascii").text(), "Das ist f}r die T}r und nicht f}r [1].\n");
    let named = Read::in_charset(&german, "de");
    assert_eq!(
        (named.text().as_str(), named.warnings()),
        ("Das ist für die Tür und nicht für Ä1Ü.\n", vec![])
    );
    let french = appleworks::file(0, &[&appleworks::paragraph("Le phare est tr}s {loign{ de la c^te.")]);
    assert_eq!(Read::detected(&french).text(), "Le phare est très éloigné de la c^te.\n");
}

#[track_caller]
fn assert_text(bytes: &[u8], expected: &str) {
    for format in [Format::Text, Format::WordStar] {
        let read = Read::as_format(bytes, format);
        assert_eq!((read.text().as_str(), read.warnings()), (expected, vec![]), "{format}");
    }
}

#[test]
fn a_line_end_of_several_bytes_is_one() {
    for end in ["\r\n", "\r\r\n", "\n\r", "\n", "\r"] {
        assert_text("Oil\nRope\n\nCoal\n".replace('\n', end).as_bytes(), "Oil\nRope\n\nCoal\n");
    }
}

#[test]
fn a_line_that_is_printed_over_another_gives_it_emphasis() {
    let source =
        b"The Rock\r________\r\n\t  ____\r      the lamp\r\nFOG\rFOG\rFOG\r\ncafe\r   '\r\n\rlast\r\n";
    assert_text(source, "The Rock\n      the lamp\nFOG\ncaf\u{E9}\nlast\n");
    for format in [Format::Text, Format::WordStar] {
        let read = Read::as_format(source, format);
        let styles = ["The Rock", "the", "lamp", "FOG"].map(|words| read.style(words));
        assert_eq!(styles, ["underline=single", "", "underline=single", "bold"]);
    }
    assert_text(b"Name\r____ ____\r\n", "Name ____\n");
    assert_text(b"a\x08_ \x08_b\x08_\r\n", "a b\n");
}

#[test]
fn lines_that_do_not_fit_over_one_another_both_stay() {
    assert_text(b"north\rsouth\r\nup\r  down\r\nLAND\r----\r\n", "north\nsouth\nup\n  down\nLAND\n----\n");
    assert_text(b"again\ragain\r", "again\nagain\n");
}

#[test]
fn orders_to_a_terminal_or_a_printer_leave_nothing() {
    assert_text(b"\x1B*\x1B)Tides\x1B( \x1BB1and\x1BC1 \x1B-\x01winds\x1B-\0\r\n", "Tides and winds\n");
    assert_text(
        b"\x1B[2J\x1B[1;33mHigh\x1B[0m\x1B[5Cwater\x1B=$ at \x1BEnoon\x1BF\x1BT\r\n",
        "High water at noon\n",
    );
    assert_text(b"\x07Fog!\x07\x07 Ring\x07 twice.\x07\r\n", "Fog! Ring twice.\n");
}

#[test]
fn a_stray_escape_takes_no_letter_of_a_word() {
    let read = Read::as_format(b"the \x1BEast \x1Blanding\r\n", Format::Text);
    assert_eq!(read.text(), "the East landing\n");
    read.assert_warns("offset 4: dropped the control code 1B");
    assert_eq!(Read::as_format(b"key = \"\x1B\"\r\n", Format::Text).text(), "key = \"\"\n");
}
