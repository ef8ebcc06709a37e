//! WordStar's lines, print controls and dot commands.

use proptest::prelude::*;
use proptest::sample::select;
use relicfs::Format;

use crate::build::wordstar::*;
use crate::support::{Read, seeded};

fn read(bytes: &[u8]) -> Read {
    Read::as_format(bytes, Format::WordStar)
}

#[track_caller]
fn assert_text(bytes: &[u8], expected: &str) {
    let read = read(bytes);
    assert_eq!((read.text().as_str(), read.warnings()), (expected, vec![]));
}

#[test]
fn wrapping_and_justification_are_undone() {
    let prose = "One wave is much like another, until you have counted nine thousand of them.  Then each has a face. ".repeat(5);
    assert_text(&justified(prose.trim()), &format!("{}\n", prose.trim()));
}

#[test]
fn lines_join_as_their_ends_say() {
    assert_text(b"sched\x1F\x8D\n\xA0\xA0uled\r\n", "scheduled\n");
    assert_text(b"well-\x8D\nknown\r\n", "well-known\n");
    assert_text(b"no space\x8D\nhere\r\n", "no space here\n");
    assert_text(b"typed \x8D\n      indent\r\n", "typed indent\n");
    assert_text(b"double \x8D\n\x8D\nspaced\r\n", "double spaced\n");
    assert_text(b"\x02bold \x02\x8D\nnext\r\n", "bold next\n");
    assert_text(b"op\x1Etion\x1F al\x1F\r\n", "option al\n");
}

#[test]
fn every_form_of_line_end_is_understood() {
    assert_text(b"a \x8D\x8Ab\r\x8Ac \x8D\x8Cd\r\x8C.pa\r\ne\nf \x8D\r\ng\r\r\n", "a b\nc d\n\x0C\ne\nf g\n");
}

#[test]
fn a_soft_space_alone_parts_words_and_a_high_bit_does_not() {
    assert_text(
        b"only\xA0soft\xA0\xA0gaps \x8D\nWor\xE4Star\xA0\x02 bold\x02\r\n",
        "only soft gaps WordStar bold\n",
    );
}

#[test]
fn a_short_padded_row_does_not_run_into_the_next_line() {
    assert_text(b"Oil      four drums    \x8D\nSigned\r\n", "Oil      four drums    \nSigned\n");
    assert_text(b"Oil      four drums of \x8D\nColza\r\n", "Oil      four drums of Colza\n");
}

#[test]
fn rows_that_end_in_soft_returns_stay_a_table() {
    let rows = ["  Item    Count", "  ----    -----", "  Rope        2", "  Oars       14"];
    let soft: Vec<Vec<u8>> = rows
        .iter()
        .map(|row| row.bytes().map(|byte| if byte == b' ' { 0xA0 } else { byte }).collect())
        .collect();
    assert_text(&[&soft.join(&b"\x8D\n"[..])[..], b"\r\n"].concat(), &(rows.join("\n") + "\n"));
    assert_text(b"+    Add \x8D\n-    Subtract\r\n", "+    Add \n-    Subtract\n");
}

#[test]
fn original_lines_can_be_kept() {
    assert_eq!(
        read(b"one  sched\x1F\x8D\n\xA0\xA0uled \x8D\ntwo\r\n").original_lines(),
        "one  sched-\n  uled\ntwo\n"
    );
}

#[test]
fn toggles_may_cross_stay_open_and_have_the_high_bit() {
    let read = read(b"\x13a \x02b\x93 c\x82 \x19d\x19\x18e\x18\x14f\x14\x16g\x16\x01h\x0E\x04i\r\nj\r\n");
    let styles = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j"].map(|letter| read.style(letter));
    let expected = "underline=single|bold underline=single|bold|italic|strikeout|script=1|script=-1|pitch=120|double_strike|double_strike";
    assert_eq!(styles.join("|"), expected);
}

#[test]
fn help_files_turn_highlight_on_and_off() {
    let read = read(b"\x01one\x02 two \x01three\x02 four\r\n");
    assert_eq!(["one", "two", "three", "four"].map(|word| read.style(word)), ["bold", "", "bold", ""]);
}

#[test]
fn overprinting_makes_accents_and_emphasis() {
    assert_text(b"co\x08^te '\x08e c\x08, o\x08/ x\x08y\r\n", "côte é ç ø xy\n");
    let read = read(b"DAC\x08\x08\x08\x14___\x14 u\x08_ b\x08b\r\n");
    assert_eq!(read.text(), "DAC u b\n");
    assert_eq!(["DAC", "u", "b"].map(|word| read.style(word)), ["overline", "underline=single", "bold"]);
}

#[test]
fn extended_characters_may_hold_any_byte() {
    let codes: Vec<u8> = [0x82, 0x1A, 0x1B, 0x1C, 0x1D, 0x0D, 0x8D, 0x8A, 0xA0, 0x15, 0x9B]
        .into_iter()
        .flat_map(extended)
        .collect();
    assert_text(&codes, "é→←∟↔♪ìèá§¢\n");
    assert_eq!(Read::in_charset(&file(&[&codes]), "cp850").text(), "é→←∟↔♪ìèá§ø\n");
    assert_eq!(read(b"\x1Bfeatures\r\n").text(), "features\n");
}

