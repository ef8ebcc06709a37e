//! Opening the source's files and folders, never through a link.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use rustix::fs::{self, FileType, Mode, OFlags, ResolveFlags};
use rustix::io::Errno;

use super::status::Status;

/// The kernel takes no path of this many bytes in one call.
const LONGEST_PATH: usize = 4096;
/// A program that holds a lease on a file is asked to give it up, and loses it after 45 seconds.
const LONGEST_LEASE_BREAK: Duration = Duration::from_secs(60);
const LEASE_POLL: Duration = Duration::from_millis(10);

const FOLDER: OFlags = OFlags::PATH.union(OFlags::DIRECTORY);

/// Not before Linux 5.6, nor under some sandboxes.
static HAS_OPENAT2: LazyLock<bool> = LazyLock::new(|| {
    fs::openat2(fs::CWD, "/", FOLDER | OFlags::CLOEXEC, Mode::empty(), ResolveFlags::NO_SYMLINKS).is_ok()
});

/// Opens a path that has no `..`, and none of whose parts may be a link.
fn open_path(start: BorrowedFd, path: &Path, flags: OFlags) -> Result<OwnedFd, Errno> {
    let flags = flags | OFlags::NOFOLLOW | OFlags::CLOEXEC;
    let bytes = path.as_os_str().as_bytes();
    if let Some(cut) = bytes.get(..LONGEST_PATH).and_then(|start| memchr::memrchr(b'/', start)) {
        let [first, rest] = [&bytes[..cut], &bytes[cut + 1..]].map(|part| Path::new(OsStr::from_bytes(part)));
        return open_path(folder(start, first)?.as_fd(), rest, flags);
    }
    let path = if bytes.is_empty() { Path::new(".") } else { path };
    if *HAS_OPENAT2 {
        return fs::openat2(start, path, flags, Mode::empty(), ResolveFlags::NO_SYMLINKS);
    }
    let (mut opened, mut parts) = (None::<OwnedFd>, path.iter().peekable());
    while let Some(part) = parts.next() {
        let flags = if parts.peek().is_some() { FOLDER | OFlags::NOFOLLOW | OFlags::CLOEXEC } else { flags };
        opened = Some(fs::openat(opened.as_ref().map_or(start, AsFd::as_fd), part, flags, Mode::empty())?);
    }
    opened.ok_or(Errno::NOENT)
}

/// Opens a folder, only to reach what is in it.
pub(crate) fn folder(start: BorrowedFd, path: &Path) -> Result<OwnedFd, Errno> {
    open_path(start, path, FOLDER)
}

/// Opens anything, only to ask about it.
pub(super) fn pin(start: BorrowedFd, path: &Path) -> Result<OwnedFd, Errno> {
    open_path(start, path, OFlags::PATH)
}

/// Opens for reading, without touching the access time where that is allowed.
pub(super) fn for_reading(start: BorrowedFd, path: &Path) -> Result<OwnedFd, Errno> {
    // A file that has just become a named pipe must not block. So the wait for a lease is ours.
    let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::NOCTTY;
    let mut waiting_since = None;
    loop {
        let opened = match open_path(start, path, flags | OFlags::NOATIME) {
            Err(Errno::PERM) => open_path(start, path, flags),
            result => result,
        };
        let is_leased = matches!(opened, Err(Errno::WOULDBLOCK));
        if !is_leased || waiting_since.get_or_insert_with(Instant::now).elapsed() > LONGEST_LEASE_BREAK {
            return opened;
        }
        std::thread::sleep(LEASE_POLL);
    }
}

/// Opens a regular file, and gives its status as of then.
pub(super) fn file(start: BorrowedFd, path: &Path) -> io::Result<(File, Status)> {
    let file = File::from(for_reading(start, path)?);
    let status = Status::at(&file, "")?;
    if status.file_type() != FileType::RegularFile {
        return Err(Errno::STALE.into());
    }
    // What is read after this wait belongs to this status, or else the status will change.
    status.unsettled_for().into_iter().for_each(std::thread::sleep);
    Ok((file, status))
}

/// The names in a folder, sorted.
pub(crate) fn names(folder: BorrowedFd) -> io::Result<Vec<OsString>> {
    let mut names = Vec::new();
    for entry in fs::Dir::new(for_reading(folder, Path::new("."))?)? {
        let entry = entry?;
        if !matches!(entry.file_name().to_bytes(), b"." | b"..") {
            names.push(OsStr::from_bytes(entry.file_name().to_bytes()).to_owned());
        }
    }
    // A folder that changes while it is read can give a name twice.
    names.sort_unstable();
    names.dedup();
    Ok(names)
}

/// Whether a file or folder has, or may have, more rules of access than its permission bits.
pub(super) fn has_access_list(folder: BorrowedFd, name: &OsStr) -> bool {
    let size = for_reading(folder, name.as_ref())
        .and_then(|file| fs::fgetxattr(file, "system.posix_acl_access", &mut [0u8; 0]));
    !matches!(size, Err(Errno::NODATA | Errno::NOTSUP))
}
