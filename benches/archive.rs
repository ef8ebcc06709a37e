//! The program on generated archives: memory for one conversion, and mounts of growing size.

mod input;
mod program;

use std::fs;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use program::{ABSENT_PHRASE, Mounted, PROGRAM, memory, seconds};
use relicfs::Format;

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
    println!("  documents  in a folder  mount ms  ls us/file  grep us/file  again us/file  MiB");
    for (count, in_folder) in [(10_000, 100), (100_000, 100), (10_000, 10_000), (50_000, 50_000)] {
        measure_mount(count, in_folder);
    }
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
    input::shelf(&source, count, in_folder);
    let micros_each = |tool, flags: &[&str]| seconds(tool, flags, &[&point]) * 1e6 / count as f64;
    let mount = || Mounted::new(&source, &point, &[&format!("--cache-size={CACHE_MIB}M")]);
    let start = Instant::now();
    let listed_only = mount();
    let (mounting, listed) = (start.elapsed().as_millis(), micros_each("ls", &["-fR"]));
    drop(listed_only);
    let mounted = mount();
    let grep = || micros_each("grep", &["-r", "--include=*.txt", ABSENT_PHRASE]);
    let (first, again, peak) = (grep(), grep(), mounted.mebibytes("VmHWM:"));
    println!(
        "  {count:9}  {in_folder:11}  {mounting:8}  {listed:10.0}  {first:12.0}  {again:13.0}  {peak:3}"
    );
}
