//! Reaching the source's files: always from its descriptor, and never through a link.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use parking_lot::RwLock;
use rustix::fs::{self, AtFlags, FileType, Mode, OFlags, ResolveFlags, StatxFlags, StatxTimestamp};
use rustix::io::Errno;

/// Time stamps move in ticks, so a file that changed less than a tick ago can change again
/// without their showing it.
const TICK: Duration = Duration::from_millis(20);
/// The kernel takes no path of this many bytes in one call.
const LONGEST_PATH: usize = 4096;

/// What `stat` says. Two versions of a file are the same while all of this is equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Status {
    pub device: u64,
    pub inode: u64,
    pub size: u64,
    pub modified: SystemTime,
    pub changed: SystemTime,
    pub mode: u32,
    pub uid: u32,
    pub gid: u32,
}

impl Status {
    /// Of a name in a folder, or of the descriptor itself if the name is empty.
    pub fn at(folder: impl AsFd, name: impl AsRef<OsStr>) -> io::Result<Status> {
        // Network and FUSE filesystems would otherwise answer from a cache of their own.
        let flags = AtFlags::SYMLINK_NOFOLLOW | AtFlags::EMPTY_PATH | AtFlags::STATX_FORCE_SYNC;
        let status = fs::statx(folder, name.as_ref(), flags, StatxFlags::BASIC_STATS)?;
        let time = |stamp: StatxTimestamp| moment(stamp.tv_sec, stamp.tv_nsec);
        Ok(Status {
            device: fs::makedev(status.stx_dev_major, status.stx_dev_minor),
            inode: status.stx_ino,
            size: status.stx_size,
            modified: time(status.stx_mtime),
            changed: time(status.stx_ctime),
            mode: status.stx_mode.into(),
            uid: status.stx_uid,
            gid: status.stx_gid,
        })
    }

    pub fn file_type(&self) -> FileType {
        FileType::from_raw_mode(self.mode)
    }

    pub fn is_same_file(&self, other: &Status) -> bool {
        (self.device, self.inode, self.file_type()) == (other.device, other.inode, other.file_type())
    }

    /// How long until any further change is sure to alter this status.
    pub fn unsettled_for(&self) -> Option<Duration> {
        TICK.checked_sub(SystemTime::now().duration_since(self.changed).ok()?)
    }
}

pub(super) fn moment(seconds: i64, nanoseconds: u32) -> SystemTime {
    let whole = Duration::from_secs(seconds.unsigned_abs());
    let moment = if seconds < 0 { UNIX_EPOCH.checked_sub(whole) } else { UNIX_EPOCH.checked_add(whole) };
    moment
        .and_then(|moment| moment.checked_add(Duration::from_nanos(nanoseconds.into())))
        .unwrap_or(UNIX_EPOCH)
}

/// The folder that is the source, or that holds the one file which is.
pub(super) struct Disk {
    path: PathBuf,
    is_file: bool,
    folder: RwLock<Result<Arc<OwnedFd>, Errno>>,
}

impl Disk {
    pub fn open(source: &Path) -> io::Result<Disk> {
        let path = source.canonicalize()?;
        let disk = Disk { is_file: !path.is_dir(), path, folder: RwLock::new(Err(Errno::NOENT)) };
        disk.follow_path();
        // A source that cannot be read is refused now, and not at each use.
        open(disk.top()?.as_fd(), disk.file_name().unwrap_or(OsStr::new(".")))?;
        Ok(disk)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn file_name(&self) -> Option<&OsStr> {
        self.path.file_name().filter(|_| self.is_file)
    }

    /// Opens the folder anew. The path had no links at the start, and is not followed through any.
    pub fn follow_path(&self) {
        let folder = self.path.parent().filter(|_| self.is_file).unwrap_or(&self.path);
        let root = fs::open("/", OFlags::PATH | OFlags::CLOEXEC, Mode::empty());
        let opened = root
            .and_then(|root| open_folder_beneath(root.as_fd(), folder.strip_prefix("/").unwrap_or(folder)));
        // Running out of descriptors is no reason to give up the one that there is.
        if !matches!(opened, Err(Errno::MFILE | Errno::NFILE | Errno::NOMEM)) {
            *self.folder.write() = opened.map(Arc::new);
        }
    }

    fn top(&self) -> io::Result<Arc<OwnedFd>> {
        Ok(self.folder.read().clone()?)
    }

    pub fn status(&self) -> io::Result<Status> {
        Status::at(self.top()?, "")
    }

    pub fn folder(&self, path: &Path) -> io::Result<Arc<OwnedFd>> {
        let top = self.top()?;
        Ok(if path.as_os_str().is_empty() { top } else { Arc::new(open_folder_beneath(top.as_fd(), path)?) })
    }
}

/// Opens a folder by a relative path, none of whose parts may be a link.
pub(crate) fn open_folder_beneath(top: BorrowedFd, path: &Path) -> Result<OwnedFd, Errno> {
    let flags = OFlags::PATH | OFlags::DIRECTORY | OFlags::NOFOLLOW | OFlags::CLOEXEC;
    let bytes = path.as_os_str().as_bytes();
    if let Some(cut) = bytes.get(..LONGEST_PATH).and_then(|start| memchr::memrchr(b'/', start)) {
        let [start, rest] = [&bytes[..cut], &bytes[cut + 1..]].map(|part| Path::new(OsStr::from_bytes(part)));
        return open_folder_beneath(open_folder_beneath(top, start)?.as_fd(), rest);
    }
    let mut folder: Option<OwnedFd> = None;
    let path = if bytes.is_empty() { Path::new(".") } else { path };

    match fs::openat2(top, path, flags, Mode::empty(), ResolveFlags::NO_SYMLINKS | ResolveFlags::BENEATH) {
        // Before Linux 5.6, and under some sandboxes: one part at a time.
        Err(Errno::NOSYS | Errno::PERM | Errno::AGAIN) => {}
        result => return result,
    }
    for part in path {
        folder = Some(fs::openat(folder.as_ref().map_or(top, AsFd::as_fd), part, flags, Mode::empty())?);
    }
    folder.ok_or(Errno::NOENT)
}

/// Opens for reading, without touching the access time where that is allowed.
fn open(folder: BorrowedFd, name: &OsStr) -> Result<OwnedFd, Errno> {
    // A file that has just become a named pipe must not block.
    let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
    match fs::openat(folder, name, flags | OFlags::NOATIME, Mode::empty()) {
        Err(Errno::PERM) => fs::openat(folder, name, flags, Mode::empty()),
        result => result,
    }
}

/// Opens a regular file, and gives its status as of then.
pub(super) fn open_file(folder: BorrowedFd, name: &OsStr) -> io::Result<(File, Status)> {
    let file = File::from(open(folder, name)?);
    let status = Status::at(&file, "")?;
    if status.file_type() != FileType::RegularFile {
        return Err(Errno::STALE.into());
    }
    // What is read after this wait belongs to this status, or else the status will change.
    status.unsettled_for().into_iter().for_each(std::thread::sleep);
    Ok((file, status))
}

pub(super) fn names(folder: BorrowedFd) -> io::Result<Vec<OsString>> {
    let mut names = Vec::new();
    for entry in fs::Dir::new(open(folder, OsStr::new("."))?)? {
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
    let size =
        open(folder, name).and_then(|file| fs::fgetxattr(file, "system.posix_acl_access", &mut [0u8; 0]));
    !matches!(size, Err(Errno::NODATA | Errno::NOTSUP))
}
