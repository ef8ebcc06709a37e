//! A file or folder in a container, and where its bytes lie.

use std::collections::BTreeMap;

use relic_common::Result;
use relic_common::blob::Blob;
use relic_common::limits;

use super::archive::member::ArchiveMember;
use super::archive::zip::member::ZipMember;
use super::unpacked::{Fault, Unpacked};
use super::volume::extents::Extents;

/// The place of a member in its container.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MemberId(pub(super) u32);

impl MemberId {
    /// The folder that all members lie in.
    pub const ROOT: MemberId = MemberId(0);
}

/// A file or folder in a container, and where its bytes lie.
pub struct StoredMember {
    /// Its number in its container.
    pub id: MemberId,
    /// The time of the last change, in seconds since 1970.
    pub modified: Option<i64>,
    pub(super) content: Content,
}

/// What a member is, and where its bytes lie.
pub(super) enum Content {
    Folder {
        children: BTreeMap<Box<[u8]>, MemberId>,
        depth: usize,
    },
    /// A file in a disk image.
    Sectors(Extents),
    /// A member of a ZIP archive.
    Zipped(ZipMember),
    /// A member of any other archive.
    Archived(Box<ArchiveMember>),
    /// The comments that the archive carries, as UTF-8 text.
    Comments(Box<str>),
    /// The container itself, of this length. It is listed when some of its members cannot be unpacked.
    Whole(u64),
}

impl StoredMember {
    /// Returns the size in bytes, or `None` for a folder.
    pub fn size(&self) -> Option<u64> {
        match &self.content {
            Content::Folder { .. } => None,
            Content::Sectors(extents) => Some(extents.len()),
            Content::Zipped(entry) => Some(entry.size),
            Content::Archived(entry) => Some(entry.data.len),
            Content::Comments(text) => Some(text.len() as u64),
            Content::Whole(len) => Some(*len),
        }
    }

    /// Whether this member is the container itself, listed because part of it cannot be unpacked.
    pub fn is_whole(&self) -> bool {
        matches!(self.content, Content::Whole(_))
    }

    /// Whether it is the text that relicfs has made of the archive's comments.
    pub fn is_comments(&self) -> bool {
        matches!(self.content, Content::Comments(_))
    }

    /// Unpacks the first `limit` bytes. `blob` holds the bytes of the container.
    pub(super) fn unpack(&self, blob: Blob, limit: u64) -> Result<Unpacked> {
        if self.size() > Some(limits::MEMBER_BYTES) {
            return Ok(Unpacked::faulty(Vec::new(), Fault::TooLarge));
        }
        match &self.content {
            Content::Folder { .. } => Ok(Unpacked::default()),
            Content::Sectors(extents) => Ok(Unpacked {
                hints: extents.hints.clone(),
                ..Unpacked::unchecked(extents.read(blob, limit)?)
            }),
            Content::Zipped(entry) => entry.unpack(blob, limit),
            Content::Archived(entry) => entry.unpack(blob, limit),
            Content::Comments(text) => Ok(Unpacked::checked(text.as_bytes().into(), true)),
            Content::Whole(_) => Ok(Unpacked::unchecked(blob.range(0, limit)?.into_owned())),
        }
    }
}
