//! Which typed returns, hyphens and spaces the text view takes out, and which it leaves.

use relicfs::{Format, Lines, View};

use crate::support::{Read, invariants};

const WALK: &str = "\
When the ferry did not come we set out on foot by the head of the
loch, which took most of the day, and found the bridge swept away.
There was nothing for it but to wade.
";
const WALK_JOINED: &str = "When the ferry did not come we set out on foot by the head of the loch, which took \
    most of the day, and found the bridge swept away. There was nothing for it but to wade.\n";

fn read(typed: &str) -> Read {
    Read::as_format(typed.as_bytes(), Format::Text)
}

fn wordstar(bytes: &[u8]) -> String {
    Read::as_format(bytes, Format::WordStar).text()
}

#[track_caller]
fn assert_joins(typed: &str, expected: &str) {
    assert_eq!(read(typed).text(), expected);
}

#[track_caller]
fn assert_stays(lines: &[&str]) {
    let typed = lines.join("\n") + "\n";
    assert_joins(&typed, &typed);
}

#[test]
fn prose_becomes_one_line_and_what_was_typed_can_still_be_had() {
    assert_joins(WALK, WALK_JOINED);
    let read = read(WALK);
    for lines in [Lines::Typed, Lines::Original] {
        assert_eq!(invariants::text_with(&read.document, lines), WALK);
    }
    assert_eq!(read.paragraphs().count(), 3);
    assert_eq!(read.view(View::InterScript).matches("{epara}").count(), 3);
}

#[test]
fn margin_padding_and_double_spacing_go() {
    let printed: String = WALK.lines().map(|line| format!("\t{} \n", line.replacen(' ', "  ", 6))).collect();
    assert_joins(&printed, WALK_JOINED);
    assert_joins(&WALK.replace('\n', "\n\n"), &format!("{WALK_JOINED}\n"));
}

#[test]
fn paragraphs_stay_apart() {
    assert_joins(&WALK.repeat(2), &WALK_JOINED.repeat(2));
    assert_joins(&format!("     {WALK}").repeat(2), &format!("     {WALK_JOINED}").repeat(2));
    assert_joins(&format!("THE WALK\n{WALK}Yours, Ann\n"), &format!("THE WALK\n{WALK_JOINED}Yours, Ann\n"));
}

#[test]
fn a_narrow_screen_of_capitals_is_prose_too() {
    assert_joins(
        "PRESS ANY KEY TO SEE THE LIST OF THE\nBOATS THAT ARE NOW IN THE HARBOUR, OR\nESCAPE TO STOP.\n",
        "PRESS ANY KEY TO SEE THE LIST OF THE BOATS THAT ARE NOW IN THE HARBOUR, OR ESCAPE TO STOP.\n",
    );
}

#[test]
fn an_item_is_one_line_and_keeps_its_label() {
    assert_joins(
        "  1.  Trim the wicks every four hours, and wipe the soot from\n      the glass, and\n  2.  Wind the clock.\n",
        "  1.  Trim the wicks every four hours, and wipe the soot from the glass, and\n  2.  Wind the clock.\n",
    );
    assert_joins(
        "LAMP     burns colza oil, which comes\n         by boat\nBELL     is rung in fog\n",
        "LAMP     burns colza oil, which comes by boat\nBELL     is rung in fog\n",
    );
}

#[test]
fn verse_and_addresses_stay() {
    assert_stays(&[
        "The keeper climbed the stair at dusk and lit",
        "The lamp that he had tended thirty years, and",
        "Saw out beyond the reef a sail go by the",
        "Islands where he had never thought to land.",
    ]);
    assert_stays(&[
        "I have heard the long grey seas come walking in from the west all night,",
        "I have counted the boats that went out, and the fewer boats that came in,",
        "And still I would not trade this rock for all the orchards of the south.",
    ]);
    assert_stays(&[
        "The gulls came in at morning",
        "and settled on the wall,",
        "they left without a warning",
        "and that was all.",
    ]);
    assert_stays(&[
        "The Commissioners of the Northern Harbours",
        "Old Custom House, Lower Quay Street",
        "Port Town.",
    ]);
}

#[test]
fn lists_and_tables_stay() {
    assert_stays(&[
        "spare wicks and glasses for both lamps in the upper room",
        "rope for the davit at the north landing, forty fathoms",
        "paint",
    ]);
    assert_stays(&[
        "The lamp must be lit at sunset on every day of the whole year.",
        "The bell must be rung in fog until the far shore can be seen.",
        "The log must be written up before the keeper goes to his bed.",
    ]);
    assert_stays(&[
        "Oil for the lamp    four drums   came on the boat in the",
        "coal for the stove  nine sacks   came on the boat in May.",
    ]);
    assert_stays(&[
        "From: The keeper of the light on the north side of the outer rock",
        "To: whom it may concern.",
    ]);
}

#[test]
fn records_and_forms_stay() {
    assert_stays(&[
        "Northern Lamp Works,12 Quay Street,Port Town,lamps and wicks",
        "van Dyck and Sons,3 Mill Lane,Port Town,rope.",
    ]);
    assert_stays(&["Stores Wanted This Month:  -None-", "Stores Received:  oil, coal and rope."]);
    assert_stays(&["Oil     four drums     came on the first boat of the", "                       year"]);
}

