//! `relicfs export`, and through it the names of the tree.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt};

use crate::build::wordstar::saying;
use crate::support::{Scratch, snapshot_of};

fn with_files() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("source/in/A.WS", saying("first")).write("source/photo", b"\x89PNG\r\n");
    scratch
}

#[test]
fn options_choose_the_entries_and_change_no_name() {
    let scratch = with_files();
    scratch.write("source/A", saying("first")).write("source/A.txt", saying("second"));
    for (index, (options, names)) in [
        ("--views txt,json", "A.json A.txt.json A.txt.txt A~1.txt in photo"),
        ("--views txt --originals", "A A.txt A.txt.txt A~1.txt in photo"),
        ("--views txt --only-views", "A.txt.txt A~1.txt in"),
    ]
    .into_iter()
    .enumerate()
    {
        scratch.run(&format!("relicfs export source copy{index} {options}")).succeeds();
        assert_eq!(scratch.list(&format!("copy{index}")), names);
    }
}

#[test]
fn long_and_odd_names_stay_distinct() {
    let scratch = Scratch::new();
    let long = |end: &str| format!("{}{end}", "é".repeat(126)).into_bytes();
    for (index, name) in [long("1"), long("2"), b"caf\xE9\n".to_vec()].iter().enumerate() {
        scratch.write(scratch.path("source").join(OsStr::from_bytes(name)), saying(&format!("word{index}")));
    }
    scratch.run("relicfs export source copy --views txt").succeeds();
    assert_eq!(scratch.run("cat copy/*.txt | grep -o 'word.' | sort").succeeds(), "word0\nword1\nword2\n");
    assert_eq!(scratch.list("copy").matches('\u{FFFD}').count(), 1);
}

#[test]
fn a_link_to_a_document_becomes_a_link_to_each_view() {
    let scratch = with_files();
    scratch
        .write("outside", saying("private"))
        .link("source/one", "in/A.WS")
        .link("source/in/two", "../one")
        .link("source/abs", scratch.path("source/in/A.WS"));
    scratch.link("source/out", "../outside").link("source/loop", "loop").link("source/folder", "in");
    scratch.run("mkfifo source/pipe && relicfs export source copy --views txt").succeeds();
    assert_eq!(scratch.list("copy"), "abs.txt folder in loop one.txt out photo pipe");
    assert_eq!(
        scratch.run("cd copy; readlink one.txt in/two.txt abs.txt out").succeeds(),
        "in/A.WS.txt\nA.WS.txt\nin/A.WS.txt\n../outside\n"
    );
    assert!(scratch.metadata("copy/pipe").file_type().is_fifo());
}

#[test]
fn times_and_permissions_are_kept_less_execution() {
    let scratch = with_files();
    scratch.chmod("source/in/A.WS", 0o750).chmod("source/in", 0o550);
    scratch
        .run(
            "touch -d '1969-07-20 20:17:40.123456789' source/in/A.WS source/in && relicfs export source copy",
        )
        .succeeds();
    for (copy, source, mode) in
        [("copy/in/A.WS.txt", "source/in/A.WS", 0o640), ("copy/in", "source/in", 0o550)]
    {
        assert_eq!(scratch.metadata(copy).modified().unwrap(), scratch.metadata(source).modified().unwrap());
        assert_eq!(scratch.metadata(copy).mode() & 0o777, mode);
    }
    scratch.chmod("source/in", 0o755).chmod("copy/in", 0o755);
}

#[test]
fn a_second_export_mends_what_is_wrong_and_touches_nothing_else() {
    let scratch = with_files();
    scratch.run("relicfs export source copy").expect(0, "5 files written, 0 unchanged, 0 failed");
    let (before, right) =
        (snapshot_of(&scratch.path("copy/in")).unwrap(), scratch.metadata("copy/in/A.WS.html"));
    scratch.run("cd copy/in; sed -i s/first/worst/ A.WS.txt; touch -r A.WS.is A.WS.txt; rm A.WS.json; echo mine > ../mine").succeeds();
    scratch.run("relicfs export source copy").expect(0, "2 files written, 3 unchanged");
    assert_eq!(snapshot_of(&scratch.path("copy/in")).unwrap(), before);
    let after = scratch.metadata("copy/in/A.WS.html");
    assert_eq!((after.ino(), after.ctime_nsec()), (right.ino(), right.ctime_nsec()));
    assert_eq!(scratch.text("copy/mine"), "mine\n");
}

#[test]
fn an_interrupted_export_leaves_no_part_file_and_the_next_completes_it() {
    let scratch = with_files();
    scratch.write("source/large", vec![1; 100_000]);
    // The limit on file size kills the program in the middle of a write.
    assert_ne!(scratch.run("ulimit -f 50; exec relicfs export source copy").code, Some(0));
    assert!(scratch.list("copy").contains(".tmp") && !scratch.path("copy/large").exists());
    scratch.run("relicfs export source copy && relicfs export source whole").succeeds();
    assert_eq!(snapshot_of(&scratch.path("copy")).unwrap(), snapshot_of(&scratch.path("whole")).unwrap());
}

