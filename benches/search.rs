//! grep and rsync through a mount, as multiples of the same work without one.
//!
//!     cargo bench --bench search               # 10,000 generated documents
//!     cargo bench --bench search -- 1000000    # so many
//!     cargo bench --bench search -- FOLDER     # your own
//!
//! Each task is timed in turn with its baseline, and the medians are compared. A task whose tool is
//! not installed is left out.

mod input;
mod program;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::thread::sleep;
use std::time::Duration;

use program::{ABSENT_PHRASE, Mounted, PROGRAM, seconds};

const USUAL_COUNT: usize = 10_000;
const IN_FOLDER: usize = 100;
const ROUNDS: usize = 5;
/// Above this many documents only grep is timed: four copies of each view would fill a disk.
const MOST_FOR_ALL_TASKS: usize = 100_000;
/// Someone reads what a search has found before they make the next.
const PAUSE: Duration = Duration::from_secs(2);
const TEXT_ONLY: [&str; 2] = ["--views", "txt"];

struct Bench {
    source: PathBuf,
    scratch: tempfile::TempDir,
}

fn main() {
    let argument = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    let folder = argument.as_deref().map(Path::new).filter(|path| path.is_dir());
    let count = argument.as_deref().filter(|_| folder.is_none());
    let count = count.map_or(USUAL_COUNT, |count| count.parse().expect("a folder, or a number of documents"));
    let scratch = tempfile::tempdir().unwrap();
    let source = folder.map_or_else(|| scratch.path().join("source"), |path| path.canonicalize().unwrap());
    if folder.is_none() {
        input::shelf(&source, count, IN_FOLDER);
    }
    let bench = Bench { source, scratch };
    println!("{:34}{:>9}{:>10}{:>7}", "", "seconds", "baseline", "ratio");
    bench.grep();
    if count <= MOST_FOR_ALL_TASKS && has("zip") && has("ugrep") {
        bench.zipped();
    }
    if count <= MOST_FOR_ALL_TASKS && has("rsync") {
        bench.rsync();
    }
}

impl Bench {
    /// Beside the converted files on the disk.
    fn grep(&self) {
        let (converted, mut peak) = (self.export("converted", &TEXT_ONLY), 0);
        let [first, repeated, disk] = medians(|| {
            let mounted = self.mount(&self.source, &TEXT_ONLY);
            let first = search(&self.point());
            sleep(PAUSE);
            let repeated = search(&self.point());
            peak = mounted.mebibytes("VmHWM:").max(peak);
            drop(mounted);
            [first, repeated, search(&converted)]
        });
        report("First grep, beside the disk", first, disk);
        report("Repeated grep, beside the disk", repeated, disk);
        println!("  The mount's peak memory: {peak} MiB");
    }

    /// Beside `ugrep -z`, which unpacks the members and converts nothing.
    fn zipped(&self) {
        let archive = self.scratch.path().join("all.zip");
        let zip = Command::new("zip").arg("-qr").arg(&archive).arg(".").current_dir(&self.source).status();
        assert!(zip.unwrap().success());
        let [own, other] = medians(|| {
            let mounted = self.mount(&archive, &TEXT_ONLY);
            let own = search(&self.point());
            drop(mounted);
            [own, seconds("ugrep", &["-z", ABSENT_PHRASE], &[&archive])]
        });
        report("First grep in a ZIP, beside ugrep", own, other);
    }

    /// Of all four views, with nothing to copy, from a fresh mount and from a copy on the disk.
    fn rsync(&self) {
        let [copy, other] = ["copy", "other"].map(|name| self.export(name, &[]));
        let mirror = |from: &Path| seconds("rsync", &["-a"], &[&from.join(""), &copy]);
        let [own, disk] = medians(|| {
            let mounted = self.mount(&self.source, &[]);
            let own = mirror(&self.point());
            drop(mounted);
            [own, mirror(&other)]
        });
        report("Idle rsync, beside the disk", own, disk);
    }

    fn point(&self) -> PathBuf {
        self.scratch.path().join("mount")
    }

    fn mount(&self, source: &Path, flags: &[&str]) -> Mounted {
        Mounted::new(source, &self.point(), flags)
    }

    fn export(&self, name: &str, flags: &[&str]) -> PathBuf {
        let copy = self.scratch.path().join(name);
        seconds(PROGRAM, &[&["export"], flags].concat(), &[&self.source, &copy]);
        rustix::fs::sync();
        copy
    }
}

fn has(tool: &str) -> bool {
    Command::new(tool).arg("--version").output().inspect_err(|_| println!("{tool} is not installed")).is_ok()
}

fn search(root: &Path) -> f64 {
    seconds("grep", &["-r", ABSENT_PHRASE], &[&root])
}

/// Of each of the times that a round gives.
fn medians<const N: usize>(round: impl FnMut() -> [f64; N]) -> [f64; N] {
    let mut rounds: Vec<_> = std::iter::repeat_with(round).take(ROUNDS).collect();
    std::array::from_fn(|index| {
        rounds.sort_by(|one, other| one[index].total_cmp(&other[index]));
        rounds[ROUNDS / 2][index]
    })
}

fn report(task: &str, own: f64, baseline: f64) {
    println!("{task:34}{own:9.2}{baseline:10.2}{:7.2}", own / baseline);
}
