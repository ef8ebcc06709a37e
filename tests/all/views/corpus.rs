//! The views of real documents, which the project cannot include.

use std::path::PathBuf;

use relicfs::View;

use super::round_trip::assert_round_trip;
use crate::support::{Read, Scratch, invariants, snapshot_of};

#[test]
#[ignore = "needs documents: CORPUS=folder cargo test corpus -- --ignored"]
fn every_document_is_valid_in_every_view_and_survives_interscript() {
    let folder = PathBuf::from(std::env::var_os("CORPUS").expect("CORPUS names a folder"));
    let (scratch, mut count) = (Scratch::new(), 0);
    for (path, (.., bytes)) in snapshot_of(&folder).unwrap() {
        if relicfs::read(&bytes, &path, &Default::default()).is_ok() {
            let read = Read::named(&bytes, &path.to_string_lossy());
            invariants::check(&bytes, Some(read.document.format()));
            assert_round_trip(&read);
            scratch.write(format!("{count}.html"), read.view(View::Html));
            count += 1;
        }
    }
    assert!(count > 0);
    scratch.run("tidy -q -e *.html").succeeds();
}
