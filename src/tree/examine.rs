//! Making a [`Source`] of a name in a folder: finding out what it is, once for each version.

use std::ffi::OsStr;
use std::hash::Hash;
use std::io;
use std::os::fd::BorrowedFd;
use std::sync::Arc;

use rustix::fs::FileType;

use super::at_hand::SMALL_BYTES;
use super::class::{Basis, Class};
use super::entry::folder_permissions;
use super::inquiries::DiskFolder;
use super::link::Link;
use super::open;
use super::role::Role;
use super::source::{Source, stable_hash};
use super::state::Tree;
use super::status::{self, Status};
use crate::blob::{Blob, START_BYTES};
use crate::container::{Container, MemberId};

/// A name in a folder.
#[derive(Clone, Copy)]
pub(super) struct Spot<'a> {
    pub folder: &'a Arc<Source>,
    pub name: &'a OsStr,
}

impl Spot<'_> {
    fn id(self, version: impl Hash) -> u64 {
        stable_hash((self.folder.id, self.name, version))
    }

    fn source(self, version: impl Hash, status: Status, found: (Class, Basis)) -> Source {
        Source::new(Some(self.folder), self.name, self.id(version), status, found)
    }

    fn unreadable(self, status: Status, error: io::Error) -> Source {
        self.source((status, error.raw_os_error()), status, unclaimed(Class::Unreadable(error.into())))
    }
}

pub(super) fn unclaimed(class: Class) -> (Class, Basis) {
    (class, Basis::default())
}

impl Tree {
    /// The only error is that the file is not there. One that cannot be read is [`Class::Unreadable`].
    pub(super) fn examine_on_disk(
        &self,
        spot: Spot,
        folder: DiskFolder,
        resolve: impl FnOnce(Link) -> Link,
    ) -> io::Result<Arc<Source>> {
        let (status, folder) = (self.inquiries.status(folder, spot.name), folder.descriptor);
        let unknown = Status { size: 0, mode: FileType::RegularFile.as_raw_mode(), ..spot.folder.status };
        let shown = *status.as_ref().unwrap_or(&unknown);
        let examined = status.and_then(|status| match status.file_type() {
            FileType::RegularFile => self.examine_file(spot, folder, status),
            FileType::Directory => {
                Ok(self.guard(spot.source((), status, unclaimed(Class::Folder)), folder).into())
            }
            FileType::Symlink => {
                let link = resolve(Link::new(rustix::fs::readlinkat(folder, spot.name, Vec::new())?));
                Ok(spot.source((status, link.version()), status, unclaimed(Class::Link(link.into()))).into())
            }
            _ => Ok(spot.source(status, status, unclaimed(Class::Special)).into()),
        });
        match examined {
            Err(error) if error.kind() != io::ErrorKind::NotFound => Ok(spot.unreadable(shown, error).into()),
            result => result,
        }
    }

    fn examine_file(&self, spot: Spot, folder: BorrowedFd, status: Status) -> io::Result<Arc<Source>> {
        if let Some(known) = self.known.get(spot.id(status)) {
            return Ok(known);
        }
        let (file, status) = open::file(folder, spot.name.as_ref())?;
        let len = status.size;
        let start = Blob::file(&file, len).range(0, if len <= SMALL_BYTES { len } else { START_BYTES })?;
        let blob = Blob::File { file: &file, len, start: &start };
        let mut source = spot.source(status, status, self.classify_loose(blob, spot.name)?);
        if self.roles(&source).any(|role| role == Role::Own) {
            // A bad sector at its end is for whoever reads it to meet.
            source.end_digest = source.digest_end(blob).unwrap_or_default();
        }
        let is_whole_document = matches!(source.class, Class::Document(_)) && start.len() as u64 == len;
        if is_whole_document && Status::at(&file, "")? == status {
            self.at_hand.put(source.id, start.into_owned());
        }
        Ok(self.known.remember(self.guard(source, folder)))
    }

    /// Closes a file to all but its owner, if its permission bits might promise others too much.
    pub(super) fn guard(&self, mut source: Source, folder: BorrowedFd) -> Source {
        source.is_private = self.options.shared && open::has_access_list(folder, &source.name);
        source
    }

    /// The only error is that the container has changed.
    pub(super) fn examine_member(
        &self,
        spot: Spot,
        holder: &Arc<Source>,
        container: &Container,
        id: MemberId,
    ) -> io::Result<Arc<Source>> {
        if let Some(known) = self.known.get(spot.id(id)) {
            return Ok(known);
        }
        let member = container.member(id);
        let (mode, found) = match member.size() {
            None => (
                FileType::Directory.as_raw_mode() | folder_permissions(holder.status.mode),
                Ok((unclaimed(Class::Folder), 0)),
            ),
            Some(_) => (
                FileType::RegularFile.as_raw_mode() | holder.status.mode & 0o666,
                self.classify_member(holder, member, spot.name),
            ),
        };
        let modified = member.modified.map_or(holder.status.modified, |seconds| status::moment(seconds, 0));
        let size = found.as_ref().map_or(member.size().unwrap_or(0), |(_, size)| *size);
        let status = Status { size, modified, mode, ..holder.status };
        let placed = |mut source: Source| {
            (source.member, source.is_private) = (Some(id), holder.is_private);
            source
        };
        let found = match found.map(|(found, _)| found) {
            Err(error) if error.kind() == io::ErrorKind::StaleNetworkFileHandle => return Err(error),
            // An error from the system may pass, so it is not remembered.
            Err(error) if error.raw_os_error().is_some() => {
                return Ok(placed(spot.unreadable(status, error)).into());
            }
            found => found.unwrap_or_else(|error| unclaimed(Class::Unreadable(error.into()))),
        };
        Ok(self.known.remember(placed(spot.source(id, status, found))))
    }
}
