//! Only what is sure hides its source, and what is not a document passes through.

use super::{high, outcome, padded};
use crate::build::{samples, wordstar};
use crate::support::{Read, Scratch};

const LINE: &[u8] = b"The ferry leaves at six, and waits for no one at all.\r\n";

#[test]
fn wordstar_replaces_its_source_only_when_it_is_plain_to_see() {
    let lines = LINE.repeat(20);
    let amid = |part: &[u8]| padded(&[&lines, part, &lines].concat());
    let long = padded(&[&LINE.repeat(2000), &b"Thi\xF3 wa\xF3 pu\xF4 right.\r\n"[..]].concat());
    let mut damaged = wordstar::file(&[&wordstar::justified(&"Some words to read. ".repeat(3))]);
    damaged.splice(20..20, *b"\0\x10\x15");
    for (bytes, expected) in [
        (samples::letter(), "wordstar sure replaced"),
        (b".op\r\n\x02One\x02\r\n.pa\r\n\x02Two\x02 more\r\n".to_vec(), "wordstar sure replaced"),
        (b".op\n\x02One\x02\n.pa\n\x02Two\x02 more\n".to_vec(), "wordstar likely listed"),
        (padded(b".po 4\r\n.op\r\nPag\xE5 one of the plan\r\n"), "wordstar likely listed"),
        (padded(b".op\r\n.he Top\r\nText\r\n"), "wordstar likely listed"),
        (damaged, "wordstar likely listed"),
        (amid(b"Thi\xF3 wa\xF3 pu\xF4 right.\r\n"), "wordstar slight listed"),
        ([&lines, &b"\x8C\r\n"[..], &lines].concat(), "wordstar slight listed"),
        (long, "wordstar slight listed"),
        (amid(b"A page ends.\r\x8A"), "wordstar slight listed"),
    ] {
        assert_eq!(outcome("FILE", &bytes), expected, "{}", bytes.escape_ascii());
    }
}

#[test]
fn legacy_text_replaces_its_source_only_in_its_three_plain_forms() {
    let merlin: Vec<u8> =
        high("* Ring the bell once\r RTS\r").iter().map(|&b| if b == 0xA0 { b' ' } else { b }).collect();
    let records = [&b"A hall.\r"[..], &[0; 56], b"A kitchen.\r", &[0; 53]].concat();
    for (bytes, expected, text) in [
        (padded(b"one two\r\n"), "text sure replaced", "one two\n"),
        (high("one two\r"), "text sure replaced", "one two\n"),
        (b"one\rtwo\r".to_vec(), "text sure replaced", "one\ntwo\n"),
        (merlin, "text likely listed", "* Ring the bell once\n RTS\n"),
        (b"a\rb\rc\r\nd\re\r".to_vec(), "text likely listed", "a\nb\nc\nd\ne\n"),
        ([high("1\r"), vec![0; 30], high("A hall.\r")].concat(), "text likely listed", "1\nA hall.\n"),
        (records, "text likely listed", "A hall.\nA kitchen.\n"),
        ([&b"one two\r\n"[..], &[0; 119]].concat(), "text likely listed", "one two\n"),
        ([&b"one two\r\n"[..], &[0xE5; 119]].concat(), "text likely listed", "one two\n"),
        (padded(b"\tDJN\xDA\tLOOP\r\n"), "text likely listed", "\tDJNZ\tLOOP\n"),
        (high("\x03Club News\rWe walk at ten.\r"), "text slight listed", "Club News\nWe walk at ten.\n"),
    ] {
        assert_eq!(outcome("FILE", &bytes), expected, "{}", bytes.escape_ascii());
        assert_eq!(Read::detected(&bytes).text(), text);
    }
}

