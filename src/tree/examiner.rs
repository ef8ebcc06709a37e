//! Entering folders, and making a [`Source`] of each name: finding out what it is, once for each version.

use std::ffi::{OsStr, OsString};
use std::hash::Hash;
use std::io;
use std::sync::Arc;

use relic_common::blob::{Blob, START_BYTES};
use relic_common::limits;
use relic_container::internal::{Contents, Fault, MemberId, MemberList, StoredMember};
use relic_document::ReadError;
use relic_document::internal::PLAIN_TEXT;

use super::classify::{Candidate, classify};
use super::disk::Disk;
use super::entry::{file_permissions, folder_permissions};
use super::inquiries::DiskFolder;
use super::options::Options;
use super::source::{Class, Details, Link, Source, stable_hash};
use super::source_cache::{SMALL_FILE_BYTES, SmallFileCache, SourceCache};
use super::unpacker::Unpacker;
use crate::system::{self, FileKind, Status, name_from_bytes};

pub(super) struct Examiner {
    pub options: Arc<Options>,
    pub disk: Arc<Disk>,
    pub unpacker: Arc<Unpacker>,
    pub sources: SourceCache,
    pub small_files: Arc<SmallFileCache>,
}

/// A folder or container that has been entered.
pub(super) struct OpenFolder<'a> {
    pub examiner: &'a Examiner,
    pub source: &'a Arc<Source>,
    place: Place<'a>,
}

enum Place<'a> {
    Disk(DiskFolder),
    Container { holder: &'a Arc<Source>, container: Arc<MemberList>, folder: MemberId },
}

/// A name in a folder.
#[derive(Clone, Copy)]
struct Location<'a> {
    folder: &'a Arc<Source>,
    name: &'a OsStr,
}

impl Location<'_> {
    /// The id of the file that lies here, in the version that `version` tells from all others.
    fn id(self, version: impl Hash) -> u64 {
        stable_hash((self.folder.id, self.name, version))
    }

    fn source(self, version: impl Hash, status: Status, found: (Class, Details)) -> Source {
        Source::new(Some(self.folder), self.name, self.id(version), status, found)
    }

    fn unreadable(self, status: Status, error: io::Error) -> Source {
        self.source((status, error.raw_os_error()), status, unclaimed(Class::Unreadable(error.into())))
    }
}

fn unclaimed(class: Class) -> (Class, Details) {
    (class, Details::default())
}

impl OpenFolder<'_> {
    /// The names in it, sorted.
    pub fn names(&self) -> io::Result<Arc<[OsString]>> {
        match &self.place {
            Place::Disk(folder) => self.examiner.disk.names(self.source, folder),
            Place::Container { container, folder, .. } => Ok(container
                .children(*folder)
                .keys()
                .map(|name| name_from_bytes(name).into_owned())
                .collect()),
        }
    }

    /// Whether it has a file of exactly this name.
    pub fn has(&self, name: &OsStr) -> io::Result<bool> {
        match &self.place {
            _ if matches!(name.as_encoded_bytes(), b"" | b"." | b"..") => Ok(false),
            Place::Disk(folder) => self.examiner.disk.inquiries.has(folder, name),
            Place::Container { container, folder, .. } => {
                Ok(member_named(container, *folder, name).is_some())
            }
        }
    }

    /// Examines the file of this name. If it is a link, `resolve` is asked where that leads.
    ///
    /// A file that is there but cannot be read is no error: it is [`Class::Unreadable`].
    pub fn examine(&self, name: &OsStr, resolve: impl FnOnce(Link) -> Link) -> io::Result<Arc<Source>> {
        let location = Location { folder: self.source, name };
        match &self.place {
            Place::Disk(folder) => self.examiner.examine_on_disk(location, folder, resolve),
            Place::Container { holder, container, folder } => {
                let id = member_named(container, *folder, name).ok_or(io::ErrorKind::NotFound)?;
                self.examiner.examine_member(location, holder, container, container.member(id))
            }
        }
    }
}

fn member_named(container: &MemberList, folder: MemberId, name: &OsStr) -> Option<MemberId> {
    let members = container.children(folder);
    // On Windows, a name that is not UTF-8 has lost some of its bytes.
    let by_search = || members.iter().find(|(own, _)| name_from_bytes(own) == name).map(|(_, id)| id);
    members.get(name.as_encoded_bytes()).or_else(|| cfg!(windows).then(by_search)?).copied()
}

impl Examiner {
    /// Examines the top folder: the source itself, or the folder that holds it if it is one file.
    pub fn top(&self) -> io::Result<Arc<Source>> {
        let (folder, name) = (self.disk.top()?, OsStr::new(""));
        let top =
            Source::new(None, name, 0, self.disk.inquiries.status(&folder, name)?, unclaimed(Class::Folder));
        Ok(self.closed_if_restricted(top, &folder).into())
    }

    /// Opens a folder or container, as it is now.
    pub fn enter<'a>(&'a self, source: &'a Arc<Source>) -> io::Result<OpenFolder<'a>> {
        let inside = |holder: &'a Arc<Source>, folder| -> io::Result<Place<'a>> {
            Ok(Place::Container { container: self.unpacker.container(holder)?, holder, folder })
        };
        let place = match (&source.class, source.holder()) {
            (Class::Container(_), _) => inside(source, MemberId::ROOT)?,
            (Class::Folder, Some((holder, folder))) => inside(holder, folder)?,
            (Class::Folder, None) if source.ancestry().nth(limits::FOLDER_DEPTH).is_some() => {
                let message = format!("folders lie deeper than the limit of {}", limits::FOLDER_DEPTH);
                return Err(io::Error::new(io::ErrorKind::InvalidFilename, message));
            }
            (Class::Folder, None) => Place::Disk(self.disk.folder(source)?),
            _ => return Err(io::ErrorKind::NotADirectory.into()),
        };
        Ok(OpenFolder { examiner: self, source, place })
    }

