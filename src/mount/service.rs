//! The answers to the kernel's questions about one entry, and how long it may keep each.

use std::ffi::OsStr;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use super::freshness::{BRIEF, Freshness, Stale, TERM, Ticket};
use super::inodes::{Counted, Inodes};
use super::kernel::Kernel;
use super::listings::Listings;
use super::numbers::{self, ROOT};
use super::pass_through::{Followed, Found, PassThrough};
use super::read_ahead::ReadAhead;
use super::{memory, renewal};
use crate::system::is_stale;
use crate::tree::{Attributes, Bytes, Entry, Source, Tree};

/// How often an answer is begun again because its file changed in the middle of it.
const ATTEMPTS: usize = 4;

pub(super) struct Service {
    pub tree: Arc<Tree>,
    pub inodes: Inodes,
    pub freshness: Arc<Freshness>,
    pub listings: Arc<Listings>,
    pub read_ahead: ReadAhead,
    pass_through: PassThrough,
}

pub(super) struct Answer {
    pub number: u64,
    pub attributes: Attributes,
    pub keep_for: Duration,
}

impl Service {
    /// Starts the threads that read ahead. `term` is how long a lease runs.
    pub fn new(tree: Tree, kernel: Arc<dyn Kernel>, term: Duration) -> io::Result<Service> {
        let inodes = Inodes::new(tree.root_folder()?);
        let tree = Arc::new(tree);
        let freshness = Arc::new(Freshness::new(tree.clone(), kernel, term));
        let listings = Arc::new(Listings::new(tree.clone(), freshness.clone()));
        let list = {
            let listings = listings.clone();
            move |folder: &Entry| listings.prefetch(folder)
        };
        Ok(Service {
            freshness,
            listings,
            read_ahead: ReadAhead::start(tree.clone(), Box::new(list))?,
            pass_through: PassThrough::new(tree.clone()),
            tree,
            inodes,
        })
    }

    /// Frees what is no longer in use.
    pub fn tidy(&self) {
        self.read_ahead.tidy();
        self.pass_through.release_idle();
        let has_shrunk = self.inodes.shrink();
        if has_shrunk {
            self.tree.trim();
        }
        if has_shrunk | self.tree.release_idle() | self.listings.release_idle() {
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
        renewal::renewed(&self.tree, folder).inspect(|now| self.inodes.hand_over(number, now.clone()))
    }

    /// Finds a name, and counts the lookup.
    pub fn lookup(&self, parent: u64, name: &OsStr, process: u32) -> io::Result<Answer> {
        self.again_if_stale(|| {
            let folder = self.folder(parent)?;
            let ticket = self.freshness.ticket(parent, &folder.source);
            let found = self.tree.lookup(&folder.source, name)?;
            let open = self.listings.open(parent);
            self.read_ahead.on_lookup(process, &found, open.as_ref().map(|open| &open.folder.listing));
            let counted = self.inodes.remember(parent, &found);
            let attributes = self.tree.attributes(&counted.entry).inspect_err(|error| {
                self.forget(counted.number, 1);
                report(&found.source, error);
            })?;
            let has_usual_name = found.usual_name() == name;
            Ok(self.unless_unread(&found, answer(&counted, attributes, &ticket, has_usual_name)))
        })
    }

    /// The kernel is to keep nothing about a file that passes through until it has some of its bytes.
    /// If the file were rewritten meanwhile, a reader would get the new bytes, cut at the old size.
    pub fn unless_unread(&self, entry: &Entry, answer: Answer) -> Answer {
        let is_unread = entry.passes_through()
            && answer.attributes.size > 0
            && !self.pass_through.was_read(answer.number);
        if is_unread { Answer { keep_for: Duration::ZERO, ..answer } } else { answer }
    }

    pub fn forget(&self, number: u64, lookups: u64) {
        if self.inodes.forget(number, lookups) {
            self.pass_through.forget(number);
        }
    }

    /// `is_for_reading` says that the kernel asks because the file is about to be read.
    pub fn attributes(&self, number: u64, is_for_reading: bool) -> io::Result<Answer> {
        let entry = self.inodes.get(number)?;
        let (attributes, keep_for) = if entry.passes_through() {
            self.followed_attributes(number, &entry, is_for_reading)
        } else if entry.is_folder() {
            // One that has gone stays as it was, so that the mount point can still be reached.
            let now = self.renew(number, &entry);
            let keep_for = now.as_ref().map_or(BRIEF, |now| self.folder_term(number, now));
            (self.tree.attributes(&now.unwrap_or(entry))?, keep_for)
        } else {
            (self.tree.attributes(&entry)?, TERM)
        };
        Ok(Answer { number, attributes, keep_for })
    }

    /// The attributes that a file which passes through has now, and how long they may be kept.
    fn followed_attributes(
        &self,
        number: u64,
        entry: &Entry,
        is_for_reading: bool,
    ) -> (Attributes, Duration) {
        let Found { status, is_in_place } =
            self.followed(number, entry, self.pass_through.status(number, &entry.source));
        let attributes = entry.attributes(&status, 0);
        if is_in_place && status.changed != entry.source.status.changed {
            // The kernel drops the pages of a file when its size or time of modification changes, and
            // a rewrite can keep both. So a read is given the time of the last change of any kind.
            // That must not be kept, or `stat` would show it.
            let modified = if is_for_reading { status.changed } else { status.modified };
            (Attributes { modified, ..attributes }, Duration::ZERO)
        } else {
            let may_be_kept = is_for_reading || self.pass_through.was_read(number);
            (attributes, if may_be_kept { BRIEF } else { Duration::ZERO })
        }
    }

    /// A folder's attributes are under the lease of the folder around it.
    fn folder_term(&self, number: u64, folder: &Entry) -> Duration {
        let parent = self.inodes.parent(number);
        match self.folder(parent) {
            Ok(around) if number == numbers::inode_number(folder) => {
                self.freshness.ticket(parent, &around.source).term(&folder.source)
            }
            _ => BRIEF,
        }
    }

    /// All the bytes of a view or member that is being read at `offset`, if they can be had at once.
    pub fn cached(&self, number: u64, offset: u64, process: u32) -> Option<Bytes<'static>> {
        let entry = self.inodes.get(number).ok()?;
        self.tree.cached_bytes(&entry).inspect(|_| self.note_read(number, &entry, offset, process))
    }

