//! AppleWorks GS and Teach.

use relicfs::{Format, ReadError};
use serde_json::json;

use crate::build::archives::apple::File;
use crate::build::iigs::*;
use crate::build::samples;
use crate::support::{Read, Scratch};

const PLAIN_STYLE: &str = "font=Geneva size=240";

#[test]
fn appleworks_has_fonts_emphasis_and_colour() {
    let text = b"caf\x8E \x02\x01bold\x02\x40up\x02\0\x01\x14\0\x03\x0Dtimes\x04\x04red\x01\x0D\x30other";
    let read = Read::detected(&appleworks(&[paragraph(PLAIN, text), paragraph(PLAIN, "next")], "", ""));
    assert_eq!((read.text().as_str(), read.warnings()), ("café bolduptimesredother\nnext\n", vec![]));
    assert_eq!(read.model["format"], "appleworks-gs");
    for (words, style) in [("café", PLAIN_STYLE), ("next", PLAIN_STYLE), ("times", "font=Times size=260")] {
        assert_eq!(read.style(words), style);
    }
    for (words, part) in
        [("bold", "bold"), ("up", "script=1"), ("red", "colour=#7f0000"), ("other", "font=Font 12301")]
    {
        assert!(read.style(words).contains(part), "{}", read.style(words));
    }
}

#[test]
fn rulers_set_paragraphs() {
    let quote = Ruler { flags: 0x8C, left: 120, first_line: 80, right: 480, tab: [360, 0xFFFF] };
    let body = [paragraph(CENTRED, "Title"), page_break(), paragraph(quote, "Oil\t4.50")];
    let read = Read::detected(&appleworks(&body, "", ""));
    assert_eq!(read.layout("Title")["alignment"], "centre");
    let fields = ["alignment", "left", "first_line", "right", "line_spacing", "keep_together"];
    assert_eq!(
        json!(fields.map(|name| &read.layout("Oil")[name])),
        json!(["justify", 1440, -720, 1440, 200, true])
    );
    assert_eq!(read.tabs("Oil"), [("decimal", 5760)]);
    assert_eq!(json!([read.model["page"]["left"], read.model["page"]["right"]]), json!([1440, 1440]));
    assert_eq!(read.model["body"][1]["type"], "page_break");
}

#[test]
fn the_header_and_the_footer_stand_aside() {
    let read = Read::detected(&samples::notice());
    assert!(read.text().ends_with("Header: North Light, [date]\nFooter: Page [page]\n"), "{}", read.text());
    assert_eq!(Read::detected(&appleworks(&[paragraph(PLAIN, "Alone")], "", "")).model["asides"], json!([]));
}

#[test]
fn a_paragraph_that_the_index_has_lost_follows_the_others() {
    let mut bytes = appleworks(&["First", "Second", "Third"].map(|text| paragraph(PLAIN, text)), "", "");
    bytes[BODY + 4] += 9;
    let read = Read::detected(&bytes);
    assert_eq!(read.text(), "Second\nThird\nFirst\n");
    read.assert_warns("not in the index");
}

#[test]
fn the_other_files_of_the_suite_are_named_and_not_read() {
    let bytes = [&samples::notice()[..BODY], &[7; 500]].concat();
    let refusal = relicfs::read(&bytes, "", &Default::default()).unwrap_err();
    assert!(matches!(refusal, ReadError::Unsupported(what) if what.contains("GS database")));
}

/// Reads a Teach document that has both its forks, which takes a container.
fn teach(data: &[u8], resource: &[u8]) -> Read {
    let scratch = Scratch::new();
    scratch.write(
        "NOTE",
        File { path: "NOTE", file_type: 0x50, aux_type: 0x5445, data, resource }.apple_single(2),
    );
    let model =
        serde_json::from_str(&scratch.run("relicfs convert NOTE --to json").expect(0, "").stdout).unwrap();
    Read { model, ..Read::as_format(data, Format::Teach) }
}

const RUNS: [Run; 2] = [
    Run { len: 5, font: TIMES, emphasis: BOLD | ITALIC, points: 18, colour: 0 },
    Run { len: 6, font: COURIER, emphasis: 0, points: 10, colour: 0x1111 },
];

#[test]
fn teach_takes_its_styles_from_the_resource_fork() {
    let read = teach(b"Menu\rcaf\x8E \x12", &teach_styles(1, &RUNS));
    assert_eq!(json!([read.model["format"], read.model["warnings"]]), json!(["teach", []]));
    assert_eq!(read.style("Menu"), "bold font=Times italic size=360");
    assert_eq!(read.style("café ✓"), "colour=#00007f font=Courier size=200");
    assert_eq!(read.layout("Menu")["alignment"], "centre");
}

#[test]
fn teach_needs_no_styles_for_its_text() {
    let alone = Read::named(b"Menu\r\tTea", "NOTE#505445");
    assert_eq!((alone.document.format(), alone.warnings()), (Format::Teach, vec![]));
    assert_eq!(alone.style("Tea"), "");
    let longer = teach(b"Menu\rSoup, and more", &teach_styles(0, &RUNS));
    assert_eq!((longer.style("and more").as_str(), &longer.model["warnings"][0]["offset"]), ("", &json!(11)));
}

#[test]
fn no_damage_to_the_resource_fork_costs_teach_a_word() {
    let (scratch, fork) = (Scratch::new(), teach_styles(0, &RUNS));
    for at in 0..fork.len() {
        let resource = &[&fork[..at], &[0xFF], &fork[at + 1..]].concat();
        let file =
            File { path: "NOTE", file_type: 0x50, aux_type: 0x5445, data: b"Soup of the day", resource };
        scratch.write(format!("source/{at}"), file.apple_single(2));
    }
    scratch.run("relicfs export source copy --views txt").expect(0, "");
    (0..fork.len())
        .for_each(|at| assert_eq!(scratch.text(format!("copy/{at}.txt")).trim(), "Soup of the day"));
}
