//! The entries that the kernel knows, by number.

use std::collections::hash_map::Entry as Slot;
use std::io;

use foldhash::HashMap;
use parking_lot::Mutex;
use rustix::io::Errno;

use super::numbers::{self, ROOT};
use crate::tree::Entry;

struct Node {
    entry: Entry,
    /// The number of the folder that it was found in.
    parent: u64,
    /// What it stands for. That is `None` once it has followed its file to another version, since no
    /// name may lead to it then.
    identity: Option<u64>,
    lookups: u64,
}

/// An entry that has just been counted.
pub(super) struct Counted {
    pub number: u64,
    /// The entry. A file is as the kernel first got it, and so has the size that was promised.
    pub entry: Entry,
}

pub(super) struct Inodes(Mutex<HashMap<u64, Node>>);

impl Inodes {
    pub fn new(root: Entry) -> Self {
        let root = Node { entry: root, parent: ROOT, identity: None, lookups: u64::MAX };
        Inodes(Mutex::new([(ROOT, root)].into_iter().collect()))
    }

    pub fn get(&self, number: u64) -> io::Result<Entry> {
        self.0.lock().get(&number).map(|node| node.entry.clone()).ok_or_else(|| Errno::STALE.into())
    }

    pub fn parent(&self, number: u64) -> u64 {
        self.0.lock().get(&number).map_or(ROOT, |node| node.parent)
    }

    /// Counts a lookup.
    pub fn remember(&self, parent: u64, entry: &Entry) -> Counted {
        let (mut number, identity) = (numbers::inode_number(entry), Some(numbers::identity(entry)));
        let mut nodes = self.0.lock();
        while nodes.get(&number).is_some_and(|node| !node.stands_for(entry)) {
            number = numbers::next(number);
        }
        let node = nodes.entry(number).or_insert_with(|| Node {
            entry: entry.clone(),
            parent,
            identity,
            lookups: 0,
        });
        node.lookups += 1;
        if entry.is_folder() {
            node.entry = entry.clone();
        }
        Counted { number, entry: node.entry.clone() }
    }

    /// Has an inode stand for a later version of its entry. A file is then no longer found by name.
    pub fn hand_over(&self, number: u64, entry: Entry) {
        if let Some(node) = self.0.lock().get_mut(&number) {
            node.identity = node.identity.filter(|_| entry.is_folder());
            node.entry = entry;
        }
    }

    /// Takes back lookups, and says whether they were the last.
    pub fn forget(&self, number: u64, lookups: u64) -> bool {
        let mut nodes = self.0.lock();
        let Slot::Occupied(mut node) = nodes.entry(number) else { return false };
        node.get_mut().lookups = node.get().lookups.saturating_sub(lookups);
        let is_last = node.get().lookups == 0;
        if is_last {
            node.remove();
        }
        is_last
    }

    /// Gives back the table's room once most of it is empty, and says whether it did.
    pub fn shrink(&self) -> bool {
        /// Less room is not worth giving back.
        const LITTLE: usize = 1024;
        let mut nodes = self.0.lock();
        let is_sparse = nodes.capacity() > LITTLE + 4 * nodes.len();
        if is_sparse {
            nodes.shrink_to_fit();
        }
        is_sparse
    }

    /// Counts the inodes, without the root.
    #[cfg(test)]
    pub fn len(&self) -> usize {
        self.0.lock().len() - 1
    }
}

impl Node {
    fn stands_for(&self, entry: &Entry) -> bool {
        self.identity == Some(numbers::identity(entry)) && self.entry.role == entry.role
    }
}
