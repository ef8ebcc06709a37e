//! What the tests of the mount's parts share: a source, and a kernel that only takes notes.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{fs, thread};

use parking_lot::Mutex;

use super::kernel::Kernel;
use crate::tree::{Entry, Source, Tree};

pub const DOCUMENT: &[u8] = b"Th\xE5 firs\xF4 repor\xF4 i\xF3 here.\r\n\x1A";

pub struct Shelf {
    folder: tempfile::TempDir,
    pub tree: Arc<Tree>,
}

impl Shelf {
    /// With a document at each of these paths.
    pub fn new(paths: impl IntoIterator<Item = impl AsRef<str>>) -> Shelf {
        let folder = tempfile::tempdir().unwrap();
        for path in paths.into_iter().map(|path| folder.path().join("source").join(path.as_ref())) {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, DOCUMENT).unwrap();
        }
        let tree = Arc::new(Tree::open(&folder.path().join("source"), Default::default()).unwrap());
        eventually(|| tree.root().unwrap().status.is_settled());
        Shelf { folder, tree }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The entry at a path in the tree.
    pub fn entry(&self, path: &str) -> Entry {
        let names = path.split('/').filter(|name| !name.is_empty());
        names.fold(self.tree.root_folder().unwrap(), |folder, name| {
            self.tree.lookup(&folder.source, name.as_ref()).unwrap()
        })
    }

    pub fn source(&self, path: &str) -> Arc<Source> {
        self.entry(path).source
    }
}

#[derive(Default)]
pub struct Notes(pub Mutex<Vec<String>>);

impl Notes {
    pub fn has(&self, note: &str) -> bool {
        self.0.lock().iter().any(|own| own == note)
    }

    fn take(&self, note: String) {
        self.0.lock().push(note);
    }
}

impl Kernel for Notes {
    fn drop_name(&self, folder: u64, name: &OsStr) {
        self.take(format!("drop {folder}/{}", name.display()));
    }

    fn expire_name(&self, folder: u64, name: &OsStr) {
        self.take(format!("expire {folder}/{}", name.display()));
    }

    fn drop_all_names(&self) {
        self.take("drop all".into());
    }

    fn drop_inode(&self, number: u64) {
        self.take(format!("drop {number}"));
    }

    fn drop_attributes(&self, number: u64) {
        self.take(format!("drop attributes {number}"));
    }

    fn store(&self, number: u64, _: &[u8]) {
        self.take(format!("store {number}"));
    }

    fn lengthen(&self, number: u64, size: u64, _: u8) {
        self.take(format!("lengthen {number} to {size}"));
    }
}

#[track_caller]
pub fn eventually(holds: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(20);
    while !holds() {
        assert!(Instant::now() < deadline);
        thread::sleep(Duration::from_millis(10));
    }
}