    /// The only error is that the file is not there.
    fn examine_on_disk(
        &self,
        location: Location,
        folder: &DiskFolder,
        resolve: impl FnOnce(Link) -> Link,
    ) -> io::Result<Arc<Source>> {
        let status = self.disk.inquiries.status(folder, location.name);
        let unknown = Status { kind: FileKind::File, size: 0, permissions: 0, ..location.folder.status };
        let shown = *status.as_ref().unwrap_or(&unknown);
        let examined = status.and_then(|status| match status.kind {
            FileKind::File => self.examine_file(location, folder, status),
            FileKind::Folder => Ok(self
                .closed_if_restricted(location.source((), status, unclaimed(Class::Folder)), folder)
                .into()),
            FileKind::Link => {
                let link = resolve(Link::new(folder.opened.link_target(location.name)?));
                Ok(location
                    .source((status, link.version()), status, unclaimed(Class::Link(link.into())))
                    .into())
            }
            _ => Ok(location.source(status, status, unclaimed(Class::Special)).into()),
        });
        match examined {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                Ok(location.unreadable(shown, error).into())
            }
            result => result,
        }
    }

    fn examine_file(
        &self,
        location: Location,
        folder: &DiskFolder,
        status: Status,
    ) -> io::Result<Arc<Source>> {
        if let Some(known) = self.sources.get(location.id(status)) {
            return Ok(known);
        }
        let (file, status) = folder.opened.file(location.name)?;
        let (len, name) = (status.size, location.name.as_encoded_bytes());
        let start =
            Blob::file(&file, len).range(0, if len <= SMALL_FILE_BYTES { len } else { START_BYTES })?;
        let blob = Blob::File { file: &file, len, start: &start };
        let found = classify(&self.options, &self.unpacker, Candidate::loose(Contents::loose(blob), name))?;
        let mut source = location.source(status, status, found);
        if self.options.shows_own_bytes(&source) {
            // A bad sector at its end is for whoever reads it to meet.
            source.end_digest = source.digest_end(blob).unwrap_or_default();
        }
        let is_whole_document = matches!(source.class, Class::Document(_)) && start.len() as u64 == len;
        if is_whole_document && file.status()? == status {
            self.small_files.put(source.id, start.into_owned());
        }
        Ok(self.sources.remember(self.closed_if_restricted(source, folder)))
    }

    /// Closes a file to all but its owner, if its permission bits might promise others too much.
    fn closed_if_restricted(&self, mut source: Source, folder: &DiskFolder) -> Source {
        source.is_private = self.options.shared && folder.opened.has_access_list(&source.name);
        source
    }

    /// The only error is that the container has changed.
    fn examine_member(
        &self,
        location: Location,
        holder: &Source,
        container: &MemberList,
        member: &StoredMember,
    ) -> io::Result<Arc<Source>> {
        if let Some(known) = self.sources.get(location.id(member.id)) {
            return Ok(known);
        }
        let outer = holder.status;
        let modified = member.modified.map_or(outer.modified, |seconds| system::moment(seconds, 0));
        let (kind, permissions) = match member.size() {
            None => (FileKind::Folder, folder_permissions(outer.permissions)),
            Some(_) => (FileKind::File, file_permissions(outer.permissions)),
        };
        let mut status = Status { kind, permissions, modified, size: member.size().unwrap_or(0), ..outer };
        let placed = |mut source: Source| {
            (source.member, source.is_private) = (Some(member.id), holder.is_private);
            source
        };
        let found = match self.classify_member(holder, container, member, location.name) {
            Ok((found, size)) => {
                status.size = size;
                found
            }
            Err(error) if system::is_stale(&error) => return Err(error),
            // An error from the system may pass, so it is not remembered.
            Err(error) if error.raw_os_error().is_some() => {
                return Ok(placed(location.unreadable(status, error)).into());
            }
            Err(error) => unclaimed(Class::Unreadable(error.into())),
        };
        Ok(self.sources.remember(placed(location.source(member.id, status, found))))
    }

    /// Finds out what a member is, and how many bytes can be had of it.
    ///
    /// The member is unpacked whole, because its name depends on whether it is damaged. It stays in
    /// the cache for whoever reads it next.
    fn classify_member(
        &self,
        holder: &Source,
        container: &MemberList,
        member: &StoredMember,
        name: &OsStr,
    ) -> io::Result<((Class, Details), u64)> {
        let Some(len) = member.size() else { return Ok((unclaimed(Class::Folder), 0)) };
        let passes = |what| unclaimed(Class::Other(ReadError::NotADocument(what)));
        if member.is_whole() {
            return Ok((passes("a container that was not unpacked, or not all of it"), len));
        } else if member.is_comments() {
            return Ok((passes(PLAIN_TEXT), len));
        }
        let (unpacked, name) = (self.unpacker.member(holder, member.id)?, name.as_encoded_bytes());
        let found = match unpacked.fault {
            Some(fault) if !fault.leaves_contents() => {
                let what = if fault == Fault::Encrypted {
                    "an encrypted member"
                } else {
                    "a member that cannot be unpacked"
                };
                (passes(what).0, Details { fault: Some(fault.into()), ..Details::default() })
            }
            _ => {
                let (file, allowance) = (unpacked.contents(), container.allowance_for(len));
                classify(
                    &self.options,
                    &self.unpacker,
                    Candidate { file, name, allowance, holder: Some(holder) },
                )?
            }
        };
        Ok((found, unpacked.bytes.len() as u64))
    }
}
