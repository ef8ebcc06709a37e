//! The bytes of a source, and the document in them.
//!
//! A source stands for one version of its file. Once that version is gone, its bytes come from the
//! cache or not at all (ESTALE), so that no view is a mix of two.

use std::fs::File;
use std::io;
use std::panic::{self, AssertUnwindSafe};

use rustix::io::Errno;

use super::class::Class;
use super::renewal::gone_is_stale;
use super::source::Source;
use super::state::Tree;
use super::status::Status;
use crate::blob::Blob;
use crate::document::Document;
use crate::limits;

/// How often a file that keeps changing is read, before it is given up.
const READ_ATTEMPTS: usize = 4;

/// Turns a panic into an error, so that a fault in a reader costs one file.
pub(super) fn guarded<T>(work: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    result.unwrap_or_else(|_| Err(io::Error::other("relicfs failed on this file; please report it as a bug")))
}

impl Tree {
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
        let result = borrow(Blob::file(&file, status.size));
        if Status::at(&file, "")? == status { result } else { Err(Errno::STALE.into()) }
    }

    /// Opens whatever regular file has a source's path now.
    pub fn open_file(&self, source: &Source) -> io::Result<(File, Status)> {
        self.disk.file(&source.path(), &source.status).map_err(gone_is_stale)
    }

    pub(super) fn document(&self, source: &Source) -> io::Result<Document> {
        let Class::Document(format) = source.class else { return Err(Errno::INVAL.into()) };
        if source.member.is_some() {
            return self.member_document(source);
        } else if let Some(bytes) = self.at_hand.take(source.id) {
            return self.loose_document(source, &bytes);
        }
        let (bytes, status) = self.read_whole(source)?;
        // A file that is being written never holds still. A later version of it will do, if it is
        // still of this format, and if no permissions have to be held to.
        let is_like = || {
            let found = self.classify_loose(Blob::Memory(&bytes), &source.name);
            matches!(found, Ok((Class::Document(now), _)) if now == format)
        };
        let will_do = status == source.status
            || !self.options.shared && status.is_same_file(&source.status) && is_like();
        if will_do { self.loose_document(source, &bytes) } else { Err(Errno::STALE.into()) }
    }

    /// The bytes that a file had at one moment.
    fn read_whole(&self, source: &Source) -> io::Result<(Vec<u8>, Status)> {
        for _ in 0..READ_ATTEMPTS {
            let (file, before) = self.open_file(source)?;
            let read = |len| Blob::file(&file, len).range(0, limits::DOCUMENT_BYTES + 1);
            let bytes = read(before.size)?;
            let after = Status::at(&file, "")?;
            if after == before {
                return Ok((bytes.into_owned(), after));
            }
            // Bytes that are the same twice running were not being rewritten, at most added to.
            let bytes = read(after.size)?;
            if bytes.len() as u64 == after.size && read(after.size)? == bytes {
                return Ok((bytes.into_owned(), after));
            }
        }
        Err(Errno::STALE.into())
    }
}
