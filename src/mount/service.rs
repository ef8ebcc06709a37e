//! The answers to the kernel's questions about one entry, and how long it may keep each.

use std::ffi::OsStr;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use super::freshness::{BRIEF, Freshness, Stale, TERM, Ticket};
use super::inodes::{Counted, Inodes};
use super::kernel::Kernel;
use super::looks::Looks;
use super::numbers::{self, ROOT};
use super::passing::{Followed, Passing};
use super::read_ahead::ReadAhead;
use super::reading::Readings;
use crate::blob::Blob;
use crate::memory;
use crate::tree::{Attributes, Entry, Source, Tree};

/// How often an answer is begun again because its file changed in the middle of it.
const ATTEMPTS: usize = 4;

pub(super) struct Service {
    pub tree: Arc<Tree>,
    pub inodes: Arc<Inodes>,
    pub freshness: Arc<Freshness>,
    pub looks: Arc<Looks>,
    pub read_ahead: ReadAhead,
    pub readings: Readings,
    passing: Passing,
}

pub(super) struct Answer {
    pub number: u64,
    pub attributes: Attributes,
    pub keep_for: Duration,
}

impl Service {
    /// `term` is that of a lease.
    pub fn new(tree: Tree, kernel: Arc<dyn Kernel>, term: Duration) -> io::Result<Service> {
        let inodes = Arc::new(Inodes::new(tree.root_folder()?));
        let tree = Arc::new(tree);
        let fill = {
            let (tree, inodes, kernel) = (tree.clone(), inodes.clone(), kernel.clone());
            move |entry: &Entry| fill(&tree, &inodes, &*kernel, entry)
        };
        let freshness = Arc::new(Freshness::new(tree.clone(), kernel.clone(), term));
        let looks = Arc::new(Looks::new(tree.clone(), freshness.clone()));
        let list = {
            let looks = looks.clone();
            move |folder: &Entry| looks.ahead(folder)
        };
        Ok(Service {
            freshness,
            looks,
            read_ahead: ReadAhead::start(tree.clone(), Box::new(list), Box::new(fill))?,
            readings: super::reading::readings(),
            passing: Passing::new(tree.clone(), kernel),
            tree,
            inodes,
        })
    }

    /// Frees what is no longer in use.
    pub fn tidy(&self) {
        self.read_ahead.tidy();
        self.passing.release_idle();
        self.looks.release_idle();
        let has_shrunk = self.inodes.shrink();
        if has_shrunk {
            self.tree.trim();
        }
        if has_shrunk | self.tree.release_idle() | self.readings.release_idle() {
            memory::return_free();
        }
    }

    /// The folder that an inode stands for, as it is now.
    pub fn folder(&self, number: u64) -> io::Result<Entry> {
        let entry = self.inodes.get(number)?;
        // A folder on the disk is entered by its path, so any version of it will do. But the root's
        // is renewed by no lookup, and may come to lie on another device.
        if entry.source.is_disk_folder() && number != ROOT { Ok(entry) } else { self.renew(number, &entry) }
    }

    fn renew(&self, number: u64, folder: &Entry) -> io::Result<Entry> {
        self.tree.renewed(folder).inspect(|now| self.inodes.hand_over(number, now.clone()))
    }

    /// Finds a name, and counts the lookup.
    pub fn lookup(&self, parent: u64, name: &OsStr, process: u32) -> io::Result<Answer> {
        let _visit = self.freshness.visit(parent);
        self.again_if_stale(|| {
            let folder = self.folder(parent)?;
            let ticket = self.freshness.ticket(parent, &folder.source);
            let found = self.tree.lookup(&folder.source, name)?;
            self.read_ahead.on_lookup(
                process,
                &found,
                self.readings.get(parent).as_ref().map(|reading| &reading.look.listing),
            );
            let counted = self.inodes.remember(parent, &found);
            let attributes = self.tree.attributes(&counted.entry).inspect_err(|error| {
                self.forget(counted.number, 1);
                report(&found.source, error);
            })?;
            Ok(answer(&counted, attributes, &ticket, Tree::usual_name(&found.source, found.role) == name))
        })
    }

    pub fn forget(&self, number: u64, lookups: u64) {
        if self.inodes.forget(number, lookups) {
            self.passing.forget(number);
        }
    }