#[test]
fn dot_commands_set_the_layout_and_leave_no_text() {
    let read = read(b".pl72\r\n.MT 1\"\r\n.po 2+3*2\r\n.o\xEA on\r\n.ls 2\r\n.lh 12\r\n.rm 55\r\n.tb 6,#2.54cm\r\n.cw10\r\n.co2, .2\"\r\na\r\n.oc on\r\nb\r\n.oj r\r\n.ul off\r\n\x13c\r\n.cb\r\n.cp 4\r\n.op\r\n");
    assert_eq!(read.text(), "a\nb\nc\n");
    let (page, layout) = (&read.model["page"], read.layout("a"));
    assert_eq!([&page["height"], &page["top"], &page["left"]], [17_280, 1440, 1152]);
    assert_eq!(
        [&layout["line_spacing"], &layout["line_height"], &layout["right"], &layout["columns"]],
        [200, 360, 1440, 2]
    );
    assert_eq!(
        ["a", "b", "c"].map(|letter| &read.layout(letter)["alignment"]),
        ["justify", "centre", "right"]
    );
    let stops = read.entry("rulers", &layout["ruler"]);
    assert_eq!([&stops[0]["position"], &stops[1]["position"]], [720, 1440]);
    assert_eq!(
        (stops[1]["alignment"].as_str(), read.style("c").as_str()),
        (Some("decimal"), "pitch=120 underline=words")
    );
    assert_eq!(read.model["body"][3]["type"], "column_break");
}

#[test]
fn arguments_may_be_arithmetic_with_brackets() {
    for (argument, twips) in [
        ("(2+3)*2", 10 * 240),
        ("2 * (10 - (1+2)) - 4", 10 * 240),
        ("12/(1+2)/2", 2 * 240),
        ("-(1-4)", 3 * 240),
        ("(3\" - 2.54cm) / 4", 720),
        ("(1/4 + 1/4)in + 1", 720 + 240),
    ] {
        let read = read(format!(".mt {argument}\r\nText\r\n").as_bytes());
        assert_eq!(
            (read.text().as_str(), &read.model["page"]["top"]),
            ("Text\n", &twips.into()),
            "{argument}"
        );
    }
    let too_deep = format!("{}1{}", "(".repeat(100), ")".repeat(100));
    for argument in ["(2+3", "2)", "()", "1/(2-2)", &too_deep] {
        let expected = format!("\n--- Commands ---\nCommand: .mt {argument}\n");
        assert_text(format!(".mt {argument}\r\n").as_bytes(), &expected);
    }
}

#[test]
fn a_dot_command_may_follow_the_header() {
    assert_text(&file_with_styles(&[b".op\r\nText\r\n"], &[]), "Text\n");
}

#[test]
fn text_in_dot_commands_follows_the_body_once() {
    let source = b".heTitle #\r\n.foo Odd \\#\r\n..why\r\n. because\r\n.ig so\r\n.ix boats, small\r\n.tc2 One #\r\nBody\r\n.heTitle #\r\n.he\r\n";
    let expected = "Body\n\n--- Headers and footers ---\nHeader: Title [page]\nFooter, odd pages: Odd #\n\n--- Comments ---\nwhy\nbecause\nso\n\
        \n--- Index entries ---\nboats, small\n\n--- Contents entries ---\nOne [page]\n";
    assert_text(source, expected);
}

#[test]
fn the_sign_before_an_index_entry_becomes_its_style() {
    let read = read(b".ix +boats\r\n.IX-dinghies, see skiffs\r\n.ix look-out\r\nBody\r\n");
    assert_eq!(read.text(), "Body\n\n--- Index entries ---\nboats\ndinghies, see skiffs\nlook-out\n");
    let has = |aside: usize, emphasis: &str| {
        let style = read.model["asides"][aside]["paragraphs"][0]["content"][0]["style"].as_u64().unwrap();
        read.model["styles"][style as usize][emphasis] == true
    };
    let found = [0, 1, 2].map(|aside| (has(aside, "bold"), has(aside, "italic")));
    assert_eq!(found, [(true, false), (false, true), (false, false)]);
    assert_eq!(read.style("Body"), "");
}

#[test]
fn merge_commands_are_shown_and_never_run() {
    let source = b".df NAMES.DAT\r\n.if &A& = 1\r\nDear &Name/O&, R&D & co on &@&\r\n.fi /etc/passwd\r\n";
    let expected = "Dear [merge: Name/O], R&D & co on [date]\n[include: /etc/passwd]\n\n--- Commands ---\nCommand: .df NAMES.DAT\nCommand: .if &A& = 1\n";
    assert_text(source, expected);
}

