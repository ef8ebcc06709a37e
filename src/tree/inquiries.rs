//! Asking a folder on the disk about its names: whether it has one, and that file's status.
//!
//! On a network share every question is a round trip, and one lookup asks several. So there the
//! answers are used again for a moment.

use std::ffi::{OsStr, OsString};
use std::io;
use std::num::NonZeroUsize;
use std::os::fd::BorrowedFd;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::HashMap;
use lru::LruCache;
use parking_lot::Mutex;
use rustix::io::Errno;

use super::open;
use super::status::Status;

/// How long an answer is used again. This counts toward the time that a change may take to show.
const KEPT_FOR: Duration = Duration::from_millis(400);
const KEPT_FOLDERS: NonZeroUsize = NonZeroUsize::new(8).unwrap();
const KEPT_STATUSES: NonZeroUsize = NonZeroUsize::new(4096).unwrap();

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

/// An open folder on the disk.
#[derive(Clone, Copy)]
pub(super) struct DiskFolder<'a> {
    pub descriptor: BorrowedFd<'a>,
    pub device: u64,
    /// A number that follows from its path.
    pub place: u64,
}

/// An answer, and when it was asked for.
struct Kept<T>(T, Instant);

impl<T: Clone> Kept<T> {
    fn if_recent(&self) -> Option<T> {
        (self.1.elapsed() < KEPT_FOR).then(|| self.0.clone())
    }
}

/// The place of a folder, and a name in it.
type NameInFolder = (u64, OsString);

pub(super) struct Inquiries {
    /// Whether each device that has been seen is a share.
    is_remote: Mutex<HashMap<u64, bool>>,
    /// A name that is not there has no status.
    statuses: Mutex<LruCache<NameInFolder, Kept<Option<Status>>>>,
    /// Sorted names, by the status of their folder.
    listings: Mutex<LruCache<Status, Kept<Arc<[OsString]>>>>,
}

impl Inquiries {
    pub fn new() -> Self {
        Inquiries {
            is_remote: Mutex::default(),
            statuses: Mutex::new(LruCache::sparse(KEPT_STATUSES)),
            listings: Mutex::new(LruCache::new(KEPT_FOLDERS)),
        }
    }

    /// Whether the files of a device are elsewhere. `file` is any open file or folder on it.
    pub fn is_remote(&self, device: u64, file: BorrowedFd) -> bool {
        if let Some(&known) = self.is_remote.lock().get(&device) {
            return known;
        }
        let is_remote = !rustix::fs::fstatfs(file).is_ok_and(|disk| !REMOTE.contains(&(disk.f_type as u32)));
        self.is_remote.lock().insert(device, is_remote);
        is_remote
    }

    /// The status of a name in a folder, or of the folder itself if the name is empty.
    pub fn status(&self, folder: DiskFolder, name: &OsStr) -> io::Result<Status> {
        if !self.is_remote(folder.device, folder.descriptor) {
            return Status::at(folder.descriptor, name);
        }
        let (key, asked) = ((folder.place, name.to_owned()), Instant::now());
        if let Some(status) = self.statuses.lock().get(&key).and_then(Kept::if_recent) {
            return status.ok_or(Errno::NOENT.into());
        }
        let status = Status::at(folder.descriptor, name);
        if !status.as_ref().is_err_and(|error| error.kind() != io::ErrorKind::NotFound) {
            self.statuses.lock().put(key, Kept(status.as_ref().ok().copied(), asked));
        }
        status
    }

    /// The names that a folder has now, sorted, and its status.
    pub fn list(&self, folder: DiskFolder) -> io::Result<(Arc<[OsString]>, Status)> {
        let (status, asked) = (self.status(folder, "".as_ref())?, Instant::now());
        let names: Arc<[OsString]> = open::names(folder.descriptor)?.into();
        self.listings.lock().put(status, Kept(names.clone(), asked));
        Ok((names, status))
    }

    /// Whether a folder has a name exactly as it is spelt.
    ///
    /// On FAT, exFAT and shares, a file answers to any case of its name, and often to a short name as
    /// well. Only the folder's listing tells how it is really spelt.
    pub fn has(&self, folder: DiskFolder, name: &OsStr) -> io::Result<bool> {
        let is_among = |names: &[OsString]| names.binary_search_by(|own| own.as_os_str().cmp(name)).is_ok();
        if self.is_remote(folder.device, folder.descriptor)
            && let Some(names) = self.recent_listing(folder)?
        {
            return Ok(is_among(&names));
        }
        match self.status(folder, name) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(false),
            result => result?,
        };
        let other = in_other_case(name);
        if other == name || self.status(folder, &other).is_err() {
            return Ok(true);
        }
        // Without the recent listing, reading a large folder would list it once for each file.
        Ok(is_among(
            &self.recent_listing(folder)?.map_or_else(|| self.list(folder).map(|(names, _)| names), Ok)?,
        ))
    }

    /// Has every question asked anew, because an answer has turned out to be old.
    pub fn forget(&self) {
        self.statuses.lock().clear();
        self.listings.lock().clear();
    }

    fn recent_listing(&self, folder: DiskFolder) -> io::Result<Option<Arc<[OsString]>>> {
        let status = self.status(folder, "".as_ref())?;
        Ok(self.listings.lock().get(&status).and_then(Kept::if_recent))
    }
}

/// Changes ASCII letters where there are any, because some disks ignore the case of no others.
fn in_other_case(name: &OsStr) -> OsString {
    let flip = |&byte: &u8| {
        if byte.is_ascii_lowercase() { byte.to_ascii_uppercase() } else { byte.to_ascii_lowercase() }
    };
    match name.to_str().filter(|text| !text.bytes().any(|byte| byte.is_ascii_alphabetic())) {
        Some(text) if text.chars().any(char::is_uppercase) => text.to_lowercase().into(),
        Some(text) => text.to_uppercase().into(),
        None => OsString::from_vec(name.as_bytes().iter().map(flip).collect()),
    }
}
