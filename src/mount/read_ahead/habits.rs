//! Learning what each process is after, from what it has asked for.

use std::time::{Duration, Instant};

use foldhash::HashMap;
use parking_lot::Mutex;
use relic_document::View;
use relic_document::internal::VIEWS;

use crate::tree::{Entry, Purpose};

/// A process has a habit of a kind of file once it has asked for this many, and until it pauses.
const HABIT: u8 = 8;
const PAUSE: Duration = Duration::from_secs(1);
/// Processes outside our namespace all have this number, and cannot be told apart.
const UNKNOWN_PROCESS: u32 = 0;

/// Each view is a kind of file. The members of containers are one more, and so are all other files.
const KINDS: usize = VIEWS.len() + 2;
const MEMBERS: usize = KINDS - 2;
const OTHER_FILES: usize = KINDS - 1;

#[derive(Clone, Copy)]
pub(super) struct Kind(usize);

impl Kind {
    pub fn of(entry: &Entry) -> Kind {
        Kind(
            entry
                .view()
                .map_or(if entry.passes_through() { OTHER_FILES } else { MEMBERS }, |view| view as usize),
        )
    }
}

/// Which kinds of file a process is after, and whether it reads them or only asks for their sizes.
#[derive(Clone, Copy)]
pub(super) struct Habit {
    kinds: [bool; KINDS],
    pub purpose: Purpose,
}

impl Habit {
    pub fn views(self) -> impl Iterator<Item = View> {
        VIEWS.into_iter().filter(move |&view| self.kinds[view as usize])
    }

    /// The same files, to be read.
    pub fn reading(self) -> Habit {
        Habit { purpose: Purpose::Read, ..self }
    }

    /// Whether this is one of the views that the process is after.
    pub fn wants(self, entry: &Entry) -> bool {
        entry.view().is_some_and(|view| self.kinds[view as usize])
    }

    pub fn has_other_files(self) -> bool {
        self.kinds[OTHER_FILES]
    }
}

struct Process {
    requests: [u8; KINDS],
    /// How many of those were reads.
    reads: u8,
    seen: Instant,
}

impl Process {
    /// Its habit, counting the kinds of file that it has asked for at least so often.
    fn habit(&self, requests: u8) -> Habit {
        // rsync asks for thousands of sizes, and then reads the few files that have changed.
        let purpose = if self.reads >= HABIT / 2 { Purpose::Read } else { Purpose::Measure };
        Habit { kinds: self.requests.map(|own| own >= requests), purpose }
    }
}

#[derive(Default)]
pub(super) struct Habits(Mutex<HashMap<u32, Process>>);

impl Habits {
    /// Counts a request, and gives all that the process has asked for so far, however seldom.
    pub fn note(&self, process: u32, Kind(kind): Kind, purpose: Purpose) -> Habit {
        let mut processes = self.0.lock();
        let record =
            processes.entry(process).or_insert(Process { requests: [0; _], reads: 0, seen: Instant::now() });
        record.requests[kind] = record.requests[kind].saturating_add(1);
        record.seen = Instant::now();
        record.reads = record.reads.saturating_add((purpose == Purpose::Read).into());
        record.habit(1)
    }

    /// What a process has shown that it will go on to ask for.
    pub fn of(&self, process: u32) -> Option<Habit> {
        let mut processes = self.0.lock();
        let record = processes
            .get_mut(&process)
            .filter(|record| process != UNKNOWN_PROCESS && record.seen.elapsed() < PAUSE)?;
        record.seen = Instant::now();
        Some(record.habit(HABIT)).filter(|habit| habit.kinds.contains(&true))
    }

    /// Forgets the processes that have paused.
    pub fn tidy(&self) {
        self.0.lock().retain(|_, record| record.seen.elapsed() < PAUSE);
    }
}
