//! What the tests of the mount's parts share: a source, and a kernel that only takes notes.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{fs, thread};

use parking_lot::Mutex;

use super::freshness::QUIET;
use super::kernel::Kernel;
use crate::tree::{Entry, Source, Tree};

pub const DOCUMENT: &[u8] = b"Th\xE5 firs\xF4 repor\xF4 i\xF3 here.\r\n\x1A";

pub struct Shelf {
    folder: tempfile::TempDir,
    pub tree: Arc<Tree>,
}

impl Shelf {
    /// Makes a source with a document at each of these paths.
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

    /// Waits until its files are old enough to be leased.
    pub fn at_rest(self) -> Shelf {
        thread::sleep(QUIET);
        self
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
pub struct Notes {
    pub notes: Mutex<Vec<String>>,
    /// Whether it stands for a kernel from before Linux 6.16.
    pub is_old: bool,
}

impl Notes {
    pub fn has(&self, note: &str) -> bool {
        self.notes.lock().iter().any(|own| own == note)
    }
}

impl Kernel for Notes {
    fn can_drop_names(&self) -> bool {
        !self.is_old
    }

    fn drop_names(&self) {
        self.notes.lock().push("drop names".into());
    }

    fn drop_listing(&self, folder: u64) {
        self.notes.lock().push(format!("drop {folder}"));
    }

    fn drop_attributes(&self, file: u64) {
        self.notes.lock().push(format!("drop attributes {file}"));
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