#[test]
fn an_assemblers_directives_stay_in_their_places() {
    let source = ".printx Reading\n.loop::\n\tret\n.comment ~\n..next:\n~\n";
    assert_eq!(outcome("A.MAC", &padded(source.replace('\n', "\r\n").as_bytes())), "text sure replaced");
    let edited = padded(b"; Thi\xF3 wa\xF3 pu\xF4 right\r\n.printx Reading\r\n.ifdef X\r\n\tret\r\n");
    assert_eq!(Read::detected(&edited).text(), "; This was put right\n.printx Reading\n.ifdef X\n\tret\n");
}

#[test]
fn programs_and_modern_files_pass_through() {
    let code: Vec<u8> = (0..=255).cycle().take(1024).collect();
    let compiled = padded(&[&b"\xA7\r\r\n\0\0\0\0\xA4\x0Fh\0\0\0"[..], &LINE.repeat(200)].concat());
    let plain = "plain text, which modern tools read as it is";
    for (name, bytes, expected) in [
        ("A.COM", &[&b"\xC3\x0B\x01NAME\x01\0\xC3\xA0\x05\x1A"[..], &code].concat()[..], "binary data"),
        ("a.pyc", &compiled, "binary data"),
        ("a.py", b"print(f\"{sline} of {scol}\")\n", plain),
        ("a.js", b"import { cpi } from './units'\n", plain),
        ("a.sh", b"echo \"${charmap}\"\n", plain),
        ("a.is", "one=Halló {0}\ntwo=Bless {1}\n".as_bytes(), plain),
        ("b.is", b"[Setup]\r\nFolder={app}\r\n", plain),
        ("a.log", b"10%\r20%\r30%\r40%\r50%\rdone\n", plain),
        ("a.1", b".po 5\n.pl 66\n.he Title\ntext\n", plain),
    ] {
        assert_eq!(outcome(name, bytes), expected, "{name}");
    }
}

#[test]
fn documents_that_are_not_read_are_named() {
    let wrapped =
        b"The walk will start from the gate behind\x0Ethe church, and go on by way of the old\x0Emill.\r";
    let table = [&[2, 1, 0, 0, 0, 0, 9, 0][..], b"NAME\0\0\0\0\0\0\0C", &[0; 99]].concat();
    assert_eq!(outcome("A.DOC", &padded(wrapped)), "Spellbinder document");
    let as_text = Read::as_format(wrapped, relicfs::Format::Text);
    assert!(as_text.text().contains("behind the church"));
    as_text.assert_warns("Spellbinder");
    assert_eq!(outcome("A.DBF", &table), "dBASE II database");
}

#[test]
fn a_code_page_is_advised_only_where_it_gives_text() {
    let scratch = Scratch::new();
    let sound: Vec<u8> = (0..4000).map(|n| 0x60 + (n * 7 % 64) as u8).collect();
    scratch
        .write("source/menu", b"caf\xE9 au lait\n")
        .write("source/petscii", b"\xD4HE TIDE CAME IN. \xD7E WENT HOME.\r")
        .write("source/tokens", b"Th\xA7bo\x81ts c\xB1me i\x90to th\xA7ha\xBBbour l\xF7te\r\n")
        .write("source/sound", &sound)
        .write("source/blank", [0xF6; 512]);
    let advised: Vec<String> = scratch
        .scan()
        .into_iter()
        .filter_map(|(name, line)| line["reason"].as_str().unwrap().contains("--charset").then_some(name))
        .collect();
    assert_eq!(advised, ["menu"]);
    scratch.run("relicfs export source copy --views txt --charset latin1").succeeds();
    assert_eq!(scratch.list("copy"), "blank menu menu.txt petscii petscii.txt sound tokens tokens.txt");
}

#[test]
fn a_container_that_is_not_opened_is_still_no_document() {
    let scratch = Scratch::new();
    scratch.write("source/disc", samples::diary_disc());
    let report = scratch.run("relicfs scan source --no-containers").succeeds();
    assert!(report.contains("Not searched") && report.contains("disk image"), "{report}");
}

#[test]
fn the_other_apple_documents_stay_listed() {
    for (format, name, bytes) in crate::build::samples::apple_documents() {
        assert_eq!(outcome(name, &bytes), format!("{format} sure listed"));
    }
}
