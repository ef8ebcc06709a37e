//! `convert`, `scan` and `generate`, through the real program.

use crate::build::{samples, wordstar, zip};
use crate::support::{Scratch, has_tool};

fn with_letter() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("A.WS", wordstar::saying("first"));
    scratch
}

#[test]
fn convert_writes_each_view_to_a_pipe_or_a_file() {
    let scratch = with_letter();
    assert_eq!(scratch.run("relicfs convert A.WS").succeeds(), "The first report is here.\n");
    assert_eq!(scratch.run("cat A.WS | relicfs convert -").succeeds(), "The first report is here.\n");
    for (view, start) in [("is", "{pprwid"), ("html", "<!DOCTYPE html>"), ("json", "{\n  \"schema\": 1,")] {
        assert_eq!(scratch.run(&format!("relicfs convert A.WS --to {view} -o out")).succeeds(), "");
        assert!(scratch.text("out").starts_with(start));
    }
}

#[test]
fn convert_says_what_a_file_seems_to_be() {
    let scratch = with_letter();
    scratch
        .write("photo", b"\x89PNG\r\n\x1A\n")
        .write("notes", "modern\n")
        .write("new", b"JOY\x01\x02")
        .write("disc", samples::diary_disc());
    for (file, complaint) in [
        ("photo", "photo: not a document that relicfs reads: it seems to be a PNG image"),
        ("notes", "plain text"),
        ("new", "LocoScript 2 document: recognised, but unsupported"),
        ("disc", "CP/M disk image; use `relicfs export`"),
        ("source", "this is a folder"),
        ("missing", "missing: No such file or directory\n"),
        ("A.WS -o A.WS", "never written to"),
        ("A.WS -o /dev/full", "No space left"),
    ] {
        assert_eq!(scratch.run(&format!("relicfs convert {file}")).expect(1, complaint).stdout, "");
    }
    assert_eq!(scratch.run("relicfs convert notes --from text").succeeds(), "modern\n");
}

#[test]
fn warnings_fail_only_when_strict() {
    let scratch = Scratch::new();
    scratch.write("source/cut", &samples::bird_report()[..500]);
    assert!(
        scratch
            .run("relicfs convert source/cut")
            .expect(0, "warning: source/cut: offset 4")
            .stdout
            .contains("Birds")
    );
    for command in ["convert source/cut", "export source copy", "scan source"] {
        scratch.run(&format!("relicfs {command}")).succeeds();
        scratch.run(&format!("relicfs {command} --strict")).expect(1, "");
    }
}

#[test]
fn wrong_usage_exits_with_2() {
    let scratch = with_letter();
    for (arguments, complaint) in [
        ("", "Usage"),
        ("convert A.WS --to pdf", "txt, is, html, json"),
        ("convert A.WS --charset x", "cp437"),
        ("covert A.WS", "convert"),
    ] {
        scratch.run(&format!("relicfs {arguments}")).expect(2, complaint);
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let scratch = Scratch::new();
    scratch.write("long", wordstar::justified(&"Word after word. ".repeat(100_000)));
    assert_eq!(scratch.run("{ relicfs convert long; echo $? >&2; } | head -c 4").stderr, "0\n");
}

#[test]
fn a_profile_applies_and_its_mistakes_are_located() {
    let scratch = with_letter();
    scratch.write("good", "{epara> \"}<p>{\"}").write("bad", "\n{epra> x}");
    assert!(scratch.run("relicfs convert A.WS --to is --is-profile good").succeeds().ends_with("here.<p>\n"));
    scratch.run("relicfs export source copy --is-profile bad").expect(1, "bad: line 2, column 2");
    assert!(!scratch.path("copy").exists());
}

#[test]
fn scan_counts_and_gives_reasons() {
    let scratch = Scratch::new();
    let members = [
        zip::Member::stored("B.WS", &samples::letter()),
        zip::Member { flags: 1, ..zip::Member::stored("secret", b"x") },
    ];
    scratch.write("source/A.WS", samples::letter()).write("source/cut", &samples::bird_report()[..500]);
    scratch
        .write("source/in/wp", b"\xFFWPC")
        .write("source/in/box.zip", zip::archive(&members))
        .write("source/notes", "modern\n");
    insta::assert_snapshot!(scratch.run("relicfs scan source").succeeds());
    let found = scratch.scan();
    let summary: Vec<String> = found
        .iter()
        .map(|(path, line)| format!("{path} {} {}", line["format"], line["status"]).replace('"', ""))
        .collect();
    let expected = "A.WS wordstar ok|cut appleworks warnings|in/box.zip null ok|in/box.zip.d/B.WS wordstar ok|in/box.zip.d/secret null warnings|in/wp null unsupported|notes null other";
    assert_eq!(summary.join("|"), expected);
    assert!(found["cut"]["warnings"][0]["offset"].is_u64());
    assert!(
        scratch
            .run("relicfs scan source/A.WS --json")
            .succeeds()
            .starts_with(r#"{"path":"A.WS","format":"wordstar""#)
    );
}

#[test]
fn names_and_text_cannot_drive_the_terminal() {
    let scratch = Scratch::new();
    scratch
        .write("source/a\x1B[2J\u{9B}\u{202E}.is", "{bold+}{\u{9B}2J}x")
        .write("source/b\x1B[2J", b"\xFFWPC");
    for command in [
        "scan source",
        "scan source --json",
        "convert source/a* --to json -o out",
        "convert source/b*",
        "export source copy --strict",
        "convert source/*",
    ] {
        let run = scratch.run(&format!("relicfs {command}"));
        let all = run.stdout + &run.stderr;
        assert!(
            all.contains("2J") && !all.contains(|c: char| c.is_control() && c != '\n'),
            "{command}: {all:?}"
        );
    }
}

#[test]
fn help_the_manual_and_completions_know_every_flag() {
    let scratch = Scratch::new();
    assert!(scratch.run("relicfs --help").succeeds().contains("Examples:"));
    for what in ["man", "bash", "zsh", "fish"] {
        let text = scratch.run(&format!("relicfs generate {what}")).succeeds().replace("\\-", "-");
        assert!(["only-views", "is-profile", "strict"].iter().all(|flag| text.contains(flag)), "{what}");
    }
    if has_tool("bash") {
        scratch.run("relicfs generate bash | bash -n").succeeds();
    }
}
