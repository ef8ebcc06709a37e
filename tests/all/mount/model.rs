//! Random changes to the source while others read, against `export` as the model.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::hangs::{add_documents, end_under_load};
use super::source;
use crate::build::wordstar::justified;
use crate::build::zip::{Member, archive};
use crate::support::mount::eventually;
use crate::support::{Scratch, seeded, snapshot_of};

/// Few names, so that changes meet: clashes, replaced folders, links to what comes and goes.
const PATH: &str = "(d/|e/|d/e/|)(A|B|A\\.txt|Z\\.zip|d|e)";

#[derive(Clone, Debug)]
enum Change {
    Document(String, u8, usize),
    Plain(String, u8, usize),
    Archive(String, u8),
    Shell(String),
}

fn change() -> impl Strategy<Value = Change> {
    prop_oneof![
        4 => (PATH, b'a'..=b'z', 20..40_000usize).prop_map(|(path, letter, words)| Change::Document(path, letter, words)),
        1 => (PATH, b'a'..=b'z', 0..40_000usize).prop_map(|(path, letter, words)| Change::Plain(path, letter, words)),
        1 => ("(d/|)Z\\.zip", b'a'..=b'z').prop_map(|(path, letter)| Change::Archive(path, letter)),
        5 => ("rm -r|mkdir -p|chmod -R u=rwX,g=r,o=|chmod -R u=rwX,go=rX|touch -h|ln -s A", PATH).prop_map(|(verb, path)| Change::Shell(format!("{verb} {path}"))),
        2 => (PATH, PATH).prop_map(|(from, to)| Change::Shell(format!("mv -T {from} {to}"))),
    ]
}

/// Every file has one letter throughout, so that a mix of two versions shows. A change that the
/// source's shape does not allow is simply not made.
fn apply(scratch: &Scratch, change: Change) {
    let words = |letter: u8, count| format!("{0}{0}{0} ", char::from(letter)).repeat(count);
    let (path, bytes) = match change {
        Change::Document(path, letter, count) => (path, justified(&words(letter, count))),
        Change::Plain(path, letter, count) => (path, words(letter, count).into_bytes()),
        Change::Archive(path, letter) => {
            (path, archive(&[Member::deflated("in/M", &justified(&words(letter, 99)))]))
        }
        Change::Shell(command) => return drop(scratch.run(&format!("cd source && {command}"))),
    };
    _ = fs::write(scratch.path("source").join(path), bytes);
}

/// Reads any file. One that passes through may change under its reader, as on a plain disk.
fn view_at(path: &Path) -> Option<Vec<u8>> {
    let (mut file, mut bytes) = (fs::File::open(path).ok()?, Vec::new());
    file.read_to_end(&mut bytes).ok()?;
    rustix::fs::fgetxattr(&file, "user.relicfs.format", &mut [0u8; 0]).is_ok().then_some(bytes)
}

/// Reads whatever is there, and counts the views that were read whole.
fn read_all(top: PathBuf, count: &AtomicUsize) {
    for entry in fs::read_dir(top).into_iter().flatten().flatten() {
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            read_all(entry.path(), count);
        } else if let Some(bytes) = view_at(&entry.path()) {
            let letter = bytes.first().copied().unwrap_or_default() & 0x7F;
            let is_own = |byte: &u8| byte & 0x7F == letter || b" \r\n".contains(&(byte & 0x7F));
            assert!(bytes.iter().all(is_own), "{} mixes two versions", entry.path().display());
            count.fetch_add(1, Ordering::Relaxed);
        }
    }
}