    pub fn attributes(&self, number: u64) -> io::Result<Answer> {
        let entry = self.inodes.get(number)?;
        let (attributes, keep_for) = if entry.passes_through() {
            let status = self.followed(number, &entry, self.passing.status(number, &entry.source));
            (entry.later_attributes(&status), BRIEF)
        } else if entry.file_type().is_dir() {
            // One that has gone stays as it was, so that the mount point can still be reached.
            let now = self.renew(number, &entry);
            let keep_for = now.as_ref().map_or(BRIEF, |now| self.folder_term(number, now));
            (self.tree.attributes(&now.unwrap_or(entry))?, keep_for)
        } else {
            (self.tree.attributes(&entry)?, TERM)
        };
        Ok(Answer { number, attributes, keep_for })
    }

    /// A folder's attributes are under the lease of the folder around it.
    fn folder_term(&self, number: u64, folder: &Entry) -> Duration {
        let parent = self.inodes.parent(number);
        match self.folder(parent) {
            Ok(around) if number == numbers::usual(folder) => {
                self.freshness.ticket(parent, &around.source).term(&folder.source)
            }
            _ => BRIEF,
        }
    }

    pub fn read(&self, number: u64, offset: u64, len: u64, process: u32) -> io::Result<Vec<u8>> {
        let _visit = self.freshness.visit(number);
        let entry = self.inodes.get(number)?;
        if entry.passes_through() {
            return Ok(self.followed(number, &entry, self.passing.read(number, &entry.source, offset, len)?));
        }
        if offset == 0 {
            self.read_ahead.on_read(process, &entry, self.readings.get(self.inodes.parent(number)).is_some());
        }
        let part = |content: Blob| Ok(content.range(offset, len)?.into_owned());
        self.with_successor(number, |entry| self.tree.with_content(entry, part))
    }

    /// Does something with a view or member. If its file has changed and its bytes have not, as when
    /// an archive is touched, the inode goes over to the new version.
    pub fn with_successor<T>(&self, number: u64, work: impl Fn(&Entry) -> io::Result<T>) -> io::Result<T> {
        let entry = self.inodes.get(number)?;
        let result = match work(&entry) {
            Err(error) if is_stale(&error) => self.again_if_stale(|| {
                let successor = self.tree.successor(&entry)?;
                self.inodes.hand_over(number, successor.clone());
                work(&successor)
            }),
            result => result,
        };
        result.inspect_err(|error| report(&entry.source, error))
    }

    /// Begins some work again, a few times, if its file changes in the middle of it.
    pub fn again_if_stale<T>(&self, work: impl Fn() -> io::Result<T>) -> io::Result<T> {
        for _ in 1..ATTEMPTS {
            match work() {
                Err(error) if is_stale(&error) => self.tree.ask_anew(),
                result => return result,
            }
        }
        work()
    }

    /// Once a file that passes through has changed, its inode is only for those who have it open.
    fn followed<T>(&self, number: u64, entry: &Entry, followed: Followed<T>) -> T {
        if followed.has_changed {
            self.inodes.hand_over(number, entry.clone());
            self.freshness.drop_soon(Stale::File(number));
        }
        followed.value
    }
}

/// A lease knows an entry by its usual name and number. One with another depends on other files.
pub(super) fn answer(
    counted: &Counted,
    attributes: Attributes,
    ticket: &Ticket,
    has_usual_name: bool,
) -> Answer {
    let Counted { number, entry, .. } = counted;
    let is_usual = has_usual_name && *number == numbers::usual(entry);
    Answer {
        number: *number,
        attributes,
        keep_for: if is_usual { ticket.term(&entry.source) } else { ticket.brief() },
    }
}

/// The bytes must be those that the kernel's own entry has promised.
fn fill(tree: &Tree, inodes: &Inodes, kernel: &dyn Kernel, entry: &Entry) {
    let Some((number, known)) = inodes.find(entry) else { return };
    _ = tree.with_content(&known, |content| {
        // What is still in a file may turn out to have changed while it was read.
        if let Blob::Memory(bytes) = content {
            kernel.store(number, bytes);
        }
        Ok(())
    });
}

fn is_stale(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::StaleNetworkFileHandle
}

/// Logs an error that its number alone would not explain.
pub(super) fn report(source: &Source, error: &io::Error) {
    if error.raw_os_error().is_none() {
        log::error!("{}: {error}", source.path().display());
    }
}
