//! No order of requests, signals or changes stops the mount, or keeps a process from being killed.

use std::fs::{self, File};
use std::io::Read;
use std::os::unix::fs::MetadataExt;
use std::process::Child;
use std::sync::Barrier;
use std::thread::{self, sleep};
use std::time::Duration;

use super::source;
use crate::build::wordstar::{justified, saying};
use crate::support::mount::{Mounted, eventually};
use crate::support::{Scratch, has_tool};

#[track_caller]
fn assert_ends(what: &str, process: &mut Child) {
    eventually(&format!("{what} to end"), || process.try_wait().unwrap().is_some());
}

/// Ends a mount after `delay`, while `readers` search it and its files change. Everything must end.
pub(super) fn end_under_load(scratch: &Scratch, signal: &str, readers: usize, delay: Duration) {
    _ = fs::remove_file(scratch.path("stop"));
    let mut mount = scratch.mount("--views txt");
    let repeat = |work| {
        scratch.command(&format!("until [ -e stop ]; do {work}; done >/dev/null 2>&1")).spawn().unwrap()
    };
    let mut load: Vec<Child> = (0..readers).map(|_| repeat("grep -r zebra mount")).collect();
    load.push(repeat("touch source/*7; sleep 0.1"));
    sleep(delay);
    mount.signal(signal);
    scratch.write("stop", "");
    mount.assert_ends();
    load.iter_mut().for_each(|process| assert_ends("a reader", process));
}

/// Fills the source with documents that are old enough to be leased, so that changes are notified.
pub(super) fn add_documents(scratch: &Scratch) {
    let letter = justified(&"Word after word. ".repeat(1500));
    (0..200).for_each(|number| _ = scratch.write(format!("source/{number}"), &letter));
    sleep(Duration::from_secs(2));
}

#[test]
fn a_daemon_that_is_ended_during_a_search_of_changing_files_dies_and_frees_its_readers() {
    let Some(scratch) = source() else { return };
    add_documents(&scratch);
    for (round, signal) in (1..=6).zip(["TERM", "KILL"].into_iter().cycle()) {
        end_under_load(&scratch, signal, 4, Duration::from_millis(90 * round));
    }
}

#[test]
fn more_listings_than_threads_with_reads_queued_behind_them_all_end() {
    const SEARCHES: usize = 20;
    let Some(scratch) = source() else { return };
    for (folder, count) in [("warm", 12), ("next", 400)] {
        for (search, number) in
            (0..SEARCHES).flat_map(|search| (0..count).map(move |number| (search, number)))
        {
            scratch.write(format!("source/{folder}{search}/{number}"), saying("same"));
        }
    }
    let mount = scratch.mount("--views txt");
    let (has_begun, may_go_on) = (Barrier::new(SEARCHES + 1), Barrier::new(SEARCHES + 1));
    let search = |search: usize| {
        (0..12).for_each(|number| _ = scratch.bytes(format!("mount/warm{search}/{number}.txt")));
        let mut entries = fs::read_dir(scratch.path(format!("mount/next{search}"))).unwrap();
        let mut first = File::open(entries.next().unwrap().unwrap().path()).unwrap();
        has_begun.wait();
        may_go_on.wait();
        let reader = thread::spawn(move || {
            sleep(Duration::from_millis(100));
            first.read(&mut [0; 9]).unwrap()
        });
        (entries.count(), reader.join().unwrap())
    };
    thread::scope(|scope| {
        let searches: Vec<_> = (0..SEARCHES).map(|number| scope.spawn(move || search(number))).collect();
        has_begun.wait();
        // The pause puts all the listings in the kernel's queue, and the reads behind them.
        mount.signal("STOP");
        may_go_on.wait();
        sleep(Duration::from_millis(300));
        mount.signal("CONT");
        // If this fails, dropping the mount frees the searches.
        let _mount = mount;
        eventually("the searches", || searches.iter().all(|search| search.is_finished()));
        assert!(searches.into_iter().all(|search| search.join().unwrap() == (399, 9)));
    });
}

