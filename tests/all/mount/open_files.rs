//! Files and folders that are open while the source changes.

use std::fs::{self, File};
use std::io::{Read, read_to_string};
use std::os::unix::fs::FileExt;

use super::source;
use crate::build::wordstar::{justified, saying};
use crate::build::zip::{Member, archive};
use crate::support::mount::eventually;
use crate::support::{Scratch, has_tool};

/// Far more than the kernel reads ahead.
const LINES: usize = 400_000;

fn begin_reading(scratch: &Scratch, name: &str) -> File {
    let mut file = File::open(scratch.path(name)).unwrap();
    file.read_exact(&mut [0; 4]).unwrap();
    file
}

#[test]
fn an_open_view_never_mixes_old_and_new_bytes() {
    let Some(scratch) = source() else { return };
    let long = |word: &str| justified(&format!("{word} ").repeat(LINES));
    scratch.write("source/long", long("old"));
    let _mount = scratch.mount("--views txt");
    let view = begin_reading(&scratch, "mount/long.txt");
    scratch.write("source/long", long("new"));
    eventually("the change", || scratch.says("mount/long.txt", "new"));
    assert!(!scratch.says("mount/long.txt", "old"));
    let rest = read_to_string(view).unwrap();
    assert!(rest.len() == 1_599_997 && !rest.contains("new"));
}

#[test]
fn an_open_file_that_passes_through_outlives_any_change_that_keeps_its_bytes() {
    let Some(scratch) = source() else { return };
    let changes =
        ["ln $F elsewhere", "chmod 600 $F", "touch $F", "mv $F moved", "rm $F", "echo new > new; mv new $F"];
    (0..changes.len())
        .for_each(|number| _ = scratch.write(format!("source/{number}"), "old\n".repeat(LINES)));
    let _mount = scratch.mount("");
    for (number, change) in changes.iter().enumerate() {
        let file = begin_reading(&scratch, &format!("mount/{number}"));
        scratch.run(&format!("F=source/{number}; {change}; sleep 0.1")).succeeds();
        assert!(read_to_string(file).unwrap() == "old\n".repeat(LINES - 1), "{change}");
    }
}

#[test]
fn open_files_outlive_a_move_when_there_are_many_and_their_ends_have_been_read() {
    const FILES: usize = 40;
    let Some(scratch) = source() else { return };
    (0..FILES).for_each(|number| _ = scratch.write(format!("source/in/{number}"), "old\n".repeat(LINES)));
    let _mount = scratch.mount("");
    let files: Vec<_> =
        (0..FILES).map(|number| File::open(scratch.path(format!("mount/in/{number}"))).unwrap()).collect();
    files.iter().for_each(|file| file.read_exact_at(&mut [0; 4], 4 * (LINES as u64 - 1)).unwrap());
    scratch.run("mv source/in/?0 .; rm source/in/*").succeeds();
    assert!(files.into_iter().all(|file| read_to_string(file).unwrap() == "old\n".repeat(LINES)));
}

#[test]
fn an_open_file_that_has_not_been_read_outlives_a_rename_in_its_folder() {
    let Some(scratch) = source() else { return };
    scratch.write("source/plain", "old\n");
    let _mount = scratch.mount("");
    let file = File::open(scratch.path("mount/plain")).unwrap();
    scratch.run("mv source/plain source/renamed").succeeds();
    assert_eq!(read_to_string(file).unwrap(), "old\n");
}

#[test]
fn sendfile_of_a_file_that_grew_after_it_was_opened_gives_the_old_version_or_an_error() {
    let Some(scratch) = source() else { return };
    scratch.write("source/appended", "one\n").write("source/rewritten", "one\n");
    let _mount = scratch.mount("");
    let files = ["appended", "rewritten"].map(|name| File::open(scratch.path("mount").join(name)).unwrap());
    scratch.run("echo two >> source/appended; echo something longer > source/rewritten").succeeds();
    let out = File::create(scratch.path("out")).unwrap();
    let sent = files.each_ref().map(|file| rustix::fs::sendfile(&out, file, Some(&mut 0), 99));
    assert_eq!((sent, scratch.text("out")), ([Ok(4), Err(rustix::io::Errno::STALE)], "one\n".into()));
    assert_eq!(files.map(|file| read_to_string(file).unwrap()), ["one\ntwo\n", "something longer\n"]);
}

#[test]
fn an_open_file_that_passes_through_follows_appends_and_rewrites() {
    let Some(scratch) = source() else { return };
    scratch.write("source/log", "one\n").run("sleep 2.1");
    let _mount = scratch.mount("");
    let file = begin_reading(&scratch, "mount/log");
    let contents = || {
        let mut bytes = vec![0; 99];
        let len = file.read_at(&mut bytes, 0).unwrap();
        String::from_utf8_lossy(&bytes[..len]).into_owned()
    };
    let changes = [
        ("echo two >> source/log", "one\ntwo\n"),
        ("echo six > source/log", "six\n"),
        ("cp -p source/log stamp; echo ten > source/log; touch -r stamp source/log", "ten\n"),
    ];
    for (change, expected) in changes {
        scratch.run(change).succeeds();
        eventually(change, || contents() == expected);
    }
}

