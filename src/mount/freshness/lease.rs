//! A lease: the files of one folder whose names the kernel may keep, and the checking of them.
//!
//! While it runs, each of those files is compared with the disk once a second. No watch could
//! replace that, because none sees a write through a hard link elsewhere, or through a memory map.

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::HashMap;
use parking_lot::Mutex;
use rustix::io::Errno;

use super::notifier::Stale;
use super::survey::{self, Change};
use super::watches::Watch;
use crate::system::{Pinned, Status};
use crate::tree::{Class, Source, Tree};

/// How often a lease is checked.
pub(super) const INTERVAL: Duration = Duration::from_secs(1);
/// A file that changed more recently is not leased. It may well change again, and each change to a
/// leased file costs the kernel all its names.
pub(in crate::mount) const QUIET: Duration = Duration::from_secs(2);

pub(super) struct Lease {
    pub number: u64,
    folder: Arc<Source>,
    state: Mutex<State>,
}

struct State {
    until: Instant,
    has_ended: bool,
    /// The folder's status when its names were last checked. One that was too fresh to trust is not kept.
    names_as_of: Option<Status>,
    /// Counts changes, so that an answer made before one is not leased after it.
    changes: Changes,
    /// Whether the kernel may hold the listing.
    is_listed: bool,
    /// The files that are checked, by their places.
    held: HashMap<u64, Arc<Source>>,
    watch: Option<Watch>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Changes(u64);

impl Lease {
    /// `opened` is the folder, or the file on the disk that it lies in.
    pub fn new(
        number: u64,
        folder: Arc<Source>,
        opened: &Pinned,
        watch: Option<Watch>,
        term: Duration,
    ) -> io::Result<Lease> {
        let state = State {
            until: Instant::now() + term,
            has_ended: false,
            names_as_of: Some(opened.status()?).filter(Status::is_settled),
            changes: Changes(0),
            is_listed: false,
            held: HashMap::default(),
            watch,
        };
        Ok(Lease { number, folder, state: Mutex::new(state) })
    }

    pub fn is_on(&self, folder: &Source) -> bool {
        self.folder.id == folder.id
    }

    pub fn changes(&self) -> Changes {
        self.state.lock().changes
    }

    pub fn has_ended(&self) -> bool {
        self.state.lock().has_ended
    }

    pub fn extend(&self, term: Duration) {
        self.state.lock().until = Instant::now() + term;
    }

    /// Takes on a file that was found since `seen`, and says until when it will be checked.
    pub fn cover(&self, seen: Changes, source: &Arc<Source>) -> Option<Instant> {
        // A link depends on other files, an error may pass, and another device may be slow.
        let is_plain = !matches!(source.class, Class::Link(_)) && !source.may_recover();
        let is_busy = !source.is_disk_folder() && source.status.has_changed_within(QUIET);
        if !is_plain || is_busy || source.status.device != self.folder.status.device {
            return None;
        }
        let mut state = self.state.lock();
        if state.changes != seen || state.has_ended {
            return None;
        }
        let held = state.held.entry(source.place).or_insert_with(|| source.clone());
        (held.id == source.id && held.status == source.status).then_some(state.until)
    }

    /// Takes on the listing, which has these files, and says whether it could.
    pub fn cover_listing(&self, seen: Changes, sources: &[Arc<Source>]) -> bool {
        let are_covered = sources.iter().all(|source| self.cover(seen, source).is_some());
        let mut state = self.state.lock();
        let is_covered = are_covered && state.changes == seen && !state.has_ended;
        state.is_listed |= is_covered;
        is_covered
    }

    /// Compares all that is held with the disk, and ends the lease if its time is up.
    pub fn check(&self, tree: &Tree) -> Vec<Stale> {
        let checked =
            if self.folder.is_disk_folder() { self.check_folder(tree) } else { self.check_container(tree) };
        let mut stale = checked.unwrap_or_else(|_| self.revoke(tree));
        stale.extend(self.run_out());
        stale
    }

    /// Nothing in one version of a container can change.
    fn check_container(&self, tree: &Tree) -> io::Result<Vec<Stale>> {
        let file = self.folder.on_disk();
        if tree.disk.pin(file)?.status()? == file.status { Ok(Vec::new()) } else { Err(Errno::STALE.into()) }
    }

    fn check_folder(&self, tree: &Tree) -> io::Result<Vec<Stale>> {
        let folder = tree.disk.folder(&self.folder)?;
        let status = folder.opened.status("".as_ref())?;
        if status.device != self.folder.status.device {
            return Err(Errno::XDEV.into());
        }
        let (held, names_changed) = self.state.lock().begin_check(status);
        let names = names_changed.then(|| tree.disk.names(&self.folder, &folder)).transpose()?;
        let mut stale = Vec::from_iter(names_changed.then_some(Stale::Folder(self.number)));
        for source in held {
            let Some(change) = survey::change_of(tree, &folder.opened, names.as_deref(), &source) else {
                continue;
            };
            stale.extend(survey::stale_parts(tree, &source, change));
            if change == Change::Altered && source.is_disk_folder() {
                // Its name still leads to it, and so has to stay under the lease.
                let now = Some(tree.source(&self.folder, &source.name)?)
                    .filter(|now| now.is_disk_folder())
                    .ok_or(Errno::STALE)?;
                self.state.lock().held.insert(source.place, now);
            } else if self.state.lock().release(&source) {
                stale.push(Stale::Folder(self.number));
            }
        }
        Ok(stale)
    }

    /// Ends the lease early, because its folder is no longer what it was.
    fn revoke(&self, tree: &Tree) -> Vec<Stale> {
        let held = self.state.lock().end();
        let parts = held.values().flat_map(|source| survey::stale_parts(tree, source, Change::Replaced));
        [Stale::Folder(self.number)].into_iter().chain(parts).collect()
    }

    /// Names run out by themselves, but a listing does not. It is dropped just before them, so that
    /// the next reader renews them all with one listing, and not with a lookup each.
    fn run_out(&self) -> Option<Stale> {
        let (mut state, now) = (self.state.lock(), Instant::now());
        let drops_listing = now + INTERVAL >= state.until && std::mem::take(&mut state.is_listed);
        if now >= state.until {
            state.end();
        }
        drops_listing.then_some(Stale::Folder(self.number))
    }
}

impl State {
    /// Gives what there is to check, and whether the folder's names may have changed.
    fn begin_check(&mut self, status: Status) -> (Vec<Arc<Source>>, bool) {
        let names_changed = self.names_as_of != Some(status);
        self.names_as_of = Some(status).filter(Status::is_settled);
        if names_changed {
            self.changes.0 += 1;
            self.is_listed = false;
        }
        (self.held.values().cloned().collect(), names_changed)
    }

    /// Lets go of a file that has changed, and says whether the listing has to go with it.
    fn release(&mut self, source: &Source) -> bool {
        self.held.remove(&source.place);
        self.changes.0 += 1;
        std::mem::take(&mut self.is_listed)
    }

    fn end(&mut self) -> HashMap<u64, Arc<Source>> {
        (self.has_ended, self.is_listed, self.watch) = (true, false, None);
        std::mem::take(&mut self.held)
    }
}
