//! WordStar's symmetrical sequences and style library.

use relicfs::Format;

use crate::build::wordstar::*;
use crate::build::{padded, put, words};
use crate::support::Read;

fn read(parts: &[&[u8]]) -> Read {
    Read::as_format(&parts.concat(), Format::WordStar)
}

#[test]
fn notes_are_counted_and_not_taken_from_their_stale_numbers() {
    let footnote = |text: &[u8]| tagged_note(3, 25, b"", text);
    let read = read(&[
        b"a",
        &footnote(b"one \x8D\nwrapped"),
        b"b",
        &tagged_note(4, 7, b"", b"end"),
        &footnote(b"two\r\nmore"),
        &tagged_note(5, 0, b"AB", b"marked"),
        &note(6, 6, b"hidden"),
        b"\r\n.f#27\r\nc",
        &footnote(b"three"),
    ]);
    let notes = "[1] one wrapped\n[2] two\nmore\n[AB] marked\n[27] three\n[E1] end\n";
    assert_eq!(
        read.text(),
        format!("a[1]b[E1][2][AB]\nc[27]\n\n--- Notes ---\n{notes}\n--- Comments ---\nhidden\n")
    );
}

#[test]
fn notes_can_be_lettered_starred_and_converted() {
    let read = read(&[
        &note(3, 0x03, b"s"),
        &note(3, 0x13, b"t"),
        &note(3, 0x23, b"u"),
        &note(3, 0x34, b"v"),
        b"\r\n.cv f>c\r\n",
        &note(3, 0, b"w"),
    ]);
    let asides = read.model["asides"].as_array().unwrap();
    let found: Vec<String> =
        asides.iter().map(|aside| format!("{} {}", aside["kind"], aside["label"]).replace('"', "")).collect();
    assert_eq!(found, ["footnote *", "footnote B", "footnote c", "endnote 1", "comment null"]);
}

