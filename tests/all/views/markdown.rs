//! The Markdown view, as it is written and as GitHub's renderer reads it.

use std::io::Write;
use std::process::{Command, Stdio};

use relicfs::{Format, View};

use crate::build::samples;
use crate::support::{Read, Scratch, has_tool};

fn typed(text: &str) -> String {
    Read::as_format(text.replace('\n', "\r\n").as_bytes(), Format::WordStar).view(View::Markdown)
}

/// Needs `cmark-gfm`.
pub fn rendered(markdown: &str) -> String {
    let mut renderer = Command::new("cmark-gfm")
        .args("-e table -e footnotes -e strikethrough --unsafe".split(' '))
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
fn notes_are_footnotes() {
    let markdown = Read::detected(&samples::chapter()).view(View::Markdown);
    for number in 1..=2 {
        assert_eq!(markdown.matches(&format!("[^{number}]")).count(), 2, "{markdown}");
        assert!(markdown.contains(&format!("\n\n[^{number}]: ")), "{markdown}");
    }
}

#[test]
fn it_is_shown_only_when_asked_for() {
    let scratch = Scratch::new();
    scratch.write("source/A.WS", samples::chapter());
    scratch
        .run("relicfs export source usual && test ! -e usual/A.WS.md && test -e usual/A.WS.json")
        .succeeds();
    scratch.run("relicfs export source copy --views md && relicfs convert source/A.WS --to md | cmp - copy/A.WS.md").succeeds();
}
