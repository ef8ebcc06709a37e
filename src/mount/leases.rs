//! What the kernel has been allowed to keep, and the checking of it against the source.
//!
//! A lease covers one folder: the files whose names or listing the kernel holds. While it runs,
//! each of those is checked once a second. No watch could replace that, because none sees a write
//! through a hard link elsewhere, or through a memory map. What cannot be checked cheaply gets no
//! lease, and the kernel asks again for it within a second.

use std::ffi::{OsStr, OsString};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use foldhash::{HashMap, HashSet};
use parking_lot::Mutex;

use super::watcher::Watches;
use super::{inodes, system};
use crate::tree::{Class, Entry, Role, Source, Status, Tree};

/// How long the kernel may keep what is leased. An unused mount is idle after this.
pub(super) const TERM: Duration = Duration::from_secs(600);
/// While a check of everything takes longer than this, nothing more is leased.
const LONGEST_SWEEP: Duration = Duration::from_millis(700);

/// Something that the kernel must drop.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Stale {
    Name {
        folder: u64,
        name: OsString,
    },
    /// The attributes of an inode and, if it is a folder, its listing.
    Inode(u64),
}

pub(super) struct Leases {
    by_folder: Mutex<HashMap<u64, Arc<Lease>>>,
    /// Whether each device is local.
    devices: Mutex<HashMap<u64, bool>>,
    is_overloaded: AtomicBool,
    pub watches: Watches,
}

pub(super) struct Lease {
    number: u64,
    folder: Arc<Source>,
    state: Mutex<State>,
}

struct State {
    until: Instant,
    /// The folder's status when its names were last checked. Nothing if it was too fresh to trust.
    status: Option<Status>,
    /// Counts changes, so that an answer made before one is not leased after it.
    changes: u64,
    is_listed: bool,
    /// By the hash of their names.
    sources: HashMap<u64, Arc<Source>>,
}

/// The right to add to a lease. It is taken before looking at the source.
pub(super) struct Ticket {
    lease: Arc<Lease>,
    changes: u64,
}

/// What makes the answers about one folder safe to keep.
pub(super) enum Cover {
    /// It lies in one version of a container, and cannot change.
    Unchanging,
    Lease(Ticket),
    None,
}

impl Cover {
    pub fn covers(&self, sources: &[Arc<Source>], is_listing: bool) -> bool {
        match self {
            Cover::Unchanging => !sources.iter().any(|source| matches!(source.class, Class::Unreadable(_))),
            Cover::Lease(ticket) => ticket.cover(sources, is_listing),
            Cover::None => false,
        }
    }
}

fn key(name: &OsStr) -> u64 {
    xxhash_rust::xxh3::xxh3_64(name.as_bytes())
}

fn settled_status(folder: &OwnedFd) -> Option<Status> {
    Status::at(folder, "").ok().filter(|status| status.unsettled_for().is_none())
}

impl Ticket {
    /// Puts files under the lease, with the listing if they are all of the folder's. Says whether
    /// every one of them is now covered.
    fn cover(&self, sources: &[Arc<Source>], is_listing: bool) -> bool {
        let mut state = self.lease.state.lock();
        let mut is_covered = state.changes == self.changes;
        for source in sources {
            // A link depends on other files, an error may pass, and another device may be slow.
            let can_be_checked = !matches!(source.class, Class::Link(_) | Class::Unreadable(_))
                && source.status.device == self.lease.folder.status.device;
            is_covered &= can_be_checked
                && state.sources.entry(key(&source.name)).or_insert_with(|| source.clone()).id == source.id;
        }
        state.is_listed |= is_listing && is_covered;
        state.until = Instant::now() + TERM;
        is_covered
    }
}

impl Leases {
    pub fn new() -> Self {
        Leases {
            by_folder: Mutex::default(),
            devices: Mutex::default(),
            is_overloaded: AtomicBool::new(false),
            watches: Watches::new(),
        }
    }

    /// For a folder on the disk, unless it is to have no lease.
    pub fn ticket(&self, tree: &Tree, number: u64, folder: &Arc<Source>) -> Option<Ticket> {
        let is_local = self.devices.lock().get(&folder.status.device).copied();
        if is_local == Some(false) || self.is_overloaded.load(Ordering::Relaxed) {
            return None;
        }
        let known = self.by_folder.lock().get(&number).cloned();
        let lease = match known {
            Some(lease) => lease,
            None => self.start(tree, number, folder)?,
        };
        let changes = lease.state.lock().changes;
        // The lease may have ended just now.
        self.by_folder
            .lock()
            .get(&number)
            .is_some_and(|current| Arc::ptr_eq(current, &lease))
            .then_some(Ticket { lease, changes })
    }

