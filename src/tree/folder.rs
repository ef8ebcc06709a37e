//! An open folder, on the disk or in a container.

use std::ffi::{OsStr, OsString};
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use rustix::io::Errno;

use super::class::Class;
use super::examine::{Spot, unclaimed};
use super::inquiries::DiskFolder;
use super::link::Link;
use super::source::Source;
use super::state::Tree;
use crate::container::{Container, MemberId};
use crate::limits;

pub(crate) struct Folder<'a> {
    pub(super) tree: &'a Tree,
    pub(super) source: &'a Arc<Source>,
    place: Place,
}

enum Place {
    Disk(OwnedFd),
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

    /// The folder that is the source, or that holds the one file which is.
    pub(super) fn top(&self) -> io::Result<Arc<Source>> {
        let (descriptor, device) = self.disk.top()?;
        let status = self
            .inquiries
            .status(DiskFolder { descriptor: descriptor.as_fd(), device, place: 0 }, "".as_ref())?;
        let top = Source::new(None, OsStr::new(""), 0, status, unclaimed(Class::Folder));
        Ok(self.guard(top, descriptor.as_fd()).into())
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

    fn on_disk<'a>(&self, descriptor: &'a OwnedFd) -> DiskFolder<'a> {
        DiskFolder {
            descriptor: descriptor.as_fd(),
            device: self.source.status.device,
            place: self.source.place,
        }
    }

    pub fn names(&self) -> io::Result<Vec<OsString>> {
        match &self.place {
            Place::Disk(descriptor) => {
                let (names, status) = self.tree.inquiries.list(self.on_disk(descriptor))?;
                let is_other_disk = self.source.parent.as_ref().is_some_and(|parent| {
                    // Both as they were at one time, for kernels that do not mark mount points.
                    parent.status.device != self.source.status.device
                        && self.source.status.device == status.device
                });
                self.tree.disk.check_attached(
                    self.source.path(),
                    status.is_mount_point || is_other_disk,
                    names.is_empty(),
                )?;
                Ok(names.to_vec())
            }
            Place::Packed { container, folder, .. } => Ok(container
                .children(*folder)
                .keys()
                .map(|name| OsStr::from_bytes(name).to_owned())
                .collect()),
        }
    }

    /// Whether it has a file of exactly this name.
    pub(super) fn has(&self, name: &OsStr) -> io::Result<bool> {
        match &self.place {
            _ if matches!(name.as_bytes(), b"" | b"." | b"..") => Ok(false),
            Place::Disk(descriptor) => self.tree.inquiries.has(self.on_disk(descriptor), name),
            Place::Packed { container, folder, .. } => {
                Ok(container.children(*folder).contains_key(name.as_bytes()))
            }
        }
    }

    /// `resolve` is given the file if it is a link.
    pub(super) fn find(&self, name: &OsStr, resolve: impl FnOnce(Link) -> Link) -> io::Result<Arc<Source>> {
        let spot = Spot { folder: self.source, name };
        match &self.place {
            Place::Disk(descriptor) => self.tree.examine_on_disk(spot, self.on_disk(descriptor), resolve),
            Place::Packed { holder, container, folder } => {
                let member = *container.children(*folder).get(name.as_bytes()).ok_or(Errno::NOENT)?;
                self.tree.examine_member(spot, holder, container, member)
            }
        }
    }
}
