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
use super::leases::Cover;
use crate::tree::{Class, Listed, Source};
use crate::write::View;

const MOST_LISTINGS: NonZeroUsize = NonZeroUsize::new(32).unwrap();
const IDLE: Duration = Duration::from_secs(3);

pub(super) struct Listing {
    /// Each with its position, in that order.
    pub entries: Vec<(u64, Listed)>,
    pub cover: Cover,
    /// Whether the kernel may keep it until it is told otherwise.
    pub is_covered: bool,
    pub made: Instant,
    pub progress: Progress,
}

/// How far reading ahead has come in a listing, as indexes.
#[derive(Default)]
pub(super) struct Progress {
    /// For each view, how far it has been given out to convert.
    pub queued: [AtomicUsize; View::ALL.len()],
    /// How far views have been put into the page cache while the folder was listed.
    pub stored: AtomicUsize,
}

impl Listing {
    pub fn new(entries: Vec<Listed>, cover: Cover, is_covered: bool, made: Instant) -> Self {
        Listing { entries: Self::sorted(entries), cover, is_covered, made, progress: Progress::default() }
    }

    /// The entries with their positions, in that order.
    pub fn sorted(entries: Vec<Listed>) -> Vec<(u64, Listed)> {
        let mut entries: Vec<_> =
            entries.into_iter().map(|listed| (inodes::position(&listed.entry), listed)).collect();
        entries.sort_unstable_by(|one, other| {
            (one.0, &one.1.entry.source.name).cmp(&(other.0, &other.1.entry.source.name))
        });
        // Two names with one hash would hide each other.
        for index in 1..entries.len() {
            entries[index].0 = entries[index].0.max(entries[index - 1].0 + 1);
        }
        entries
    }

    /// The ordinary folders soon after a position. Containers are opened only when they are entered.
    pub fn folders_after(&self, position: u64) -> impl Iterator<Item = &Arc<Source>> {
        let sources =
            self.entries[self.after(position)..].iter().take(1024).map(|(_, listed)| &listed.entry.source);
        sources.filter(|source| matches!(source.class, Class::Folder))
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
