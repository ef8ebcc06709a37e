//! Working ahead of a program that goes through the tree, as grep and rsync do.
//!
//! Within a folder, the next documents are converted on another core. Once a process has shown a
//! [habit](habits), the folders that it lists are converted as they are listed, or just before. It
//! then needs no lookups, and each of its reads is answered from the cache. A process that only lists, such as `ls`, never gets that far.

mod habits;
mod queue;
mod work;

#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::io;
use std::ops::Range;
use std::sync::Arc;
use std::thread;

use parking_lot::Mutex;

use self::habits::{Habit, Habits, Kind};
use self::queue::Queue;
pub(super) use self::work::List;
use self::work::{Job, Worker};
use super::listing::Listing;
use crate::tree::{Entry, Purpose, Tree};

/// How many entries ahead of a lookup are converted. Waking a thread costs as much as a conversion,
/// so it is given half of them at a time.
const WINDOW: usize = 128;
/// Just ahead of the reader, the two would only wait for each other.
const HEAD_START: usize = 4;
/// How many folders ahead of the reader are converted.
const FOLDERS_AHEAD: usize = 6;
/// How many of the latest jobs are remembered, so as not to be given out again.
const REMEMBERED_JOBS: usize = 32;
const MOST_CORES: usize = 4;

type Jobs = Arc<Queue<(Job, Habit)>>;

pub(super) struct ReadAhead {
    habits: Habits,
    worker: Arc<Worker>,
    /// Work in the folder that is being read.
    near: Jobs,
    /// Work in other folders. It has threads of its own, so that it holds up none of that.
    far: Jobs,
    /// The latest jobs, each as the id of its folder and the part of it.
    given: Mutex<VecDeque<(u64, Part)>>,
}

#[derive(PartialEq)]
enum Part {
    Start,
    /// The stretch of half a window with this number, and the views that were wanted of it.
    Stretch(usize, usize),
    Rest,
}

impl ReadAhead {
    /// Starts threads, which end when this is dropped.
    pub fn start(tree: Arc<Tree>, list: List) -> io::Result<Self> {
        let worker = Arc::new(Worker { tree, list });
        let read_ahead = ReadAhead {
            habits: Habits::default(),
            worker,
            near: Jobs::default(),
            far: Jobs::default(),
            given: Mutex::default(),
        };
        for _ in 0..thread::available_parallelism().map_or(1, usize::from).min(MOST_CORES) {
            for jobs in [read_ahead.near.clone(), read_ahead.far.clone()] {
                let worker = read_ahead.worker.clone();
                let run = move || {
                    std::iter::from_fn(|| jobs.next()).for_each(|(job, habit)| worker.run(job, habit))
                };
                thread::Builder::new().name("read-ahead".into()).spawn(run)?;
            }
        }
        Ok(read_ahead)
    }

    /// A process looks up `entry`. `listing` is of its folder, if that was listed a moment ago.
    pub fn on_lookup(&self, process: u32, entry: &Entry, listing: Option<&Arc<Listing>>) {
        if entry.view().is_none() {
            return;
        }
        let habit = self.habits.note(process, Kind::of(entry), Purpose::Measure);
        // It may turn out to read them, and making them twice costs more than keeping them.
        let habit = Habit::reading(habit);
        if let Some(listing) = listing {
            let (next, half) = (listing.after_entry(entry) + HEAD_START, WINDOW / 2);
            for stretch in [next / half, next / half + 1] {
                let indexes = next.max(stretch * half)..listing.entries.len().min((stretch + 1) * half);
                if !indexes.is_empty()
                    && self.is_new(folder_id(entry), Part::Stretch(stretch, habit.views().count()))
                {
                    self.near.add((Job::Convert(listing.clone(), indexes), habit));
                }
            }
        }
        // All the views that it is after come from one reading.
        self.worker.convert(habit, self.worker.wanted(habit, [entry].into_iter()));
    }

    /// A process starts to read `entry`, which the page cache did not have.
    pub fn on_read(&self, process: u32, entry: &Entry, was_just_listed: bool) {
        self.habits.note(process, Kind::of(entry), Purpose::Read);
        if entry.view().is_some()
            && !was_just_listed
            && let Some(habit) = self.habits.of(process).filter(|habit| habit.purpose == Purpose::Read)
            && self.is_new(folder_id(entry), Part::Rest)
        {
            self.near.add((Job::Continue(entry.clone()), habit));
        }
    }

    /// A process is about to be sent these entries. Converts those that it will ask for, and begins
    /// the folders that it will come to `next`.
    pub fn on_listing<'a>(
        &self,
        process: u32,
        listing: &Arc<Listing>,
        indexes: Range<usize>,
        next: impl Iterator<Item = &'a Entry>,
    ) {
        let Some(habit) = self.habits.of(process) else { return };
        // The next folders are begun with the last of this one, so that no core waits for the reader.
        if indexes.end == listing.entries.len() {
            for folder in next.take(FOLDERS_AHEAD).filter(|folder| self.is_new(folder.source.id, Part::Start))
            {
                self.far.add((Job::Foresee(folder.clone()), habit));
            }
        }
        let wanted = self.worker.wanted(habit, listing.from(indexes.start).take(indexes.len()));
        if wanted.iter().any(|entry| entry.is_unmade()) {
            self.near.add((Job::Convert(listing.clone(), indexes), habit));
        }
        // This thread starts at the other end, and at last waits for what the others have in hand.
        self.worker.convert(habit, wanted.iter().rev().copied());
        wanted
            .iter()
            .filter(|entry| entry.known_attributes().is_none())
            .for_each(|entry| self.worker.make(habit, entry));
    }

    /// Whether a process is reading the files that pass through, one after another.
    pub fn reads_other_files(&self, process: u32) -> bool {
        self.habits.of(process).is_some_and(Habit::has_other_files)
    }

    pub fn tidy(&self) {
        self.habits.tidy();
    }

    fn is_new(&self, folder: u64, part: Part) -> bool {
        let (mut given, job) = (self.given.lock(), (folder, part));
        let is_new = !given.contains(&job);
        if is_new {
            given.truncate(REMEMBERED_JOBS);
            given.push_front(job);
        }
        is_new
    }
}

impl Drop for ReadAhead {
    fn drop(&mut self) {
        self.near.stop();
        self.far.stop();
    }
}

fn folder_id(entry: &Entry) -> u64 {
    entry.source.parent.as_ref().map_or(0, |folder| folder.id)
}
