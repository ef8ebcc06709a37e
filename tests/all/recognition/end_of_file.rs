//! True and false end marks.

use relicfs::Format;

use super::padded;
use crate::support::Read;

const LABEL: &str = "\n--- After the end of the file ---\n";

fn stale() -> String {
    "DO AN EARLIER JOB\r\n".repeat(20)
}

#[test]
fn text_after_a_true_end_is_set_aside_without_a_warning() {
    let after_line = format!("RETURN\r\n\x1A{}", stale()).into_bytes();
    let after_padding = [padded(b"RETURN"), stale().into_bytes()].concat();
    for bytes in [after_line, after_padding] {
        for format in [Format::Text, Format::WordStar] {
            let read = Read::as_format(&bytes, format);
            assert_eq!(read.text(), format!("RETURN\n{LABEL}{}", stale().replace('\r', "")));
            assert!(read.warnings().is_empty());
        }
    }
}

#[test]
fn slack_gives_its_words_and_not_its_binary() {
    let marked = Read::detected(b"A note.\r\n\x1Aa\xEE olde\xF2 \xA0draf\xF4 o\xE6 \x8D\nth\xE5 same note");
    assert_eq!(marked.text(), format!("A note.\n{LABEL}an older draft of the same note\n"));
    let binary = Read::detected(b"A first note.\r\n\x1A\xC3\x01\xFE\x12\x80\x99");
    assert_eq!((binary.text().as_str(), binary.warnings()), ("A first note.\n", vec![]));
}

#[test]
fn text_after_a_false_end_stays_in_the_body() {
    let in_a_line = padded(format!("RE\x1ATURN\r\n{}", stale()).as_bytes());
    let before_much_more = padded(format!("RETURN\r\n\x1A{}", stale().repeat(10)).as_bytes());
    for bytes in [in_a_line, before_much_more] {
        let read = Read::detected(&bytes);
        assert!(read.text().starts_with("RETURN\nDO AN") && !read.text().contains(LABEL));
        read.assert_warns("text goes on");
    }
}
