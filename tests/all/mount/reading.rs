use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::{DirEntryExt, FileExt, MetadataExt};

use super::source;
use crate::build::wordstar::{justified, saying};
use crate::build::{samples, zip};
use crate::support::{has_tool, snapshot_of};

#[test]
fn the_mount_equals_the_export_even_with_a_tiny_cache() {
    let Some(scratch) = source() else { return };
    samples::all().into_iter().for_each(|(name, bytes)| _ = scratch.write(format!("source/{name}"), bytes));
    scratch
        .write("source/long", justified(&"Word after word. ".repeat(60_000)))
        .write("source/A.WS.txt", "real\n")
        .link("source/link", "A.WS");
    scratch.write(format!("source/{}", "L".repeat(254)), saying("long"));
    let _mount = scratch.mount("--cache-size 1K --originals");
    scratch.run("relicfs export source copy --originals").succeeds();
    assert!(snapshot_of(&scratch.path("mount")).unwrap() == snapshot_of(&scratch.path("copy")).unwrap());
}

#[test]
fn the_first_stat_is_exact_with_or_without_a_listing() {
    let Some(scratch) = source() else { return };
    let _mount = scratch.mount("");
    let converted =
        |view: &str| scratch.run(&format!("relicfs convert source/A.WS --to {view}")).succeeds().len() as u64;
    assert_eq!(scratch.metadata("mount/A.WS.html").len(), converted("html"));
    assert_eq!(scratch.list("mount"), "A.WS.html A.WS.is A.WS.json A.WS.txt");
    assert_eq!(scratch.metadata("mount/A.WS.json").len(), converted("json"));
    assert_eq!(scratch.bytes("mount/A.WS.is").len() as u64, converted("is"));
}

#[test]
fn grep_and_rsync_work() {
    let Some(scratch) = source().filter(|_| has_tool("rsync")) else { return };
    scratch.write("source/letters/MOTHER.WS", samples::letter());
    let mount = scratch.mount("");
    assert_eq!(
        scratch.run("grep -rl --include='*.txt' 'engineers are scheduled' mount").succeeds(),
        "mount/letters/MOTHER.WS.txt\n"
    );
    scratch.run("rsync -a mount/ copy").succeeds();
    drop(mount);
    let _mount = scratch.mount("");
    assert_eq!(scratch.run("rsync -aic mount/ copy").succeeds(), "");
}

#[test]
fn reading_ahead_gives_each_file_its_own_bytes() {
    let Some(scratch) = source() else { return };
    (0..1200).for_each(|number| {
        _ = scratch.write(format!("source/{}/{number}", number % 4), saying(&format!("n{number}")))
    });
    let _mount = scratch.mount("");
    let found = scratch.run("grep -r --include='[0-9]*.txt' . mount").succeeds();
    let is_own = |line: &&str| {
        line.rsplit_once('/')
            .unwrap()
            .1
            .split_once(".txt:")
            .is_some_and(|(number, text)| text == format!("The n{number} report is here."))
    };
    assert_eq!(found.lines().filter(is_own).count(), 1200);
}

#[test]
fn reading_ahead_gives_each_member_its_own_bytes() {
    let Some(scratch) = source() else { return };
    for archive in 0..12 {
        let texts: Vec<_> =
            (0..20).map(|number| (number.to_string(), format!("{archive}.zip.d/{number}\n"))).collect();
        let members = texts.iter().map(|(name, text)| zip::Member::deflated(name, text.as_bytes()));
        scratch.write(format!("source/all/{archive}.zip"), zip::archive(&Vec::from_iter(members)));
    }
    let _mount = scratch.mount("");
    let found = scratch.run("cd mount/all; grep -r .").succeeds();
    assert_eq!(
        found.lines().filter(|line| line.split_once(':').is_some_and(|(path, text)| path == text)).count(),
        240
    );
}

#[test]
fn a_listing_converts_nothing_and_opens_no_container() {
    let Some(scratch) = source() else { return };
    let long = justified(&"Word after word. ".repeat(30_000));
    (0..40).for_each(|number| {
        _ = scratch
            .write(format!("source/{number}"), &long)
            .write(format!("source/{number}.dsk"), samples::diary_disc())
    });
    let mount = scratch.mount("");
    let before = mount.figure("io", "rchar");
    assert_eq!(scratch.run("ls mount | wc -l").succeeds().trim(), "204");
    let read = mount.figure("io", "rchar") - before;
    assert!(read < 80 * 16 * 1024, "the daemon read {read} bytes");
}

