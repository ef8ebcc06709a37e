//! Disk images and ZIP archives: bytes to named files.
//!
//! Opening a container reads only its directories. The result says where each member lies, and
//! holds no file open: members are read from the container's bytes when they are wanted.

mod archive;
mod catalogue;
mod codec;
mod date;
mod disk;
mod image;
mod kind;
mod options;
mod volume;

use std::collections::BTreeMap;
use std::io;

use self::archive::zip;
use self::catalogue::Catalogue;
pub(crate) use self::kind::{Bid, Input, Kind, Offer};
pub(crate) use self::options::Options;
use self::volume::extents::Extents;
use crate::blob::Blob;
use crate::document::{Warning, Warnings};
use crate::evidence::Hints;
use crate::limits;

static ZIP: Kind = Kind { name: "ZIP archive", list: |input, catalogue| zip::list(input.blob, catalogue) };

/// The surest claim that a file is a container.
pub(crate) fn bid(input: Input) -> io::Result<Option<Bid>> {
    if zip::detect(input.blob, input.name)? { Ok(Some(Bid::sure_of(&ZIP))) } else { disk::bid(input) }
}

/// The place of a member in its container.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MemberId(u32);

impl MemberId {
    pub const ROOT: MemberId = MemberId(0);
}

pub(crate) struct Container {
    members: Vec<Member>,
    warnings: Warnings,
    /// What the container may expand to, and what its members add up to.
    allowance: u64,
    expanded: u64,
    /// Roughly the memory that this takes.
    weight: usize,
}

pub(crate) struct Member {
    /// In seconds since 1970.
    pub modified: Option<i64>,
    content: Content,
}

enum Content {
    Folder {
        children: BTreeMap<Box<[u8]>, MemberId>,
        depth: usize,
    },
    Sectors(Extents),
    Zipped(zip::Entry),
    /// The container's own bytes, where none of its members can be given.
    Whole(u64),
}

impl Member {
    /// Nothing for a folder.
    pub fn size(&self) -> Option<u64> {
        match &self.content {
            Content::Folder { .. } => None,
            Content::Sectors(extents) => Some(extents.len()),
            Content::Zipped(entry) => Some(entry.size),
            Content::Whole(len) => Some(*len),
        }
    }

    pub fn hints(&self) -> Hints {
        match &self.content {
            Content::Sectors(extents) => extents.hints.clone(),
            _ => Hints::default(),
        }
    }

    /// Whether it stands for the container itself, which could not be opened.
    pub fn is_whole(&self) -> bool {
        matches!(self.content, Content::Whole(_))
    }

    /// Its first `limit` bytes, from the bytes of its container.
    pub fn read(&self, blob: Blob, limit: u64) -> io::Result<Vec<u8>> {
        if self.size() > Some(limits::MEMBER_BYTES) {
            let message =
                format!("larger than the limit of {} MiB for a member", limits::MEMBER_BYTES / limits::MIB);
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
        }
        match &self.content {
            Content::Folder { .. } => Err(io::ErrorKind::IsADirectory.into()),
            Content::Sectors(extents) => extents.read(blob, limit),
            Content::Zipped(entry) => entry.read(blob, limit),
            Content::Whole(_) => Ok(blob.range(0, limit)?.into_owned()),
        }
    }
}

impl Container {
    /// Lists the members. One that lies in another container has the `allowance` that one gives it.
    ///
    /// A container that is past a limit, or too damaged to give any file, holds just itself under
    /// `name`, so that it does not vanish. Only a failure to read `blob` is an error.
    pub fn open(kind: &Kind, input: Input, allowance: Option<u64>) -> io::Result<Container> {
        let Input { blob, name, .. } = input;
        let own = limits::MEMBER_BYTES.saturating_add(blob.len().saturating_mul(limits::CONTAINER_GROWTH));
        let mut catalogue = Catalogue::new(allowance.map_or(own, |given| given.min(own)), blob.len());
        match (kind.list)(input, &mut catalogue) {
            Ok(()) if catalogue.is_loss() => catalogue.refuse("no file in it can be read", name),
            Err(error) if error.kind() == io::ErrorKind::QuotaExceeded => catalogue.refuse(error, name),
            result => result?,
        }
        Ok(catalogue.finish())
    }

    pub fn member(&self, id: MemberId) -> &Member {
        &self.members[id.0 as usize]
    }

    /// The names in a folder, and the members that they stand for.
    pub fn children(&self, folder: MemberId) -> &BTreeMap<Box<[u8]>, MemberId> {
        static NONE: BTreeMap<Box<[u8]>, MemberId> = BTreeMap::new();
        match &self.member(folder).content {
            Content::Folder { children, .. } => children,
            _ => &NONE,
        }
    }

    /// What a member of `size` may expand to, if it is a container. Members share this container's
    /// allowance by their size, so nesting gains a bomb nothing.
    pub fn allowance_for(&self, size: u64) -> u64 {
        (u128::from(self.allowance) * u128::from(size) / u128::from(self.expanded.max(size).max(1))) as u64
    }

    pub fn warnings(&self) -> &[Warning] {
        self.warnings.as_slice()
    }

    pub fn weight(&self) -> usize {
        self.weight
    }
}
