//! The program on generated archives: memory for one conversion, and mounts of growing size.

mod input;

use std::fs;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use relicfs::Format;

const PROGRAM: &str = env!("CARGO_BIN_EXE_relicfs");
const DOCUMENT_BYTES: usize = 8000;
const CACHE_MIB: u64 = 64;

fn main() {
    let scratch = tempfile::tempdir().unwrap();
    println!("Peak memory of `convert` on 30 MB, as a multiple of the source");
    for format in input::FORMATS.into_iter().filter(|&format| format != Format::FontWriter) {
        let (path, bytes) = (scratch.path().join("document"), input::document(format, 30_000_000, 0));
        fs::write(&path, &bytes).unwrap();
        let peak = ["txt", "is", "html", "json"]
            .map(|view| peak_of_conversion(&path, view))
            .into_iter()
            .max()
            .unwrap();
        println!("  {format:12} {:.1}", peak as f64 / bytes.len() as f64);
    }
    println!("\nA mount with all four views and a cache of {CACHE_MIB} MiB; grep reads the text views");
    println!(
        "  documents  in a folder  mount ms  ls us/file  grep us/file  again us/file  MiB  MiB forgotten"
    );
    for (count, in_folder) in [(10_000, 100), (100_000, 100), (10_000, 10_000), (50_000, 50_000)] {
        measure_mount(count, in_folder);
    }
}

fn memory(process: u32, field: &str) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    Some(
        status
            .lines()
            .find_map(|line| line.strip_prefix(field))?
            .split_whitespace()
            .next()?
            .parse::<u64>()
            .ok()?
            * 1024,
    )
}

/// The program cannot end while its output is unread, so its peak can be looked at to the last.
fn peak_of_conversion(path: &Path, view: &str) -> u64 {
    let mut child = Command::new(PROGRAM)
        .arg("convert")
        .arg(path)
        .args(["--to", view])
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut output, mut peak) = (child.stdout.take().unwrap(), 0);
    while std::io::copy(&mut output.by_ref().take(1 << 20), &mut std::io::sink()).unwrap() > 0 {
        peak = memory(child.id(), "VmHWM:").unwrap_or(peak);
    }
    assert!(child.wait().unwrap().success());
    peak
}

fn measure_mount(count: usize, in_folder: usize) {
    let scratch = tempfile::tempdir().unwrap();
    let (source, point) = (scratch.path().join("source"), scratch.path().join("mount"));
    let documents: Vec<_> =
        (0..60).map(|seed| input::document(input::FORMATS[seed % 3], DOCUMENT_BYTES, seed)).collect();
    for number in 0..count {
        let folder = source.join((number / in_folder).to_string());
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join(format!("{number}.DOC")), &documents[number % documents.len()]).unwrap();
    }
    rustix::fs::sync();
    let micros_each = |tool: &str, arguments: &[&str]| {
        let start = Instant::now();
        let status = Command::new(tool)
            .args(arguments)
            .arg(&point)
            .env("LC_ALL", "C")
            .stdout(Stdio::null())
            .status()
            .unwrap();
        assert!(matches!(status.code(), Some(0 | 1)));
        start.elapsed().as_secs_f64() * 1e6 / count as f64
    };
    let (listed, mounting) = with_mount(&source, &point, |_| micros_each("ls", &["-fR"]));
    let (figures, _) = with_mount(&source, &point, |daemon| {
        let grep = || micros_each("grep", &["-r", "--include=*.txt", "no such phrase"]);
        let (first, again, peak) = (grep(), grep(), memory(daemon, "VmHWM:").unwrap() >> 20);
        // Remounting makes the kernel forget what it can, and needs root.
        let forgot = Command::new("mount")
            .args(["-i", "-o", "remount,ro"])
            .arg(&point)
            .status()
            .is_ok_and(|status| status.success());
        sleep(Duration::from_secs(5));
        let left = if forgot { (memory(daemon, "VmRSS:").unwrap() >> 20).to_string() } else { "-".into() };
        format!("{first:12.0}  {again:13.0}  {peak:3}  {left:>13}")
    });
    println!("  {count:9}  {in_folder:11}  {:8}  {listed:10.0}  {figures}", mounting.as_millis());
}

/// Gives the result of `work`, and the time until the mount answered.
fn with_mount<T>(source: &Path, point: &Path, work: impl FnOnce(u32) -> T) -> (T, Duration) {
    let start = Instant::now();
    let mut daemon = Command::new(PROGRAM)
        .args(["mount", "-f", &format!("--cache-size={CACHE_MIB}M")])
        .args([source, point])
        .spawn()
        .unwrap();
    while !point.join("0").exists() {
        assert!(daemon.try_wait().unwrap().is_none(), "the mount failed");
        sleep(Duration::from_micros(200));
    }
    let mounting = start.elapsed();
    let result = work(daemon.id());
    assert!(Command::new(PROGRAM).arg("unmount").arg(point).status().unwrap().success());
    daemon.wait().unwrap();
    (result, mounting)
}
