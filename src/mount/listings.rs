//! The listings that are being read.
//!
//! The kernel opens folders without telling us, so no listing belongs to one reader. A read from
//! the start makes a new one, and any other read goes on in the latest, or in a new one.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::time::{Duration, Instant};

use lru::LruCache;
use parking_lot::Mutex;

use super::inodes;
use crate::tree::Listed;
use crate::write::View;

const MOST_LISTINGS: NonZeroUsize = NonZeroUsize::new(32).unwrap();
const IDLE: Duration = Duration::from_secs(3);

pub(super) struct Listing {
    /// Each with its position, in that order.
    pub entries: Vec<(u64, Listed)>,
    /// Whether the kernel may keep it until it is told otherwise.
    pub is_covered: bool,
    /// For each view, the index up to which it has been read ahead.
    pub read_ahead_to: [AtomicUsize; View::ALL.len()],
}

impl Listing {
    pub fn new(entries: Vec<Listed>, is_covered: bool) -> Self {
        let mut entries: Vec<_> =
            entries.into_iter().map(|listed| (inodes::position(&listed.entry), listed)).collect();
        entries.sort_by_key(|(position, _)| *position);
        // Two names with one hash would hide each other.
        for index in 1..entries.len() {
            entries[index].0 = entries[index].0.max(entries[index - 1].0 + 1);
        }
        Listing { entries, is_covered, read_ahead_to: Default::default() }
    }

    /// The index of the first entry after a position.
    pub fn after(&self, position: u64) -> usize {
        self.entries.partition_point(|(own, _)| *own <= position)
    }
}

/// By the number of the folder, each with the time of its last use.
pub(super) struct Listings(Mutex<LruCache<u64, (Arc<Listing>, Instant)>>);

impl Listings {
    pub fn new() -> Self {
        Listings(Mutex::new(LruCache::new(MOST_LISTINGS)))
    }

    pub fn get(&self, folder: u64) -> Option<Arc<Listing>> {
        let mut listings = self.0.lock();
        let (listing, used) = listings.get_mut(&folder)?;
        *used = Instant::now();
        Some(listing.clone())
    }

    pub fn put(&self, folder: u64, listing: Arc<Listing>) {
        self.0.lock().put(folder, (listing, Instant::now()));
    }

    /// Drops those that no one is reading, and says whether there were any.
    pub fn release_idle(&self) -> bool {
        let mut listings = self.0.lock();
        let count = listings.len();
        while listings.peek_lru().is_some_and(|(_, (_, used))| used.elapsed() > IDLE) {
            listings.pop_lru();
        }
        listings.len() < count
    }
}
