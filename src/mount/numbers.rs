//! The numbers of inodes, and the positions of entries in listings.
//!
//! A file's number follows from its path and its version, so it is the same in every listing and
//! every mount until the file changes. A changed file is a new inode, as if an editor had renamed a
//! new copy over it. A folder's number follows from its path alone, so a shell inside it stays there.

use std::os::unix::ffi::OsStrExt;

use relic_document::internal::VIEWS;

use crate::tree::{Entry, Role};

pub(super) const ROOT: u64 = fuser::INodeNo::ROOT.0;

/// The low bits of a number or position tell the roles of one file apart.
const ROLE_BITS: u32 = 3;
/// The file itself and its folder take two of those numbers, and each view takes one more.
const FIRST_VIEW: u64 = 2;
const _: () = assert!(FIRST_VIEW + VIEWS.len() as u64 <= 1 << ROLE_BITS, "another view needs another bit");
/// The bits of a number, above those, that come from the entry's identity.
const IDENTITY_BITS: u32 = 40;

/// What an inode stands for, together with its role.
pub(super) fn identity(entry: &Entry) -> u64 {
    if entry.is_folder() { entry.source.place } else { entry.source.id }
}

/// Where an entry stands in its folder's listing. It depends on no other entry, so a reader's
/// position stays good while the folder changes. It is positive, and above those of `.` and `..`.
pub(super) fn position(entry: &Entry) -> u64 {
    let role = match entry.role {
        // No file has more than one of these.
        Role::Own | Role::Damaged | Role::Encrypted => 0,
        Role::Contents => 1,
        Role::View(view) => FIRST_VIEW + view as u64,
    };
    (twox_hash::XxHash3_64::oneshot(entry.source.name.as_bytes()) >> (ROLE_BITS + 1)).max(1) << ROLE_BITS
        | role
}

/// The number that an entry has, unless the kernel already knows something else by it.
///
/// The high bits are those of the position, because grep and find take large folders in the order
/// of inode numbers, and reading ahead goes in the order of the listing.
pub(super) fn inode_number(entry: &Entry) -> u64 {
    let mask = ((1 << IDENTITY_BITS) - 1) << ROLE_BITS;
    (position(entry) & !mask | identity(entry) & mask).max(ROOT + 1)
}

/// The number to try when `taken` stands for something else.
pub(super) fn next(taken: u64) -> u64 {
    taken + (1 << ROLE_BITS)
}
