//! An entry of the tree: a source file, shown in one way.

use std::sync::Arc;
use std::time::SystemTime;

use rustix::fs::FileType;

use super::class::Class;
use super::role::Role;
use super::source::Source;
use super::status::Status;
use crate::write::View;

#[derive(Clone)]
pub(crate) struct Entry {
    pub source: Arc<Source>,
    pub role: Role,
}

#[derive(Clone, Copy)]
pub(crate) struct Attributes {
    pub file_type: FileType,
    pub size: u64,
    pub permissions: u16,
    pub uid: u32,
    pub gid: u32,
    pub modified: SystemTime,
    pub changed: SystemTime,
}

impl Entry {
    pub fn file_type(&self) -> FileType {
        match (&self.source.class, self.role) {
            (Class::Container(_), Role::Contents) => FileType::Directory,
            _ => self.source.status.file_type(),
        }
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
        self.role == Role::Own && self.source.member.is_none() && self.source.status.file_type().is_file()
    }

    /// Whether it is a view whose size is not known yet, and that no one is making just now.
    pub fn is_unmade(&self) -> bool {
        self.view().is_some_and(|view| {
            self.source.made.lock()[view as usize].is_none() && !self.source.work.is_locked()
        })
    }

    /// The attributes if they can be had at once, with no conversion.
    pub fn known_attributes(&self) -> Option<Attributes> {
        let size = match self.view() {
            Some(view) => self.source.made.lock()[view as usize]?.size,
            None => 0,
        };
        Some(self.attributes(size.into()))
    }

    pub(super) fn attributes(&self, view_size: u64) -> Attributes {
        self.attributes_at(&self.source.status, view_size)
    }

    /// Of a file that passes through, once it has a later status.
    pub fn later_attributes(&self, status: &Status) -> Attributes {
        self.attributes_at(status, 0)
    }

    fn attributes_at(&self, status: &Status, view_size: u64) -> Attributes {
        let Source { class, is_private, .. } = &*self.source;
        let own = status.mode as u16 & if *is_private { 0o700 } else { 0o777 };
        let (size, permissions) = match (class, self.role) {
            (Class::Link(link), role) => (link.target(role).map_or(0, |target| target.len() as u64), own),
            (_, Role::View(_)) => (view_size, own & 0o666),
            (_, Role::Contents) => (status.size, folder_permissions(own.into()) as u16),
            (_, Role::Own | Role::Damaged | Role::Encrypted) => (status.size, own),
        };
        Attributes {
            file_type: self.file_type(),
            size,
            permissions,
            uid: status.uid,
            gid: status.gid,
            modified: status.modified,
            changed: status.changed,
        }
    }
}

/// Those who may read a container may enter its folders, and no one else. The owner may also write,
/// even if the container is read-only, or a copy of those folders could not be removed.
pub(super) fn folder_permissions(file: u32) -> u32 {
    let (readers, owner_reads) = (file & 0o444, file & 0o400);
    file & 0o666 | readers >> 2 | owner_reads >> 1
}
