//! Telling the kernel what to drop, without letting one slow file hold up anything else.
//!
//! To drop a name, the kernel takes the lock of its folder, which a lookup holds for as long as its
//! file takes to convert. Whoever waits for that lock shuts out all other lookups in the folder. So
//! each folder's notices go in a thread of their own, which waits until no request is in there. If
//! that takes too long, all names everywhere are dropped instead, which needs no lock.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use foldhash::{HashMap, HashSet};
use parking_lot::Mutex;

use super::stale::Stale;
use crate::mount::kernel::Kernel;

/// A request that has run for this long is slow.
const SLOW: Duration = Duration::from_millis(40);
/// A name that has waited for this long is late.
const PATIENCE: Duration = Duration::from_millis(300);
const POLL: Duration = Duration::from_millis(2);

pub(super) struct Courier {
    kernel: Arc<dyn Kernel>,
    /// By the inode whose lock they need. Each has a thread.
    lanes: Mutex<HashMap<u64, Lane>>,
    /// The inode and start of each request that is being served.
    visits: Mutex<Vec<(u64, Instant)>>,
    /// What is to be sent at the next tick, and at the one after.
    deferred: Mutex<[HashSet<Stale>; 2]>,
}

#[derive(Default)]
struct Lane {
    waiting: HashSet<Stale>,
    /// Since when the kernel has had a stale name that is in this lane.
    stale_since: Option<Instant>,
}

/// A request in a folder or file, while it is being served.
pub(in crate::mount) struct Visit<'a> {
    courier: &'a Courier,
    visit: (u64, Instant),
}

impl Drop for Visit<'_> {
    fn drop(&mut self) {
        let mut visits = self.courier.visits.lock();
        if let Some(index) = visits.iter().position(|visit| *visit == self.visit) {
            visits.swap_remove(index);
        }
    }
}

impl Courier {
    pub fn new(kernel: Arc<dyn Kernel>) -> Self {
        Courier { kernel, lanes: Mutex::default(), visits: Mutex::default(), deferred: Mutex::default() }
    }

    pub fn visit(&self, number: u64) -> Visit<'_> {
        let visit = (number, Instant::now());
        self.visits.lock().push(visit);
        Visit { courier: self, visit }
    }

    /// For what a check has found. It never waits.
    pub fn send(self: &Arc<Self>, stale: Stale) {
        match stale {
            Stale::FileName { .. } => self.dispatch(stale),
            // Those who opened it a moment ago may finish with the old bytes.
            Stale::File(_) => self.send_soon(stale),
            // An answer that was on its way to the kernel just then would undo these.
            Stale::Folder(_) | Stale::FolderName { .. } => {
                self.send_soon(stale.clone());
                self.dispatch(stale);
            }
        }
    }

    pub fn send_soon(&self, stale: Stale) {
        self.deferred.lock()[1].insert(stale);
    }

    pub fn tick(self: &Arc<Self>) {
        let due = {
            let [next, later] = &mut *self.deferred.lock();
            std::mem::replace(next, std::mem::take(later))
        };
        due.into_iter().for_each(|stale| self.dispatch(stale));
        let is_late = |lane: &mut Lane| lane.stale_since.take_if(|since| since.elapsed() > PATIENCE);
        if self.lanes.lock().values_mut().filter_map(is_late).count() > 0 {
            self.kernel.drop_all_names();
        }
    }

    fn dispatch(self: &Arc<Self>, stale: Stale) {
        let (number, is_name) = match stale {
            Stale::Folder(_) => return self.deliver(&stale),
            Stale::File(number) => (number, false),
            Stale::FileName { folder, .. } | Stale::FolderName { folder, .. } => (folder, true),
        };
        let mut lanes = self.lanes.lock();
        let is_new = !lanes.contains_key(&number);
        let lane = lanes.entry(number).or_default();
        lane.waiting.insert(stale);
        lane.stale_since = lane.stale_since.or(is_name.then(Instant::now));
        drop(lanes);
        let own = self.clone();
        if is_new && thread::Builder::new().name("courier".into()).spawn(move || own.serve(number)).is_err() {
            self.serve(number);
        }
    }

    fn serve(&self, number: u64) {
        while let Some(batch) = self.next_batch(number) {
            let start = Instant::now();
            for stale in batch {
                self.wait_for_a_gap(number, start);
                self.deliver(&stale);
            }
        }
    }

    /// Closes the lane if nothing is waiting in it.
    fn next_batch(&self, number: u64) -> Option<HashSet<Stale>> {
        let mut lanes = self.lanes.lock();
        let lane = lanes.get_mut(&number)?;
        if lane.waiting.is_empty() {
            lanes.remove(&number);
            return None;
        }
        Some(std::mem::take(&mut lane.waiting))
    }

    /// Quick requests are waited for only a little, because there may be no end to them.
    fn wait_for_a_gap(&self, number: u64, start: Instant) {
        let is_in_the_way = |&(visited, since): &(u64, Instant)| {
            visited == number && (start.elapsed() < SLOW || since.elapsed() >= SLOW)
        };
        while self.visits.lock().iter().any(is_in_the_way) {
            thread::sleep(POLL);
        }
    }

    fn deliver(&self, stale: &Stale) {
        match stale {
            Stale::FileName { folder, name } => self.kernel.drop_name(*folder, name),
            Stale::FolderName { folder, name } => self.kernel.expire_name(*folder, name),
            Stale::Folder(number) | Stale::File(number) => self.kernel.drop_inode(*number),
        }
    }
}
