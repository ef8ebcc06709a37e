//! The inotify watches that make a change show at once, rather than at the next sweep.
//!
//! Nothing depends on them, so a watch that cannot be had, or whose queue overflows, is no fault.

use std::mem::MaybeUninit;
use std::os::fd::{AsRawFd, OwnedFd};
use std::sync::Arc;
use std::time::Duration;

use foldhash::{HashMap, HashSet};
use parking_lot::Mutex;
use rustix::event::{PollFd, PollFlags, Timespec};
use rustix::fs::inotify::{self, CreateFlags, WatchFlags};

/// Events are gathered for this long, so that a file being written does not keep the thread busy.
const GATHER: Duration = Duration::from_millis(5);
/// Watches are shared with the user's other programs, so only this many are taken.
const MOST_WATCHES: usize = 4096;
const EVENT_BUFFER_BYTES: usize = 16 * 1024;

/// The device of a leased folder, and its inode number in the mount.
pub(super) type Watched = (u64, u64);

pub(super) struct Watches {
    inotify: Option<OwnedFd>,
    /// The folders that each watch is for. All the folders of one container share a watch.
    watched: Mutex<HashMap<i32, Vec<Watched>>>,
}

/// It ends when it is dropped.
pub(super) struct Watch {
    watches: Arc<Watches>,
    id: i32,
    watched: Watched,
}

impl Watches {
    pub fn new() -> Self {
        Watches {
            inotify: inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK).ok(),
            watched: Mutex::default(),
        }
    }

    pub fn add(self: &Arc<Self>, file: &OwnedFd, watched: Watched) -> Option<Watch> {
        let names = WatchFlags::CREATE | WatchFlags::DELETE | WatchFlags::MOVED_FROM | WatchFlags::MOVED_TO;
        let events = names | WatchFlags::MODIFY | WatchFlags::ATTRIB | WatchFlags::MOVE_SELF;
        let mut all = self.watched.lock();
        let inotify = self.inotify.as_ref().filter(|_| all.len() < MOST_WATCHES)?;
        let id = inotify::add_watch(inotify, format!("/proc/self/fd/{}", file.as_raw_fd()), events).ok()?;
        all.entry(id).or_default().push(watched);
        Some(Watch { watches: self.clone(), id, watched })
    }

    /// Waits for events, and gives the folders that they are about.
    pub fn wait(&self, timeout: Duration) -> HashSet<Watched> {
        let mut changed = HashSet::default();
        let mut waited: Vec<_> =
            self.inotify.iter().map(|source| PollFd::new(source, PollFlags::IN)).collect();
        let ready = rustix::event::poll(&mut waited, Timespec::try_from(timeout).ok().as_ref());
        let Some(inotify) = self.inotify.as_ref().filter(|_| ready.is_ok_and(|count| count > 0)) else {
            return changed;
        };
        std::thread::sleep(GATHER);
        let mut buffer = [MaybeUninit::uninit(); EVENT_BUFFER_BYTES];
        let mut events = inotify::Reader::new(inotify, &mut buffer);
        // One buffer at a time, so that a flood of events cannot hold up the tick.
        while let Ok(event) = events.next() {
            changed.extend(self.watched.lock().get(&event.wd()).into_iter().flatten());
            if events.is_buffer_empty() {
                break;
            }
        }
        changed
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        let mut all = self.watches.watched.lock();
        let sharers = all.entry(self.id).or_default();
        if let Some(index) = sharers.iter().position(|watched| *watched == self.watched) {
            sharers.swap_remove(index);
        }
        if sharers.is_empty() {
            all.remove(&self.id);
            // The watch of a file that was deleted is gone already.
            _ = self.watches.inotify.as_ref().map(|inotify| inotify::remove_watch(inotify, self.id));
        }
    }
}
