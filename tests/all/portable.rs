//! What `convert`, `export` and `scan` do on every system, and what differs on Windows.

use std::fs::File;
use std::time::{Duration, UNIX_EPOCH};

use crate::build::wordstar::saying;
use crate::build::zip::{Member, archive};
use crate::support::Scratch;

const TEXT: &str = "The first report is here.\n";

fn with_archive(names: &[&str]) -> Scratch {
    let members: Vec<_> =
        names.iter().map(|name| Member::stored(name, format!("I am {name}").as_bytes())).collect();
    let scratch = Scratch::new();
    scratch.write("source/box.zip", archive(&members));
    scratch
}

#[test]
fn line_ends_are_written_untouched() {
    let scratch = Scratch::new();
    scratch.write("source/A.WS", saying("first")).write("source/plain", "one\ntwo\r\n");
    assert_eq!(scratch.run("relicfs convert source/A.WS").succeeds(), TEXT);
    let piped =
        scratch.command("relicfs convert -").stdin(File::open(scratch.path("source/A.WS")).unwrap()).output();
    assert_eq!(piped.unwrap().stdout, TEXT.as_bytes());
    scratch.run("relicfs export source copy --views txt").succeeds();
    assert_eq!([scratch.text("copy/A.WS.txt"), scratch.text("copy/plain")], [TEXT, "one\ntwo\r\n"]);
}

#[test]
fn a_second_export_writes_only_what_is_wrong_and_times_are_kept() {
    let scratch = Scratch::new();
    scratch.write("source/in/A.WS", saying("first")).write("source/in/B.WS", saying("other"));
    let source = File::options().write(true).open(scratch.path("source/in/A.WS")).unwrap();
    source.set_modified(UNIX_EPOCH + Duration::from_secs(500_000_000)).unwrap();
    scratch.run("relicfs export source copy --views txt").expect(0, "2 files written, 0 unchanged");
    scratch.write("copy/in/B.WS.txt", "spoilt").write("copy/in/.relicfs-0123456789abcdef.tmp", "left behind");
    scratch.run("relicfs export source copy --views txt").expect(0, "1 files written, 1 unchanged, 0 failed");
    assert_eq!(scratch.files("copy"), "in/A.WS.txt in/B.WS.txt");
    assert!(
        scratch.modified("copy/in/A.WS.txt") == 500_000_000
            && scratch.text("copy/in/B.WS.txt").contains("other")
    );
}

#[test]
fn the_source_is_never_written_to() {
    let scratch = Scratch::new();
    scratch.write("source/source/A.WS", saying("first"));
    scratch.run("relicfs export source source/new").expect(1, "inside the source");
    scratch.run("relicfs export source .").expect(1, "the source itself");
    scratch.run("relicfs convert source/source/A.WS -o source/source/A.WS").expect(1, "never written to");
    assert_eq!(
        (scratch.files("source"), scratch.bytes("source/source/A.WS")),
        ("source/A.WS".into(), saying("first"))
    );
}

#[test]
fn every_member_is_exported_under_a_name_that_the_system_can_store() {
    let names = ["CON", "AUX.TXT", "A:B", "WHAT?", "END.", "C:/in", "NOTE", "note"];
    let stored = match std::env::consts::OS {
        "windows" => ["_CON", "_AUX.TXT", "A_B", "WHAT_", "END_", "C_/in", "NOTE", "note~1"],
        "linux" => names,
        _ => ["CON", "AUX.TXT", "A:B", "WHAT?", "END.", "C:/in", "NOTE", "note~1"],
    };
    let scratch = with_archive(&names);
    scratch.run("relicfs export source/box.zip copy").expect(0, "8 files written");
    assert_eq!(
        stored.map(|name| scratch.text(format!("copy/{name}"))),
        names.map(|name| format!("I am {name}"))
    );
    scratch.run("relicfs export source/box.zip copy").expect(0, "0 files written, 8 unchanged");
    // `scan` prints the members' own names, and `convert` takes them.
    for name in ["CON", "A:B", "WHAT?", "C:/in", "note"] {
        assert!(scratch.scan().contains_key(&format!("box.zip.d/{name}")), "{name}");
        let converted = scratch.run(&format!("relicfs convert source/box.zip.d/{name} --from text"));
        assert_eq!(converted.succeeds(), format!("I am {name}\n"));
    }
}

#[test]
fn paths_may_be_longer_than_windows_once_allowed() {
    let path = format!("{}end", format!("{}/", "folder".repeat(10)).repeat(10));
    let scratch = with_archive(&[&path]);
    scratch.run("relicfs export source copy").succeeds();
    scratch.run("relicfs export copy again").succeeds();
    assert_eq!(scratch.text(format!("again/box.zip.d/{path}")), format!("I am {path}"));
}

#[test]
#[cfg(not(can_mount))]
fn a_build_that_cannot_mount_says_what_to_use_instead() {
    Scratch::new().run("relicfs mount source point --views txt").expect(2, "relicfs export");
}
