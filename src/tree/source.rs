//! One version of one file of the source, and what it has been found to be.

use std::ffi::OsStr;
use std::hash::{Hash, Hasher};
use std::io;
use std::num::NonZeroU64;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::class::{Basis, Class};
use super::role::Role;
use super::status::Status;
use crate::blob::Blob;
use crate::container::{Fault, MemberId};
use crate::write::View;

pub(crate) struct Source {
    /// The folder or container that it lies in. Nothing for the top.
    pub parent: Option<Arc<Source>>,
    pub name: Box<OsStr>,
    /// Follows from its path alone.
    pub place: u64,
    /// Differs between any two places, and between two versions of a file. A folder on the disk has
    /// no versions.
    pub id: u64,
    pub status: Status,
    pub class: Class,
    pub basis: Basis,
    /// Its place in the nearest container around it, if it lies in one.
    pub member: Option<MemberId>,
    /// Whether only its owner may be let in.
    pub is_private: bool,
    /// A digest of its last bytes, if it is a file of the disk that is shown as it is.
    pub(super) end_digest: u32,
    pub(super) made: Mutex<[Option<Made>; View::ALL.len()]>,
    /// Of a member's own bytes, once any of them have been given out.
    pub(super) digest: OnceLock<u64>,
    /// Held while the file is converted or opened, so that this happens once for all who wait.
    pub(super) work: Mutex<()>,
}

/// What is remembered of a view after its bytes have left the cache.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Made {
    pub size: u32,
    pub digest: NonZeroU64,
    pub has_warnings: bool,
}

impl Source {
    pub(super) fn new(
        parent: Option<&Arc<Source>>,
        name: &OsStr,
        id: u64,
        status: Status,
        (class, basis): (Class, Basis),
    ) -> Source {
        // A folder may take the place of a container, and what is in it then has other paths.
        let around = parent.map(|parent| (parent.place, matches!(parent.class, Class::Container(_))));
        Source {
            parent: parent.cloned(),
            name: name.into(),
            place: stable_hash((around, name)),
            id,
            status,
            class,
            basis,
            member: None,
            is_private: false,
            end_digest: 0,
            made: Mutex::default(),
            digest: OnceLock::new(),
            work: Mutex::default(),
        }
    }

    /// Whether it is a folder, and in no container.
    pub fn is_disk_folder(&self) -> bool {
        matches!(self.class, Class::Folder) && self.member.is_none()
    }

    /// The file on the disk that it is, or that it lies in.
    pub fn on_disk(&self) -> &Source {
        self.ancestry().find(|source| source.member.is_none()).unwrap_or(self)
    }

    /// Whether it is unreadable for a reason that may pass while the file stays as it is.
    pub fn may_recover(&self) -> bool {
        matches!(&self.class, Class::Unreadable(error) if self.member.is_none() || error.raw_os_error().is_some())
    }

    /// Why it cannot be told what entries this stands for, if it cannot.
    pub fn obstacle(&self) -> Option<io::Error> {
        match &self.class {
            Class::Unreadable(error) => Some(copy_of(error)),
            Class::Link(link) => link.obstacle.as_ref().map(copy_of),
            _ => None,
        }
    }

    /// Whether a later and longer version of the file has only been added to, as far as its end shows.
    pub fn ends_as_before(&self, later: Blob) -> io::Result<bool> {
        Ok(self.digest_end(later)? == self.end_digest)
    }

    /// A digest of the bytes of `file` that lie just before the end of this version.
    pub(super) fn digest_end(&self, file: Blob) -> io::Result<u32> {
        const END_BYTES: u64 = 4096;
        let len = self.status.size.min(END_BYTES);
        Ok(crc32fast::hash(&file.range(self.status.size - len, len)?))
    }

    /// The role in which its own bytes are shown. Bytes that are not right never get the file's name.
    pub fn own_role(&self) -> Role {
        match self.basis.fault.as_deref() {
            None => Role::Own,
            Some(Fault::Encrypted) => Role::Encrypted,
            Some(_) => Role::Damaged,
        }
    }

    pub(super) fn has_role(&self, role: Role) -> bool {
        match (&self.class, role) {
            (Class::Link(link), _) => link.target(role).is_some(),
            (Class::Document(_), Role::View(_)) | (Class::Container(_), Role::Contents) => true,
            _ => role == self.own_role(),
        }
    }

    /// Itself, and then each folder and container around it.
    pub fn ancestry(&self) -> impl Iterator<Item = &Source> {
        std::iter::successors(Some(self), |source| source.parent.as_deref())
    }

    /// From the top of the source. A container counts as a folder of its own name.
    pub fn path(&self) -> PathBuf {
        let names: Vec<&OsStr> =
            self.ancestry().filter(|source| source.parent.is_some()).map(|source| &*source.name).collect();
        names.into_iter().rev().collect()
    }
}

/// Frees a long chain of folders in a loop, where the default would recurse.
impl Drop for Source {
    fn drop(&mut self) {
        let mut parent = self.parent.take();
        while let Some(mut last) = parent.and_then(Arc::into_inner) {
            parent = last.parent.take();
        }
    }
}

/// The error of an unreadable file, once more.
pub(crate) fn copy_of(error: &io::Error) -> io::Error {
    error
        .raw_os_error()
        .map_or_else(|| io::Error::new(error.kind(), error.to_string()), io::Error::from_raw_os_error)
}

/// A hash that is the same in every run, so that inode numbers are.
pub(super) fn stable_hash(value: impl Hash) -> u64 {
    let mut hasher = std::hash::DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