    fn start(&self, tree: &Tree, number: u64, folder: &Arc<Source>) -> Option<Arc<Lease>> {
        let opened = tree.enter(folder).ok()?;
        let descriptor = opened.descriptor()?;
        let is_local = system::is_local(descriptor);
        self.devices.lock().insert(folder.status.device, is_local);
        if !is_local {
            return None;
        }
        self.watches.add(number, descriptor);
        let status = settled_status(descriptor);
        let state = State {
            until: Instant::now() + TERM,
            status,
            changes: 0,
            is_listed: false,
            sources: HashMap::default(),
        };
        let lease = Lease { number, folder: folder.clone(), state: Mutex::new(state) };
        Some(self.by_folder.lock().entry(number).or_insert_with(|| Arc::new(lease)).clone())
    }

    /// Ends the lease of a folder that the kernel has forgotten.
    pub fn end(&self, number: u64) {
        if self.by_folder.lock().remove(&number).is_some() {
            self.watches.remove(number);
        }
    }

    /// Checks everything that is leased, and ends the leases that have run out.
    pub fn sweep(&self, tree: &Tree, mut drop_from_kernel: impl FnMut(Stale)) {
        let start = Instant::now();
        let mut leases: Vec<Arc<Lease>> = self.by_folder.lock().values().cloned().collect();
        // In the same order each time, so that each is checked at even intervals.
        leases.sort_unstable_by_key(|lease| lease.number);
        for lease in leases {
            let mut state = lease.state.lock();
            if state.until + Duration::from_secs(1) < start {
                state.changes += 1;
                self.end(lease.number);
                drop(state);
                drop_from_kernel(Stale::Inode(lease.number));
            } else {
                drop(state);
                lease.check(tree, None).into_iter().for_each(&mut drop_from_kernel);
            }
        }
        self.is_overloaded.store(start.elapsed() > LONGEST_SWEEP, Ordering::Relaxed);
    }

    /// Checks the files in a folder that a watch has named.
    pub fn check_names(&self, tree: &Tree, number: u64, names: &HashSet<OsString>) -> Vec<Stale> {
        let lease = self.by_folder.lock().get(&number).cloned();
        lease.map_or_else(Vec::new, |lease| lease.check(tree, Some(names)))
    }
}

impl Lease {
    /// Checks the files named in `only`, or all of them.
    fn check(&self, tree: &Tree, only: Option<&HashSet<OsString>>) -> Vec<Stale> {
        let opened = tree.enter(&self.folder).ok();
        let descriptor = opened.as_ref().and_then(|folder| folder.descriptor());
        let status = descriptor.and_then(settled_status);
        let (sources, names_changed): (Vec<_>, _) = {
            let mut state = self.state.lock();
            let names_changed = status.is_none() || status != state.status;
            state.changes += u64::from(names_changed);
            match only {
                Some(names) => (
                    names.iter().filter_map(|name| state.sources.get(&key(name)).cloned()).collect(),
                    names_changed,
                ),
                None => {
                    state.status = status;
                    (state.sources.values().cloned().collect(), names_changed)
                }
            }
        };
        // A new file can take the name of a view.
        let taken: HashSet<OsString> = match &opened {
            Some(folder) if names_changed && only.is_none() => {
                folder.names().unwrap_or_default().into_iter().collect()
            }
            _ => HashSet::default(),
        };
        let (mut stale, mut changed) = (Vec::new(), Vec::new());
        for source in sources {
            let now = descriptor.and_then(|folder| Status::at(folder, &source.name).ok());
            let names = || tree.roles(&source).map(|role| Tree::usual_name(&source, role));
            let is_displaced =
                !taken.is_empty() && names().any(|name| *name != *source.name && taken.contains(&name));
            let is_same_folder = matches!(source.class, Class::Folder)
                && now.is_some_and(|now| now.is_same_file(&source.status));
            if now == Some(source.status) && !is_displaced {
                continue;
            }
            // Dropping a folder's name would drop everything below it, so it stays under the lease.
            let renewed = opened
                .as_ref()
                .filter(|_| is_same_folder)
                .and_then(|folder| folder.source(&source.name).ok());
            let renewed = renewed.filter(|renewed| renewed.id == source.id);
            match &renewed {
                Some(folder) => stale
                    .push(Stale::Inode(inodes::number(&Entry { source: folder.clone(), role: Role::Own }))),
                None => stale.extend(names().map(|name| Stale::Name { folder: self.number, name })),
            }
            changed.push((key(&source.name), renewed));
        }
        let mut state = self.state.lock();
        let has_lost_files = changed.iter().any(|(_, renewed)| renewed.is_none());
        state.changes += u64::from(has_lost_files);
        for (key, renewed) in changed {
            match renewed {
                Some(folder) => state.sources.insert(key, folder),
                None => state.sources.remove(&key),
            };
        }
        if names_changed || has_lost_files && state.is_listed {
            state.is_listed = false;
            stale.insert(0, Stale::Inode(self.number));
        }
        stale
    }
}
