//! Files with offsets, after a transfer that took them for text.

use super::outcome;
use crate::build::{locoscript, samples};
use crate::support::Read;

fn replaced(bytes: &[u8], from: &[u8], to: &[u8]) -> Vec<u8> {
    let (mut changed, mut rest) = (Vec::new(), bytes);
    while let Some(first) = rest.first() {
        let after = rest.strip_prefix(from);
        changed.extend(if after.is_some() { to } else { std::slice::from_ref(first) });
        rest = after.unwrap_or(&rest[1..]);
    }
    changed
}

fn documents() -> [(&'static str, Vec<u8>); 7] {
    [
        ("LocoScript", samples::stores()),
        ("WordStar 7", samples::chapter()),
        ("Font Writer", samples::petition()),
        ("AppleWorks", samples::bird_report()),
        ("database", samples::visitors()),
        ("spreadsheet", samples::accounts()),
        ("AppleWorks GS", samples::notice()),
    ]
}

#[test]
fn added_line_ends_are_taken_out_again() {
    for (format, bytes) in documents() {
        for end in [b"\n", b"\r"].into_iter().filter(|end| bytes.contains(&end[0])) {
            let sent = replaced(&bytes, end, b"\r\n");
            let (read, right) = (Read::detected(&sent), Read::detected(&bytes));
            assert_eq!(read.model["body"], right.model["body"], "{format} {end:?}");
            assert_eq!(read.warnings().len(), 1, "{format} {end:?}");
            read.assert_warns("a text transfer");
            assert!(outcome("FILE", &sent).ends_with("likely listed"), "{format} {end:?}");
        }
    }
}

#[test]
fn wordstar_keeps_its_styles_when_only_some_line_ends_change() {
    let bytes = samples::chapter();
    let unix = replaced(&bytes, b"\r\n", b"\n");
    for sent in [replaced(&unix, b"\n", b"\r\n"), unix] {
        let read = Read::detected(&sent);
        assert_eq!(read.style("A Light on the Rock"), Read::detected(&bytes).style("A Light on the Rock"));
        assert!(read.text().contains("Paraffin vapour") && !read.text().contains("After the end"));
        read.assert_warns("the styles are not where");
    }
}

#[test]
fn locoscript_keeps_its_text_when_a_byte_is_dropped_or_added() {
    let pages = ["The first page.", "The second page.", "The third page."];
    let texts = pages.map(|page| [&locoscript::text(page)[..], locoscript::RETURN].concat());
    let bytes = locoscript::Document::of(&[&texts[0], &texts[1], &texts[2]]).bytes();
    // In the header, the layouts, the running texts, and the padding of the first chunk.
    for at in [0x62, 0xC0, 0x170, 0x1F0] {
        let (mut shorter, mut longer) = (bytes.clone(), bytes.clone());
        shorter.remove(at);
        longer.insert(at, b'\r');
        for read in [shorter, longer].map(|bytes| Read::detected(&bytes)) {
            assert!(pages.iter().all(|page| read.text().contains(page)), "{at:X}: {}", read.text());
            assert!(!read.warnings().is_empty());
        }
    }
}

#[test]
fn locoscript_is_mended_though_it_is_cut_short_too() {
    let mut with_feed = samples::stores();
    // A header that has a ten in it, and the right sum.
    with_feed[0x7F] = with_feed[0x7F].wrapping_add(10).wrapping_sub(with_feed[0x65]);
    with_feed[0x65] = 10;
    let cut = replaced(&with_feed[..with_feed.len() - 2], b"\n", b"\r\n");
    let read = Read::detected(&cut);
    assert!(read.text().starts_with("Stores for the spring") && read.text().contains("until the next boat."));
    read.assert_warns("a text transfer");
}

#[test]
fn wordstar_warns_when_its_returns_have_become_feeds() {
    // A header that has no styles, and the extended character 0D, which is a musical note.
    let header = [&[0x1D, 0x7D, 0, 0, 0x70][..], &[0; 120], &[0x7D, 0, 0x1D]].concat();
    let bytes = [&header[..], b"Sing \x1B\r\x1C softly.\r\nThen rest.\r\n\x1A"].concat();
    let sound = Read::detected(&bytes);
    assert!(sound.text().contains('♪') && sound.warnings().is_empty());
    Read::detected(&replaced(&bytes, b"\r", b"\n")).assert_warns("a text transfer has left the file no CR");
}

#[test]
fn locoscript_doubts_a_sigma_only_in_a_file_without_returns() {
    let document = |signs: &[u8]| {
        let text = [&locoscript::text("Ten metres ")[..], signs, locoscript::RETURN].concat();
        locoscript::Document::of(&[&text]).bytes()
    };
    let sound = Read::detected(&document(b"\n\r"));
    assert!(sound.text().contains("Σ±") && sound.warnings().is_empty());
    Read::detected(&replaced(&document(b"\r"), b"\r", b"\n")).assert_warns("Σ may stand for ±");
}
