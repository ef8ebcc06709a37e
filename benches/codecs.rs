//! The speed of each codec, beside that of the program which is usually used for it.
//!
//! Each program unpacks and checks the same files, and writes nothing. The figures are megabytes of
//! output for a second of processor time, so other work on the machine changes them little.

#[allow(dead_code)]
#[path = "../tests/all/build/mod.rs"]
mod build;

use std::fs;
use std::path::Path;
use std::process::Command;

use build::archives::shelf;

/// As large as a large document, so that each table fills and the start of a stream counts too.
const MEMBER_BYTES: usize = 250_000;
const MEMBERS: usize = 16;
const ARCHIVES: usize = 5;
const ROUNDS: usize = 2;

/// The start of an archive's name, and the command that checks one.
const RIVALS: [(&str, &str); 4] =
    [("arc", "nomarch -t"), ("lzh", "lhasa tq"), ("shrinkit", "nulib2 -i"), ("gzip", "gzip -t")];

fn main() {
    // A picture's signature, so that no time goes into asking whether it is a document.
    let member = [b"GIF89a", &shelf::mixture(MEMBER_BYTES - 6)[..]].concat();
    let names: Vec<String> = (0..MEMBERS).map(|number| number.to_string()).collect();
    let members: Vec<(&str, &[u8])> = names.iter().map(|name| (name.as_str(), &member[..])).collect();
    println!("{:16}{:>10}{:>10}", "MB/s", "relicfs", "other");
    for (name, archive) in shelf::archives(&members) {
        measure(&name, &archive, ARCHIVES);
    }
    for (name, packed) in shelf::packed_files("A.GIF", &member) {
        measure(name, &packed, ARCHIVES * MEMBERS);
    }
}

fn measure(name: &str, file: &[u8], copies: usize) {
    let folder = tempfile::tempdir().unwrap();
    (0..copies).for_each(|copy| fs::write(folder.path().join(format!("{copy}.x")), file).unwrap());
    let own = speed(folder.path(), concat!(env!("CARGO_BIN_EXE_relicfs"), " scan --strict ."));
    let rival = RIVALS.iter().find(|(kind, _)| name.starts_with(kind));
    let other = rival.and_then(|(_, command)| {
        speed(folder.path(), &format!("for file in *; do {command} $file || exit; done"))
    });
    let other = other.map_or("-".into(), |speed| format!("{speed:.0}"));
    println!("{name:16}{:>10.0}{other:>10}", own.expect("relicfs reads it"));
}

/// The best of a few rounds. Nothing if the script fails, as it does without its program.
fn speed(folder: &Path, script: &str) -> Option<f64> {
    let timed = format!("TIMEFORMAT='%U %S'; time ({{ {script}; }} >/dev/null 2>&1 </dev/null)");
    let round = |_| {
        let output = Command::new("bash")
            .args(["-c", &timed])
            .env("LC_ALL", "C")
            .current_dir(folder)
            .output()
            .unwrap();
        let times = String::from_utf8(output.stderr).unwrap();
        let seconds: f64 = times.split_whitespace().map(|time| time.parse::<f64>().unwrap()).sum();
        output.status.success().then(|| (MEMBER_BYTES * MEMBERS * ARCHIVES) as f64 / seconds / 1e6)
    };
    (0..ROUNDS).map(round).try_fold(0.0, |best, speed| Some(speed?.max(best)))
}
