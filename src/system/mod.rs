//! The only code that knows how this system opens, lists, stats and writes files.
//!
//! There are two versions with one interface. The one for Linux works through descriptors, so that a
//! folder which is swapped for a link at any moment still leads nowhere. The portable one, for Windows
//! and macOS, uses paths and the standard library: it refuses links too, but checks just before it opens.

#[cfg(target_os = "linux")]
mod linux;
mod names;
#[cfg(not(target_os = "linux"))]
mod portable;
mod status;

use std::fs::File;
use std::io;
use std::path::Path;

#[cfg(target_os = "linux")]
pub(crate) use self::linux::*;
pub(crate) use self::names::{name_from_bytes, storable_names};
#[cfg(not(target_os = "linux"))]
pub(crate) use self::portable::*;
pub(crate) use self::status::{FileKind, Status, moment};

/// The error for a file that is no longer the version which someone has in hand.
pub(crate) fn stale() -> io::Error {
    #[cfg(target_os = "linux")]
    return rustix::io::Errno::STALE.into();
    #[cfg(not(target_os = "linux"))]
    io::Error::new(io::ErrorKind::StaleNetworkFileHandle, "it changed while it was being read; try again")
}

pub(crate) fn is_stale(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::StaleNetworkFileHandle
}

/// A file that someone has in hand, and that is no longer there, is stale and not missing.
pub(crate) fn gone_is_stale(error: io::Error) -> io::Error {
    let is_gone = matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory);
    if is_gone { stale() } else { error }
}

/// Whether two paths lead to one file or folder. Links are followed.
pub(crate) fn is_same_file(one: &Path, other: &Path) -> io::Result<bool> {
    #[cfg(unix)]
    {
        // The crate that serves on Windows opens the files, which would wait for ever on a named pipe.
        use std::os::unix::fs::MetadataExt;
        let identity = |path: &Path| path.metadata().map(|metadata| (metadata.dev(), metadata.ino()));
        Ok(identity(one)? == identity(other)?)
    }
    #[cfg(windows)]
    same_file::is_same_file(one, other)
}

/// Standard input or output as a plain file, which has no buffer and is not searched for line ends.
#[cfg(unix)]
pub(crate) fn as_file(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// Standard input or output as a plain file, which has no buffer and is not searched for line ends.
#[cfg(windows)]
pub(crate) fn as_file(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

impl OpenFile {
    /// Gives a file or folder to another user or group. On Windows, copies belong to whoever made them.
    #[cfg_attr(windows, expect(unused_variables))]
    pub fn set_owner(&self, uid: Option<u32>, gid: Option<u32>) -> io::Result<()> {
        #[cfg(unix)]
        std::os::unix::fs::fchown(&self.0, uid, gid)?;
        Ok(())
    }

    /// Sets the permission bits. On Windows, copies take their rights from the folder that they are in.
    #[cfg_attr(windows, expect(unused_variables))]
    pub fn set_permissions(&self, permissions: u16) -> io::Result<()> {
        #[cfg(unix)]
        self.0.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(permissions.into()))?;
        Ok(())
    }
}
