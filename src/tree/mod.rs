//! The converted tree: what is listed under which name, and the bytes of each entry.
//!
//! The tree keeps no picture of the source. Every listing and lookup asks the disk, or takes what a
//! share said a moment ago. The caches hold only what follows from one version of one file.
//! It knows nothing of FUSE.

mod at_hand;
mod blocks;
mod cache;
mod class;
mod classify;
mod content;
mod disk;
mod entry;
mod examine;
mod folder;
mod inquiries;
mod known;
mod link;
mod links;
mod listing;
mod mount_table;
mod naming;
pub(crate) mod open;
mod options;
mod renewal;
mod role;
mod source;
mod state;
mod status;
mod unpack;
mod views;
mod walk;

pub(crate) use self::class::Class;
pub(crate) use self::entry::{Attributes, Entry};
pub(crate) use self::listing::Listed;
#[cfg(feature = "fuse")]
pub(crate) use self::mount_table::mounted_filesystems;
pub(crate) use self::options::Options;
pub(crate) use self::role::Role;
pub(crate) use self::source::{Source, copy_of};
pub(crate) use self::state::Tree;
#[cfg(all(test, feature = "fuse"))]
pub(crate) use self::state::{READER, Reader};
pub(crate) use self::status::{Status, timespec};
pub(crate) use self::views::Purpose;
pub(crate) use self::walk::Visitor;
