//! Making and replacing files in a folder, never through a link.

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::os::fd::AsFd;
use std::path::Path;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use rustix::fs::{self, AtFlags, FileType, Mode, OFlags, Timespec, Timestamps};

use super::folder::{Folder, OpenFile};

/// No link is followed, and a named pipe that is in the way does not block.
const OPEN: OFlags = OFlags::NOFOLLOW.union(OFlags::NONBLOCK).union(OFlags::CLOEXEC);

/// A folder that is written to.
pub(crate) struct OutputFolder {
    pub contents: Folder,
    /// The folder itself, to be locked and to be given its owner, permissions and time.
    pub itself: OpenFile,
}

impl OutputFolder {
    /// Opens the folder at `path` below `top`.
    pub fn open(top: &Folder, path: &Path) -> io::Result<OutputFolder> {
        let contents = top.folder(path)?;
        let itself = fs::openat(&contents.0, ".", OFlags::RDONLY | OPEN, Mode::empty())?;
        Ok(OutputFolder { contents, itself: OpenFile(itself.into()) })
    }

    /// Opens a file that is there, to read it and to set its owner, permissions and time.
    pub fn open_file(&self, name: &OsStr) -> io::Result<OpenFile> {
        Ok(OpenFile(fs::openat(&self.itself.0, name, OFlags::RDONLY | OPEN, Mode::empty())?.into()))
    }

    /// Makes a new file that only its owner can read.
    pub fn create_file(&self, name: &OsStr) -> io::Result<OpenFile> {
        let flags = OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL | OPEN;
        Ok(OpenFile(File::from(fs::openat(&self.itself.0, name, flags, Mode::RUSR | Mode::WUSR)?)))
    }

    /// Makes a new folder that only its owner can enter.
    pub fn create_folder(&self, name: &OsStr) -> io::Result<()> {
        Ok(fs::mkdirat(&self.itself.0, name, Mode::RWXU)?)
    }

    pub fn create_link(&self, name: &OsStr, target: &OsStr) -> io::Result<()> {
        Ok(fs::symlinkat(target, &self.itself.0, name)?)
    }

    pub fn create_pipe(&self, name: &OsStr, permissions: u16) -> io::Result<()> {
        Ok(fs::mknodat(&self.itself.0, name, FileType::Fifo, Mode::from_raw_mode(permissions.into()), 0)?)
    }

    /// Sets the time of a link or pipe, which cannot be opened.
    pub fn set_modified(&self, name: &OsStr, modified: SystemTime) -> io::Result<()> {
        let last_access = Timespec { tv_sec: 0, tv_nsec: fs::UTIME_OMIT };
        let times = Timestamps { last_access, last_modification: timespec(modified) };
        Ok(fs::utimensat(&self.itself.0, name, &times, AtFlags::SYMLINK_NOFOLLOW)?)
    }

    /// Gives a file another name, in place of any file that has it.
    pub fn rename(&self, from: &OsStr, to: &OsStr) -> io::Result<()> {
        let folder = self.itself.0.as_fd();
        Ok(fs::renameat(folder, from, folder, to)?)
    }

    pub fn remove(&self, name: &OsStr) -> io::Result<()> {
        Ok(fs::unlinkat(&self.itself.0, name, AtFlags::empty())?)
    }
}

/// A time as the kernel takes it. The nanoseconds count forwards, before 1970 too.
pub(crate) fn timespec(moment: SystemTime) -> Timespec {
    let span = |span: Duration| Timespec::try_from(span).unwrap_or_default();
    moment.duration_since(UNIX_EPOCH).map_or_else(|before| -span(before.duration()), span)
}