#[test]
fn a_file_opened_just_after_a_rewrite_is_one_version_or_the_other() {
    let Some(scratch) = source() else { return };
    let _mount = scratch.mount("");
    let (short, long) = ("short\n", "considerably longer\n");
    for (round, (old, new)) in [(short, long), (long, short)].into_iter().cycle().take(12).enumerate() {
        let [source, shown] = ["source", "mount"].map(|top| scratch.path(format!("{top}/{round}")));
        fs::write(&source, old).unwrap();
        fs::metadata(&shown).unwrap();
        fs::write(&source, new).unwrap();
        // Half of them read as `sendfile` does, once and without asking for the size.
        let mut bytes = vec![0; 99];
        let file = File::open(&shown).unwrap();
        let read = if round % 4 < 2 {
            let out = File::create(scratch.path("out")).unwrap();
            while rustix::fs::sendfile(&out, &file, None, bytes.len()).unwrap() > 0 {}
            scratch.bytes("out")
        } else {
            let len = file.read_at(&mut bytes, 0).unwrap();
            bytes[..len].to_vec()
        };
        assert_eq!(String::from_utf8_lossy(&read), new);
    }
}

#[test]
fn a_mapped_file_gives_no_bus_error() {
    let Some(scratch) = source().filter(|_| has_tool("python3")) else { return };
    let _mount = scratch.mount("");
    scratch.write(
        "map.py",
        "import mmap, os, time
for number, change in enumerate(['ln $F elsewhere', 'touch $F', 'echo more >> $F', 'tr o n < $F > new; cat new > $F']):
    open(f'source/{number}', 'w').write('old\\n' * 1000000)
    mapped = mmap.mmap(os.open(f'mount/{number}', os.O_RDONLY), 0, prot=mmap.PROT_READ)
    mapped[0]
    os.system(f'F=source/{number}; {change}')
    time.sleep(0.1)
    print(mapped[3000000:3000003].decode())",
    );
    assert_eq!(scratch.run("python3 map.py").succeeds(), "old\nold\nold\nnld\n");
}

#[test]
fn an_open_file_and_a_shell_outlive_renumbering() {
    let Some(scratch) = source() else { return };
    let Some(disk) = scratch.exfat("source") else { return };
    scratch.write("source/first/other", "\0").write("source/in/plain", "old\n".repeat(LINES));
    let _mount = scratch.mount("");
    let [file, folder] = ["mount/in/plain", "mount/in"].map(|name| File::open(scratch.path(name)).unwrap());
    // Reading the end lets go of the source's file.
    file.read_exact_at(&mut [0; 4], 4 * (LINES as u64 - 1)).unwrap();
    let numbers = || scratch.run("stat -c %i source/in source/in/plain").succeeds();
    let before = numbers();
    disk.detach();
    disk.attach();
    assert_ne!(numbers(), before);
    assert!(read_to_string(file).unwrap() == "old\n".repeat(LINES));
    eventually("the folder", || rustix::fs::Dir::read_from(&folder).unwrap().flatten().count() == 3);
}

#[test]
fn a_shell_and_open_members_stay_in_an_archive_that_is_touched_and_see_one_that_is_rewritten() {
    let Some(scratch) = source() else { return };
    let (long, plain) = (justified(&"old ".repeat(LINES)), "old\n".repeat(LINES));
    let zipped = |word| {
        archive(&[
            Member::stored("in/A", &saying(word)),
            Member::deflated("long", &long),
            Member::deflated("plain", plain.as_bytes()),
        ])
    };
    // After the wait the archive is leased, so that its change makes the kernel drop its names.
    scratch.write("source/box.zip", zipped("first")).write("later.zip", zipped("later")).run("sleep 2.1");
    let _mount = scratch.mount("--views txt --cache-size 0");
    let open = ["long.txt", "plain"].map(|name| begin_reading(&scratch, &format!("mount/box.zip.d/{name}")));
    let script = "top=$PWD; cd mount/box.zip.d/in; cat A.txt
        touch $top/source/box.zip; chmod 640 $top/source/box.zip; ln $top/source/box.zip $top/elsewhere
        until [ $(stat -c %a .) = 750 ]; do sleep 0.1; done; sleep 0.5
        /bin/pwd -P | grep -o 'box.*'; ls; cat A.txt
        cat $top/later.zip > $top/source/box.zip
        until grep later A.txt; do sleep 0.1; done; sleep 3";
    let (first, later) = ("The first report is here.\n", "The later report is here.\n");
    assert_eq!(scratch.run(script).succeeds(), format!("{first}box.zip.d/in\nA.txt\n{first}{later}"));
    assert_eq!(open.map(|file| read_to_string(file).unwrap().len()), [4 * LINES - 3, 4 * LINES - 4]);
}

#[test]
fn an_open_member_whose_bytes_have_changed_gives_an_error_and_no_mix() {
    let Some(scratch) = source() else { return };
    let zipped = |word: &str| archive(&[Member::deflated("plain", word.repeat(LINES).as_bytes())]);
    scratch.write("source/box.zip", zipped("old\n"));
    let _mount = scratch.mount("--cache-size 0");
    let mut file = begin_reading(&scratch, "mount/box.zip.d/plain");
    // Long enough for the old bytes to leave the cache.
    scratch.write("source/box.zip", zipped("new\n")).run("sleep 4");
    let mut rest = String::new();
    let result = file.read_to_string(&mut rest).map_err(|error| error.kind());
    assert!(!rest.contains("new"));
    assert!([Ok(4 * LINES - 4), Err(std::io::ErrorKind::StaleNetworkFileHandle)].contains(&result));
}
