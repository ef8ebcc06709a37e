//! What the fuzz targets need of the crate's insides. It exists only under `cargo fuzz`.

use std::ffi::OsStr;

use crate::blob::Blob;
use crate::container::{self, Container, MemberId};

/// If `bytes` are a container whose kind's name starts with `kind`, gives each member to `visit`.
pub fn unpack(kind: &str, bytes: &[u8], visit: impl Fn(&[u8], &[u8])) {
    let (blob, name) = (Blob::Memory(bytes), OsStr::new("fuzz.zip"));
    let found = container::identify(blob, name).expect("memory can be read");
    let Some(kind) = found.filter(|found| found.name.starts_with(kind)) else { return };
    // A small allowance, so that the time goes into structure and not into zeros.
    let container = Container::open(kind, blob, name, Some(2 << 20)).expect("memory can be read");
    let mut folders = vec![MemberId::ROOT];
    while let Some(folder) = folders.pop() {
        for (name, &id) in container.children(folder) {
            let member = container.member(id);
            if member.size().is_none() {
                folders.push(id);
            }
            let contents = member.read(blob, u64::MAX);
            assert!(contents.iter().all(|contents| Some(contents.len() as u64) == member.size()));
            visit(name, &contents.unwrap_or_default());
        }
    }
}
