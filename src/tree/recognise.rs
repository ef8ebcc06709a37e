//! Making a [`Source`] of a file in a folder: finding out what it is, once for each version.

use std::ffi::OsStr;
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::sync::Arc;

use rustix::fs::FileType;

use super::entry::folder_permissions;
use super::folder::Folder;
use super::links::Link;
use super::source::stable_hash;
use super::{Basis, Class, Source, Status, disk};
use crate::blob::Blob;
use crate::container::{Container, MemberId};

impl Folder<'_> {
    pub(super) fn on_disk(
        &self,
        descriptor: &OwnedFd,
        name: &OsStr,
        resolve: impl FnOnce(Link) -> Link,
    ) -> io::Result<Arc<Source>> {
        let make = |version: u64, status: Status, class: Class, basis: Basis| {
            let mut source = Source::new(Some(self.source), name, version, status, class);
            source.basis = basis;
            let can_have_list = matches!(status.file_type(), FileType::Directory | FileType::RegularFile);
            source.is_private =
                self.tree.options.shared && can_have_list && disk::has_access_list(descriptor.as_fd(), name);
            Arc::new(source)
        };
        let unreadable = |status: Status, error: io::Error| {
            make(
                self.id(name, (status, error.raw_os_error())),
                status,
                Class::Unreadable(error.into()),
                Basis::default(),
            )
        };
        let status = match Status::at(descriptor, name) {
            Err(error)
                if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::InvalidFilename) =>
            {
                return Err(error);
            }
            Err(error) => {
                // A size makes the kernel ask for the bytes, and so meet the error.
                let mode = FileType::RegularFile.as_raw_mode() | 0o400;
                return Ok(unreadable(Status { size: 1, mode, ..self.source.status }, error));
            }
            Ok(status) => status,
        };
        Ok(match status.file_type() {
            FileType::Directory => {
                make(self.id(name, (status.device, status.inode)), status, Class::Folder, Basis::default())
            }
            FileType::Symlink => {
                let link = resolve(Link::new(rustix::fs::readlinkat(descriptor, name, Vec::new())?));
                make(self.id(name, (status, &link)), status, Class::Link(link.into()), Basis::default())
            }
            FileType::RegularFile => self.remembered(self.id(name, status)).unwrap_or_else(|| {
                let opened = disk::open_file(descriptor.as_fd(), name);
                let classified = opened.and_then(|(file, status)| {
                    Ok((
                        self.tree.classify_loose(Blob::File { file: &file, len: status.size }, name)?,
                        status,
                    ))
                });
                match classified {
                    Ok(((class, basis), status)) => {
                        self.remember(make(self.id(name, status), status, class, basis))
                    }
                    Err(error) => unreadable(status, error),
                }
            }),
            _ => make(self.id(name, status), status, Class::Special, Basis::default()),
        })
    }

    pub(super) fn in_container(
        &self,
        holder: &Arc<Source>,
        container: &Container,
        id: MemberId,
        name: &OsStr,
    ) -> Arc<Source> {
        if let Some(known) = self.remembered(self.id(name, id)) {
            return known;
        }
        let member = container.member(id);
        let modified = member.modified.map_or(holder.status.modified, |seconds| disk::moment(seconds, 0));
        let (mode, class) = match member.size() {
            None => (
                FileType::Directory.as_raw_mode() | folder_permissions(holder.status.mode),
                Ok((Class::Folder, Basis::default())),
            ),
            Some(_) => (
                FileType::RegularFile.as_raw_mode() | holder.status.mode & 0o666,
                self.tree.classify_member(holder, member, name),
            ),
        };
        let status = Status { size: member.size().unwrap_or(0), modified, mode, ..holder.status };
        // An error from the system may pass. Damage will not.
        let lasts = class.as_ref().err().is_none_or(|error| error.raw_os_error().is_none());
        let (class, basis) =
            class.unwrap_or_else(|error| (Class::Unreadable(error.into()), Basis::default()));
        let version = if lasts { self.id(name, id) } else { self.id(name, ()) };
        let mut source = Source::new(Some(self.source), name, version, status, class);
        (source.member, source.is_private, source.basis) = (Some(id), holder.is_private, basis);
        if lasts { self.remember(source.into()) } else { source.into() }
    }

    fn id(&self, name: &OsStr, version: impl std::hash::Hash) -> u64 {
        stable_hash((self.source.id, name, version))
    }

    fn remembered(&self, id: u64) -> Option<Arc<Source>> {
        self.tree.sources.lock().get(&id).cloned()
    }

    /// Gives the first of two that were made at once, so that they share one conversion.
    fn remember(&self, source: Arc<Source>) -> Arc<Source> {
        let mut sources = self.tree.sources.lock();
        if sources.len() >= self.tree.most_sources {
            sources.pop_lru();
        }
        sources.get_or_insert(source.id, || source).clone()
    }
}