#[test]
fn a_repeated_read_does_not_reach_the_source() {
    let Some(scratch) = source() else { return };
    scratch.write("source/long", justified(&"Word after word. ".repeat(30_000)));
    let mount = scratch.mount("--cache-size 0");
    let (first, before) = (scratch.bytes("mount/long.txt"), mount.figure("io", "wchar"));
    assert!(scratch.bytes("mount/long.txt") == first);
    assert!(mount.figure("io", "wchar") - before < 10_000);
}

#[test]
fn inode_numbers_are_distinct_and_the_same_in_every_mount() {
    let Some(scratch) = source() else { return };
    (0..500).for_each(|number| _ = scratch.write(format!("source/{number}"), saying("same")));
    let numbers = || {
        let _mount = scratch.mount("");
        let entries = fs::read_dir(scratch.path("mount")).unwrap().map(Result::unwrap);
        entries
            .inspect(|entry| assert_eq!(entry.ino(), entry.metadata().unwrap().ino()))
            .map(|entry| (entry.ino(), entry.file_name()))
            .collect::<BTreeMap<_, _>>()
    };
    let first = numbers();
    assert!(first.len() == 2004 && numbers() == first);
}

#[test]
fn a_listing_survives_changes_and_a_rewind() {
    let Some(scratch) = source() else { return };
    (0..3000).for_each(|number| {
        _ = scratch.write(format!("source/keep{number}"), "\0").write(format!("source/drop{number}"), "\0")
    });
    let _mount = scratch.mount("--views txt");
    let mut folder = rustix::fs::Dir::new(fs::File::open(scratch.path("mount")).unwrap()).unwrap();
    let take = |folder: &mut rustix::fs::Dir, count| {
        folder
            .take(count)
            .filter(|entry| entry.as_ref().unwrap().file_name().to_bytes().starts_with(b"keep"))
            .count()
    };
    let before = take(&mut folder, 700);
    scratch.run("rm source/drop*; ls mount").succeeds();
    assert_eq!(before + take(&mut folder, usize::MAX), 3000);
    folder.rewind();
    assert_eq!(take(&mut folder, usize::MAX), 3000);
}

#[test]
fn a_file_of_any_size_passes_through() {
    let Some(scratch) = source() else { return };
    fs::File::create(scratch.path("source/huge")).unwrap().write_all_at(b"end", 10 << 30).unwrap();
    let mount = scratch.mount("");
    assert_eq!(
        scratch.run("tail -c 3 mount/huge; head -c 200M mount/huge | wc -c").succeeds(),
        "end209715200\n"
    );
    assert!(mount.figure("status", "VmHWM") < 64 * 1024);
}

#[test]
fn nothing_can_be_written_or_executed() {
    let Some(scratch) = source() else { return };
    scratch.chmod("source/A.WS", 0o4755);
    let _mount = scratch.mount("");
    for change in ["echo >> mount/A.WS.txt", "mkdir mount/new", "rm mount/A.WS.txt", "touch mount/A.WS.is"] {
        assert!(scratch.run(change).stderr.contains("Read-only file system"), "{change}");
    }
    assert_eq!(scratch.metadata("mount/A.WS.txt").mode() & 0o7777, 0o644);
    scratch.run("env test -x mount/A.WS.txt").expect(1, "");
}

#[test]
fn views_have_extended_attributes() {
    let Some(scratch) = source() else { return };
    scratch.write("source/in/cut", &samples::bird_report()[..500]).write("source/plain", "text\n");
    let _mount = scratch.mount("");
    let get = |file: &str, name: &str| {
        let mut value = [0; 200];
        rustix::fs::getxattr(scratch.path(file), format!("user.relicfs.{name}"), &mut value)
            .map(|len| String::from_utf8_lossy(&value[..len]).into_owned())
    };
    assert_eq!(
        [
            get("mount/in/cut.html", "format"),
            get("mount/in/cut.is", "source"),
            get("mount/A.WS.txt", "warnings")
        ],
        ["appleworks", "in/cut", ""].map(|value| Ok(value.into()))
    );
    assert!(get("mount/in/cut.txt", "warnings").unwrap().contains("cut short"));
    assert_eq!(get("mount/plain", "format"), Err(rustix::io::Errno::NODATA));
    assert_eq!(rustix::fs::listxattr(scratch.path("mount/A.WS.txt"), &mut [0u8; 99]), Ok(62));
}

#[test]
fn a_tree_a_thousand_folders_deep_can_be_searched() {
    let Some(scratch) = source() else { return };
    scratch.bury("source/A.WS");
    let _mount = scratch.mount("--views txt");
    let found = scratch.run("find mount -type f -printf '%d %f '; grep -rhc . mount; rm -r source");
    assert_eq!(found.succeeds(), "1001 A.WS.txt 1\n");
}
