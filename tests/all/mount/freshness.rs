use std::fs;
use std::process::Command;

use super::source;
use crate::build::wordstar::saying;
use crate::build::zip::{Member, archive};
use crate::support::mount::eventually;
use crate::support::{PROGRAM, Scratch, has_tool};

/// Makes every kind of change in `source`, each to something that the kernel has just cached.
fn assert_every_change_shows(scratch: &Scratch) {
    let shows = |name: &str, words: &str| eventually(name, || scratch.says(&format!("mount/{name}"), words));
    let lists =
        |folder: &str, names: &str| eventually(names, || scratch.list(&format!("mount/{folder}")) == names);
    let zipped = |word| archive(&[Member::stored("Z.WS", &saying(word))]);
    scratch
        .write("source/in/B.WS", saying("inner"))
        .write("source/box.zip", zipped("first"))
        .link("source/link", "in/B.WS");
    // A file that has only just changed would not be leased, and so would need no notification.
    std::thread::sleep(std::time::Duration::from_millis(2100));
    lists("", "A.WS.txt box.zip.d in link.txt");
    ["A.WS.txt", "in/B.WS.txt", "box.zip.d/Z.WS.txt"].iter().for_each(|name| shows(name, "report"));
    assert!(!scratch.path("mount/in/new.txt").exists());

    scratch.run("cp -p source/A.WS stamp").succeeds();
    scratch
        .write("source/A.WS", saying("other"))
        .write("source/in/new", saying("fresh"))
        .write("source/box.zip", zipped("later"));
    scratch.run("touch -r stamp source/A.WS; chmod 600 source/in/B.WS; chmod 700 source/in").succeeds();
    shows("A.WS.txt", "other");
    shows("in/new.txt", "fresh");
    shows("box.zip.d/Z.WS.txt", "later");
    lists("in", "B.WS.txt new.txt");
    eventually("chmod", || scratch.run("stat -c %a mount/in/B.WS.txt mount/in").stdout == "600\n700\n");

    scratch.write("source/A.WS.txt", "a real file").write("source/in/B.WS", b"\0\x01");
    shows("A.WS.txt", "a real file");
    lists("in", "B.WS new.txt");
    lists("", "A.WS.txt A.WS~1.txt box.zip.d in link");

    scratch.run("mv source/in source/moved; rm source/A.WS source/box.zip").succeeds();
    lists("", "A.WS.txt link moved");
    shows("moved/new.txt", "fresh");
    eventually("old names to go", || {
        ["in/new.txt", "A.WS~1.txt", "box.zip.d"]
            .iter()
            .all(|name| !scratch.path("mount").join(name).exists())
    });
}

#[test]
fn every_change_shows() {
    let Some(scratch) = source() else { return };
    let _mount = scratch.mount("--views txt");
    assert_every_change_shows(&scratch);
}

#[test]
fn every_change_shows_under_a_source_that_cannot_be_watched() {
    let Some(scratch) = source().filter(|_| has_tool("bindfs")) else { return };
    scratch.run("mkdir blind").succeeds();
    let _blind = scratch.mount_with(scratch.command("exec bindfs -f source blind"), "blind");
    let _mount =
        scratch.mount_with(scratch.command("exec relicfs mount -f blind mount --views txt"), "mount");
    assert_every_change_shows(&scratch);
}

#[test]
fn every_change_shows_when_no_watch_can_be_had() {
    let Some(scratch) = source().filter(Scratch::is_root) else { return };
    // The limit on watches is lowered in a user namespace of the daemon's own, which can mount only
    // where this process does not see it. So the checks go there through the daemon's root.
    let script = format!(
        "echo 0 > /proc/sys/user/max_inotify_watches && exec {PROGRAM} mount -f source inner --views txt"
    );
    let daemon = Command::new("unshare")
        .args(["-Urm", "sh", "-c", &script])
        .current_dir(scratch.path(""))
        .spawn()
        .unwrap();
    scratch.link("mount", format!("/proc/{}/root{}", daemon.id(), scratch.path("inner").display()));
    let _mount = scratch.adopt(daemon, "inner");
    eventually("the mount", || scratch.says("mount/A.WS.txt", "first"));
    assert_every_change_shows(&scratch);
}

#[test]
fn a_write_through_a_hard_link_elsewhere_shows() {
    let Some(scratch) = source() else { return };
    let _mount = scratch.mount("");
    scratch.run("sleep 2.1").succeeds();
    assert!(scratch.says("mount/A.WS.txt", "first"));
    fs::hard_link(scratch.path("source/A.WS"), scratch.path("elsewhere")).unwrap();
    scratch.write("elsewhere", saying("other"));
    eventually("the write", || scratch.says("mount/A.WS.txt", "other"));
}

#[test]
fn a_source_that_vanishes_gives_errors_and_then_recovers() {
    let Some(scratch) = source() else { return };
    let _mount = scratch.mount("");
    assert!(scratch.says("mount/A.WS.txt", "first") && !scratch.list("mount").is_empty());
    scratch.run("mv source away").succeeds();
    eventually("errors", || scratch.run("ls mount").code != Some(0) && !scratch.says("mount/A.WS.txt", ""));
    scratch.write("source/A.WS", saying("second"));
    eventually("recovery", || {
        scratch.says("mount/A.WS.txt", "second") && scratch.run("ls mount").code == Some(0)
    });
}

#[test]
fn a_source_that_is_one_archive_stays_fresh() {
    let Some(scratch) = source() else { return };
    scratch.write("box.zip", archive(&[Member::stored("in/A", &saying("first"))]));
    let _mount =
        scratch.mount_with(scratch.command("exec relicfs mount -f box.zip mount --views txt"), "mount");
    assert!(scratch.list("mount") == "in" && scratch.says("mount/in/A.txt", "first"));
    scratch.write("box.zip", archive(&[Member::stored("in/A", &saying("other")), Member::stored("B", b"")]));
    eventually("the change", || scratch.list("mount") == "B in" && scratch.says("mount/in/A.txt", "other"));
}

#[test]
fn a_file_under_a_lease_is_waited_for() {
    let Some(scratch) = source().filter(|_| has_tool("python3")) else { return };
    let _mount = scratch.mount("--views txt");
    scratch.write(
        "holder.py",
        "import fcntl, os, signal, subprocess, time
file = os.open('source/A.WS', os.O_RDONLY)
signal.signal(signal.SIGIO, lambda *_: (time.sleep(0.3), fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_UNLCK)))
fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_WRLCK)
subprocess.run('ls mount; cat mount/A.WS.txt', shell=True, check=True)",
    );
    assert_eq!(scratch.run("python3 holder.py").succeeds(), "A.WS.txt\nThe first report is here.\n");
}
