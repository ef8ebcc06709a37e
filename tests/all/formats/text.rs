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
