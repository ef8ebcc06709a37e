//! An entry of the tree: a source file, shown in one way.

use std::ffi::OsString;
use std::sync::Arc;
use std::time::SystemTime;

use relic_document::View;

use super::naming;
use super::source::{Class, Role, Source};
use crate::system::{FileKind, Status};

#[derive(Clone)]
pub(crate) struct Entry {
    pub source: Arc<Source>,
    pub role: Role,
}

/// An entry in the listing of a folder. Its name is not kept, because a listing can be long.
pub(crate) struct Listed {
    pub entry: Entry,
    /// How many names it had to pass over, because real files have them.
    pub clashes: u32,
}

/// What `stat` says of an entry.
#[derive(Clone, Copy)]
pub(crate) struct Attributes {
    pub kind: FileKind,
    pub size: u64,
    pub permissions: u16,
    pub uid: u32,
    pub gid: u32,
    pub modified: SystemTime,
    pub changed: SystemTime,
}

impl Listed {
    pub fn name(&self) -> OsString {
        naming::numbered(&self.entry.source.name, self.entry.role, self.clashes)
    }
}

impl Entry {
    pub fn kind(&self) -> FileKind {
        match (&self.source.class, self.role) {
            (Class::Container(_), Role::Contents) => FileKind::Folder,
            _ => self.source.status.kind,
        }
    }

    pub fn is_folder(&self) -> bool {
        self.kind() == FileKind::Folder
    }

    /// The name that it has unless a file of the source has that name.
    pub fn usual_name(&self) -> OsString {
        naming::numbered(&self.source.name, self.role, 0)
    }

    /// The view that it is, unless it is only a link to one.
    pub fn view(&self) -> Option<View> {
        match (&self.source.class, self.role) {
            (Class::Document(_), Role::View(view)) => Some(view),
            _ => None,
        }
    }

    /// Whether it is a regular file of the disk, shown as it is.
    pub fn passes_through(&self) -> bool {
        self.role == Role::Own && self.source.member.is_none() && self.source.status.kind == FileKind::File
    }

    /// Whether it is a view whose size is not known yet, and that no one is making just now.
    pub fn is_unmade(&self) -> bool {
        self.view().is_some_and(|view| {
            self.source.made.lock()[view as usize].is_none() && !self.source.converting.is_locked()
        })
    }

    /// Whether a later version of a view or member, whose bytes have been made, agrees with all that
    /// has been given out of this one.
    pub fn has_same_bytes_as(&self, later: &Entry) -> bool {
        let (old, new) = (&self.source, &later.source);
        match self.view() {
            Some(view) => {
                let made =
                    |source: &Source| source.made.lock()[view as usize].map(|made| (made.size, made.digest));
                made(old) == made(new)
            }
            None => {
                old.status.size == new.status.size
                    && old.digest.get().is_none_or(|old| Some(old) == new.digest.get())
            }
        }
    }

    /// The attributes, if they can be had at once, with no conversion.
    pub fn known_attributes(&self) -> Option<Attributes> {
        let view_size = match self.view() {
            Some(view) => self.source.made.lock()[view as usize]?.size,
            None => 0,
        };
        Some(self.attributes(&self.source.status, view_size.into()))
    }

    /// The attributes that it has if its source has this status. `view_size` counts only for a view.
    pub fn attributes(&self, status: &Status, view_size: u64) -> Attributes {
        let Source { class, is_private, .. } = &*self.source;
        let own = status.permissions & if *is_private { 0o700 } else { 0o777 };
        let (size, permissions) = match (class, self.role) {
            (Class::Link(link), role) => (link.target(role).map_or(0, |target| target.len() as u64), own),
            (_, Role::View(_)) => (view_size, file_permissions(own)),
            (_, Role::Contents) => (status.size, folder_permissions(own)),
            (_, Role::Own | Role::Damaged | Role::Encrypted) => (status.size, own),
        };
        let Status { uid, gid, modified, changed, .. } = *status;
        Attributes { kind: self.kind(), size, permissions, uid, gid, modified, changed }
    }
}

/// A view or member has the permissions of the file that it comes from, but cannot be executed.
pub(super) fn file_permissions(source: u16) -> u16 {
    source & 0o666
}

/// Those who may read a container may enter its folders, and no one else. The owner may also write,
/// even if the container is read-only, or a copy of those folders could not be removed.
pub(super) fn folder_permissions(container: u16) -> u16 {
    let (readers, owner_reads) = (container & 0o444, container & 0o400);
    file_permissions(container) | readers >> 2 | owner_reads >> 1
}