/// A mount of a share whose server has stopped answering. The server goes on when this is dropped.
struct Hung<'a> {
    share: Mounted<'a>,
    mount: Mounted<'a>,
}

impl<'a> Hung<'a> {
    fn new(scratch: &'a Scratch) -> Hung<'a> {
        let share = scratch.share("");
        let mut command = std::process::Command::new(crate::support::PROGRAM);
        command.args(["mount", "-f", "share", "mount"]);
        let mount = scratch.mount_with(command, "mount");
        assert!(scratch.says("mount/A.WS.txt", "first"));
        share.signal("STOP");
        // What the share said last is soon too old to use.
        sleep(Duration::from_millis(1500));
        Hung { share, mount }
    }
}

impl Drop for Hung<'_> {
    fn drop(&mut self) {
        self.share.signal("CONT");
    }
}

#[test]
fn a_process_that_waits_for_a_hung_source_can_be_interrupted() {
    let Some(scratch) = source().filter(|_| has_tool("bindfs")) else { return };
    let hung = Hung::new(&scratch);
    for (signal, command) in [("INT", "ls mount"), ("KILL", "cat mount/A.WS.html"), ("TERM", "df mount")] {
        let script = format!("timeout --foreground -s {signal} 0.3 {command} >/dev/null 2>&1");
        let mut process = scratch.command(&script).spawn().unwrap();
        assert_ends(command, &mut process);
        assert!(!process.wait().unwrap().success(), "{command} did not wait");
    }
    hung.share.signal("CONT");
    assert!(scratch.says("mount/A.WS.html", "first"));
}

#[test]
fn a_mount_whose_source_hangs_can_be_unmounted() {
    let Some(scratch) = source().filter(|_| has_tool("bindfs")) else { return };
    let _hung = Hung::new(&scratch);
    let mut reader = scratch.command("exec timeout 30 ls mount/").spawn().unwrap();
    sleep(Duration::from_millis(300));
    scratch.run("timeout 8 relicfs unmount mount").expect(1, "busy");
    scratch.run("timeout 8 relicfs unmount --lazy mount").succeeds();
    assert!(!scratch.is_mounted("mount"));
    scratch.run(&format!("kill {}", reader.id())).succeeds();
    assert_ends("ls", &mut reader);
}

#[test]
fn a_daemon_whose_source_hangs_ends_on_a_signal() {
    let Some(scratch) = source().filter(|_| has_tool("bindfs")) else { return };
    let mut hung = Hung::new(&scratch);
    let mut reader = scratch.command("ls mount/ 2>/dev/null").spawn().unwrap();
    sleep(Duration::from_millis(300));
    hung.mount.signal("TERM");
    hung.mount.assert_ends();
    assert_ends("ls", &mut reader);
    assert!(!scratch.is_mounted("mount"));
}

#[test]
fn a_daemon_that_was_left_over_leaves_a_later_mount_alone() {
    let Some(scratch) = source() else { return };
    let mut old = scratch.mount("");
    let busy = File::open(scratch.path("mount/A.WS.txt")).unwrap();
    scratch.run("relicfs unmount --lazy mount").succeeds();
    let _new = scratch.mount("");
    assert_ne!(busy.metadata().unwrap().dev(), scratch.metadata("mount").dev());
    old.signal("TERM");
    old.assert_ends();
    assert!(scratch.says("mount/A.WS.txt", "first"));
}

#[test]
fn a_signal_that_was_ignored_at_the_start_stays_ignored() {
    let Some(scratch) = source() else { return };
    let mut command = std::process::Command::new("sh");
    command.args(["-c", "trap '' HUP; exec \"$0\" mount -f source mount", crate::support::PROGRAM]);
    let mut mount = scratch.mount_with(command, "mount");
    mount.signal("HUP");
    sleep(Duration::from_millis(500));
    assert!(scratch.says("mount/A.WS.txt", "first"));
    mount.signal("TERM");
    mount.assert_ends();
}
