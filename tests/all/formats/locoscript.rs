use crate::build::locoscript::*;
use crate::support::Read;

fn read(parts: &[&[u8]]) -> Read {
    Read::detected(&Document::of(&[&parts.concat()]).bytes())
}

#[test]
fn every_code_is_a_character_or_has_its_length() {
    let read = read(&[b"a\x81b c-d\x82\x02e\x82\x03f\x85\0\0g\x82\x08\x85\x06\x80\x86\x80\x80\x7F\x1A\x0D\xA3\xB3y\x8A\x01\x80\x80\x80\x80h\x8B\x00\x80\x80\x80\x80\x80\x80\x80i\x88\x03j\x88\x01"]);
    assert_eq!((read.text().as_str(), read.warnings()), ("a b c-d-efg0σ±£ýhi\nj\n", vec![]));
}

#[test]
fn styles_overlap_and_cross_paragraphs() {
    let read = read(&[b"\x83\0a\x83\x05b\x84\0c\x84\x05\x83\x01d\x84\x02\x83\x03e\x84\x03\x83\x06f\x83\x07g\x84\x07\x85\x05\x58h\x85\x05\0\x83\x04", RETURN, b"i"]);
    let styles = ["a", "b", "c", "d", "e", "f", "g", "h", "i"]
        .map(|letter| read.style(letter).replace("pitch=144", "").trim().to_owned());
    assert_eq!(
        styles.join("|").replace("  ", " "),
        "bold|bold italic|italic|underline=words|reverse|script=1|script=-1|pitch=288|double_strike"
    );
}

#[test]
fn the_layout_says_which_kind_each_tab_is() {
    let read = read(&[b"a", &tab(20), b"b", &tab(33), b"cccc", &tab(48), b"dd", &tab(63), b"12.5", RETURN]);
    assert_eq!(read.tabs("a"), [("left", 1440), ("centre", 3600), ("right", 5760), ("decimal", 7920)]);
}

#[test]
fn layouts_and_codes_set_the_paragraph() {
    let read = read(&[
        CENTRE,
        b"a",
        RETURN,
        b"b",
        RIGHT,
        b"c",
        RETURN,
        b"1.\x89\x05\x14\xE0\x01d",
        RETURN,
        b"\x85\x02\x01\x85\x04\x04\x85\x03\x36e",
        RETURN,
    ]);
    assert_eq!(
        ["a", "b", "e"].map(|letter| &read.layout(letter)["alignment"]),
        ["centre", "left", "justify"]
    );
    assert_eq!(read.tabs("c"), [("right", 65 * 144)]);
    assert_eq!(["left", "first_line"].map(|name| &read.layout("d")[name]), [1440, -1440]);
    assert_eq!(
        ["left", "right", "line_spacing", "line_height"].map(|name| &read.layout("e")[name]),
        [720, 720, 200, 180]
    );
}

#[test]
fn paragraphs_run_on_over_chunks_and_only_forced_breaks_show() {
    let document =
        Document::of(&[b"sched\x85\0\x01\x88\x01", b"uled\x82\x01", b"last\x82\0\x81line\x88\x02", b"end"]);
    let read = Read::detected(&document.bytes());
    assert_eq!(read.text(), "scheduled\n\x0C\nlast line\n\x0C\nend\n");
    assert!(read.original_lines().starts_with("sched-\nuled\n"));
}

#[test]
fn fields_have_placeholders() {
    assert_eq!(
        read(&[PAGE_NUMBER, b"\x81of\x81\x82\x05<<<\x81\x82\x04x\x83\x08name\x84\x08"]).text(),
        "[page] of [last page] [page]x[merge: name]\n"
    );
}

#[test]
fn each_scheme_puts_headers_on_its_pages() {
    for (scheme, first, second) in [
        (0xFF, "", ", unused"),
        (0, ", odd pages", ", even pages"),
        (1, ", first page", ", all but the first page"),
        (2, ", all but the last page", ", last page"),
    ] {
        let document = Document {
            scheme: Some(scheme),
            running: ["H1", "F1", "H2", "F2"].map(text),
            ..Document::of(&[])
        };
        let expected = format!(
            "\n--- Headers and footers ---\nHeader{first}: H1\nFooter{first}: F1\nHeader{second}: H2\nFooter{second}: F2\n"
        );
        assert_eq!(Read::detected(&document.bytes()).text(), expected);
    }
}

#[test]
fn an_empty_document_has_only_its_description() {
    let document =
        Document { identity: ["This line fills all its thirty", "columns", "Third"], ..Document::of(&[]) };
    let read = Read::detected(&document.bytes());
    assert_eq!(
        (read.text().as_str(), read.warnings()),
        ("\n--- Description ---\nThis line fills all its thirty\ncolumns\nThird\n", vec![])
    );
}

#[test]
fn reading_picks_up_again_after_damage() {
    let whole = Document::of(&[b"one\x88\x02", b"two\x81more\x88\x02", b"three\x88\x02"]).bytes();
    let second = whole.len() - 256;
    let damaged = |at: usize, byte: u8| {
        let mut file = whole.clone();
        file[at] = byte;
        Read::detected(&file)
    };
    let bad_length = damaged(second, 0x77);
    assert_eq!(bad_length.text(), "one\ntwo more\nthree\n");
    bad_length.assert_warns(&format!("offset {second}: a chunk is damaged"));
    let false_end = damaged(second + 18, 0x80);
    assert_eq!(false_end.text(), "one\ntwomore\nthree\n");
    false_end.assert_warns("text after its end mark");
    damaged(second + 18, 0x9C).assert_warns("unknown code");
    let cut = Read::detected(&whole[..second + 18]);
    assert_eq!(cut.text(), "one\ntwo\n");
    cut.assert_warns("cut short");
    Read::detected(&whole[..second]).assert_warns("1 of its 3 pages");
}

#[test]
fn an_open_merge_span_ends_with_its_text() {
    let mut document = Document::of(&[b"Dear\x88\x02Sir\x81\x83\x08or\x81Madam"]);
    document.running[0] = b"Our\x81\x83\x08ref".to_vec();
    let read = Read::detected(&document.bytes());
    assert_eq!(
        read.text(),
        "Dear\nSir [merge: or Madam]\n\n--- Headers and footers ---\nHeader: Our [merge: ref]\n"
    );
    assert_eq!(read.warnings().len(), 2);
    read.assert_warns("a merge span is not closed");
}

#[test]
fn last_line_ends_the_page_after_its_own_line_but_not_inside_a_word() {
    assert_eq!(read(&[b"one\x82\0\x81two\x81\x88\x01three", RETURN]).text(), "one two \n\x0C\nthree\n");
    assert_eq!(
        read(&[b"\x82\0light\x85\0\x01\x88\x01house\x81door", RETURN]).text(),
        "lighthouse \n\x0C\ndoor\n"
    );
}

#[test]
fn decimal_tabs_line_up_the_documents_own_character() {
    let rows = [b"a", &tab(63)[..], b"12,5", RETURN, b"b", &tab(64), b"3,25", RETURN].concat();
    let read = Read::detected(&Document { decimal_point: Some(b','), ..Document::of(&[&rows]) }.bytes());
    assert_eq!((read.text().as_str(), read.warnings()), ("a\t12,5\nb\t 3,25\n", vec![]));
    assert_eq!(Read::detected(read.view(relicfs::View::InterScript).as_bytes()).text(), read.text());
}
