//! One folder of the destination, and the names in it. No link in it is followed.
//!
//! A disk that ignores case finds `LETTER.TXT` under the name `LETTER.txt`. So a file is replaced
//! only if the folder's listing spells it as we do.

use std::ffi::{OsStr, OsString};
use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use foldhash::HashSet;
use parking_lot::Mutex;
use rustix::fs::{self, FileType, FlockOperation, Mode};
use rustix::io::Errno;

use super::temporary;
use crate::tree::{Status, open};

/// Another export may close a read-only folder again just after we have opened it up.
const OPENING_ATTEMPTS: usize = 4;
/// An export holds the lock of a folder for one rename.
const LONGEST_WAIT: Duration = Duration::from_secs(2);
const LOCK_POLL: Duration = Duration::from_micros(100);

pub struct Folder {
    descriptor: OwnedFd,
    /// The source may lie inside the destination, and must not be written to.
    source: Status,
    /// As the disk spells them. The lock is held while a name is taken.
    names: Mutex<HashSet<OsString>>,
    is_held_by_others: AtomicBool,
}

impl Folder {
    /// Clears what an interrupted export has left in it.
    pub fn new(descriptor: OwnedFd, source: Status) -> io::Result<Folder> {
        let names = open::names(descriptor.as_fd())?;
        let folder = Folder { descriptor, source, names: Mutex::default(), is_held_by_others: false.into() };
        for name in names.iter().filter(|name| temporary::is_abandoned(&folder.descriptor, name)) {
            temporary::remove(&folder.descriptor, name);
        }
        *folder.names.lock() = names.into_iter().collect();
        Ok(folder)
    }

    pub fn descriptor(&self) -> BorrowedFd<'_> {
        self.descriptor.as_fd()
    }

    /// Makes a folder that only its owner can enter, until it is given its permissions.
    pub fn subfolder(&self, name: &OsStr) -> io::Result<()> {
        self.take_name(name, |existing| match existing.map(|status| status.file_type()) {
            Some(FileType::Directory) => Ok(()),
            Some(FileType::Symlink) => {
                Err(io::Error::other("a symbolic link is in the way, and is not followed; remove it"))
            }
            Some(_) => Err(io::Error::other("a file is in the way of this folder; remove it")),
            None => self.changing(|| fs::mkdirat(&self.descriptor, name, Mode::RWXU)),
        })
    }

    pub fn rename(&self, temporary: &OsStr, name: &OsStr) -> io::Result<()> {
        self.take_name(name, |_| {
            self.changing(|| fs::renameat(&self.descriptor, temporary, &self.descriptor, name))
        })
    }

    /// What has this name now. It is an error if that must not be replaced.
    pub fn existing(&self, name: &OsStr) -> io::Result<Option<Status>> {
        self.existing_among(&mut self.names.lock(), name)
    }

    /// The copy of a read-only folder is read-only too, and is opened up when it has to change.
    pub fn changing<T>(&self, change: impl Fn() -> Result<T, Errno>) -> io::Result<T> {
        for _ in 1..OPENING_ATTEMPTS {
            match change() {
                Err(Errno::ACCESS) => {
                    let mode = Mode::from_raw_mode(fs::fstat(&self.descriptor)?.st_mode);
                    fs::fchmod(&self.descriptor, mode | Mode::RWXU).map_err(|_| Errno::ACCESS)?;
                }
                result => return Ok(result?),
            }
        }
        Ok(change()?)
    }

    /// No other thread or export takes a name between the look at this one and `take`.
    fn take_name(&self, name: &OsStr, take: impl FnOnce(Option<Status>) -> io::Result<()>) -> io::Result<()> {
        let mut names = self.names.lock();
        self.lock_briefly();
        let taken = self.existing_among(&mut names, name).and_then(take);
        _ = fs::flock(&self.descriptor, FlockOperation::Unlock);
        taken.map(|()| _ = names.insert(name.to_owned()))
    }

    /// Goes on without the lock if the disk has none, or if it is held for other ends, as by flock(1).
    fn lock_briefly(&self) {
        let is_taken = || {
            fs::flock(&self.descriptor, FlockOperation::NonBlockingLockExclusive) == Err(Errno::WOULDBLOCK)
        };
        let start = Instant::now();
        while !self.is_held_by_others.load(Ordering::Relaxed) && is_taken() {
            self.is_held_by_others.store(start.elapsed() > LONGEST_WAIT, Ordering::Relaxed);
            std::thread::sleep(LOCK_POLL);
        }
    }

    fn existing_among(&self, names: &mut HashSet<OsString>, name: &OsStr) -> io::Result<Option<Status>> {
        let status = match Status::at(&self.descriptor, name) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            status => status?,
        };
        if status.is_same_file(&self.source) {
            return Err(io::Error::other("this is the source itself, which is never written to"));
        }
        // Another export may have made it since the folder was listed.
        if !names.contains(name) {
            *names = open::names(self.descriptor())?.into_iter().collect();
        }
        if names.contains(name) {
            Ok(Some(status))
        } else {
            Err(io::Error::other(
                "this disk cannot tell the name from that of another file, which is kept; export to a disk that minds case",
            ))
        }
    }
}
