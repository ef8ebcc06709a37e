//! The thread that checks the leases on one disk. It ends when there are none left.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};

use super::lease::{INTERVAL, Lease};
use super::notifier::Notifier;
use crate::tree::Tree;

/// While a check of everything takes longer than this, nothing more is leased.
const LONGEST_SWEEP: Duration = Duration::from_millis(500);
/// After a hurried check comes a rest this many times as long, so that a file being written in a
/// large folder does not keep a core busy.
const REST_FACTOR: u32 = 4;

#[derive(Default)]
pub(super) struct Sweeper {
    state: Mutex<State>,
    wake: Condvar,
}

#[derive(Default)]
struct State {
    /// The leases are checked in the same order each time, so that each is checked at even intervals.
    leases: BTreeMap<u64, Arc<Lease>>,
    hurried: BTreeSet<u64>,
    is_overloaded: bool,
    has_ended: bool,
}

impl Sweeper {
    pub fn start(tree: Arc<Tree>, notifier: Arc<Notifier>) -> io::Result<Arc<Sweeper>> {
        let sweeper = Arc::new(Sweeper::default());
        let own = sweeper.clone();
        let check =
            move |lease: &Lease| lease.check(&tree).into_iter().for_each(|stale| notifier.send(stale));
        thread::Builder::new().name("sweeper".into()).spawn(move || own.run(check))?;
        Ok(sweeper)
    }

    pub fn get(&self, folder: u64) -> Option<Arc<Lease>> {
        self.state.lock().leases.get(&folder).filter(|lease| !lease.has_ended()).cloned()
    }

    /// Gives the lease that the folder has from now on, which is an earlier one if that still runs.
    pub fn add(&self, lease: Lease) -> Option<Arc<Lease>> {
        let (mut state, lease) = (self.state.lock(), Arc::new(lease));
        if state.has_ended {
            return None;
        }
        let current = state.leases.entry(lease.number).or_insert_with(|| lease.clone());
        if current.has_ended() {
            *current = lease;
        }
        Some(current.clone())
    }

    /// Has a folder checked now, and not only at the next sweep.
    pub fn hurry(&self, folder: u64) {
        self.state.lock().hurried.insert(folder);
        self.wake.notify_one();
    }

    pub fn is_overloaded(&self) -> bool {
        self.state.lock().is_overloaded
    }

    pub fn has_ended(&self) -> bool {
        self.state.lock().has_ended
    }

    pub fn end(&self) {
        self.state.lock().has_ended = true;
        self.wake.notify_one();
    }

    fn run(&self, check: impl Fn(&Lease)) {
        let mut next_sweep = Instant::now() + INTERVAL;
        while !self.has_ended() {
            let hurried = self.wait_for_hurried(next_sweep);
            let start = Instant::now();
            if start >= next_sweep {
                next_sweep = start + INTERVAL;
                self.sweep(&check);
            } else {
                hurried
                    .into_iter()
                    .filter_map(|folder| self.get(folder))
                    .take_while(|_| Instant::now() < next_sweep)
                    .for_each(|lease| check(&lease));
                thread::sleep(
                    (REST_FACTOR * start.elapsed()).min(next_sweep.saturating_duration_since(Instant::now())),
                );
            }
        }
    }

    fn wait_for_hurried(&self, deadline: Instant) -> BTreeSet<u64> {
        let mut state = self.state.lock();
        self.wake.wait_while_until(
            &mut state,
            |state| state.hurried.is_empty() && !state.has_ended,
            deadline,
        );
        std::mem::take(&mut state.hurried)
    }

    fn sweep(&self, check: impl Fn(&Lease)) {
        let start = Instant::now();
        let leases: Vec<Arc<Lease>> = self.state.lock().leases.values().cloned().collect();
        leases.iter().filter(|lease| !lease.has_ended()).for_each(|lease| check(lease));
        let mut state = self.state.lock();
        state.leases.retain(|_, lease| !lease.has_ended());
        state.is_overloaded = start.elapsed() > LONGEST_SWEEP;
        state.has_ended |= state.leases.is_empty();
    }
}
