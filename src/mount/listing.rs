//! The entries of a folder, in the order in which the kernel gets them.

use super::numbers;
use crate::tree::{Entry, Listed};

/// How many entries are looked at to find the next folders.
const FOLDER_SEARCH: usize = 1024;

pub(super) struct Listing {
    /// The entries, each with its position, in the order of those.
    pub entries: Vec<(u64, Listed)>,
}

impl Listing {
    pub fn new(entries: Vec<Listed>) -> Self {
        let mut entries: Vec<_> =
            entries.into_iter().map(|listed| (numbers::position(&listed.entry), listed)).collect();
        entries.sort_unstable_by(|one, other| {
            (one.0, &one.1.entry.source.name).cmp(&(other.0, &other.1.entry.source.name))
        });
        // Two names with one hash would hide each other.
        for index in 1..entries.len() {
            entries[index].0 = entries[index].0.max(entries[index - 1].0 + 1);
        }
        Listing { entries }
    }

    /// The index of the first entry after a position.
    pub fn after(&self, position: u64) -> usize {
        self.entries.partition_point(|(own, _)| *own <= position)
    }

    /// The index of the first entry after this one.
    pub fn after_entry(&self, entry: &Entry) -> usize {
        self.after(numbers::position(entry))
    }

    /// The entries from an index on.
    pub fn from(&self, index: usize) -> impl Iterator<Item = &Entry> + Clone {
        self.entries[index..].iter().map(|(_, listed)| &listed.entry)
    }

    /// The folders and containers soon after a position.
    pub fn folders_after(&self, position: u64) -> impl Iterator<Item = &Entry> {
        let entries = self.from(self.after(position)).take(FOLDER_SEARCH);
        entries.filter(|entry| entry.is_folder())
    }
}
