//! The thread that tells the kernel what has changed, and the inotify watches that hurry it.
//!
//! Only this thread sends notifications: one sent from inside a request can deadlock. A watch makes
//! a change show at once rather than at the next sweep. Nothing depends on it, so a watch that
//! cannot be had, or whose queue overflows, is no fault.

use std::ffi::{OsStr, OsString};
use std::mem::MaybeUninit;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::time::{Duration, Instant};

use foldhash::{HashMap, HashSet};
use fuser::{INodeNo, Notifier};
use parking_lot::Mutex;
use rustix::event::{PollFd, PollFlags, Timespec};
use rustix::fs::inotify::{self, CreateFlags, WatchFlags};

use super::leases::Stale;
use super::service::Service;

/// How often listings without a lease are dropped. Every other tick is a sweep.
pub(super) const TICK: Duration = Duration::from_millis(500);
/// Events are gathered for this long, so that a file being written does not keep the thread busy.
const GATHER: Duration = Duration::from_millis(5);
/// Watches are shared with the user's other programs, so only this many are taken.
const MOST_WATCHES: usize = 4096;

pub(super) fn run(service: &Service, notifier: &Notifier) {
    let send = |stale: Stale| {
        let sent = match &stale {
            Stale::Name { folder, name } => notifier.inval_entry(INodeNo(*folder), name),
            Stale::Inode(number) => notifier.inval_inode(INodeNo(*number), 0, 0),
        };
        sent.unwrap_or_else(|error| log::debug!("the kernel refused a notification: {error}"));
    };
    // A listing that was on its way to the kernel when it was dropped is dropped again a tick later.
    let send_twice = |stale: Stale| {
        if let Stale::Inode(number) = stale {
            service.expiring.lock().insert(number);
        }
        send(stale);
    };
    for tick in (0u64..).take_while(|_| !service.is_stopped()) {
        let next = Instant::now() + TICK;
        let expiring = std::mem::take(&mut *service.expiring.lock());
        expiring.into_iter().map(Stale::Inode).for_each(send);
        service.tidy();
        if tick % 2 == 0 {
            service.leases.sweep(&service.tree, send_twice);
        }
        while let Some(wait) = next.checked_duration_since(Instant::now()).filter(|_| !service.is_stopped()) {
            for (folder, names) in service.leases.watches.wait(wait, &service.stop_signal) {
                service.leases.check_names(&service.tree, folder, &names).into_iter().for_each(send_twice);
            }
        }
    }
}

pub(super) struct Watches {
    inotify: Option<OwnedFd>,
    /// The inode number of each watched folder, by its watch.
    folders: Mutex<HashMap<i32, u64>>,
}

impl Watches {
    pub fn new() -> Self {
        Watches {
            inotify: inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK).ok(),
            folders: Mutex::default(),
        }
    }

    pub fn add(&self, number: u64, folder: &OwnedFd) {
        let names = WatchFlags::CREATE | WatchFlags::DELETE | WatchFlags::MOVED_FROM | WatchFlags::MOVED_TO;
        let events = names | WatchFlags::MODIFY | WatchFlags::ATTRIB;
        let mut folders = self.folders.lock();
        if let Some(inotify) = self.inotify.as_ref().filter(|_| folders.len() < MOST_WATCHES)
            && let Ok(watch) =
                inotify::add_watch(inotify, format!("/proc/self/fd/{}", folder.as_raw_fd()), events)
        {
            folders.insert(watch, number);
        }
    }

    pub fn remove(&self, number: u64) {
        let mut folders = self.folders.lock();
        for (watch, _) in folders.extract_if(|_, watched| *watched == number) {
            // The watch of a folder that was deleted is gone already.
            _ = self.inotify.as_ref().map(|inotify| inotify::remove_watch(inotify, watch));
        }
    }

    /// Waits for events or for `stop`, and gives the names that changed in each folder.
    fn wait(&self, timeout: Duration, stop: &OwnedFd) -> HashMap<u64, HashSet<OsString>> {
        let mut changed: HashMap<u64, HashSet<OsString>> = HashMap::default();
        let mut waited: Vec<_> =
            self.inotify.iter().chain([stop]).map(|source| PollFd::new(source, PollFlags::IN)).collect();
        let ready = rustix::event::poll(&mut waited, Timespec::try_from(timeout).ok().as_ref());
        let Some(inotify) = self.inotify.as_ref().filter(|_| ready.is_ok_and(|count| count > 0)) else {
            return changed;
        };
        std::thread::sleep(GATHER);
        let mut buffer = [MaybeUninit::uninit(); 16 * 1024];
        let mut events = inotify::Reader::new(inotify, &mut buffer);
        // One buffer at a time, so that a flood of events cannot hold up the sweep.
        while let Ok(event) = events.next() {
            if let Some(&folder) = self.folders.lock().get(&event.wd()) {
                let name = event.file_name().map(|name| OsStr::from_bytes(name.to_bytes()).to_owned());
                changed.entry(folder).or_default().extend(name);
            }
            if events.is_buffer_empty() {
                break;
            }
        }
        changed
    }
}
