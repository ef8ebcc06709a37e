//! Files on Linux, reached through descriptors.

mod folder;
mod mount_table;
mod writing;

#[cfg(can_mount)]
pub(crate) use self::folder::Pinned;
pub(crate) use self::folder::{Folder, OpenFile};
#[cfg(can_mount)]
pub(crate) use self::mount_table::mounted_filesystems;
pub(crate) use self::mount_table::mounts_on;
pub(crate) use self::writing::OutputFolder;
#[cfg(can_mount)]
pub(crate) use self::writing::timespec;
