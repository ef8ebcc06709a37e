//! The entries that the kernel knows, by number.
//!
//! A number follows from the entry's place and its file's version, so it is the same in every
//! listing and every mount until the file changes. A changed file is a new inode, as if an editor
//! had renamed a new copy over it: whoever has the old one open goes on reading the old bytes.

use std::collections::hash_map::Entry as Slot;
use std::os::unix::ffi::OsStrExt;

use foldhash::HashMap;
use parking_lot::Mutex;

use crate::tree::{Entry, Role};

pub(super) const ROOT: u64 = fuser::INodeNo::ROOT.0;

/// The low bits of a number or position tell the roles of one file apart.
const ROLE_BITS: u32 = 3;
/// The bits of a number, above those, that come from the file's version.
const VERSION_BITS: u32 = 40;

/// Where an entry stands in its folder's listing. It depends on no other entry, so a reader's
/// position stays good while the folder changes. It is positive, and above those of `.` and `..`.
pub(super) fn position(entry: &Entry) -> u64 {
    let role = match entry.role {
        Role::Own => 0,
        Role::Contents => 1,
        Role::View(view) => 2 + view as u64,
    };
    (xxhash_rust::xxh3::xxh3_64(entry.source.name.as_bytes()) >> (ROLE_BITS + 1)).max(1) << ROLE_BITS | role
}

/// The high bits are those of the position, because grep and find take large folders in the order
/// of inode numbers, and reading ahead goes in the order of the listing.
pub(super) fn number(entry: &Entry) -> u64 {
    let version = ((1 << VERSION_BITS) - 1) << ROLE_BITS;
    (position(entry) & !version | entry.source.id & version).max(ROOT + 1)
}

struct Node {
    entry: Entry,
    lookups: u64,
}

#[derive(Default)]
pub(super) struct Inodes(Mutex<HashMap<u64, Node>>);

impl Inodes {
    pub fn get(&self, number: u64) -> Option<Entry> {
        self.0.lock().get(&number).map(|node| node.entry.clone())
    }

    /// Counts a lookup. Gives the entry's number, and a view as the kernel first got it, which
    /// remembers the size that was promised.
    pub fn remember(&self, entry: Entry) -> (u64, Entry) {
        let mut nodes = self.0.lock();
        let mut number = number(&entry);
        loop {
            let node = nodes.entry(number).or_insert_with(|| Node { entry: entry.clone(), lookups: 0 });
            if (node.entry.source.id, node.entry.role) == (entry.source.id, entry.role) {
                node.lookups += 1;
                // A folder keeps its number while its attributes change.
                return (number, if entry.view().is_some() { node.entry.clone() } else { entry });
            }
            number += 1 << ROLE_BITS;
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
        let mut nodes = self.0.lock();
        let is_sparse = nodes.capacity() > 1024 + 4 * nodes.len();
        if is_sparse {
            nodes.shrink_to_fit();
        }
        is_sparse
    }

    #[cfg(test)]
    pub fn len(&self) -> usize {
        self.0.lock().len()
    }
}
