//! Opening files and folders for reading, never through a link, and asking about them.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use relic_common::blob::ReadAt;
use rustix::buffer::spare_capacity;
use rustix::fs::{
    self, AtFlags, FileType, Mode, OFlags, ResolveFlags, StatxAttributes, StatxFlags, StatxTimestamp,
};
use rustix::io::Errno;

use crate::system::status::{FileKind, Status, moment};

/// The kernel takes no path of this many bytes in one call.
const LONGEST_PATH: usize = 4096;
/// A program that has locked a file with `F_SETLEASE` is asked to let go, and is made to after 45 seconds.
const LONGEST_WAIT_FOR_LOCK: Duration = Duration::from_secs(60);
const LOCK_POLL: Duration = Duration::from_millis(10);

/// Opens a folder only to reach what is in it, which needs no right to list it.
const FOLDER: OFlags = OFlags::PATH.union(OFlags::DIRECTORY);

/// The filesystems whose files are elsewhere, by their numbers in `statfs`.
const REMOTE: [u32; 12] = [
    0x6573_5546, // FUSE
    0x0000_6969, // NFS
    0x0000_517B, // SMB
    0xFF53_4D42, // CIFS
    0xFE53_4D42, // SMB 2
    0x0102_1997, // 9P
    0x00C3_6400, // Ceph
    0x5346_414F, // AFS
    0x6B41_4653, // the kernel's AFS
    0x0BD0_0BD0, // Lustre
    0x4750_4653, // GPFS
    0x786F_4256, // VirtualBox shared folders
];

/// The call is missing before Linux 5.6, and under some sandboxes.
static HAS_OPENAT2: LazyLock<bool> = LazyLock::new(|| {
    fs::openat2(fs::CWD, "/", FOLDER | OFlags::CLOEXEC, Mode::empty(), ResolveFlags::NO_SYMLINKS).is_ok()
});

/// An open folder. The paths that its methods take have no `..`, and none of their parts may be a link.
pub(crate) struct Folder(pub(super) OwnedFd);

/// An open file.
pub(crate) struct OpenFile(pub File);

/// A file or folder that is open only to be asked about.
#[cfg(can_mount)]
pub(crate) struct Pinned(pub OwnedFd);

impl Folder {
    pub fn open(path: &Path) -> io::Result<Folder> {
        Ok(Folder(open_path(fs::CWD, path, FOLDER)?))
    }

    pub fn folder(&self, path: &Path) -> io::Result<Folder> {
        Ok(Folder(open_path(self.0.as_fd(), path, FOLDER)?))
    }

    /// Opens a regular file, and gives its status as of then.
    pub fn file(&self, name: &OsStr) -> io::Result<(OpenFile, Status)> {
        open_file(self.0.as_fd(), name.as_ref())
    }

    #[cfg(can_mount)]
    pub fn pin(&self, path: &Path) -> io::Result<Pinned> {
        Ok(Pinned(open_path(self.0.as_fd(), path, OFlags::PATH)?))
    }

    /// The status of a name in it, or its own if the name is empty.
    pub fn status(&self, name: &OsStr) -> io::Result<Status> {
        status_at(self.0.as_fd(), name, AtFlags::STATX_FORCE_SYNC)
    }

    /// Its own status, without asking any server. That is good for telling which folder it is.
    pub fn last_known_status(&self) -> io::Result<Status> {
        status_at(self.0.as_fd(), OsStr::new(""), AtFlags::STATX_DONT_SYNC)
    }

