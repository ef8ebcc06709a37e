//! However a text was typed, the views that undo the typing neither lose nor reorder a word.

use proptest::prelude::*;
use proptest::sample::select;
use relicfs::{Format, Lines, View};

use super::markdown::rendered;
use crate::support::{Read, has_tool, invariants, seeded};

const WORDS: &str = "the of and keeper lantern lan tern painting paint ing Harbour NORTH boat, came. \"Why?\" look-out \
    1986. 2) *star* a_b <i> [x] #4 ` | ~~ \\ &amp; \x02 \x13 \x18 \x14 \x02bold\x02 \x13(so)\x13 \x1B\u{82}\x1Ct\x1B\u{82}\x1C";

/// WordStar lines of all lengths, with every kind of margin, gap and ending.
fn typescript() -> impl Strategy<Value = Vec<u8>> {
    let words: Vec<&str> = WORDS.split(' ').collect();
    // Mostly plain words, or nothing would be taken for prose.
    let word = prop_oneof![6 => select(words[..13].to_vec()), 1 => select(words)];
    let gap = prop_oneof![40 => Just(" "), 4 => Just("  "), 1 => select(&["    ", "\t", ""][..])];
    let margin = prop_oneof![4 => Just(""), 1 => select(&["    ", "\t", "- ", "  * ", "1. ", "   7) "][..])];
    let ending = prop_oneof![
        4 => Just(&b"\r\n"[..]),
        3 => select(vec![&b"-\r\n"[..], b" \r\n", b"\r\n\r\n", b" \x8D\n", b"-\x8D\n", b"\x1F\r\n", b"\r\n..aside\r\n"]),
    ];
    let line =
        (margin, prop::collection::vec((gap, word), 1..14), ending).prop_map(|(margin, words, ending)| {
            let text: String = words.into_iter().flat_map(|(gap, word)| [gap, word]).skip(1).collect();
            let bytes = margin.chars().chain(text.chars()).map(|character| character as u8);
            bytes.chain(ending.iter().copied()).collect::<Vec<u8>>()
        });
    prop::collection::vec(line, 1..30).prop_map(|lines| lines.concat())
}

/// Whether `joined` is the words of `typed`, where one that ends in a hyphen may take in the next.
fn has_the_same_words(joined: &str, typed: &str) -> bool {
    let mut rest = joined.trim_start();
    let all_found = typed.split_whitespace().all(|word| {
        let after = match word.strip_suffix('-') {
            Some(half) => rest.strip_prefix(word).or(rest.strip_prefix(half)),
            None => rest.strip_prefix(word).filter(|after| after.starts_with(char::is_whitespace)),
        };
        after.map(|after| rest = after.trim_start()).is_some()
    });
    all_found && rest.is_empty()
}

/// What a browser shows of a rendered page, with the numbers of its lists.
pub fn shown(page: &str) -> String {
    let (mut text, mut counters) = (String::new(), Vec::<Option<u32>>::new());
    for (tag, after) in page.split('<').filter_map(|piece| piece.split_once('>')) {
        match tag {
            "ul" => counters.push(None),
            "/ul" | "/ol" => _ = counters.pop(),
            "li" => counters.last_mut().unwrap().iter_mut().for_each(|number| {
                text += &format!(" {number} ");
                *number += 1;
            }),
            _ if tag.starts_with("ol") => counters.push(tag.split('"').nth(1).unwrap_or("1").parse().ok()),
            _ => {}
        }
        text += after;
    }
    text.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\"").replace("&amp;", "&")
}

/// Without bullets, rules and the signs after numbers, which Markdown draws for itself.
fn words_of(text: &str) -> Vec<&str> {
    let words = text.split_whitespace().map(|word| word.trim_end_matches(['.', ')']));
    words.filter(|word| !word.trim_matches(['-', '*', '~']).is_empty()).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_text_view_has_every_typed_word_in_order(source in typescript()) {
        let read = Read::as_format(&source, Format::WordStar);
        let typed = invariants::text_with(&read.document, Lines::Typed);
        // A hyphen at a wrap is inside a word of the typed lines, so both are cut at hyphens.
        let [joined, typed] = [read.text().replace('-', "- "), typed.replace('-', "- ")];
        prop_assert!(has_the_same_words(&joined, &typed), "{}\n{}", joined, typed);
    }

    #[test]
    fn the_markdown_view_shows_the_words_of_the_text_view(source in typescript()) {
        static HAS_RENDERER: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| has_tool("cmark-gfm"));
        if *HAS_RENDERER {
            let read = Read::as_format(&source, Format::WordStar);
            let markdown = read.view(View::Markdown);
            let (page, text) = (shown(&rendered(&markdown)), read.text());
            prop_assert_eq!(words_of(&page), words_of(&text), "{}", markdown);
        }
    }
}
