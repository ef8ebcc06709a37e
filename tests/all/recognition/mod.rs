//! What files are taken for, and how surely.

mod end_of_file;
mod origin;
mod resaved;
mod signatures;
mod sureness;
mod transfers;
mod whole_file;

use crate::support::Scratch;

/// A text as CP/M stores it.
fn padded(text: &[u8]) -> Vec<u8> {
    let mut bytes = text.to_vec();
    bytes.resize((text.len() + 1).next_multiple_of(128), 0x1A);
    bytes
}

fn high(text: &str) -> Vec<u8> {
    text.bytes().map(|byte| byte | 0x80).collect()
}

/// What `scan` takes a file for and how surely, and whether the tree lists the file itself.
fn outcome(name: &str, bytes: &[u8]) -> String {
    let scratch = Scratch::new();
    scratch.write(format!("source/{name}"), bytes);
    scratch.run("relicfs export source copy --views txt").succeeds();
    let line = &scratch.scan()[name];
    let Some(format) = line["format"].as_str() else { return line["reason"].as_str().unwrap().to_owned() };
    let fate = if scratch.path("copy").join(name).exists() { "listed" } else { "replaced" };
    format!("{format} {} {fate}", line["confidence"].as_str().unwrap())
}
