use crate::build::fontwriter::*;
use crate::build::{put, words};
use crate::support::Read;

fn read(document: Document) -> Read {
    Read::detected(&document.bytes())
}

#[test]
fn controls_and_pairs_become_text() {
    let read = read(
        Document::default()
            .text(b"a\x08b\tc\x9Ad\x9Be\r\x0C\xE3\xB4\xE6\xC1\xE5\xC0\xE1\xDA\xEB\xB1\x95Town\x96"),
    );
    assert_eq!(
        (read.text().as_str(), read.warnings()),
        ("a\tb\tc de\n\x0C\néfiαN\u{304}─[merge: Town]\n", vec![])
    );
    assert_eq!(["width", "left"].map(|name| &read.model["page"][name]), [11_906, 1440]);
}

#[test]
fn each_marker_takes_the_next_block() {
    let flags = [0x10, 0x20, 0x30, 0x50, 0x80, 0x100, ITALIC, BOLD, 0x4000, 0x8000];
    let document = ('a'..).zip(flags).fold(Document::default(), |document, (letter, flags)| {
        document.styled(12, DUTCH, flags, &letter.to_string())
    });
    let read = read(document.styled(9, SWISS | 0x1000, 0, "y").text("z"));
    let styles: Vec<String> = ('a'..='j')
        .map(|letter| {
            read.style(&letter.to_string()).replace("font=Dutch", "").replace("size=240", "").trim().into()
        })
        .collect();
    let expected = "underline=thick|underline=single|underline=dotted|underline=dashed|underline=double|outline|italic|bold|script=1|script=-1";
    assert_eq!(styles.join("|"), expected);
    assert_eq!([read.style("y"), read.style("z")], ["font=Swiss Condensed size=180", "font=Dutch size=240"]);
}

#[test]
fn paragraph_and_tab_blocks_set_the_layout() {
    let read = read(
        Document::default()
            .format([5, 0x0202, 2520, 1260, -630i16 as u16])
            .text(b"a\r\x91")
            .tabs(&[(1, 252), (2, 504)])
            .text("b\x08c\x08d\r"),
    );
    assert_eq!(
        ["line_spacing", "left", "right", "first_line"].map(|name| &read.layout("a")[name]),
        [250, 1440, 720, -360]
    );
    assert_eq!(
        [&read.layout("a")["alignment"], &read.layout("a")["background"], &read.layout("b")["alignment"]],
        ["right", "#eeeeee", "left"]
    );
    assert_eq!(read.tabs("b"), [("centre", 1440), ("right", 2880)]);
}

#[test]
fn a_frame_keeps_its_text_and_geometry() {
    let read = read(Document::default().text("before").frame(3, 2).text("inside\r"));
    assert_eq!(read.text(), "before inside\n");
    assert_eq!(
        read.model["properties"][1]["value"],
        "3 rows, 2 columns, vertical rules at 0 1440 2880 twips"
    );
    read.assert_warns("frames");
}

#[test]
fn what_does_not_fit_the_description_warns_and_keeps_the_text() {
    let read = read(Document::default().text(b"a\x92b\xA5c\xE1d\xE9\xDFe\x95f\x01g"));
    assert_eq!(read.text(), "ab\u{FFFD}c\u{FFFD}d\u{FFFD}efg\n");
    assert_eq!(read.warnings().len(), 6);
}

#[test]
fn the_text_is_whole_whatever_its_stated_length_counts() {
    let whole = Document::default().text("every word").bytes();
    for len in [10, 12, 14] {
        let mut file = whole.clone();
        put(&mut file, 0x11E, &words(&[len]));
        file.extend([0; 20]);
        assert_eq!(Read::detected(&file).text(), "every word\n");
    }
    let cut = Read::detected(&whole[..whole.len() - 5]);
    assert_eq!(cut.text(), "every\n");
    cut.assert_warns("cut short");
}

#[test]
fn a_text_too_long_for_its_length_fields_is_whole() {
    let text: String = (0..7000).map(|line| format!("Entry {line}\n")).collect();
    let whole = Document::default().text(text.replace('\n', "\r")).frame(1, 1).bytes();
    assert_eq!(Read::detected(&whole).text(), text);
    let cut = Read::detected(&whole[..whole.len() - 65]);
    assert_eq!(cut.text(), text);
    cut.assert_warns("do not fit");
}

#[test]
fn a_wrong_length_loses_no_text_before_a_frame() {
    let mut file = Document::default().frame(1, 2).text("Oil 4071").bytes();
    put(&mut file, 0x11E, &words(&[6]));
    let read = Read::detected(&file);
    assert_eq!((read.text().as_str(), &read.model["properties"][1]["name"]), ("Oil 4071\n", &"frame".into()));
    read.assert_warns("do not fit");
}

#[test]
fn a_field_name_may_have_a_hard_space_but_no_line_end() {
    assert_eq!(read(Document::default().text(b"\x95Home\x9Aport\x96")).text(), "[merge: Home port]\n");
    assert_eq!(read(Document::default().text(b"\x95open\r\x95Town\x96")).text(), "open\n[merge: Town]\n");
}

#[test]
fn solid_lines_are_closer_than_single_ones() {
    assert_eq!(read(Document::default().format([0; 5]).text("a")).layout("a")["line_spacing"], 83);
}

#[test]
fn a_header_sets_the_first_page_number() {
    let with_offset = |offset: i8| {
        let mut file = Document::default().text("a").bytes();
        let header = file.len() - "a".len() - 4 - 0x134;
        file[header + 6] = offset as u8;
        Read::detected(&file).model
    };
    assert_eq!(with_offset(7)["page"]["first_number"], 7);
    assert_eq!(with_offset(-80)["properties"][1]["value"], "-80");
}
