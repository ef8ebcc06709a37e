//! How long the kernel may keep each answer, and telling it what has changed meanwhile.
//!
//! An answer is kept for a minute if a [lease](lease) covers it, and otherwise for a second. Each disk
//! has a [sweeper](sweeper) that checks its leases, which a [watch](watches) can hurry. What they find
//! goes to the kernel through the [notifier](notifier). When the last lease has run out, nothing is checked.

mod lease;
mod notifier;
mod survey;
mod sweeper;
mod ticket;
mod watches;

#[cfg(test)]
mod tests;

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::{HashMap, HashSet};
use parking_lot::Mutex;

use self::lease::Lease;
#[cfg(test)]
pub(super) use self::lease::QUIET;
use self::notifier::Notifier;
pub(super) use self::notifier::Stale;
use self::sweeper::Sweeper;
pub(super) use self::ticket::{BRIEF, Ticket};
use self::watches::Watches;
use super::kernel::Kernel;
use crate::tree::{Source, Tree};

/// How long a lease runs. Checking is not free, so an unused mount should soon come to rest; and
/// one listing renews all the names of a folder.
pub(super) const TERM: Duration = Duration::from_secs(60);
/// How long [`Freshness::tick`] takes.
const TICK: Duration = Duration::from_millis(250);

pub(super) struct Freshness {
    tree: Arc<Tree>,
    notifier: Arc<Notifier>,
    watches: Arc<Watches>,
    term: Duration,
    /// Each device has a sweeper of its own, so that a slow disk delays no other.
    sweepers: Mutex<HashMap<u64, Arc<Sweeper>>>,
    /// The devices whose files are elsewhere, and too slow to check.
    remote: Mutex<HashSet<u64>>,
}

impl Freshness {
    /// With a `term` of zero, nothing is leased.
    pub fn new(tree: Arc<Tree>, kernel: Arc<dyn Kernel>, term: Duration) -> Self {
        let (notifier, watches) = (Arc::new(Notifier::new(kernel)), Arc::new(Watches::new()));
        Freshness { tree, notifier, watches, term, sweepers: Mutex::default(), remote: Mutex::default() }
    }

    /// Takes a ticket, which must be done before looking into a folder. It then says how long what was found may be kept.
    pub fn ticket(&self, number: u64, folder: &Arc<Source>) -> Ticket {
        Ticket::new(self.lease(number, folder))
    }

    /// Takes a ticket for a listing, which starts the folder's term anew.
    pub fn listing_ticket(&self, number: u64, folder: &Arc<Source>) -> Ticket {
        Ticket::new(self.lease(number, folder).inspect(|lease| lease.extend(self.term)))
    }

    pub fn drop_now(&self, stale: Stale) {
        self.notifier.send(stale);
    }

    /// Has the kernel drop something after one [`TICK`] and within two.
    pub fn drop_soon(&self, stale: Stale) {
        self.notifier.send_soon(stale);
    }

    /// Passes on what the watches report for one [`TICK`], and then sends what is due.
    pub fn tick(&self) {
        let end = Instant::now() + TICK;
        while let Some(wait) = end.checked_duration_since(Instant::now()) {
            for (device, folder) in self.watches.wait(wait) {
                self.sweepers.lock().get(&device).into_iter().for_each(|sweeper| sweeper.hurry(folder));
            }
        }
        self.notifier.tick();
        self.sweepers.lock().retain(|_, sweeper| !sweeper.has_ended());
    }

    fn lease(&self, number: u64, folder: &Arc<Source>) -> Option<Arc<Lease>> {
        let device = folder.status.device;
        // An older kernel could not be made to let go of a name that has gone stale.
        if self.term.is_zero()
            || !self.notifier.kernel.can_drop_names()
            || self.remote.lock().contains(&device)
        {
            return None;
        }
        let sweeper = self.sweeper(device).ok().filter(|sweeper| !sweeper.is_overloaded())?;
        let lease = sweeper.get(number).or_else(|| sweeper.add(self.new_lease(number, folder)?))?;
        // The lease on an earlier version of a container is about to be found stale.
        lease.is_on(folder).then_some(lease)
    }

    fn sweeper(&self, device: u64) -> io::Result<Arc<Sweeper>> {
        let mut sweepers = self.sweepers.lock();
        if let Some(sweeper) = sweepers.get(&device).filter(|sweeper| !sweeper.has_ended()) {
            return Ok(sweeper.clone());
        }
        let sweeper = Sweeper::start(self.tree.clone(), self.notifier.clone())?;
        sweepers.insert(device, sweeper.clone());
        Ok(sweeper)
    }

    fn new_lease(&self, number: u64, folder: &Arc<Source>) -> Option<Lease> {
        let device = folder.status.device;
        let watched = self.tree.disk.pin(folder.on_disk()).ok()?;
        if watched.is_remote() {
            self.remote.lock().insert(device);
            return None;
        }
        let watch = self.watches.add(&watched.0, (device, number));
        Lease::new(number, folder.clone(), &watched, watch, self.term).ok()
    }
}

impl Drop for Freshness {
    fn drop(&mut self) {
        self.sweepers.lock().values().for_each(|sweeper| sweeper.end());
    }
}
