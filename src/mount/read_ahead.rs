//! Working ahead of a program that goes through the tree, as grep and rsync do.
//!
//! Within a folder, the next documents are converted on another core and put into the page cache.
//! Once a process has shown itself to be such a reader, the folders that it lists are converted as
//! they are listed, or just before, and it need not ask for anything in them. A process that only
//! lists, such as `ls`, never gets that far. Errors are left for the reader to meet.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use foldhash::HashMap;
use fuser::{INodeNo, Notifier};
use parking_lot::Mutex;

use super::inodes::{self, Inodes};
use super::listings::Listing;
use super::queue::Queue;
use crate::tree::{Entry, Listed, Source, Tree};
use crate::write::View;

/// How many entries ahead of the reader are converted.
const WINDOW: usize = 128;
/// The share of the cache that the sources of one job may add up to.
const CACHE_SHARE: u64 = 8;
/// A document that takes a noticeable time is converted only for someone who asks.
const LARGEST: u64 = 1 << 20;
/// How many folders ahead of the reader are converted.
const FOLDERS_AHEAD: usize = 3;
/// A process is a reader of a view once it has looked up this many, and until it pauses.
const HABIT: u8 = 16;
const PAUSE: Duration = Duration::from_millis(500);

/// Which views a reader is after.
#[derive(Clone, Copy)]
pub(super) struct Views([bool; View::ALL.len()]);

impl Views {
    /// Those of the entries that are worth converting ahead.
    fn among<'a>(
        self,
        tree: &Tree,
        entries: &'a [(u64, Listed)],
    ) -> impl DoubleEndedIterator<Item = &'a Entry> + use<'a> {
        let mut room = tree.options.cache_bytes as u64 / CACHE_SHARE;
        entries.iter().map(|(_, listed)| &listed.entry).filter(move |entry| {
            let size = entry.source.status.size;
            let is_wanted =
                entry.view().is_some_and(|view| self.0[view as usize]) && size <= room.min(LARGEST);
            room -= if is_wanted { size } else { 0 };
            is_wanted
        })
    }

    fn convert(self, tree: &Tree, entries: &[(u64, Listed)]) {
        let unmade = self.among(tree, entries).filter(|entry| entry.is_unmade());
        unmade.for_each(|entry| _ = tree.attributes(entry));
    }
}

enum Job {
    /// Entries that the kernel is waiting for.
    Convert(Arc<Listing>, Range<usize>),
    /// Entries that the kernel has inodes for, to put their bytes in.
    Store(Arc<Listing>, Range<usize>),
}

struct Reader {
    lookups: [u8; View::ALL.len()],
    seen: Instant,
}

#[derive(Default)]
pub(super) struct ReadAhead {
    readers: Mutex<HashMap<u32, Reader>>,
    jobs: Queue<(Job, Views)>,
    /// The folders that are likely to be listed next. They have threads of their own, so that they
    /// hold up no job.
    folders: Queue<(Arc<Source>, Views)>,
    /// The ids of the last of those.
    foreseen: Mutex<VecDeque<u64>>,
}

impl ReadAhead {
    /// Notes that a process has come to `entry`, in a folder that was listed a moment ago.
    pub fn follow(&self, process: u32, listing: Arc<Listing>, entry: &Entry) {
        let Some(view) = entry.view() else { return };
        {
            let mut readers = self.readers.lock();
            let reader = readers.entry(process).or_insert(Reader { lookups: [0; _], seen: Instant::now() });
            reader.lookups[view as usize] = reader.lookups[view as usize].saturating_add(1);
            reader.seen = Instant::now();
        }
        let next = listing.after(inodes::position(entry));
        let queued = &listing.progress.queued[view as usize];
        // Just ahead of the reader, the two would only wait for each other.
        let start = queued.load(Ordering::Relaxed).max(next + WINDOW / 16);
        let end = (next + WINDOW).min(listing.entries.len());
        // Waking the thread costs as much as a conversion, so it gets half a window at a time.
        if start < end && start - next < WINDOW / 2 {
            queued.store(end, Ordering::Relaxed);
            self.jobs.add((Job::Store(listing, start..end), Views(View::ALL.map(|own| own == view))));
        }
    }

    /// What a process that is listing a folder will go on to read, if it has shown that.
    pub fn habit(&self, process: u32) -> Option<Views> {
        // Processes outside our namespace all have the number 0.
        let mut readers = self.readers.lock();
        let reader =
            readers.get_mut(&process).filter(|reader| process != 0 && reader.seen.elapsed() < PAUSE)?;
        reader.seen = Instant::now();
        Some(Views(reader.lookups.map(|lookups| lookups >= HABIT))).filter(|views| views.0.contains(&true))
    }

    /// Converts the entries of a listing that a reader is about to be sent.
    pub fn prepare(&self, tree: &Tree, views: Views, listing: &Arc<Listing>, indexes: Range<usize>) {
        // That it asks for more shows that the kernel has made inodes for those before.
        let stored = listing.progress.stored.fetch_max(indexes.start, Ordering::Relaxed);
        if stored < indexes.start {
            self.jobs.add((Job::Store(listing.clone(), stored..indexes.start), views));
        }
        let wanted = || views.among(tree, &listing.entries[indexes.clone()]);
        if wanted().any(Entry::is_unmade) {
            self.jobs.add((Job::Convert(listing.clone(), indexes.clone()), views));
        }
        // This thread starts at the other end, and at last waits for what the other has in hand.
        for entry in wanted().rev().filter(|entry| entry.is_unmade()).chain(wanted()) {
            _ = tree.attributes(entry);
        }
    }

    /// Converts the first of the folders that a reader will come to, unless that was just done.
    pub fn foresee<'a>(&self, folders: impl Iterator<Item = &'a Arc<Source>>, views: Views) {
        let mut foreseen = self.foreseen.lock();
        for folder in folders.take(FOLDERS_AHEAD) {
            if !foreseen.contains(&folder.id) {
                foreseen.truncate(2 * FOLDERS_AHEAD);
                foreseen.push_front(folder.id);
                self.folders.add((folder.clone(), views));
            }
        }
    }

    /// Forgets the processes that have paused.
    pub fn tidy(&self) {
        self.readers.lock().retain(|_, reader| reader.seen.elapsed() < PAUSE);
    }

    /// Converts the folders that are foreseen, until it is stopped.
    pub fn run_folders(&self, tree: &Tree) {
        while let Some((folder, views)) = self.folders.next() {
            let entries = Listing::sorted(tree.entries(&tree.sources(&folder).unwrap_or_default()));
            views.convert(tree, &entries[..entries.len().min(4 * WINDOW)]);
        }
    }

    /// Works in the folders that are being read, until it is stopped.
    pub fn run_jobs(&self, tree: &Tree, inodes: &Inodes, notifier: &Notifier) {
        while let Some((job, views)) = self.jobs.next() {
            match job {
                Job::Convert(listing, indexes) => views.convert(tree, &listing.entries[indexes]),
                Job::Store(listing, indexes) => {
                    for entry in views.among(tree, &listing.entries[indexes]) {
                        // The bytes must be those that the kernel's own entry has promised.
                        let number = inodes::number(entry);
                        let known = inodes.get(number).filter(|known| known.source.id == entry.source.id);
                        _ = tree.with_content(known.as_ref().unwrap_or(entry), |view| match known {
                            Some(_) => notifier.store(INodeNo(number), 0, &view.range(0, u64::MAX)?),
                            None => Ok(()),
                        });
                    }
                }
            }
        }
    }

    pub fn stop(&self) {
        self.jobs.stop();
        self.folders.stop();
    }
}
