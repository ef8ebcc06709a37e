//! Converting a folder's next documents on another core, while a reader goes through it.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use parking_lot::{Condvar, Mutex};

use super::inodes;
use super::listings::Listing;
use crate::tree::{Entry, Tree};
use crate::write::View;

/// How many entries ahead of the reader are converted.
const WINDOW: usize = 128;
/// The share of the cache that their sources may add up to.
const CACHE_SHARE: u64 = 16;
/// A document that takes a noticeable time is converted only for someone who asks.
const LARGEST: u64 = 1 << 20;
const MOST_JOBS: usize = 8;

struct Job {
    listing: Arc<Listing>,
    indexes: Range<usize>,
    view: View,
}

#[derive(Default)]
pub(super) struct ReadAhead {
    state: Mutex<State>,
    wake: Condvar,
}

#[derive(Default)]
struct State {
    jobs: std::collections::VecDeque<Job>,
    is_stopped: bool,
}

impl ReadAhead {
    /// Notes that someone has come to `entry` in a folder that was listed a moment ago.
    pub fn follow(&self, listing: Arc<Listing>, entry: &Entry) {
        let Some(view) = entry.view() else { return };
        let next = listing.after(inodes::position(entry));
        let frontier = &listing.read_ahead_to[view as usize];
        let (start, end) =
            (frontier.load(Ordering::Relaxed).max(next), (next + WINDOW).min(listing.entries.len()));
        // Waking the thread costs as much as a conversion, so it gets half a window at a time.
        if start < end && start - next < WINDOW / 2 {
            frontier.store(end, Ordering::Relaxed);
            let jobs = &mut self.state.lock().jobs;
            if jobs.len() == MOST_JOBS {
                jobs.pop_front();
            }
            jobs.push_back(Job { listing, indexes: start..end, view });
            self.wake.notify_one();
        }
    }

    pub fn run(&self, tree: &Tree) {
        while let Some(Job { listing, indexes, view }) = self.next_job() {
            let mut room = tree.options.cache_bytes as u64 / CACHE_SHARE;
            for (_, listed) in &listing.entries[indexes] {
                let size = listed.entry.source.status.size;
                if listed.entry.view() == Some(view) && size <= room.min(LARGEST) {
                    room -= size;
                    // The reader will meet any error itself.
                    _ = tree.attributes(&listed.entry);
                }
            }
        }
    }

    pub fn stop(&self) {
        self.state.lock().is_stopped = true;
        self.wake.notify_one();
    }

    fn next_job(&self) -> Option<Job> {
        let mut state = self.state.lock();
        self.wake.wait_while(&mut state, |state| state.jobs.is_empty() && !state.is_stopped);
        if state.is_stopped { None } else { state.jobs.pop_front() }
    }
}
