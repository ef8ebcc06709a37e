//! The names that files have while they are being written, and the clearing of those left behind.
//!
//! Each name is used once, so two exports to one place never share one. A file that is being
//! written is locked, which tells it from one that an interrupted export has left.

use std::ffi::{OsStr, OsString};
use std::hash::{BuildHasher, RandomState};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;

use rustix::fs::{self, AtFlags, FlockOperation, Mode, OFlags};
use rustix::io::Errno;

const PREFIX: &str = ".relicfs-";
const SUFFIX: &str = ".tmp";
const DIGITS: usize = 16;

pub const OPEN: OFlags = OFlags::NOFOLLOW.union(OFlags::NONBLOCK).union(OFlags::CLOEXEC);

pub fn new_name() -> OsString {
    format!("{PREFIX}{:0DIGITS$x}{SUFFIX}", RandomState::new().hash_one(())).into()
}

/// Creates a file that counts as being written for as long as it is open.
pub fn create(folder: impl AsFd, name: &OsStr) -> Result<OwnedFd, Errno> {
    let file = fs::openat(
        folder,
        name,
        OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL | OPEN,
        Mode::RUSR | Mode::WUSR,
    )?;
    // On a disk without locks, nothing is ever cleared.
    _ = fs::flock(&file, FlockOperation::NonBlockingLockExclusive);
    Ok(file)
}

/// Whether a name in a folder is a temporary one that no export is working on.
///
/// A link, or a file that is not locked yet, may be taken for one. Its export then makes it again.
pub fn is_abandoned(folder: impl AsFd, name: &OsStr) -> bool {
    let digits =
        name.as_bytes().strip_prefix(PREFIX.as_bytes()).and_then(|rest| rest.strip_suffix(SUFFIX.as_bytes()));
    digits.is_some_and(|digits| digits.len() == DIGITS && digits.iter().all(u8::is_ascii_hexdigit))
        && match fs::openat(folder, name, OFlags::RDONLY | OPEN, Mode::empty()) {
            Ok(file) => fs::flock(file, FlockOperation::NonBlockingLockShared).is_ok(),
            Err(error) => error == Errno::LOOP,
        }
}

/// If this fails, the next export clears it.
pub fn remove(folder: impl AsFd, name: &OsStr) {
    _ = fs::unlinkat(folder, name, AtFlags::empty());
}
