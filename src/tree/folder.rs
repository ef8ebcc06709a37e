//! An open folder, on the disk or in a container.

use std::ffi::{OsStr, OsString};
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use rustix::io::Errno;

use super::links::Link;
use super::source::stable_hash;
use super::{Class, Source, Status, Tree, disk};

use crate::container::{Container, MemberId};
use crate::limits;

pub(crate) struct Folder<'a> {
    pub(super) tree: &'a Tree,
    pub(super) source: &'a Arc<Source>,
    place: Place,
}

enum Place {
    Disk(Arc<OwnedFd>),
    Packed { holder: Arc<Source>, container: Arc<Container>, folder: MemberId },
}

impl Tree {
    /// Opens a folder or container, as it is now.
    pub fn enter<'a>(&'a self, source: &'a Arc<Source>) -> io::Result<Folder<'a>> {
        let packed = |holder: &Arc<Source>, folder| -> io::Result<Place> {
            Ok(Place::Packed { container: self.container(holder)?, holder: holder.clone(), folder })
        };
        let place = match (&source.class, source.member) {
            (Class::Container(_), _) => packed(source, MemberId::ROOT)?,
            (Class::Folder, Some(folder)) => packed(holder_of(source), folder)?,
            (Class::Folder, None) if source.ancestry().nth(limits::FOLDER_DEPTH).is_some() => {
                let message = format!("folders lie deeper than the limit of {}", limits::FOLDER_DEPTH);
                return Err(io::Error::new(io::ErrorKind::InvalidFilename, message));
            }
            (Class::Folder, None) => Place::Disk(self.disk.folder(&source.path())?),
            _ => return Err(Errno::NOTDIR.into()),
        };
        Ok(Folder { tree: self, source, place })
    }

    pub(super) fn top_folder(&self, status: Status) -> Arc<Source> {
        let mut top = Source::new(
            None,
            OsStr::new(""),
            stable_hash((status.device, status.inode)),
            status,
            Class::Folder,
        );
        let has_list = |top: Arc<OwnedFd>| disk::has_access_list(top.as_fd(), OsStr::new("."));
        top.is_private = self.options.shared && self.disk.folder("".as_ref()).map_or(true, has_list);
        Arc::new(top)
    }
}

/// The container that a member lies in.
pub(super) fn holder_of(member: &Source) -> &Arc<Source> {
    let mut parents = member.ancestry().filter_map(|source| source.parent.as_ref());
    parents.find(|parent| matches!(parent.class, Class::Container(_))).expect("a member lies in a container")
}

impl Folder<'_> {
    /// Its descriptor, unless it is in a container.
    pub fn descriptor(&self) -> Option<&OwnedFd> {
        match &self.place {
            Place::Disk(descriptor) => Some(descriptor),
            Place::Packed { .. } => None,
        }
    }

    pub fn names(&self) -> io::Result<Vec<OsString>> {
        match &self.place {
            Place::Disk(descriptor) => disk::names(descriptor.as_fd()),
            Place::Packed { container, folder, .. } => Ok(container
                .children(*folder)
                .keys()
                .map(|name| OsStr::from_bytes(name).to_owned())
                .collect()),
        }
    }

    pub fn has(&self, name: &OsStr) -> bool {
        match &self.place {
            Place::Disk(descriptor) => Status::at(descriptor, name).is_ok(),
            Place::Packed { container, folder, .. } => {
                container.children(*folder).contains_key(name.as_bytes())
            }
        }
    }

    /// The file of this name. One that is there but cannot be read is [`Class::Unreadable`].
    pub fn source(&self, name: &OsStr) -> io::Result<Arc<Source>> {
        self.find(name, |link| self.tree.resolved(self.source, link))
    }

    /// The same, without asking where a link leads.
    pub(super) fn unresolved(&self, name: &OsStr) -> io::Result<Arc<Source>> {
        self.find(name, |link| link)
    }

    fn find(&self, name: &OsStr, resolve: impl FnOnce(Link) -> Link) -> io::Result<Arc<Source>> {
        if matches!(name.as_bytes(), b"" | b"." | b"..") {
            return Err(Errno::NOENT.into());
        }
        match &self.place {
            Place::Disk(descriptor) => self.on_disk(descriptor, name, resolve),
            Place::Packed { holder, container, folder } => {
                let member = *container.children(*folder).get(name.as_bytes()).ok_or(Errno::NOENT)?;
                Ok(self.in_container(holder, container, member, name))
            }
        }
    }
}