    pub fn read(&self, number: u64, offset: u64, len: u64, process: u32) -> io::Result<Vec<u8>> {
        let entry = self.inodes.get(number)?;
        self.note_read(number, &entry, offset, process);
        if entry.passes_through() {
            let bytes = self.pass_through.read(number, &entry.source, offset, len)?;
            return Ok(self.followed(number, &entry, bytes));
        }
        self.with_successor(number, |entry| {
            Ok(self.tree.bytes(entry)?.blob().range(offset, len)?.into_owned())
        })
    }

    fn note_read(&self, number: u64, entry: &Entry, offset: u64, process: u32) {
        if offset == 0 {
            let was_just_listed = self.listings.open(self.inodes.parent(number)).is_some();
            self.read_ahead.on_read(process, entry, was_just_listed);
        }
    }

    /// Does something with a view or member. If its file has changed and its bytes have not, as when
    /// an archive is touched, the inode goes over to the new version.
    pub fn with_successor<T>(&self, number: u64, work: impl Fn(&Entry) -> io::Result<T>) -> io::Result<T> {
        let entry = self.inodes.get(number)?;
        let result = match work(&entry) {
            Err(error) if is_stale(&error) => self.again_if_stale(|| {
                let successor = renewal::successor(&self.tree, &entry)?;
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
                Err(error) if is_stale(&error) => self.tree.disk.forget_answers(),
                result => return result,
            }
        }
        work()
    }

    /// Once a file that passes through has changed, its inode is only for those who have it open.
    fn followed<T>(&self, number: u64, entry: &Entry, followed: Followed<T>) -> T {
        if followed.has_changed {
            self.inodes.hand_over(number, entry.clone());
            self.freshness.drop_now(Stale::File(number));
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
    let is_usual = has_usual_name && *number == numbers::inode_number(entry);
    Answer {
        number: *number,
        attributes,
        keep_for: if is_usual { ticket.term(&entry.source) } else { ticket.brief() },
    }
}

/// Logs an error that its number alone would not explain.
pub(super) fn report(source: &Source, error: &io::Error) {
    if error.get_ref().is_some() {
        log::error!("{}: {error}", source.path().display());
    }
}
