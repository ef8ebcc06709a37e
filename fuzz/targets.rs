//! The fuzz targets. The variable `TARGET` names the one to run.

#![no_main]

#[path = "../tests/all/support/invariants.rs"]
mod invariants;

use std::sync::LazyLock;

use relicfs::{Format, Profile, ReadOptions, View, WriteOptions};

static TARGET: LazyLock<String> = LazyLock::new(|| std::env::var("TARGET").expect("TARGET names a target"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match TARGET.as_str() {
    "detect" => invariants::check(bytes, None),
    "profile" => profile(bytes),
    // The seeds of a target lead it to one kind of container.
    name => name.parse::<Format>().map_or_else(|_| container(bytes), |format| invariants::check(bytes, Some(format))),
});

fn profile(bytes: &[u8]) {
    let Ok(profile) = Profile::parse(bytes) else { return };
    let document = relicfs::read(include_bytes!("../fixtures/book/preface.is"), "", &ReadOptions::default()).unwrap();
    let mut options = WriteOptions::default();
    options.profile = Some(profile);
    for view in [View::Text, View::InterScript, View::Html, View::Json] {
        invariants::render(&document, view, &options);
    }
}

fn container(bytes: &[u8]) {
    relicfs::fuzzing::unpack(bytes, |name, contents| {
        assert!(!matches!(name, b"" | b"." | b"..") && name.len() <= 255 && !name.contains(&b'/') && !name.contains(&0));
        invariants::check(&contents[..contents.len().min(2048)], None);
    });
}
