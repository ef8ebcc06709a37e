//! The bytes of entries: converting, unpacking and passing through.
//!
//! An entry stands for one version of its file. Once that version is gone, its bytes come from the
//! cache or not at all (ESTALE), so that no reader gets a mix of two.

use std::fs::File;
use std::io;
use std::num::NonZeroU64;
use std::os::fd::AsFd;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use rustix::io::Errno;

use super::cache::{Item, Part};
use super::source::Made;
use super::{Class, Entry, Source, Status, Tree, disk};
use crate::blob::Blob;
use crate::document::{Document, Warning};
use crate::limits;
use crate::read;
use crate::write::{self, View};

/// How often a file that keeps changing is read, before it is taken as it is.
const READ_ATTEMPTS: usize = 3;

/// Turns a panic into an error, so that a fault in a reader costs one file.
pub(super) fn guarded<T>(work: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    result.unwrap_or_else(|_| Err(io::Error::other("relicfs failed on this file; please report it as a bug")))
}

impl Tree {
    /// Lends the bytes of a regular file. One that passes through is not loaded.
    pub fn with_content<T>(
        &self,
        entry: &Entry,
        borrow: impl FnOnce(Blob) -> io::Result<T>,
    ) -> io::Result<T> {
        match entry.view() {
            Some(view) => borrow(Blob::Memory(&self.view(&entry.source, view)?)),
            None => self.with_bytes(&entry.source, borrow),
        }
    }

    /// Lends a source's own bytes.
    pub(super) fn with_bytes<T>(
        &self,
        source: &Source,
        borrow: impl FnOnce(Blob) -> io::Result<T>,
    ) -> io::Result<T> {
        if let Some(id) = source.member {
            return self.with_member(source, id, borrow);
        }
        let (file, status) = self.open_file(source)?;
        if status != source.status {
            return Err(Errno::STALE.into());
        }
        let result = borrow(Blob::File { file: &file, len: status.size });
        if Status::at(&file, "")? == status { result } else { Err(Errno::STALE.into()) }
    }

    fn open_file(&self, source: &Source) -> io::Result<(File, Status)> {
        let folder = source.parent.as_ref().map(|parent| parent.path()).unwrap_or_default();
        let opened =
            self.disk.folder(&folder).and_then(|folder| disk::open_file(folder.as_fd(), &source.name));
        opened.map_err(
            |error| if error.kind() == io::ErrorKind::NotFound { Errno::STALE.into() } else { error },
        )
    }

    /// The warnings of a document or container. Nothing else has any.
    pub fn warnings(&self, source: &Source) -> io::Result<Vec<Warning>> {
        match source.class {
            Class::Container(_) => Ok(self.container(source)?.warnings().to_vec()),
            Class::Document(_) if source.made.lock().iter().flatten().any(|made| made.warnings == 0) => {
                Ok(Vec::new())
            }
            Class::Document(_) => Ok(self.document(source)?.warnings().to_vec()),
            _ => Ok(Vec::new()),
        }
    }

    pub(super) fn view_size(&self, source: &Source, view: View) -> io::Result<u64> {
        let known = source.made.lock()[view as usize];
        known.map_or_else(|| Ok(self.view(source, view)?.len() as u64), |made| Ok(made.size.into()))
    }

    fn view(&self, source: &Source, view: View) -> io::Result<Arc<Vec<u8>>> {
        let key = (source.id, Part::View(view));
        let is_as_promised = |made| *source.made.lock()[view as usize].get_or_insert(made) == made;
        let cached = || match self.cache.get(key) {
            Some(Item::View(bytes, made)) if is_as_promised(made) => Some(bytes),
            _ => None,
        };
        if let Some(bytes) = cached() {
            return Ok(bytes);
        }
        let _once = source.work.lock();
        if let Some(bytes) = cached() {
            return Ok(bytes);
        }
        let document = self.document(source)?;
        let mut bytes = Bounded(Vec::new());
        guarded(|| write::write(&document, view, &self.options.write, &mut bytes))?;
        let mut bytes = bytes.0;
        bytes.shrink_to_fit();
        let digest = NonZeroU64::new(xxhash_rust::xxh3::xxh3_64(&bytes)).unwrap_or(NonZeroU64::MIN);
        let made = Made { size: bytes.len() as u32, digest, warnings: document.warnings().len() as u8 };
        // A file that was only touched still gives the view that was promised.
        if !is_as_promised(made) {
            return Err(Errno::STALE.into());
        }
        let bytes = Arc::new(bytes);
        self.cache.insert(key, Item::View(bytes.clone(), made));
        Ok(bytes)
    }

    fn document(&self, source: &Source) -> io::Result<Document> {
        let Class::Document(format) = source.class else { return Err(Errno::INVAL.into()) };
        if let Some(id) = source.member {
            return self.member_document(source, id);
        }
        let (bytes, status) = self.read_whole(source)?;
        // A file that is being written never holds still. A later version of it will do, if it is
        // still of this format, and if no permissions have to be held to.
        let is_like = || {
            read::identify(Blob::Memory(&bytes), &source.name, self.options.charset)
                .is_ok_and(|now| now == Ok(format))
        };
        let will_do = status == source.status
            || !self.options.shared && status.is_same_file(&source.status) && is_like();
        if will_do { self.loose_document(source, &bytes) } else { Err(Errno::STALE.into()) }
    }

    /// The bytes of a file, read while no one was writing it if that can be had.
    fn read_whole(&self, source: &Source) -> io::Result<(Vec<u8>, Status)> {
        let mut attempts = 1;
        loop {
            let (file, status) = self.open_file(source)?;
            let bytes = Blob::File { file: &file, len: status.size }.range(0, limits::DOCUMENT_BYTES + 1)?;
            let after = Status::at(&file, "")?;
            if after == status || attempts == READ_ATTEMPTS {
                return Ok((bytes.into_owned(), after));
            }
            attempts += 1;
        }
    }
}

/// A view that stops growing at the limit.
struct Bounded(Vec<u8>);

impl io::Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if (self.0.len() + bytes.len()) as u64 > limits::VIEW_BYTES {
            let message = format!(
                "the view is larger than the limit of {} MiB; use `relicfs convert`",
                limits::VIEW_BYTES / limits::MIB
            );
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
