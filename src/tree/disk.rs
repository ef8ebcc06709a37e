//! Reaching the source by its path, and noticing when the disk that it lies on has gone.
//!
//! Nothing is held open between uses, so the source can be unmounted or moved, and is found again
//! when it is back. What an unmounted disk leaves at its path is a folder, usually empty. To show
//! that would be to say that every file was deleted, and a mirror would delete them too.

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::path::{Path, PathBuf};

use foldhash::HashSet;
use parking_lot::Mutex;
use rustix::fs::CWD;

use super::mount_table::mounted_filesystems;
use super::open;
use super::status::Status;

/// The folder that is the source, or that holds the one file which is.
pub(super) struct Disk {
    path: PathBuf,
    /// The path as the user spelt it, which may lead through links.
    given: PathBuf,
    is_file: bool,
    /// The mount point that the source lay under at the start, and how many mounts there were on it.
    anchor: Option<(PathBuf, usize)>,
    /// The folder, when it was last found to be on its disk.
    accepted: Mutex<Status>,
    /// The folders in the source on which another disk has been seen.
    mount_points: Mutex<HashSet<PathBuf>>,
}

impl Disk {
    pub fn open(source: &Path) -> io::Result<Disk> {
        let path = source.canonicalize()?;
        let is_file = !path.is_dir();
        // A source that cannot be read is refused now, and not at each use.
        open::for_reading(CWD, &path)?;
        let top = path.parent().filter(|_| is_file).unwrap_or(&path);
        let anchor =
            top.ancestors().map(|point| (point.to_owned(), mounts_on(point))).find(|(_, count)| *count > 0);
        let accepted = Mutex::new(Status::at(open::folder(CWD, top)?, "")?);
        let given = std::path::absolute(source)?;
        Ok(Disk { path, given, is_file, anchor, accepted, mount_points: Mutex::default() })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What is left of an absolute path that leads into the source.
    pub fn within<'a>(&self, path: &'a Path) -> Option<&'a Path> {
        [&self.path, &self.given].into_iter().find_map(|source| path.strip_prefix(source).ok())
    }

    pub fn file_name(&self) -> Option<&OsStr> {
        self.path.file_name().filter(|_| self.is_file)
    }

    fn top_path(&self) -> &Path {
        self.path.parent().filter(|_| self.is_file).unwrap_or(&self.path)
    }

    /// Opens the top folder, and gives its device. The path had no links at the start, and is not
    /// followed through any.
    pub fn top(&self) -> io::Result<(OwnedFd, u64)> {
        let top = open::folder(CWD, self.top_path())?;
        let status = Status::as_last_known(&top)?;
        if !self.accepted.lock().is_same_file(&status) {
            if self.anchor.as_ref().is_some_and(|(point, count)| mounts_on(point) < *count) {
                return Err(detached());
            }
            *self.accepted.lock() = status;
        }
        Ok((top, status.device))
    }

    /// A folder, by its path from the top.
    pub fn folder(&self, path: &Path) -> io::Result<OwnedFd> {
        let (top, _) = self.top()?;
        Ok(if path.as_os_str().is_empty() { top } else { open::folder(top.as_fd(), path)? })
    }

    /// Anything, by its path from the top.
    pub fn pin(&self, path: &Path) -> io::Result<OwnedFd> {
        Ok(open::pin(self.top()?.0.as_fd(), path)?)
    }

    /// The regular file that is now where the `expected` one was.
    pub fn file(&self, path: &Path, expected: &Status) -> io::Result<(File, Status)> {
        let (file, status) = open::file(CWD, &self.top_path().join(path))?;
        if !status.is_same_file(expected) {
            self.top()?;
        }
        Ok((file, status))
    }

    /// Notes a folder that is being listed, and refuses one that a disk has left empty.
    pub fn check_attached(&self, path: PathBuf, is_mount_point: bool, is_empty: bool) -> io::Result<()> {
        let mut mount_points = self.mount_points.lock();
        if is_mount_point {
            mount_points.insert(path);
        } else if !is_empty {
            mount_points.remove(&path);
        } else if mount_points.contains(&path) {
            return Err(detached());
        }
        Ok(())
    }
}

fn mounts_on(point: &Path) -> usize {
    mounted_filesystems().unwrap_or_default().iter().filter(|mounted| mounted.point == point).count()
}

fn detached() -> io::Error {
    io::Error::other("its disk is no longer mounted; mount that again, or start relicfs anew")
}
