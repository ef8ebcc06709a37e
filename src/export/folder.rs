//! One folder of the destination: taking names in it, and the temporary names of unfinished files.
//!
//! A disk that ignores case finds `LETTER.TXT` under the name `LETTER.txt`. So a file is replaced
//! only if the folder's listing spells it as we do.
//!
//! Each temporary name is used once, so two exports to one place never share one. A file that is
//! being written is locked, which tells it from one that an interrupted export has left.

use std::ffi::{OsStr, OsString};
use std::fs::TryLockError;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use foldhash::HashSet;
use parking_lot::Mutex;

use crate::system::{self, FileKind, OpenFile, OutputFolder, Status};

const TEMPORARY_PREFIX: &str = ".relicfs-";
const TEMPORARY_SUFFIX: &str = ".tmp";
const TEMPORARY_DIGITS: usize = 16;

/// Another export may close a read-only folder again just after we have opened it up.
const OPENING_ATTEMPTS: usize = 4;
const OWNERS_RIGHTS: u16 = 0o700;
/// An export holds the lock of a folder for one rename.
const LONGEST_WAIT: Duration = Duration::from_secs(2);
const LOCK_POLL: Duration = Duration::from_micros(100);

/// The file or folder that is exported. It may lie inside the destination, and must not be written to.
#[derive(Clone)]
pub struct Original {
    pub path: PathBuf,
    pub status: Status,
}

pub struct DestinationFolder {
    pub output: OutputFolder,
    path: PathBuf,
    original: Original,
    /// The names in it, as the disk spells them. The lock is held while a name is taken.
    names: Mutex<HashSet<OsString>>,
    is_held_by_others: AtomicBool,
}

impl DestinationFolder {
    /// Clears what an interrupted export has left in the folder at `path`.
    pub fn new(output: OutputFolder, path: PathBuf, original: Original) -> io::Result<Self> {
        let names = output.contents.names()?;
        for name in names.iter().filter(|name| is_abandoned(&output, name)) {
            // If this fails, the next export tries again.
            _ = output.remove(name);
        }
        let names = Mutex::new(names.into_iter().collect());
        Ok(DestinationFolder { output, path, original, names, is_held_by_others: false.into() })
    }

    /// Makes a folder that only its owner can enter, until it is given its permissions.
    pub fn subfolder(&self, name: &OsStr) -> io::Result<()> {
        self.take_name(name, |existing| match existing.map(|status| status.kind) {
            Some(FileKind::Folder) => Ok(()),
            Some(FileKind::Link) => {
                Err(io::Error::other("a symbolic link is in the way, and is not followed; remove it"))
            }
            Some(_) => Err(io::Error::other("a file is in the way of this folder; remove it")),
            None => self.change(|| self.output.create_folder(name)),
        })
    }

    /// Starts a file, link or pipe that is to be called `name`. `create` makes it under another name.
    pub fn stage<'a>(
        &'a self,
        name: &'a OsStr,
        create: impl Fn(&OsStr) -> io::Result<Option<OpenFile>>,
    ) -> io::Result<Staged<'a>> {
        let random = RandomState::new().hash_one(());
        let temporary =
            OsString::from(format!("{TEMPORARY_PREFIX}{random:0TEMPORARY_DIGITS$x}{TEMPORARY_SUFFIX}"));
        let file = self.change(|| create(&temporary))?;
        // On a disk without locks, nothing is ever cleared.
        file.iter().for_each(|file| _ = file.0.try_lock());
        Ok(Staged { folder: self, name, temporary, file, is_committed: false })
    }

    /// What has this name now. It is an error if that must not be replaced.
    pub fn existing(&self, name: &OsStr) -> io::Result<Option<Status>> {
        self.existing_among(&mut self.names.lock(), name)
    }

    /// The copy of a read-only folder is read-only too, and is opened up when it has to change.
    fn change<T>(&self, change: impl Fn() -> io::Result<T>) -> io::Result<T> {
        for _ in 1..OPENING_ATTEMPTS {
            match change() {
                Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                    let permissions = self.output.itself.status()?.permissions;
                    self.output.itself.set_permissions(permissions | OWNERS_RIGHTS).map_err(|_| error)?;
                }
                result => return result,
            }
        }
        change()
    }

    /// No other thread or export takes a name between the look at this one and `take`.
    fn take_name(&self, name: &OsStr, take: impl FnOnce(Option<Status>) -> io::Result<()>) -> io::Result<()> {
        let mut names = self.names.lock();
        self.lock_briefly();
        let taken = self.existing_among(&mut names, name).and_then(take);
        _ = self.output.itself.0.unlock();
        taken.map(|()| _ = names.insert(name.to_owned()))
    }

    /// Goes on without the lock if the disk has none, or if it is held for other ends, as by flock(1).
    fn lock_briefly(&self) {
        let is_taken = || matches!(self.output.itself.0.try_lock(), Err(TryLockError::WouldBlock));
        let start = Instant::now();
        while !self.is_held_by_others.load(Ordering::Relaxed) && is_taken() {
            self.is_held_by_others.store(start.elapsed() > LONGEST_WAIT, Ordering::Relaxed);
            std::thread::sleep(LOCK_POLL);
        }
    }

    fn existing_among(&self, names: &mut HashSet<OsString>, name: &OsStr) -> io::Result<Option<Status>> {
        let status = match self.output.contents.status(name) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            status => status?,
        };
        // On Windows two files can have a like status, and then their paths decide.
        if status.is_same_file(&self.original.status)
            && system::is_same_file(&self.path.join(name), &self.original.path).unwrap_or(true)
        {
            return Err(io::Error::other("this is the source itself, which is never written to"));
        }
        // Another export may have made it since the folder was listed.
        if !names.contains(name) {
            *names = self.output.contents.names()?.into_iter().collect();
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

/// A file under its temporary name. It is removed unless it is committed.
pub struct Staged<'a> {
    folder: &'a DestinationFolder,
    name: &'a OsStr,
    pub temporary: OsString,
    /// It holds the lock. A link or pipe is not open.
    pub file: Option<OpenFile>,
    is_committed: bool,
}

impl Staged<'_> {
    /// Gives it its name, in place of any file that has it.
    pub fn commit(mut self) -> io::Result<()> {
        let Staged { folder, name, temporary, .. } = &self;
        folder.take_name(name, |_| folder.change(|| folder.output.rename(temporary, name)))?;
        self.is_committed = true;
        Ok(())
    }
}

impl Drop for Staged<'_> {
    fn drop(&mut self) {
        // FUSE and NFS would keep a file that is removed while it is open, under yet another name.
        self.file = None;
        if !self.is_committed {
            _ = self.folder.output.remove(&self.temporary);
        }
    }
}

/// Whether a name in a folder is a temporary one that no export is working on.
///
/// A link, or a file that is not locked yet, may be taken for one. Its export then makes it again.
fn is_abandoned(folder: &OutputFolder, name: &OsStr) -> bool {
    let digits =
        name.to_str().and_then(|name| name.strip_prefix(TEMPORARY_PREFIX)?.strip_suffix(TEMPORARY_SUFFIX));
    let is_temporary = |digits: &str| {
        digits.len() == TEMPORARY_DIGITS && digits.bytes().all(|byte| byte.is_ascii_hexdigit())
    };
    digits.is_some_and(is_temporary)
        && match folder.open_file(name) {
            Ok(file) => file.0.try_lock_shared().is_ok(),
            Err(_) => folder.contents.status(name).is_ok_and(|status| status.kind == FileKind::Link),
        }
}