#[test]
fn prose_that_starts_with_a_dot_is_kept() {
    for start in [".INT file", ".COM files", ".HEX files", ".PAS", "... and so on", ".fox"] {
        assert_text(&[b"the \x8D\n", start.as_bytes(), b"\r\n"].concat(), &format!("the {start}\n"));
    }
    assert_text(b".phase is \x8D\nused\r\n", ".phase is used\n");
    assert_text(b".45 calibre\r\n", ".45 calibre\n");
    assert_text(b".zz what\r\n", "\n--- Commands ---\nCommand: .zz what\n");
    assert_text(b"the end.\x8D\n.lm10\r\nnext\r\n", "the end.\nnext\n");
}

#[test]
fn only_padding_is_left_out_after_the_end() {
    assert_text(b"text\r\n\x1A\x1A\0\0\xC3\x01\xFE", "text\n");
    let leftovers = read(b"text\r\n\x1Aan older draft");
    assert_eq!(leftovers.text(), "text\n\n--- After the end of the file ---\nan older draft\n");
    assert!(leftovers.warnings().is_empty());
    let rest = "The rest of the book must not be lost to one bad byte. ".repeat(4);
    let stray = read(format!("start \x1A{rest}\r\n\x1A").as_bytes());
    assert_eq!(stray.text(), format!("start {rest}\n"));
    stray.assert_warns("offset 6: text goes on");
    let bad_sector = read(&[b"start \x1A", &[0x03; 300][..], rest.repeat(2).as_bytes()].concat());
    assert_eq!(bad_sector.text(), format!("start {rest}{rest}\n"));
}

#[test]
fn lost_sectors_are_reported() {
    for filler in [0, 0xE5, 0xFF] {
        let read = read(&[b"before ", &[filler; 128][..], b"after\r\n"].concat());
        assert_eq!(read.text(), "before after\n");
        read.assert_warns("offset 7:");
    }
    read(b"it stops in the \x8D\n").assert_warns("cut short");
}

#[test]
fn a_sentence_may_go_on_with_a_file_type_after_a_typed_return() {
    for start in [".COM file", ".HEX file", ".FOR, or", ".$$$ file", ".?Q? file", "... and so"] {
        assert_text(format!("make a\r\n{start}\r\n").as_bytes(), &format!("make a\n{start}\n"));
    }
    assert_text(b".HEX files are large.\r\n", ".HEX files are large.\n");
    assert_text(
        b".HEA log\r\nof the\r\n.HE tides\r\n",
        "of the\n\n--- Headers and footers ---\nHeader: A log\nHeader: tides\n",
    );
}

#[test]
fn a_command_may_follow_a_form_feed() {
    let expected = "one\n\x0C\ntwo\n\x0C\n.45 calibre\n\n--- Headers and footers ---\nFooter: Tides\n";
    assert_text(b"one\r\n\x0C.fo Tides\r\ntwo\r\n\x0C.45 calibre\r\n", expected);
}

#[test]
fn a_remark_after_a_setting_is_kept() {
    assert_text(b".co 2 narrow\r\na\r\n", "a\n\n--- Commands ---\nCommand: .co 2 narrow\n");
}

#[test]
fn a_later_setting_leaves_the_first_page_alone() {
    let page =
        &read(b".he Top\r\n\r\n.pn 3\r\n.pl 72\r\none\r\n.pa\r\n.pn 40\r\n.pl 30\r\n.pr or=l\r\ntwo\r\n")
            .model["page"];
    assert_eq!(["first_number", "height", "width"].map(|name| &page[name]), [3, 17_280, 12_240]);
}

#[test]
fn the_rubout_is_a_character_where_it_has_a_place_of_its_own() {
    assert_text(b"a\x07b and \x07 c\r\n", "a\u{AC}b and \u{AC} c\n");
}

#[test]
fn print_controls_and_commands_survive_overprinting() {
    let read = read(b"\x19Rock\x19\r____\r\n\r.pa\r\nthe boat \r    ____\x8D\ncame\r\n");
    assert_eq!(read.text(), "Rock\n\n\x0C\nthe boat came\n");
    assert_eq!([read.style("Rock"), read.style("came")], ["italic underline=single", ""]);
}

/// What lines are made of, with the commonest more than once.
#[rustfmt::skip]
const PIECES: [&[u8]; 20] = [
    b"tid\xE5", b"Salt", b"wrack", b" ", b" ", b"   ", b"\xA0", b"-", b".", b"sea\x1Eweed", b"sea\x1F\x8D\nweed", b"\x02",
    b" \x8D\n", b" \x8D\n", b" \x8D\n", b"\x8D\n", b"\r\n", b"\r\n", b"\r\n", b"\r\n.oc on\r\n",
];

proptest! {
    #![proptest_config(seeded(300))]

    /// After a merge command any text may hold a variable, so none is copied in blocks.
    #[test]
    fn common_lines_are_read_as_they_would_be_byte_by_byte(pieces in prop::collection::vec(select(&PIECES[..]), 0..200)) {
        let [quickly, slowly] = [b"..a b\r\n", b".df b\r\n"].map(|command| read(&[command, &pieces.concat()[..]].concat()));
        for member in ["body", "layouts", "styles"] {
            prop_assert_eq!(&quickly.model[member], &slowly.model[member]);
        }
        prop_assert_eq!(quickly.warnings(), slowly.warnings());
    }
}
