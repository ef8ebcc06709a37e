//! The answers to the kernel's questions, and how long it may keep each.

use std::ffi::OsStr;
use std::io;
use std::ops::Range;
use std::os::fd::OwnedFd;
use std::slice;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use foldhash::HashSet;
use parking_lot::Mutex;
use rustix::event::EventfdFlags;
use rustix::io::Errno;

use super::inodes::{self, Inodes, ROOT};
use super::leases::{self, Cover, Leases};
use super::listings::{Listing, Listings};
use super::read_ahead::ReadAhead;
use super::watcher;
use crate::memory;
use crate::tree::{Attributes, Class, Entry, Listed, Role, Source, Tree};

/// How long the kernel may keep an answer that no lease covers.
const SHORT: Duration = watcher::TICK;
/// How often a lookup starts again because its file changed in the middle of it.
const LOOKUP_ATTEMPTS: usize = 4;

pub(super) struct Service {
    pub tree: Tree,
    pub inodes: Inodes,
    pub leases: Leases,
    pub read_ahead: ReadAhead,
    listings: Listings,
    /// The folders whose listing the kernel holds without a lease.
    pub expiring: Mutex<HashSet<u64>>,
    /// Shown while the source is away, so that the mount point can still be reached.
    last_root: Mutex<Entry>,
    is_stopped: AtomicBool,
    /// Becomes readable when the mount ends.
    pub stop_signal: OwnedFd,
}

pub(super) struct Answer {
    pub number: u64,
    pub entry: Entry,
    pub attributes: Attributes,
    pub keep_for: Duration,
}

impl Service {
    pub fn new(tree: Tree) -> io::Result<Service> {
        Ok(Service {
            last_root: Mutex::new(tree.root_folder()?),
            tree,
            inodes: Inodes::default(),
            leases: Leases::new(),
            read_ahead: ReadAhead::default(),
            listings: Listings::new(),
            expiring: Mutex::default(),
            is_stopped: AtomicBool::new(false),
            stop_signal: rustix::event::eventfd(0, EventfdFlags::CLOEXEC)?,
        })
    }

    pub fn stop(&self) {
        self.is_stopped.store(true, Ordering::Relaxed);
        self.read_ahead.stop();
        // Without the signal, the watcher stops at its next tick.
        _ = rustix::io::write(&self.stop_signal, &1u64.to_ne_bytes());
    }

    pub fn is_stopped(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }

    /// Frees what is no longer in use.
    pub fn tidy(&self) {
        self.read_ahead.tidy();
        if self.tree.tidy() | self.listings.release_idle() | self.inodes.shrink() {
            memory::return_free();
        }
    }

    pub fn entry(&self, number: u64) -> io::Result<Entry> {
        if number == ROOT {
            self.tree.root_folder()
        } else {
            self.inodes.get(number).ok_or_else(|| Errno::STALE.into())
        }
    }

    fn cover(&self, number: u64, folder: &Entry) -> Cover {
        match (&folder.source.class, folder.source.member) {
            (Class::Folder, None) => {
                self.leases.ticket(&self.tree, number, &folder.source).map_or(Cover::None, Cover::Lease)
            }
            // The root keeps its number when the container that it shows changes.
            _ if number == ROOT => Cover::None,
            _ => Cover::Unchanging,
        }
    }

    /// Finds a name, and counts the lookup.
    pub fn lookup(&self, parent: u64, name: &OsStr, process: u32) -> io::Result<Answer> {
        let mut attempts = 1;
        loop {
            match self.lookup_once(parent, name, process) {
                Err(error)
                    if error.kind() == io::ErrorKind::StaleNetworkFileHandle
                        && attempts < LOOKUP_ATTEMPTS =>
                {
                    attempts += 1
                }
                result => return result,
            }
        }
    }

    fn lookup_once(&self, parent: u64, name: &OsStr, process: u32) -> io::Result<Answer> {
        let folder = self.entry(parent)?;
        let cover = self.cover(parent, &folder);
        let found = self.tree.lookup(&folder.source, name)?;
        if let Some(listing) = self.listings.get(parent) {
            self.read_ahead.follow(process, listing, &found);
        }
        let (number, entry) = self.inodes.remember(found);
        let attributes = self.tree.attributes(&entry).inspect_err(|error| {
            self.forget(number, 1);
            report(&entry.source, error);
        })?;
        // A numbered name depends on other files.
        let is_usual = Tree::usual_name(&entry.source, entry.role) == name;
        let keep_for = if is_usual && is_covered(&cover, number, &entry) { leases::TERM } else { SHORT };
        Ok(Answer { number, entry, attributes, keep_for })
    }

