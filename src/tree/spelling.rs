//! Whether a folder has a name exactly as it is spelt.
//!
//! On FAT, exFAT and shares, a file answers to any case of its name, and often to a short name as
//! well. Only the folder's listing tells how it is really spelt.

use std::ffi::{OsStr, OsString};
use std::io;
use std::num::NonZeroUsize;
use std::os::fd::BorrowedFd;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::sync::Arc;
use std::time::{Duration, Instant};

use lru::LruCache;
use parking_lot::Mutex;

use super::open;
use super::status::Status;

/// Listings are kept, or reading a large folder would list it once for each file. But only for a
/// moment, because the times of such folders do not show every change.
const KEPT_FOR: Duration = Duration::from_millis(250);
const KEPT_FOLDERS: NonZeroUsize = NonZeroUsize::new(8).unwrap();

/// By the status of the folder.
pub(super) struct Spellings(Mutex<LruCache<Status, Kept>>);

struct Kept {
    made: Instant,
    names: Arc<[OsString]>,
}

impl Spellings {
    pub fn new() -> Self {
        Spellings(Mutex::new(LruCache::new(KEPT_FOLDERS)))
    }

    pub fn has(&self, folder: BorrowedFd, name: &OsStr) -> io::Result<bool> {
        match Status::at(folder, name) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(false),
            result => result?,
        };
        let other = in_other_case(name);
        if other == name || Status::at(folder, other).is_err() {
            return Ok(true);
        }
        Ok(self.names(folder)?.binary_search_by(|listed| listed.as_os_str().cmp(name)).is_ok())
    }

    fn names(&self, folder: BorrowedFd) -> io::Result<Arc<[OsString]>> {
        let status = Status::at(folder, "")?;
        if let Some(kept) = self.0.lock().get(&status).filter(|kept| kept.made.elapsed() < KEPT_FOR) {
            return Ok(kept.names.clone());
        }
        let names: Arc<[OsString]> = open::names(folder)?.into();
        self.0.lock().put(status, Kept { made: Instant::now(), names: names.clone() });
        Ok(names)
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
