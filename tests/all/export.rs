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
