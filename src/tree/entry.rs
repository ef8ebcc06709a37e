//! An entry of the tree: a source file, shown in one way.

use std::io;
use std::sync::Arc;
use std::time::SystemTime;

use rustix::fs::FileType;

use super::{Class, Source, Tree};
use crate::write::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// The file as it is.
    Own,
    View(View),
    /// The folder that a container becomes.
    Contents,
}

impl Role {
    pub(super) fn derived() -> impl Iterator<Item = Role> {
        View::ALL.into_iter().map(Role::View).chain([Role::Contents])
    }

    pub(super) fn extension(self) -> Option<&'static str> {
        match self {
            Role::Own => None,
            Role::View(view) => Some(view.extension()),
            Role::Contents => Some("d"),
        }
    }
}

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
}

impl Tree {
    /// The size is exact, so for a view this converts the document, unless that was done before.
    pub fn attributes(&self, entry: &Entry) -> io::Result<Attributes> {
        let size = entry.view().map(|view| self.view_size(&entry.source, view)).transpose()?;
        Ok(entry.attributes(size.unwrap_or(0)))
    }
}

impl Entry {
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

    pub fn attributes(&self, view_size: u64) -> Attributes {
        let Source { status, class, is_private, .. } = &*self.source;
        let own = status.mode as u16 & if *is_private { 0o700 } else { 0o777 };
        let (size, permissions) = match (class, self.role) {
            (Class::Link(link), role) => (link.target(role).map_or(0, |target| target.len() as u64), own),
            (_, Role::View(_)) => (view_size, own & 0o666),
            (_, Role::Contents) => (status.size, folder_permissions(own.into()) as u16),
            (_, Role::Own) => (status.size, own),
        };
        Attributes {
            file_type: self.file_type(),
            size,
            permissions,
            uid: status.uid,
            gid: status.gid,
            modified: status.modified,
        }
    }
}

/// Those who may read a container may enter its folders, and no one else.
pub(super) fn folder_permissions(file: u32) -> u32 {
    file & 0o666 | (file & 0o444) >> 2
}