    /// Answers for an entry of a listing as a lookup would, and counts one, but converts nothing.
    ///
    /// A view that has not been made gets a size of zero, to be kept for no time. So the kernel looks
    /// it up before anyone sees that, and meanwhile has an inode that reading ahead can fill.
    pub fn describe(&self, listing: &Listing, Listed { entry, clashes }: &Listed) -> Answer {
        let (number, entry) = self.inodes.remember(entry.clone());
        let (attributes, keep_for) = match entry.known_attributes() {
            None => (entry.attributes(0), Duration::ZERO),
            Some(attributes) if *clashes == 0 && is_covered(&listing.cover, number, &entry) => {
                (attributes, leases::TERM)
            }
            Some(attributes) => (attributes, SHORT.saturating_sub(listing.made.elapsed())),
        };
        Answer { number, entry, attributes, keep_for }
    }

    pub fn forget(&self, number: u64, lookups: u64) {
        if self.inodes.forget(number, lookups) {
            self.leases.end(number);
        }
    }

    pub fn attributes(&self, number: u64) -> io::Result<Answer> {
        let (entry, keep_for) = if number == ROOT {
            let now = self.tree.root_folder();
            let mut last = self.last_root.lock();
            *last = now.unwrap_or_else(|_| last.clone());
            (last.clone(), SHORT)
        } else {
            let entry = self.entry(number)?;
            match (&entry.source.class, entry.source.member) {
                (Class::Folder, None) => self.folder_now(entry),
                _ => (entry, leases::TERM),
            }
        };
        Ok(Answer { number, attributes: self.tree.attributes(&entry)?, entry, keep_for })
    }

    /// A folder of the disk as it is now, or as it was if it has gone.
    fn folder_now(&self, entry: Entry) -> (Entry, Duration) {
        let Some(parent) = &entry.source.parent else { return (entry, SHORT) };
        let parent = Entry { source: parent.clone(), role: Role::Own };
        let cover = self.cover(number_of_folder(&parent), &parent);
        match self.tree.enter(&parent.source).and_then(|folder| folder.source(&entry.source.name)) {
            Ok(source) if source.id == entry.source.id => {
                let keep_for =
                    if cover.covers(slice::from_ref(&source), false) { leases::TERM } else { SHORT };
                (Entry { source, role: Role::Own }, keep_for)
            }
            _ => (entry, SHORT),
        }
    }

    /// Works ahead for a process that is about to be sent these entries, if it is going to read them.
    pub fn prepare(
        &self,
        process: u32,
        number: u64,
        parent: u64,
        listing: &Arc<Listing>,
        indexes: Range<usize>,
    ) {
        let Some(views) = self.read_ahead.habit(process) else { return };
        // The next folders are begun with the last of this one, so that no core waits for the reader.
        if indexes.end == listing.entries.len() && (indexes.start == 0 || !indexes.is_empty()) {
            let above = self.listings.get(parent).zip(self.inodes.get(number));
            let siblings = above.iter().flat_map(|(above, own)| above.folders_after(inodes::position(own)));
            self.read_ahead.foresee(listing.folders_after(0).chain(siblings), views);
        }
        self.read_ahead.prepare(&self.tree, views, listing, indexes);
    }

    pub fn listing_sent(&self, number: u64, listing: &Listing) {
        if !listing.is_covered {
            self.expiring.lock().insert(number);
        }
    }

    /// The listing to go on in from `position`, and the number of the folder's parent.
    pub fn listing(&self, number: u64, position: u64) -> io::Result<(Arc<Listing>, u64)> {
        let folder = self.entry(number)?;
        let parent = folder.source.parent.clone().filter(|_| number != ROOT).map_or(ROOT, |source| {
            let role = if matches!(source.class, Class::Folder) { Role::Own } else { Role::Contents };
            number_of_folder(&Entry { source, role })
        });
        if let Some(listing) = self.listings.get(number).filter(|_| position != 0) {
            return Ok((listing, parent));
        }
        let (cover, made) = (self.cover(number, &folder), Instant::now());
        let sources = self.tree.sources(&folder.source).inspect_err(|error| report(&folder.source, error))?;
        for warning in self.tree.warnings(&folder.source).unwrap_or_default() {
            log::warn!("{}: {warning}", folder.source.path().display());
        }
        let is_covered = cover.covers(&sources, true);
        let listing = Arc::new(Listing::new(self.tree.entries(&sources), cover, is_covered, made));
        self.listings.put(number, listing.clone());
        Ok((listing, parent))
    }
}

/// A lease finds an inode by its number, so one that had to take another cannot be under it.
fn is_covered(cover: &Cover, number: u64, entry: &Entry) -> bool {
    number == inodes::number(entry) && cover.covers(slice::from_ref(&entry.source), false)
}

fn number_of_folder(folder: &Entry) -> u64 {
    if folder.source.parent.is_none() { ROOT } else { inodes::number(folder) }
}

/// Logs an error that its number alone would not explain.
pub(super) fn report(source: &Source, error: &io::Error) {
    if error.raw_os_error().is_none() {
        log::error!("{}: {error}", source.path().display());
    }
}
