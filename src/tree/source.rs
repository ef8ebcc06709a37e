//! One version of one file of the source, what it has been found to be, and the ways of showing it.

use std::ffi::{OsStr, OsString};
use std::hash::{Hash, Hasher};
use std::io;
use std::num::NonZeroU64;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use relic_common::blob::Blob;
use relic_common::evidence::Confidence;
use relic_container::internal::{Fault, Kind, MemberId, Packing};
use relic_document::internal::VIEWS;
use relic_document::{Format, ReadError, View};

use crate::system::Status;

/// A file or folder on the disk or in a container. A file that changes becomes another `Source`.
pub(crate) struct Source {
    /// The folder or container that it lies in. The top of the source has none.
    pub parent: Option<Arc<Source>>,
    pub name: Box<OsStr>,
    /// A number that follows from its path alone.
    pub place: u64,
    /// A number that differs between any two places, and between two versions of a file. A folder on
    /// the disk has no versions.
    pub id: u64,
    pub status: Status,
    pub class: Class,
    pub details: Details,
    /// Its number in the nearest container around it, if it lies in one.
    pub member: Option<MemberId>,
    /// Whether only its owner may be let in.
    pub is_private: bool,
    /// A digest of its last bytes, if it is a file of the disk that is shown as it is.
    pub(super) end_digest: u32,
    /// What has been promised of each view that has been made.
    pub(super) made: Mutex<[Option<MadeView>; VIEWS.len()]>,
    /// A digest of a member's own bytes, once any of them have been given out.
    pub(super) digest: OnceLock<u64>,
    /// This is held while the file is converted, so that that happens once for all who wait.
    pub(super) converting: Mutex<()>,
}

/// What a file has been found to be. For a packed file, it is what the file inside is.
pub(crate) enum Class {
    Folder,
    Document(Format),
    Container(&'static Kind),
    /// It passes through, for this reason.
    Other(ReadError),
    /// A container inside too many others. It passes through too.
    TooDeep,
    Unreadable(Box<io::Error>),
    Link(Box<Link>),
    /// A pipe, socket or device.
    Special,
}

/// What else was learnt of a file with its class. The default is right for one that no one has claimed.
#[derive(Clone, Default)]
pub(crate) struct Details {
    pub confidence: Option<Confidence>,
    /// Whether the file is listed as itself beside its views or its folder.
    pub is_kept: bool,
    pub(super) packed: Option<Arc<Packed>>,
    /// Why a member can never be read whole, if it cannot.
    pub fault: Option<Box<Fault>>,
}

/// How a file is packed.
pub(super) struct Packed {
    /// The file inside is cached under this, because it is first unpacked before its source has an id.
    pub id: u64,
    packings: Vec<&'static Packing>,
    /// The name of the file inside.
    pub name: Vec<u8>,
}

/// A symbolic link. One that leads to a document becomes a link to each of the views.
pub(crate) struct Link {
    /// Where it points in each of its roles. Its own target comes first.
    pub(super) targets: Vec<(Role, OsString)>,
    pub(super) leads_to_folder: bool,
    /// Whether the file that it leads to is kept beside its views, and so the link is too.
    pub(super) is_kept: bool,
    /// Why it cannot be told what that file is.
    pub(super) obstacle: Option<io::Error>,
}

/// A way in which a file is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// The file as it is.
    Own,
    /// The bytes that can be had of a member that can never be read whole.
    Damaged,
    /// The stored bytes of a member that needs a password.
    Encrypted,
    View(View),
    /// The folder that a container becomes.
    Contents,
}

/// What is remembered of a view after its bytes have left the cache.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct MadeView {
    pub size: u32,
    pub digest: NonZeroU64,
    pub has_warnings: bool,
}

const _: () =
    assert!(relic_common::limits::VIEW_BYTES <= u32::MAX as u64, "the size of a view must fit in `MadeView`");