#[test]
fn nothing_is_written_through_a_link_or_into_the_source() {
    let scratch = with_files();
    scratch
        .write("victim/photo", "untouched")
        .write("copy/keep", "")
        .link("copy/photo", "../victim/photo")
        .link("copy/in", "../victim");
    scratch.run("relicfs export source copy").expect(1, "copy/in: a symbolic link is in the way");
    assert_eq!((scratch.list("victim"), scratch.text("victim/photo")), ("photo".into(), "untouched".into()));
    assert_eq!(scratch.bytes("copy/photo"), scratch.bytes("source/photo"));

    scratch.write("source/source/A.WS", saying("inner")).link("alias", "source");
    let before = snapshot_of(&scratch.path("source")).unwrap();
    for destination in ["source", "source/new/deep", "alias/new", "new/../source/x"] {
        scratch.run(&format!("relicfs export source {destination}")).expect(1, "inside the source");
    }
    scratch.run("relicfs export source .").expect(1, "the source itself");
    assert_eq!(snapshot_of(&scratch.path("source")).unwrap(), before);
}

#[test]
fn a_bad_file_fails_alone_and_read_only_folders_can_be_refreshed() {
    let scratch = with_files();
    if scratch.is_root() {
        scratch
            .write("source/secret", saying("hidden"))
            .chmod("source/secret", 0o600)
            .chmod("source/in", 0o555)
            .chmod("", 0o777);
        scratch.run_as_nobody("relicfs export source copy").expect(1, "secret: Permission denied");
        scratch.write("source/in/A.WS", saying("later"));
        scratch
            .run_as_nobody("relicfs export source copy")
            .expect(1, "4 files written, 1 unchanged, 1 failed");
        assert!(scratch.text("copy/in/A.WS.txt").contains("later"));
        assert_eq!(scratch.metadata("copy/in").mode() & 0o777, 0o555);
    }
}

#[test]
fn a_full_disk_is_reported_once_and_leaves_no_part_file() {
    let scratch = with_files();
    if scratch.is_root() {
        scratch.write("source/a", vec![1; 300_000]).write("source/b", vec![1; 300_000]);
        let script = "mkdir small; unshare -m sh -c 'mount -t tmpfs -o size=64k none small; relicfs export source small; s=$?; ls -A small; exit $s'";
        let run = scratch.run(script).expect(1, "the disk is full");
        assert!(
            run.stderr.matches("No space left").count() == 1 && !run.stdout.contains(".tmp"),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn an_absolute_link_to_a_folder_inside_leads_to_the_converted_folder() {
    let scratch = with_files();
    scratch.link("alias", "source").link("source/in/top", scratch.path("source"));
    scratch.link("source/letters", scratch.path("source/in")).link("source/spelt", scratch.path("alias/in"));
    scratch.run("relicfs export alias copy --views txt").succeeds();
    assert_eq!(
        scratch.run("cd copy; readlink letters spelt in/top; ls letters/").succeeds(),
        "in\nin\n..\nA.WS.txt\ntop\n"
    );
}

#[test]
fn on_a_disk_that_ignores_case_a_clash_is_an_error_and_overwrites_nothing() {
    let scratch = with_files();
    let Some(_disk) = scratch.exfat("stick") else { return };
    scratch
        .write("source/LETTER", saying("first"))
        .write("source/LETTER.TXT", "Another file.\n")
        .write("source/IN/B", "\0");
    let export = || {
        let run = scratch
            .run("relicfs export source stick --views txt")
            .expect(1, "cannot tell the name from that of another");
        assert!(run.stderr.contains(", 2 failed"), "{}", run.stderr);
        scratch.run("ls -AR stick; cat stick/letter.txt").succeeds()
    };
    let first = export();
    assert!(first.contains("LETTER.TXT") == first.contains("Another file") && !first.contains(".tmp"));
    assert_eq!(export(), first);
}

#[test]
fn where_times_cannot_be_set_the_data_is_kept_with_one_warning() {
    let scratch = with_files();
    let Some(_disk) = scratch.exfat("stick") else { return };
    let run = scratch.run_as_nobody("relicfs export source stick/copy").expect(0, "5 files written");
    assert_eq!(run.stderr.matches("times cannot be set").count(), 1);
    assert!(scratch.text("stick/copy/in/A.WS.txt").contains("first"));
}

#[test]
fn exports_to_one_place_at_once_do_not_harm_each_other() {
    let scratch = with_files();
    (0..100).for_each(|number| _ = scratch.write(format!("source/{}/{number}", number % 10), saying("same")));
    scratch.link("source/link", "in/A.WS").run("relicfs export source whole").succeeds();
    for round in 0..4 {
        let export = format!("relicfs export source copy{round}");
        scratch
            .run(&format!("{export} & first=$!; {export} & {export} && wait $first && wait $!"))
            .succeeds();
        assert_eq!(scratch.run(&format!("diff -r whole copy{round}")).succeeds(), "");
    }
}
