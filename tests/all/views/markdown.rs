//! The Markdown view, as it is written and as GitHub's renderer reads it.

use std::io::Write;
use std::process::{Command, Stdio};

use proptest::prelude::*;
use proptest::sample::select;
use relicfs::{Format, View};

use crate::build::{samples, wordstar};
use crate::support::{Read, Scratch, has_tool, seeded};

const EXTENSIONS: [&str; 6] = ["autolink", "footnotes", "strikethrough", "table", "tagfilter", "tasklist"];

fn typed(text: &str) -> String {
    Read::as_format(text.replace('\n', "\r\n").as_bytes(), Format::WordStar).view(View::Markdown)
}

/// The page that `cmark-gfm` makes with every extension switched on.
pub fn rendered(markdown: &str) -> String {
    let mut renderer = Command::new("cmark-gfm")
        .args(EXTENSIONS.into_iter().flat_map(|extension| ["-e", extension]))
        .arg("--unsafe")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    renderer.stdin.take().unwrap().write_all(markdown.as_bytes()).unwrap();
    String::from_utf8(renderer.wait_with_output().unwrap().stdout).unwrap()
}

#[test]
fn typed_layout_becomes_markup() {
    assert_eq!(
        typed("\x02Stores\x02\n\n1.1 Oil\n\nText\n\n-----\n"),
        "## Stores\n\n### 1.1 Oil\n\nText\n\n---\n"
    );
    assert_eq!(
        typed("The tide comes in,\n  and out\n\nAgain\n"),
        "The tide comes in,\\\n\u{A0}\u{A0}and out\n\nAgain\n"
    );
    assert_eq!(typed("Oil     4\n```     9\n"), "````\nOil     4\n```     9\n````\n");
    assert_eq!(typed("x := 1;\ny := *p;\n"), "```\nx := 1;\ny := *p;\n```\n");
    assert_eq!(typed(""), "");
}

#[test]
fn lists_nest_and_keep_their_numbers() {
    assert_eq!(
        typed("1. Oil\n     o  colza\n     o  paraffin\n2. Coal\n"),
        "1. Oil\n   - colza\n   - paraffin\n2. Coal\n"
    );
    assert_eq!(typed("Take:\n3) rope\n7) oars\n"), "Take:\n\n3) rope\n\n<!-- -->\n\n7) oars\n");
    assert_eq!(typed("* not counted\n"), "\\* not counted\n");
}

#[test]
fn emphasis_is_stars_where_they_work_and_tags_elsewhere() {
    assert_eq!(
        typed("a \x02bold \x02and \x13lined\x13, \x18gone\x18 x\x142\x14.\n"),
        "a **bold** and *lined*, ~~gone~~ x<sup>2</sup>.\n"
    );
    assert_eq!(typed("a\x02(b)\x02c.\n"), "a<strong>(b)</strong>c.\n");
}

#[test]
fn the_authors_signs_stay_text() {
    if has_tool("cmark-gfm") {
        for line in [
            "# a *b* _c_ `d` ~~e~~ #",
            "[a](b) ![c] [^1] <i> \\*",
            "> a &amp; b",
            "1986. A year",
            "+ a",
            "=== a",
        ] {
            let escaped = line.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            assert_eq!(rendered(&typed(&format!("{line}\n"))), format!("<p>{escaped}</p>\n"));
        }
    }
}

#[test]
fn web_addresses_are_links_that_end_where_the_address_does() {
    for (line, markdown) in [
        ("See http://example.org/~ann/my_page.html.", "See <http://example.org/~ann/my_page.html>."),
        ("See (FTP://example.org/a_(b)), then", "See (<FTP://example.org/a_(b)>), then"),
        ("See https://example.org/<img src=x>", r"See <https://example.org/>\<img src=x\>"),
        ("See www.example.org/~ann", r"See [www\.example.org/\~ann](<http://www.example.org/~ann>)"),
        ("See 1http://a_b and *www.a_b", r"See 1http\://a\_b and \*www\.a\_b"),
        ("Ask ann_lee@example.org for a_b", r"Ask ann_lee@example.org for a\_b"),
    ] {
        assert_eq!(typed(&format!("{line}\n")), format!("{markdown}\n"));
    }
}

/// Lines of addresses of every kind, run together with signs, emphasis, notes and line ends.
fn lines_with_addresses() -> impl Strategy<Value = Vec<u8>> {
    const STARTS: &str = "http:// https:// ftp:// HTTP:// www. WWW. mailto:ann@ xmpp:ann@ ann_lee@";
    const PIECES: &str = "example.org a.b/c ~ann my_page ?a=1&b &amp; &lt #top <img> <!-- \\ * ** ` | $ [ ] [x] ( ) \
        ! . : :// @ / \" \x02 \x13 \x18 \x14";
    let one_of = |list: &'static str| select(list.split(' ').map(Vec::from).collect::<Vec<_>>());
    let piece = prop_oneof![
        4 => one_of(STARTS).prop_map(|start| [&start[..], b"example.org"].concat()),
        1 => one_of(STARTS),
        10 => one_of(PIECES),
        4 => Just(b" ".to_vec()),
        1 => Just(wordstar::note(3, 0, b"")),
    ];
    // Each line opens with a word, so that none is a dot command or an item.
    let line = prop::collection::vec(piece, 1..12)
        .prop_map(|pieces| [b"At ", &pieces.concat()[..], b"\r\n"].concat());
    prop::collection::vec(line, 1..4).prop_map(|lines| lines.concat())
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn no_address_garbles_the_text_around_it(source in lines_with_addresses()) {
        static HAS_RENDERER: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| has_tool("cmark-gfm"));
        if *HAS_RENDERER {
            let read = Read::as_format(&source, Format::WordStar);
            let (markdown, text) = (read.view(View::Markdown), read.text());
            let page = rendered(&markdown);
            let page = page.split("<section class=\"footnotes\"").next().unwrap();
            // The two views mark notes differently, so digits and brackets are not compared.
            let signs = |text: &str| {
                let body = text.split("--- Notes").next().unwrap().split("Notes\n").next().unwrap();
                body.replace(|c: char| c.is_whitespace() || c.is_ascii_digit() || "[]".contains(c), "")
            };
            prop_assert_eq!(signs(&super::words::shown(page)), signs(&text), "{}", markdown);
            prop_assert!(!page.contains("%5C"), "a link holds a backslash: {}", page);
        }
    }
}

#[test]
fn notes_are_footnotes() {
    let markdown = Read::detected(&samples::chapter()).view(View::Markdown);
    for number in 1..=2 {
        assert_eq!(markdown.matches(&format!("[^{number}]")).count(), 2, "{markdown}");
        assert!(markdown.contains(&format!("\n\n[^{number}]: ")), "{markdown}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn it_is_shown_only_when_asked_for() {
    let scratch = Scratch::new();
    scratch.write("source/A.WS", samples::chapter());
    scratch
        .run("relicfs export source usual && test ! -e usual/A.WS.md && test -e usual/A.WS.json")
        .succeeds();
    scratch.run("relicfs export source copy --views md && relicfs convert source/A.WS --to md | cmp - copy/A.WS.md").succeeds();
}
