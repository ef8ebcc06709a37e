//! A file or folder in a container, and where its bytes lie.

use std::collections::BTreeMap;
use std::io;

use super::archive::zip;
use super::volume::extents::Extents;
use crate::blob::Blob;
use crate::evidence::Hints;
use crate::limits;

/// The place of a member in its container.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MemberId(pub(super) u32);

impl MemberId {
    pub const ROOT: MemberId = MemberId(0);
}

pub(crate) struct Member {
    /// In seconds since 1970.
    pub modified: Option<i64>,
    pub(super) content: Content,
}

pub(super) enum Content {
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