/// Runs rounds of changes for as long as `go_on` says, and gives the number of files read meanwhile.
fn exercise(scratch: &Scratch, readers: usize, mut go_on: impl FnMut(usize) -> bool) -> usize {
    struct StopOnDrop<'a>(&'a AtomicBool);
    impl Drop for StopOnDrop<'_> {
        fn drop(&mut self) {
            self.0.store(true, Ordering::Relaxed);
        }
    }
    scratch.run("rm source/A.WS; mkdir -p source/d/e source/e").succeeds();
    let (stop, count, mut runner) = (AtomicBool::new(false), AtomicUsize::new(0), TestRunner::new(seeded(1)));
    std::thread::scope(|scope| {
        let _stop = StopOnDrop(&stop);
        for _ in 0..readers {
            scope.spawn(|| {
                while !stop.load(Ordering::Relaxed) {
                    read_all(scratch.path("mount"), &count);
                    std::thread::sleep(Duration::from_millis(readers as u64));
                }
            });
        }
        for round in (0..).take_while(|&round| go_on(round)) {
            prop::collection::vec(change(), 25)
                .new_tree(&mut runner)
                .unwrap()
                .current()
                .into_iter()
                .for_each(|change| apply(scratch, change));
            scratch.run("rm -rf copy; relicfs export source copy --views txt").succeeds();
            let model = snapshot_of(&scratch.path("copy")).unwrap();
            eventually(&format!("round {round}"), || {
                snapshot_of(&scratch.path("mount")).is_ok_and(|mount| mount == model)
            });
        }
    });
    count.into_inner()
}

#[test]
fn after_each_round_of_changes_the_mount_equals_the_export() {
    let Some(scratch) = source() else { return };
    let _mount = scratch.mount("--views txt --cache-size 256K");
    assert!(exercise(&scratch, 2, |round| round < 12) > 0);
}

/// How many processes or threads read at once in a soak. The daemon has a quarter as many threads.
const SOAK_READERS: usize = 64;
const SOAK: Duration = Duration::from_secs(600);

/// A seeded sequence of times from nothing up to `longest` milliseconds.
fn random_times(longest: u64) -> impl Iterator<Item = Duration> {
    let mut runner = TestRunner::new(seeded(1));
    std::iter::repeat_with(move || {
        Duration::from_millis((0..longest).new_tree(&mut runner).unwrap().current())
    })
}

#[test]
#[ignore = "takes ten minutes: cargo test --release soak -- --ignored --nocapture"]
fn soak_of_kills() {
    let Some(scratch) = source() else { return };
    add_documents(&scratch);
    let start = Instant::now();
    let rounds =
        random_times(1500).zip(["TERM", "KILL"].into_iter().cycle()).take_while(|_| start.elapsed() < SOAK);
    let kills = rounds.map(|(delay, signal)| {
        end_under_load(&scratch, signal, SOAK_READERS, delay);
        // The files that were touched come to rest, so that the next mount leases them.
        std::thread::sleep(Duration::from_secs(2));
    });
    println!("{} mounts ended at random moments, and no process outlived its mount", kills.count());
}

#[test]
#[ignore = "takes ten minutes: cargo test --release soak -- --ignored --nocapture"]
fn soak_of_changes_and_pauses() {
    let Some(scratch) = source() else { return };
    let mount = scratch.mount("--views txt --cache-size 1M");
    let loops = ["grep -r nothing mount", "rsync -a --delete mount/ synced"].map(|tool| {
        let script =
            format!("until [ -e stop ]; do timeout 20 {tool} >/dev/null 2>&1; [ $? != 124 ] || exit 1; done");
        std::process::Command::new("sh").args(["-c", &script]).current_dir(scratch.path("")).spawn().unwrap()
    });
    let (start, mut samples) = (Instant::now(), Vec::new());
    let mut pauses = random_times(500);
    let files = exercise(&scratch, SOAK_READERS, |round| {
        mount.signal("STOP");
        std::thread::sleep(pauses.next().unwrap());
        mount.signal("CONT");
        // Only files that have been left alone for a while are leased.
        if round % 2 == 0 {
            std::thread::sleep(Duration::from_millis(2500));
        }
        samples.push((mount.figure("status", "VmRSS"), mount.descriptors()));
        start.elapsed() < SOAK
    });
    scratch.write("stop", "");
    assert!(loops.map(|mut tool| tool.wait().unwrap().success()) == [true; 2], "grep or rsync hung");
    let most = |part: &[(u64, usize)]| {
        part.iter().fold((0, 0), |most, sample| (most.0.max(sample.0), most.1.max(sample.1)))
    };
    let (early, late) = samples.split_at(samples.len() / 2);
    let (early, late) = (most(early), most(late));
    println!(
        "{} rounds, {files} files read; most kB and descriptors: {early:?} in the first half, {late:?} in the second",
        samples.len()
    );
    assert!(late.0 < early.0 * 5 / 4 && late.1 < 100);
}
