//! From an entry that was found some time ago to what is in its place now.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::sync::Arc;

use rustix::io::Errno;

use super::entry::Entry;
use super::open;
use super::role::Role;
use super::source::Source;
use super::state::Tree;
use super::status::Status;

impl Tree {
    /// The entry that has the same path, role and type now. ESTALE if there is none.
    pub fn renewed(&self, entry: &Entry) -> io::Result<Entry> {
        let source = self.renewed_source(&entry.source).map_err(gone_is_stale)?;
        if let Some(obstacle) = source.obstacle() {
            return Err(obstacle);
        }
        let now = Entry { source, role: entry.role };
        let is_alike = now.source.has_role(now.role) && now.file_type() == entry.file_type();
        if is_alike { Ok(now) } else { Err(Errno::STALE.into()) }
    }

    fn renewed_source(&self, source: &Source) -> io::Result<Arc<Source>> {
        let Some(parent) = &source.parent else { return self.top() };
        // A folder on the disk is entered by its path, so any version of it will do.
        let parent = if parent.is_disk_folder() { parent.clone() } else { self.renewed_source(parent)? };
        match parent.obstacle() {
            Some(obstacle) => Err(obstacle),
            None => self.enter(&parent)?.source(&source.name),
        }
    }

    /// For a view or member whose file has changed: the new entry, if it has the very same bytes.
    pub fn successor(&self, entry: &Entry) -> io::Result<Entry> {
        let now = self.renewed(entry)?;
        self.with_content(&now, |_| Ok(()))?;
        let (old, new) = (&entry.source, &now.source);
        let is_same = match entry.role {
            Role::View(view) => {
                let made =
                    |source: &Source| source.made.lock()[view as usize].map(|made| (made.size, made.digest));
                made(old) == made(new)
            }
            _ => {
                old.status.size == new.status.size
                    && old.digest.get().is_none_or(|old| Some(old) == new.digest.get())
            }
        };
        if is_same { Ok(now) } else { Err(Errno::STALE.into()) }
    }

    /// Finds a file of the disk that has got another name in its folder. ESTALE if it is not there.
    pub fn open_renamed(&self, source: &Source, last: &Status) -> io::Result<(File, Status)> {
        let folder = self.enter(source.parent.as_ref().ok_or(Errno::STALE)?).map_err(gone_is_stale)?;
        let descriptor = folder.descriptor().ok_or(Errno::STALE)?.as_fd();
        // Where files have no time of birth, a new one may have got the inode of a deleted one.
        let is_it =
            |now: &Status| now.is_same_file(last) && (now.size, now.modified) == (last.size, last.modified);
        let names = folder.names()?;
        let name = names.iter().find(|name| Status::at(descriptor, name).is_ok_and(|now| is_it(&now)));
        let (file, status) =
            open::file(descriptor, name.ok_or(Errno::STALE)?.as_ref()).map_err(gone_is_stale)?;
        if is_it(&status) { Ok((file, status)) } else { Err(Errno::STALE.into()) }
    }

    /// Whether all who could read a file of the disk can still read it, now that it has this status.
    pub fn is_as_open(&self, source: &Source, now: &Status) -> bool {
        const READERS: u32 = 0o444;
        let rights = |status: &Status| (status.uid, status.gid, status.mode & READERS);
        let has_new_list =
            || self.renewed_source(source).is_ok_and(|now| now.is_private && !source.is_private);
        rights(now) == rights(&source.status) && !has_new_list()
    }

    /// A descriptor of whatever has the path of a file or folder of the disk now. It is good for asking
    /// about the file, and not for reading it.
    pub fn pin(&self, source: &Source) -> io::Result<OwnedFd> {
        self.disk.pin(&source.path())
    }
}

/// That a file which someone still has in hand is no longer there is ESTALE.
pub(super) fn gone_is_stale(error: io::Error) -> io::Error {
    let is_gone = matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory);
    if is_gone { Errno::STALE.into() } else { error }
}
