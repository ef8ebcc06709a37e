//! The files in `fixtures`, and snapshots of their views.

use std::fs;
use std::path::{Path, PathBuf};

use relicfs::View;

use crate::build::samples;
use crate::support::Read;

/// `UPDATE_FIXTURES=1 cargo test fixtures` writes them anew.
#[test]
fn the_files_are_what_the_builders_make() {
    for (name, bytes) in samples::all().into_iter().chain([("NEWS.LBR", samples::newsletters())]) {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(name);
        if std::env::var_os("UPDATE_FIXTURES").is_some() {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(&path, &bytes).unwrap();
        }
        assert!(fs::read(&path).unwrap() == bytes, "{name} differs from its builder");
    }
}

#[test]
fn the_model_and_the_views_match_their_snapshots() {
    for (path, bytes) in samples::all().into_iter().filter(|(path, _)| !path.ends_with(".dsk")) {
        let read = Read::named(&bytes, path);
        assert_eq!(read.warnings(), [""; 0], "{path}");
        let html = read.view(View::Html);
        // The style sheet that every page shares would drown the rest.
        let own_html = html.replace(include_str!("../../crates/relic-document/src/write/html/page.css"), "");
        let all =
            [read.text(), read.view(View::InterScript), own_html, read.view(View::Json)].join("\n========\n");
        insta::assert_snapshot!(path.split(['/', '.']).nth(1).unwrap().to_lowercase(), all);
    }
}

#[test]
#[ignore = "run by fuzz/run"]
fn write_fuzz_seeds() {
    let folder = PathBuf::from(std::env::var_os("FUZZ_SEEDS").expect("FUZZ_SEEDS names a folder"));
    let documents = samples::all().into_iter().filter_map(|(_, bytes)| {
        Some((relicfs::read(&bytes, "", &Default::default()).ok()?.format().name(), bytes))
    });
    let apple = samples::apple_documents().into_iter().map(|(format, _, bytes)| (format.name(), bytes));
    let documents: Vec<_> = documents
        .chain(apple)
        .flat_map(|(format, bytes)| [("detect", bytes.clone()), (format, bytes)])
        .collect();
    let profile = br#"{bold+> "}<b>{" epara> "}`n{" lind> "margin" charmap u:233 "e{hardsp}" charmap 'a x}"#;
    let others = [
        ("profile", profile.to_vec()),
        ("interscript", [&profile[..], b"{bold+}{#130}{totab 2}{lind 1c}"].concat()),
    ];
    let archives = samples::small_archives();
    let archives = archives.iter().map(|(target, bytes)| (target.as_str(), bytes.clone()));
    let seeds = documents.into_iter().chain(others).chain(samples::small_containers()).chain(archives);
    for (index, (target, bytes)) in seeds.enumerate() {
        fs::create_dir_all(folder.join(target)).unwrap();
        fs::write(folder.join(target).join(format!("seed-{index}")), bytes).unwrap();
    }
}