#[test]
fn code_stays() {
    assert_stays(&["; This routine reads one sector from the disk and leaves it in the", "; buffer."]);
    assert_stays(&["10 PRINT \"THIS PROGRAM WORKS OUT THE TIMES OF THE TIDES FOR THE", "20 PRINT \"YEAR.\""]);
    assert_stays(&["REM THIS PROGRAM WORKS OUT THE TIMES OF ALL THE TIDES FOR THE", "REM YEAR."]);
    assert_stays(&["If the height of the tide is more than the height of the wall then", "  begin"]);
    assert_stays(&[
        "For each boat in the list of the boats that are lying in harbour",
        "    print its name",
        "Next",
    ]);
    assert_stays(&["while there is another boat to be counted in the harbour and", "count := count + 1;"]);
    assert_stays(&[
        "p(\"This program sets the height of the harbour wall, and the depth\")",
        "p(\"of it.\")",
    ]);
    assert_stays(&["say 'The lamp has failed. Light the spare one at once and ring'", "end"]);
}

#[test]
fn a_hyphen_goes_only_where_the_word_is_known_to_be_one() {
    let opening = "The keeper wrote to the office in the spring about all the";
    for (broken, elsewhere, expected) in [
        ("lan-\nterns", "Lanterns", "lanterns"),
        ("lan-\nterns", "lantern", "lanterns"),
        ("paint-\ning", "", "painting"),
        ("well-\nfound", "", "well-found"),
        ("look-\nouts", "look-outs lookouts", "look-outs"),
        ("non-\nScots", "nonscots", "non-Scots"),
        ("in-\nand outgoing", "", "in- and outgoing"),
    ] {
        assert_joins(
            &format!("{opening} {broken} there.\n\n{elsewhere}\n"),
            &format!("{opening} {expected} there.\n\n{elsewhere}\n"),
        );
    }
}

#[test]
fn emphasis_goes_on_across_a_joined_line() {
    let source = WALK.replace("head of the\nloch", "\x13head of the\nloch\x13").replace('\n', "\r\n");
    let page = Read::as_format(source.as_bytes(), Format::WordStar).view(View::Markdown);
    assert!(page.contains("by the *head of the loch*, which"), "{page}");
}

#[test]
fn wrapped_prose_loses_typed_padding_and_needless_hyphens() {
    assert_eq!(wordstar(b"Two  boats  came.  One \x8D\nstayed.\r\n"), "Two boats came. One stayed.\n");
    assert_eq!(
        wordstar(b"One lantern, and a second lan-\x8D\ntern.\r\n"),
        "One lantern, and a second lantern.\n"
    );
    assert_eq!(
        wordstar(b"We  had  two  boats and  one  raft  that  year.   Each  is\x8D\nlisted below.\r\n"),
        "We had two boats and one raft that year. Each is listed below.\n"
    );
}

#[test]
fn a_soft_hyphen_before_a_hard_return_joins_the_word() {
    assert_eq!(wordstar(b"the light\x1F\r\nhouse\r\n"), "the lighthouse\n");
    assert_eq!(wordstar(b"the light\x1F\r\n\r\nhouse\r\n"), "the light\n\nhouse\n");
}

#[test]
fn short_rows_that_end_in_soft_returns_stay_rows() {
    assert_eq!(
        wordstar(b"\xA0\xA0L Light \x8D\n\xA0\xA0B Bell \x8D\n\xA0\xA0Q Quit\r\n"),
        "  L Light \n  B Bell \n  Q Quit\n"
    );
    assert_eq!(
        wordstar(b"\xA0\xA0We sailed to \x8D\n\xA0\xA0Port Town in \x8D\n\xA0\xA0the rain.\r\n"),
        "  We sailed to Port Town in the rain.\n"
    );
}

#[track_caller]
fn assert_one_line(lines: &[&str]) {
    let words: Vec<&str> = lines.iter().flat_map(|line| line.split_whitespace()).collect();
    assert_joins(&(lines.join("\n") + "\n"), &(words.join(" ") + "\n"));
}

#[test]
fn a_likeness_between_two_lines_of_a_paragraph_does_not_part_them() {
    assert_one_line(&[
        "The tender calls on the first Monday of each month and leaves",
        "stores for the keepers, who carry up to the tower those few",
        "stores that the damp would spoil.",
    ]);
    assert_one_line(&[
        "The tender came on Monday,  and stayed at the north landing",
        "while we carried the coal,  which took us until it was dark.",
    ]);
    assert_one_line(&[
        "The tender came in at noon.    It stayed at the north landing",
        "while we carried the sacks.    That took us all day, and left",
        "no time for the lamp.",
    ]);
}

#[test]
fn entries_and_notices_are_joined() {
    assert_one_line(&["F - Fog signal.  Sounds the horn once a minute.  As a rule,", "      it is left on."]);
    assert_one_line(&[
        "STOP --Puts out the lamp and lets the weight run slowly",
        "        down to the floor",
    ]);
    assert_one_line(&["VISITORS MUST NOT TOUCH THE LENS, NOR LEAN OVER EITHER", "GALLERY RAIL."]);
}

#[test]
fn a_stray_return_in_text_that_is_not_typed_line_by_line_goes() {
    let long = "The boat came. It lay off the rock all day. ".repeat(5);
    assert_one_line(&[&format!("{long}Nobody could"), "land until the evening."]);
    assert_stays(&[&format!("{long}To call it, type"), "signal boat"]);
    assert_eq!(
        wordstar(b"Wind the clockwork up as far as it will go, just         before \x8D\ndusk.\r\n"),
        "Wind the clockwork up as far as it will go, just before dusk.\n"
    );
}

#[test]
fn the_fields_of_a_form_stay() {
    assert_stays(&["Example:  name of the boat:   Morning Star", "          port of call:  none"]);
}
