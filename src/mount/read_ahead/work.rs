//! The work that is done ahead. Errors are left for the reader to meet.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use super::habits::Habit;
use crate::mount::listing::Listing;
use crate::tree::{Entry, Tree};

/// The share of the cache that the sources of one job may add up to.
const CACHE_SHARE: u64 = 8;
/// A document that takes a noticeable time is converted only for someone who asks.
const LARGEST: u64 = 1 << 20;
/// How much of a folder is converted before anyone has listed it.
const FORESEEN_ENTRIES: usize = 512;

/// Lists a folder that is likely to be asked for.
pub(in crate::mount) type List = Box<dyn Fn(&Entry) -> io::Result<Arc<Listing>> + Send + Sync>;

pub(super) enum Job {
    /// Convert these entries.
    Convert(Arc<Listing>, Range<usize>),
    /// Convert the start of a folder that is likely to be listed next.
    Foresee(Entry),
    /// Make the views that follow this one, in a listing that the kernel kept.
    Continue(Entry),
}

pub(super) struct Worker {
    pub tree: Arc<Tree>,
    pub list: List,
}

impl Worker {
    pub fn run(&self, job: Job, habit: Habit) {
        match job {
            Job::Convert(listing, indexes) => {
                self.convert(habit, self.wanted(habit, listing.from(indexes.start).take(indexes.len())))
            }
            Job::Foresee(folder) => {
                let Ok(listing) = (self.list)(&folder) else { return };
                self.convert(habit, self.wanted(habit, listing.from(0).take(FORESEEN_ENTRIES)))
            }
            Job::Continue(entry) => {
                let Some(Ok(sources)) = entry.source.parent.as_ref().map(|folder| self.tree.sources(folder))
                else {
                    return;
                };
                let listing = Listing::new(self.tree.entries(&sources));
                let next = listing.from(listing.after_entry(&entry)).take(FORESEEN_ENTRIES);
                // Their sizes may be known, and their bytes gone from the cache.
                self.wanted(habit, next).into_iter().for_each(|entry| self.make(habit, entry));
            }
        }
    }

    /// Picks the entries that are worth working on ahead.
    pub fn wanted<'a>(&self, habit: Habit, entries: impl Iterator<Item = &'a Entry>) -> Vec<&'a Entry> {
        let mut room = self.tree.options.cache_bytes as u64 / CACHE_SHARE;
        let is_wanted = |entry: &&Entry| {
            let size = entry.source.status.size;
            let is_wanted = habit.wants(entry) && size <= room.min(LARGEST);
            room -= if is_wanted { size } else { 0 };
            is_wanted
        };
        entries.filter(is_wanted).collect()
    }

    /// Passes over what another thread has in hand.
    pub fn convert<'a>(&self, habit: Habit, entries: impl IntoIterator<Item = &'a Entry>) {
        entries.into_iter().filter(|entry| entry.is_unmade()).for_each(|entry| self.make(habit, entry));
    }

    pub fn make(&self, habit: Habit, entry: &Entry) {
        self.tree.converter.make_ahead(&entry.source, habit.views(), habit.purpose);
    }
}
