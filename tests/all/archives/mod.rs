//! Packed files and archives, through `export`, `scan` and `convert`.

mod convert;
mod damage;
mod members;
mod packed;

use crate::support::Scratch;

/// Exports files from `source` to `copy`, and gives the program's messages too, with every warning
/// that `scan` has.
fn export<N: AsRef<str>>(files: impl IntoIterator<Item = (N, Vec<u8>)>) -> (Scratch, String) {
    let scratch = Scratch::new();
    files.into_iter().for_each(|(name, bytes)| _ = scratch.write(format!("source/{}", name.as_ref()), bytes));
    let mut messages = scratch.run("relicfs export source copy --views txt").stderr;
    for (path, line) in scratch.scan() {
        let warnings = line["warnings"].as_array().unwrap().iter().map(|warning| &warning["message"]);
        let unreadable = (line["status"] == "unreadable").then_some(&line["reason"]);
        messages.extend(warnings.chain(unreadable).map(|message| format!("warning: {path}: {message}\n")));
    }
    (scratch, messages)
}

/// Every file in `copy`.
fn exported(scratch: &Scratch) -> String {
    scratch.files("copy")
}

/// The lines of a text that is long enough to be damaged in its middle.
fn log() -> String {
    (0..400).map(|day| format!("Day {day}: the wind was force {}.\r\n", day * 7 % 12)).collect()
}
