use crate::build::appleworks::*;
use crate::build::samples;
use crate::support::Read;

fn read(records: &[&[u8]]) -> Read {
    Read::detected(&file(30, records))
}

#[test]
fn soft_lines_join_with_nothing_between() {
    let read = read(&[
        &line(b"one wo", false),
        b"\x02\xF6",
        &line(b"rd", true),
        BLANK,
        b"\x03\xF4",
        NEW_PAGE,
        b"\x02\xEE",
        &paragraph("two"),
    ]);
    assert_eq!(read.text(), "one word\n\n\x0C\n\n\ntwo\n");
}

#[test]
fn special_codes_give_styles_and_fields() {
    let read = read(&[
        &line(b"\x01a\x02\x03b\x04\x05c\x06\x07d\x0B\x08\x10\x09\x0A\x0C<Name>\x0E\x0F\x01", true),
        &paragraph("z"),
    ]);
    assert_eq!(read.text(), "abcd [page][keyboard][merge: Name][date][time]\nz\n");
    assert_eq!(
        ["a", "b", "c", "d", "z"].map(|letter| read.style(letter)),
        ["bold", "script=1", "script=-1", "underline=single", ""]
    );
}

#[test]
fn high_bytes_are_inverse_or_mouse_text() {
    let read = read(&[&line(b"\x81\xA0\xB1\xE1x\xC4\xD5", true)]);
    assert_eq!(
        (read.text().as_str(), read.style("A 1a").as_str(), read.style("x").as_str()),
        ("A 1ax✓→\n", "reverse", "")
    );
}

#[test]
fn a_tab_is_one_tab_and_takes_its_kind_from_the_ruler() {
    let read = read(&[
        &ruler("==========<=========>=========."),
        &row(&[(0, "a"), (10, "b"), (19, "cc"), (28, "12.5")]),
    ]);
    assert_eq!(read.text(), "a\tb\tcc\t12.5\n");
    assert_eq!(read.tabs("a"), [("left", 1440), ("right", 2880), ("decimal", 4320)]);
}

#[test]
fn commands_set_the_page_and_the_paragraph() {
    let read = read(&[
        b"\x78\xE2\x05\xE3\x07\xEF",
        &paragraph("a"),
        b"\x14\xD9\x0F\xDA\0\xDF\0\xE7\x08\xE5\x0C\xDB\0\xEA",
        &indent(6),
        &paragraph("b"),
        b"\0\xD7\0\xDC",
        &paragraph("c"),
    ]);
    assert_eq!(["height", "top", "first_number"].map(|name| &read.model["page"][name]), [17_280, 720, 7]);
    assert_eq!(
        ["left", "first_line", "right", "line_spacing", "line_height"].map(|name| &read.layout("b")[name]),
        [2160, -720, 720, 200, 180]
    );
    assert_eq!(["b", "c"].map(|letter| &read.layout(letter)["alignment"]), ["justify", "right"]);
    assert_eq!([read.style("b"), read.style("c")], ["pitch=120", "font=Proportional-1"]);
    assert_eq!(read.layout("b")["keep_together"], true);
}

#[test]
fn a_header_without_an_end_command_is_one_line() {
    let old = Read::detected(&file(
        0,
        &[
            HEADER,
            CENTRE,
            &paragraph("top"),
            &paragraph("body"),
            FOOTER,
            &paragraph("foot"),
            &paragraph("more"),
        ],
    ));
    assert_eq!(old.text(), "body\nmore\n\n--- Headers and footers ---\nHeader: top\nFooter: foot\n");
    let new = read(&[HEADER, &paragraph("top"), &paragraph("line"), HEADER_END, &paragraph("body")]);
    assert_eq!(new.text(), "body\n\n--- Headers and footers ---\nHeader: top\nline\n");
}

#[test]
fn tags_and_padding_after_the_end_are_not_text() {
    let plain = file(0, &[&paragraph("text")]);
    for after in [&b"\xFF\x01\x03\0tag\xFF\0\x01\xFF"[..], &[0; 600], &[0x1A; 99]] {
        let read = Read::detected(&[&plain, after].concat());
        assert_eq!((read.text().as_str(), read.warnings()), ("text\n", vec![]));
        assert_eq!(read.model["properties"][0]["value"] == "1", after[0] == 0xFF);
    }
}

#[test]
fn the_title_comes_from_the_name_or_the_wrapper() {
    let plain = file(0, &[&paragraph("text")]);
    assert_eq!(Read::named(&plain, "MY.LETTER#1a806f").model["metadata"]["title"], "My Letter");
    let wrapped = Read::detected(&apple_single("MY.LETTER", 0x806F, &plain));
    assert_eq!(
        (wrapped.text().as_str(), wrapped.model["metadata"]["title"].as_str()),
        ("text\n", Some("My Letter"))
    );
}

#[test]
fn a_file_that_lost_its_high_bits_is_read_with_a_warning() {
    // The first has a length of 13, and the second a count of 13. Both become 10.
    let lucky = file(
        0,
        &[
            &paragraph("Version 2.0"),
            &paragraph("Thirteen long"),
            &ruler("==<"),
            BLANK,
            &paragraph("The end"),
        ],
    );
    for whole in [lucky, samples::bird_report()] {
        let read = Read::detected(&through_seven_bits(&whole));
        assert_eq!(read.text(), Read::detected(&whole).text());
        read.assert_warns("lost its high bits");
    }
}

#[test]
fn reading_picks_up_again_after_damage() {
    let whole =
        file(0, &[&paragraph("first line"), BLANK, &paragraph("second line"), &paragraph("third line")]);
    let mut damaged = whole.clone();
    damaged[316] = 0x70;
    let read = Read::detected(&damaged);
    assert_eq!(read.text(), "first line\n\nsecond line\nthird line\n");
    read.assert_warns("offset 316: a line record is damaged");
    let cut = Read::detected(&whole[..326]);
    assert_eq!(cut.text(), "first line\n\nsecond\n");
    cut.assert_warns("cut short");
    let unknown = self::read(&[b"\0\xFA", &line(b"a\x1Fb", true)]);
    assert_eq!((unknown.text().as_str(), unknown.warnings().len()), ("ab\n", 2));
}

#[test]
fn a_later_setting_leaves_the_first_page_alone() {
    let top = paragraph("top");
    let read = read(&[
        HEADER,
        &top,
        HEADER_END,
        b"\x04\xF3",
        &paragraph("a"),
        NEW_PAGE,
        b"\x32\xE2\x09\xEF",
        &paragraph("b"),
    ]);
    assert_eq!(["first_number", "height"].map(|name| &read.model["page"][name]), [260, 15_840]);
}