impl Source {
    pub(super) fn new(
        parent: Option<&Arc<Source>>,
        name: &OsStr,
        id: u64,
        status: Status,
        (class, details): (Class, Details),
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
            details,
            member: None,
            is_private: false,
            end_digest: 0,
            made: Mutex::default(),
            digest: OnceLock::new(),
            converting: Mutex::default(),
        }
    }

    /// Whether it is a folder, and lies in no container.
    pub fn is_disk_folder(&self) -> bool {
        matches!(self.class, Class::Folder) && self.member.is_none()
    }

    /// The file on the disk that it is, or that it lies in.
    pub fn on_disk(&self) -> &Source {
        self.ancestry().find(|source| source.member.is_none()).unwrap_or(self)
    }

    /// The container that a member lies in, and the member's number there.
    pub(super) fn holder(&self) -> Option<(&Arc<Source>, MemberId)> {
        let id = self.member?;
        let mut parents = self.ancestry().filter_map(|source| source.parent.as_ref());
        Some((parents.find(|parent| matches!(parent.class, Class::Container(_)))?, id))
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
        Ok(twox_hash::XxHash3_64::oneshot(&file.range(self.status.size - len, len)?) as u32)
    }

    /// The role in which its own bytes are shown. Bytes that are not right never get the file's name.
    pub fn own_role(&self) -> Role {
        match self.details.fault.as_deref() {
            None => Role::Own,
            Some(Fault::Encrypted) => Role::Encrypted,
            Some(_) => Role::Damaged,
        }
    }

    /// Whether it could be shown in a role, if the options asked for that.
    pub fn has_role(&self, role: Role) -> bool {
        match (&self.class, role) {
            (Class::Link(link), _) => link.target(role).is_some(),
            (Class::Document(_), Role::View(_)) | (Class::Container(_), Role::Contents) => true,
            _ => role == self.own_role(),
        }
    }

    /// This source, and then each folder and container around it.
    pub fn ancestry(&self) -> impl Iterator<Item = &Source> {
        std::iter::successors(Some(self), |source| source.parent.as_deref())
    }

    /// Its path from the top of the source. A container counts as a folder of its own name.
    pub fn path(&self) -> PathBuf {
        let mut names: Vec<&OsStr> =
            self.ancestry().filter(|source| source.parent.is_some()).map(|source| &*source.name).collect();
        names.reverse();
        // `Path::join` would take a member called `C:` for a drive on Windows.
        names.join(OsStr::new("/")).into()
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

impl Details {
    /// The packings around the file, such as `crunch`, the outermost first.
    pub fn packings(&self) -> impl Iterator<Item = &'static str> {
        self.packed.iter().flat_map(|packed| &packed.packings).map(|packing| packing.name)
    }
}

impl Packed {
    pub fn new(packings: Vec<&'static Packing>, name: Vec<u8>) -> Packed {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Packed { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), packings, name }
    }
}

impl Link {
    pub(super) fn new(target: OsString) -> Link {
        Link { targets: vec![(Role::Own, target)], leads_to_folder: false, is_kept: false, obstacle: None }
    }

    /// Where the link points in a role, if it has that role.
    pub fn target(&self, role: Role) -> Option<&OsStr> {
        self.targets.iter().find(|(own, _)| *own == role).map(|(_, target)| target.as_os_str())
    }

    /// All that can change while the link itself does not.
    pub(super) fn version(&self) -> impl Hash + use<> {
        (self.targets.clone(), self.leads_to_folder, self.is_kept, self.obstacle.is_some())
    }
}

impl Role {
    /// The roles that add an extension to the file's name.
    pub(super) fn derived() -> impl Iterator<Item = Role> {
        VIEWS.into_iter().map(Role::View).chain([Role::Contents, Role::Damaged, Role::Encrypted])
    }

    pub(super) fn extension(self) -> Option<&'static str> {
        match self {
            Role::Own => None,
            Role::Damaged => Some("damaged"),
            Role::Encrypted => Some("encrypted"),
            Role::View(view) => Some(view.extension()),
            Role::Contents => Some("d"),
        }
    }
}

/// Makes the error of an unreadable file once more, since an `io::Error` cannot be cloned.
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
