//! Novels, plays, poems and CVs: where their lines end, and what they become in HTML and Markdown.

use relicfs::{Format, View};

use crate::build::wordstar;
use crate::support::Read;

const PROSE: &str = "Nobody on the island could remember a winter in which the ferry had come so seldom, and \
    the shop, which had never held much, was down to candles and tinned pears by the end of January. \
    Agnes walked to the slip every morning all the same, and stood there until her feet were numb.";
const POEM: &str = "\
My father mended nets beside the
stove, and held the needle in his teeth,
as if a word might otherwise get
out of him. On Sundays he would sing
a little, out of tune.
";

fn text(typed: &str) -> Read {
    Read::as_format(typed.as_bytes(), Format::Text)
}

/// Each `~` is a place where WordStar wrapped the line.
fn wrapped(typed: &str) -> Read {
    let lines = typed.replace('\n', "\r\n");
    let pieces = Vec::from_iter(lines.split('~').map(str::as_bytes));
    Read::as_format(&wordstar::file(&[&pieces.join(&b" \x8D\n"[..])]), Format::WordStar)
}

/// The lines of a paragraph that is typed to `margin`.
fn typed_to(margin: usize, paragraph: &str) -> String {
    let mut lines = vec![String::new()];
    for word in paragraph.split(' ') {
        match lines.last_mut().unwrap() {
            line if line.is_empty() => *line += word,
            line if line.chars().count() + word.chars().count() < margin => *line += &format!(" {word}"),
            _ => lines.push(word.into()),
        }
    }
    lines.join("\n") + "\n"
}

#[test]
fn prose_is_joined_at_any_margin_and_in_any_language() {
    let italian = "Quando finalmente arrivò il traghetto, nessuno scese sulla banchina, perché tutti quanti \
        dormivano ancora, tranne Agnese, che aspettava dalle cinque con le galline nella cesta.";
    for paragraph in [PROSE, italian] {
        for margin in [38, 50, 65, 78] {
            let typed = format!("{}\n", typed_to(margin, paragraph)).repeat(4);
            assert_eq!(text(&typed).text(), format!("{paragraph}\n\n").repeat(4), "at {margin}");
        }
    }
}

#[test]
fn a_poem_keeps_its_lines_wherever_there_was_room_for_longer_ones() {
    let letter = format!("{}\n{POEM}", typed_to(65, PROSE));
    assert_eq!(text(&letter).text(), format!("{PROSE}\n\n{POEM}"));
    assert_eq!(wrapped(POEM).text(), POEM);
}

#[test]
fn long_verse_that_mostly_ends_at_a_pause_keeps_its_lines() {
    let verse = "\
Late in the autumn the boats were drawn up on the shingle and covered,
nets were hung over the beams, and the floats were all counted and corded;
then in the lengthening evenings the men would come in by the fireside,
bringing the cold in their coats, and would talk of the price of the herring.
";
    assert_eq!(text(verse).text(), verse);
}

#[test]
fn a_return_where_the_program_wraps_is_meant() {
    let list = "Two good handfuls of sorrel, washed and torn from stalks\nbutter enough to cover them.\n";
    let view =
        wrapped(&format!("This is the soup that we had on every Friday of that long~winter.\n\n{list}"))
            .text();
    assert!(view.ends_with(list), "{view}");
}

#[test]
fn double_spacing_is_undone_before_a_name_too() {
    let draft = "     The boat was late, and nobody had thought to send word to\n\n\
        Thomas, who had been waiting since six with the cart and the\n\nold horse.\n";
    assert_eq!(text(draft).text(), draft.replace("\n\n", " "));
}

#[test]
fn a_typist_who_hyphenates_has_words_closed_but_for_known_compounds() {
    let typed = "\
The look-out was a hut on the cliff, and it was never prop-
erly heated. Whoever had the watch took two blankets, a ket-
tle and a book, and climbed the path that led to the look-
out an hour before dusk, so as to arrive while some day-
light remained.
";
    assert_eq!(text(typed).text(), typed.replace("look-\n", "look-").replace("-\n", ""));
}

#[test]
fn the_source_of_a_program_is_never_joined() {
    let source = "MOVE ZERO TO TOTAL.\nMOVE ZERO TO DUES.\nPERFORM ADD-DUES VARYING BERTH FROM FIRST-BERTH BY ONE AND\n\
        SUBTRACT REBATE FROM TOTAL.\nSTOP RUN.\n\x1A";
    let view = |name| Read::named(source.replace('\n', "\r\n").as_bytes(), name).text();
    assert_eq!(view("DUES.COB"), source.trim_end_matches('\x1A'));
    assert_ne!(view("DUES.TXT"), view("DUES.COB"));
}

#[test]
fn speeches_and_the_entries_of_a_cv_hang_from_their_labels() {
    let play = text(
        "THOMAS:     Has anybody been down to look at the mooring since\n            the wind went round?\n\nGIRL:       No.\n",
    );
    assert_eq!(
        play.view(View::Markdown).split_whitespace().collect::<Vec<_>>().join(" "),
        "THOMAS: Has anybody been down to look at the mooring since the wind went round? GIRL: No."
    );
    let speech = "style=\"--in:6em;--first:-6em\"><span class=\"label\">GIRL: </span>No.</p>";
    assert!(play.view(View::Html).contains(speech), "{}", play.view(View::Html));
    let cv = text(
        "1971-75     Deck hand on the island ferry, and in the last year\n            her mate\n1975-80     Pilot\n",
    );
    assert_eq!(cv.view(View::Html).matches("class=\"label\"").count(), 2);
    assert_eq!(cv.view(View::Markdown).split("\n\n").filter(|block| block.starts_with("197")).count(), 2);
}

#[test]
fn chapters_are_headings_and_mentions_of_them_are_not() {
    let markdown = |line: &str| text(&format!("{line}\n\nThe boat came.\n")).view(View::Markdown);
    for title in
        ["CHAPTER 1", "Chapter Two", "Chapter 3: The Slip", "Erstes Kapitel", "ACT I.", "XIV.", "LOW WATER"]
    {
        assert!(markdown(title).starts_with(&format!("## {title}\n")), "{}", markdown(title));
    }
    assert!(markdown("Scene 2").starts_with("### "));
    for line in ["Chapter 3 tells of the slip.", "Book your seat", "Act now.", "Chapter 1 The Slip ..... 12"]
    {
        assert!(!markdown(line).contains('#'), "{line}");
    }
}

#[test]
fn dialogue_is_paragraphs_and_no_list() {
    let opening = "     She put the basket down on the wall and looked at him for~a while.\n";
    assert_eq!(
        wrapped(&format!("{opening}     - Is it far?\n     - Not very.\n     \"Good.\"\n"))
            .view(View::Markdown),
        "She put the basket down on the wall and looked at him for a while.\n\n\\- Is it far?\n\n\\- Not very.\n\n\"Good.\"\n"
    );
    assert_eq!(wrapped("- rope\n- oars\n").view(View::Markdown), "- rope\n- oars\n");
}

#[test]
fn a_verse_that_the_program_wrapped_stays_in_its_stanza() {
    let stanza = wrapped(
        "I have heard the long grey seas come walking in from the west~all night,\nAnd the gulls,\nAnd the rain.\n",
    );
    assert_eq!(stanza.view(View::Markdown).matches("\\\n").count(), 2);
}
