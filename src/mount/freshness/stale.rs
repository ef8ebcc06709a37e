//! The things that the kernel can be told to drop.

use std::ffi::OsString;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::mount) enum Stale {
    /// A name that leads to a file.
    FileName { folder: u64, name: OsString },
    /// A name that leads to a folder, which someone may be inside.
    FolderName { folder: u64, name: OsString },
    /// The attributes and listing of a folder.
    Folder(u64),
    /// The attributes and bytes of a file.
    File(u64),
}
