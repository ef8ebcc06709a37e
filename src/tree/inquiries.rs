//! Asking a folder on the disk about its names: whether it has one, and that file's status.
//!
//! On a network share every question is a round trip, and one lookup asks several. So there the
//! answers are used again for a moment.

use std::ffi::{OsStr, OsString};
use std::io;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::HashMap;
use lru::LruCache;
use parking_lot::Mutex;

use crate::system::{Folder, Status, name_from_bytes};

/// How long an answer is used again. This counts toward the time that a change may take to show.
const KEPT_FOR: Duration = Duration::from_millis(400);
const KEPT_FOLDERS: NonZeroUsize = NonZeroUsize::new(8).unwrap();
const KEPT_STATUSES: NonZeroUsize = NonZeroUsize::new(4096).unwrap();

/// An open folder on the disk.
pub(crate) struct DiskFolder {
    pub opened: Folder,
    pub(super) device: u64,
    /// A number that follows from its path.
    pub(super) place: u64,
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

    /// Whether a device has been seen to be a share.
    pub fn is_known_to_be_remote(&self, device: u64) -> bool {
        self.is_remote.lock().get(&device) == Some(&true)
    }

    fn is_remote(&self, folder: &DiskFolder) -> bool {
        if let Some(&known) = self.is_remote.lock().get(&folder.device) {
            return known;
        }
        let is_remote = folder.opened.is_remote();
        self.is_remote.lock().insert(folder.device, is_remote);
        is_remote
    }

    /// The status of a name in a folder, or of the folder itself if the name is empty.
    pub fn status(&self, folder: &DiskFolder, name: &OsStr) -> io::Result<Status> {
        if !self.is_remote(folder) {
            return folder.opened.status(name);
        }
        let (key, asked) = ((folder.place, name.to_owned()), Instant::now());
        if let Some(status) = self.statuses.lock().get(&key).and_then(Kept::if_recent) {
            return status.ok_or(io::ErrorKind::NotFound.into());
        }
        let status = folder.opened.status(name);
        if !status.as_ref().is_err_and(|error| error.kind() != io::ErrorKind::NotFound) {
            self.statuses.lock().put(key, Kept(status.as_ref().ok().copied(), asked));
        }
        status
    }

    /// The names that a folder has now, sorted, and its status.
    pub fn list(&self, folder: &DiskFolder) -> io::Result<(Arc<[OsString]>, Status)> {
        let (status, asked) = (self.status(folder, "".as_ref())?, Instant::now());
        let names: Arc<[OsString]> = folder.opened.names()?.into();
        self.listings.lock().put(status, Kept(names.clone(), asked));
        Ok((names, status))
    }

    /// Whether a folder has a name exactly as it is spelt.
    ///
    /// On FAT, exFAT and shares, a file answers to any case of its name, and often to a short name as
    /// well. Only the folder's listing tells how it is really spelt.
    pub fn has(&self, folder: &DiskFolder, name: &OsStr) -> io::Result<bool> {
        let is_among = |names: &[OsString]| names.binary_search_by(|own| own.as_os_str().cmp(name)).is_ok();
        if self.is_remote(folder)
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

    fn recent_listing(&self, folder: &DiskFolder) -> io::Result<Option<Arc<[OsString]>>> {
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
        None => name_from_bytes(&Vec::from_iter(name.as_encoded_bytes().iter().map(flip))).into_owned(),
    }
}