    /// The names in it, sorted.
    pub fn names(&self) -> io::Result<Vec<OsString>> {
        let mut names = Vec::new();
        for entry in fs::Dir::new(open_for_reading(self.0.as_fd(), Path::new("."))?)? {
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

    pub fn link_target(&self, name: &OsStr) -> io::Result<OsString> {
        Ok(OsString::from_vec(fs::readlinkat(&self.0, name, Vec::new())?.into_bytes()))
    }

    /// Whether a file or folder in it has, or may have, more rules of access than its permission bits.
    pub fn has_access_list(&self, name: &OsStr) -> bool {
        let size = open_for_reading(self.0.as_fd(), name.as_ref())
            .and_then(|file| fs::fgetxattr(file, "system.posix_acl_access", &mut [0u8; 0]));
        !matches!(size, Err(Errno::NODATA | Errno::NOTSUP))
    }

    /// Whether it lies on a network share or on FUSE, where every question is a round trip.
    pub fn is_remote(&self) -> bool {
        is_remote(self.0.as_fd())
    }
}

impl OpenFile {
    /// Opens a regular file by a path that has no links, and gives its status as of then.
    pub fn open(path: &Path) -> io::Result<(OpenFile, Status)> {
        open_file(fs::CWD, path)
    }

    /// Says why a file or folder cannot be read, if it cannot.
    pub fn check_readable(path: &Path) -> io::Result<()> {
        Ok(open_for_reading(fs::CWD, path).map(drop)?)
    }

    pub fn status(&self) -> io::Result<Status> {
        status_at(self.0.as_fd(), OsStr::new(""), AtFlags::STATX_FORCE_SYNC)
    }

    /// Whether the file may have other names, as hard links.
    pub fn has_other_names(&self) -> io::Result<bool> {
        Ok(fs::fstat(&self.0)?.st_nlink != 1)
    }
}

impl ReadAt for OpenFile {
    fn read_at(&self, offset: u64, len: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(len);
        while bytes.len() < len {
            let next = offset + bytes.len() as u64;
            match rustix::io::pread(&self.0, spare_capacity(&mut bytes), next) {
                Ok(0) => break,
                Ok(_) | Err(Errno::INTR) => {}
                Err(error) => return Err(error.into()),
            }
        }
        bytes.truncate(len);
        Ok(bytes)
    }
}

#[cfg(can_mount)]
impl Pinned {
    pub fn status(&self) -> io::Result<Status> {
        status_at(self.0.as_fd(), OsStr::new(""), AtFlags::STATX_FORCE_SYNC)
    }

    pub fn is_remote(&self) -> bool {
        is_remote(self.0.as_fd())
    }
}

fn open_path(start: BorrowedFd, path: &Path, flags: OFlags) -> Result<OwnedFd, Errno> {
    let flags = flags | OFlags::NOFOLLOW | OFlags::CLOEXEC;
    let bytes = path.as_os_str().as_bytes();
    if let Some(cut) = bytes.get(..LONGEST_PATH).and_then(|start| memchr::memrchr(b'/', start)) {
        let [first, rest] = [&bytes[..cut], &bytes[cut + 1..]].map(|part| Path::new(OsStr::from_bytes(part)));
        return open_path(open_path(start, first, FOLDER)?.as_fd(), rest, flags);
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

/// Opens for reading, without touching the access time where that is allowed.
fn open_for_reading(start: BorrowedFd, path: &Path) -> Result<OwnedFd, Errno> {
    // A file that has just become a named pipe must not block. So we wait for a locked file ourselves.
    let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::NOCTTY;
    let mut waiting_since = None;
    loop {
        let opened = match open_path(start, path, flags | OFlags::NOATIME) {
            Err(Errno::PERM) => open_path(start, path, flags),
            result => result,
        };
        let is_locked = matches!(opened, Err(Errno::WOULDBLOCK));
        if !is_locked || waiting_since.get_or_insert_with(Instant::now).elapsed() > LONGEST_WAIT_FOR_LOCK {
            return opened;
        }
        std::thread::sleep(LOCK_POLL);
    }
}

fn open_file(start: BorrowedFd, path: &Path) -> io::Result<(OpenFile, Status)> {
    let file = OpenFile(open_for_reading(start, path)?.into());
    let status = file.status()?;
    if status.kind != FileKind::File {
        return Err(Errno::STALE.into());
    }
    // What is read after this wait belongs to this status, or else the status will change.
    status.wait_until_settled();
    Ok((file, status))
}

/// Without `STATX_FORCE_SYNC` as its `freshness`, a share may answer from a cache of its own.
fn status_at(folder: BorrowedFd, name: &OsStr, freshness: AtFlags) -> io::Result<Status> {
    let flags = AtFlags::SYMLINK_NOFOLLOW | AtFlags::EMPTY_PATH | freshness;
    let status = fs::statx(folder, name, flags, StatxFlags::BASIC_STATS | StatxFlags::BTIME)?;
    let time = |stamp: StatxTimestamp| moment(stamp.tv_sec, stamp.tv_nsec);
    let kind = match FileType::from_raw_mode(status.stx_mode.into()) {
        FileType::RegularFile => FileKind::File,
        FileType::Directory => FileKind::Folder,
        FileType::Symlink => FileKind::Link,
        FileType::Fifo => FileKind::Pipe,
        FileType::CharacterDevice => FileKind::CharacterDevice,
        FileType::BlockDevice => FileKind::BlockDevice,
        FileType::Socket | FileType::Unknown => FileKind::Socket,
    };
    Ok(Status {
        device: fs::makedev(status.stx_dev_major, status.stx_dev_minor),
        inode: status.stx_ino,
        birth: status.stx_btime.tv_sec as u32 ^ status.stx_btime.tv_nsec,
        kind,
        size: status.stx_size,
        modified: time(status.stx_mtime),
        changed: time(status.stx_ctime),
        permissions: status.stx_mode & 0o777,
        uid: status.stx_uid,
        gid: status.stx_gid,
        is_mount_point: status.stx_attributes.contains(StatxAttributes::MOUNT_ROOT),
    })
}

fn is_remote(file: BorrowedFd) -> bool {
    !fs::fstatfs(file).is_ok_and(|filesystem| !REMOTE.contains(&(filesystem.f_type as u32)))
}
