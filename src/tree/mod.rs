//! The converted tree: what is listed under which name, and the bytes of each entry.
//!
//! The tree keeps no picture of the source. Every listing and lookup asks the disk, or takes what a
//! share said a moment ago. The caches hold only what follows from one version of one file. It knows
//! nothing of FUSE.
//!
//! A [`Tree`] has four parts, and each uses only those before it:
//!
//! | Part | Owns | Gives |
//! |---|---|---|
//! | [`Disk`](disk::Disk) | The path of the source; blocks of containers | Folders, and the bytes of files |
//! | [`Unpacker`](unpacker::Unpacker) | Opened containers; unpacked members | The bytes inside files |
//! | [`Examiner`](examiner::Examiner) | What each file has been found to be | A [`Source`] for each name |
//! | [`Converter`](converter::Converter) | Views | Documents, and their views |

mod cache;
mod classify;
mod converted;
mod converter;
mod disk;
mod entry;
mod examiner;
mod inquiries;
mod links;
mod naming;
mod options;
mod source;
mod source_cache;
mod unpacker;
mod walk;

pub(crate) use self::converted::Tree;
pub(crate) use self::converter::Purpose;
#[cfg(all(test, can_mount))]
pub(crate) use self::converter::ReadDocument;
#[cfg(can_mount)]
pub(crate) use self::entry::Listed;
pub(crate) use self::entry::{Attributes, Entry};
pub(crate) use self::options::Options;
#[cfg(can_mount)]
pub(crate) use self::source::Role;
pub(crate) use self::source::{Class, Source, copy_of};
#[cfg(can_mount)]
pub(crate) use self::unpacker::Bytes;
pub(crate) use self::walk::{Visitor, walk};