fn labels(read: &Read) -> String {
    let asides = read.model["asides"].as_array().unwrap();
    asides.iter().map(|aside| aside["label"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn symbols_take_turns_and_are_then_doubled() {
    assert_eq!(
        labels(&read(&[&note(3, 0x03, b"x").repeat(11)])),
        "* ~ ** ~~ *** ~~~ **** ~~~~ ***** ~~~~~ 11"
    );
    assert_eq!(labels(&read(&[&note(4, 0x44, b"x").repeat(3)])), "# @ ##");
}

#[test]
fn a_dot_command_sets_the_next_mark_and_the_style_of_those_after_it() {
    for (command, expected) in [
        (".f# *", "* ~"),
        (".F#~", "~ **"),
        (".f# C", "C D"),
        (".f# d", "d e"),
        (".f#d 7", "7 8"),
        (".f#p *", "* ~"),
        (".f#p", "1 2"),
        (".e# *", "1 2"),
    ] {
        let notes = [tagged_note(3, 0, b"", b"x"), note(3, 0, b"y")].concat();
        assert_eq!(labels(&read(&[command.as_bytes(), b"\r\n", &notes])), expected, "{command}");
    }
}

#[test]
fn the_place_where_endnotes_were_printed_is_shown() {
    let read = read(&[b".pe\r\nOne", &note(4, 0, b"end"), b"\r\nNotes\r\n.PE\r\nTwo\r\n.pe\r\n"]);
    assert_eq!(read.text(), "One[1]\nNotes\n[endnotes]\nTwo\n\n--- Notes ---\n[1] end\n");
}

#[test]
fn notes_survive_a_transfer_that_changed_their_line_ends() {
    let whole = [b"a", &note(3, 0, b"one\r\ntwo")[..], b"b\r\n"].concat();
    let unix: Vec<u8> = whole.iter().copied().filter(|&byte| byte != b'\r').collect();
    assert_eq!(read(&[&unix]).text(), "a[1]b\n\n--- Notes ---\n[1] one\ntwo\n");
}

#[test]
fn a_note_keeps_its_emphasis_to_itself() {
    let read = read(&[b"\x19a", &note(3, 0, b"\x02open"), b"b"]);
    assert_eq!(read.style("b"), "italic");
}

#[test]
fn a_sequence_may_hold_the_end_of_file_byte() {
    let read = read(&[b"a", &tab(1, 27, b' '), b"b\r\nc"]);
    assert_eq!((read.text().as_str(), read.tabs("b")), ("a\tb\nc\n", vec![("left", 27 * 144)]));
}

#[test]
fn tabs_align_indent_and_lead() {
    let read = read(&[
        &tab(0, 30, b'!'),
        b"mid\r\n",
        &tab(0, 60, b']'),
        b"far\r\n",
        &tab(0, 5, 0xA0),
        b"set \x8D\n",
        &tab(0, 3, 0xA0),
        b"in\r\n",
        b"One",
        &tab(3, 10, b'.'),
        b"7\r\n\r\n\r\nsum",
        &tab(3, 18, b'#'),
        b"12.50\r\nplain",
    ]);
    assert_eq!(read.text(), "mid\nfar\n     set in\nOne.......7\n\n\nsum\t12.50\nplain\n");
    assert_eq!(
        ["mid", "far", "plain"].map(|word| &read.layout(word)["alignment"]),
        ["centre", "right", "left"]
    );
    assert_eq!([&read.layout("set")["left"], &read.layout("set")["first_line"]], [432, 288]);
    assert_eq!(read.tabs("sum"), [("decimal", 20 * 144)]);
}

#[test]
fn fonts_and_colours_reach_the_runs() {
    let alternate = sequence(0x15, &[&[1], &words(&[150, 200, 2])[..]].concat());
    let read = read(&[
        &font(14, 0x9000 | 74),
        &sequence(1, &[4, 0]),
        b"a",
        &extended(0x9B),
        &sequence(1, &[15, 4]),
        &alternate,
        b"b",
    ]);
    assert_eq!(read.style("aø"), "colour=#aa0000 font=Palatino size=280");
    assert_eq!(read.style("b"), "font=Elite pitch=120 reverse size=200");
}

const COURIER: u16 = 3;
const SYMBOL: u16 = 0xA000 | 192;
const DINGBATS: u16 = 0xA000 | 82;

#[test]
fn the_symbol_and_dingbats_fonts_become_unicode() {
    let read = read(&[
        b"So ",
        &font(12, SYMBOL),
        b"2pr ",
        &extended(0xB9),
        b" \x8D\nW\r\nabg\r\n",
        &font(12, DINGBATS),
        b"4 +",
        &extended(0xAC),
        &extended(0x03),
        &font(12, COURIER),
        b" done\r\n",
    ]);
    assert_eq!((read.text().as_str(), read.warnings()), ("So 2πρ ≠ Ω\nαβγ\n✔ ☞①♥ done\n", vec![]));
}

#[test]
fn a_symbol_font_reaches_neither_into_an_aside_nor_out_of_one() {
    let read = read(&[
        b".he Sum ",
        &font(12, SYMBOL),
        b"S\r\nLet ",
        &font(12, SYMBOL),
        b"a",
        &note(3, 0, b"angle"),
        b"b\r\n..why\r\ng\r\n",
    ]);
    let asides =
        "--- Notes ---\n[1] angle\n\n--- Headers and footers ---\nHeader: Sum Σ\n\n--- Comments ---\nwhy\n";
    assert_eq!(read.text(), format!("Let α[1]β\nγ\n\n{asides}"));
}

#[test]
fn a_font_of_unknown_symbols_gets_a_warning() {
    let read = read(&[&font(12, 0x2000 | 144), b"abc\r\n"]);
    assert_eq!(read.text(), "abc\n");
    read.assert_warns("the symbols of the font Math-8 are not known");
}

#[test]
fn paragraph_numbers_follow_their_level_and_format() {
    let number = |level: u8, format: &str| {
        sequence(
            0x0D,
            &[&[0, 0, level], &words(&[3, 1, 27, 9, 0, 0, 0, 0])[..], &padded(format.into(), 31, 0)].concat(),
        )
    };
    assert_eq!(
        read(&[&number(1, "1.1.1.1"), b" ", &number(3, "1.1.1.1"), b" ", &number(3, "I.Z(z)")]).text(),
        "4 4.2.28 IV.B(ab)\n"
    );
}

#[test]
fn other_sequences_give_what_text_they_have() {
    let (shift_in, shift_out) = (sequence(0x17, &[1]), sequence(0x17, &[0]));
    // The second character starts with the byte of a soft return.
    let japanese: &[&[u8]] = &[&shift_in, b"\x93\x94\x8D\x60\x8D\n\x8A\x43", &shift_out, b"!\r\n"];
    assert_eq!(read(japanese).text(), "灯港海!\n");
    let read = read(&[
        &sequence(0x10, b"MAP.PIX"),
        &sequence(0x0E, b"map"),
        &sequence(0x0F, b"\0\0\x04Logo\x1B*"),
        &sequence(0x0B, &[0; 28]),
        &sequence(0x42, b"?"),
    ]);
    assert_eq!(
        read.text(),
        "[picture: MAP.PIX]\n\n--- Index entries ---\nmap\n\n--- Commands ---\nCommand: Logo\n"
    );
    read.assert_warns("unknown type 42");
}

fn styled_file() -> Vec<u8> {
    let styles = [
        Style { name: "Body Text", justification: Some(0), attributes_off: BOLD_BIT, ..Style::default() },
        Style {
            name: "Title",
            font: Some((18, 0x8004)),
            justification: Some(-2),
            attributes_on: BOLD_BIT,
            ..Style::default()
        },
        Style { name: "Heading 3", attributes_on: ITALIC_BIT, ..Style::default() },
        Style { name: "Header", ..Style::default() },
    ];
    file_with_styles(
        &[
            &select_style(1),
            b"a\r\n",
            &select_style(2),
            b"b\r\n",
            &select_style(0),
            b"c\r\n",
            &select_style(3),
            b"d\r\n",
        ],
        &styles,
    )
}

#[test]
fn styles_set_some_things_and_inherit_the_rest() {
    let read = Read::detected(&styled_file());
    assert_eq!(read.text(), "a\nb\nc\nd\n");
    assert_eq!(["a", "b", "c", "d"].map(|letter| &read.layout(letter)["heading"]), [1, 3, 0, 0]);
    assert_eq!(["a", "b", "c"].map(|letter| &read.layout(letter)["alignment"]), ["centre", "centre", "left"]);
    assert_eq!(
        [read.style("b"), read.style("c")],
        ["bold font=Helvetica italic size=360", "font=Helvetica italic size=360"]
    );
    assert_eq!(read.model["metadata"]["program"], "WordStar 7.0");
}

#[test]
fn a_library_that_goes_round_in_a_circle_ends() {
    let mut file = styled_file();
    put(&mut file, 256 + 14, &13u32.to_le_bytes());
    assert_eq!(Read::detected(&file).text(), "a\nb\nc\nd\n");
}

#[test]
fn a_cut_or_damaged_sequence_loses_no_text() {
    let whole = [b"body", &note(3, 0, b"the note goes on")[..]].concat();
    let cut = read(&[&whole[..whole.len() - 13]]);
    assert_eq!(cut.text(), "body[1]\n\n--- Notes ---\n[1] the note\n");
    cut.assert_warns("offset 4: the text ends inside a sequence");
    let stray = read(&[b"one \x1Dtwo three\r\n"]);
    assert_eq!(stray.text(), "one two three\n");
    stray.assert_warns("offset 4: a sequence is damaged");
}

#[test]
fn a_sequence_with_one_wrong_count_is_read_by_the_other() {
    let whole = [b"a", &note(3, 0, b"aside")[..], b"b", &font(12, 3), b"c\r\n"].concat();
    for at in [2, whole.len() - 5] {
        let mut damaged = whole.clone();
        damaged[at] += 90;
        let read = read(&[&damaged]);
        assert_eq!(read.text(), "a[1]bc\n\n--- Notes ---\n[1] aside\n");
        read.assert_warns("its two lengths differ");
    }
}
