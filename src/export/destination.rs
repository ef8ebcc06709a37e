//! The folder that is exported to. Files in it change atomically, and only if they are wrong.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use relic_common::blob::Blob;

use super::folder::{DestinationFolder, Original};
use crate::system::{FileKind, Folder, OpenFile, OutputFolder, Status};
use crate::tree::Attributes;

const CHUNK_BYTES: u64 = 256 * 1024;

pub struct Destination {
    top: Folder,
    path: PathBuf,
    original: Original,
    has_lost_times: AtomicBool,
}

/// What had to be done to make a copy right.
#[derive(Clone, Copy)]
pub enum Copied {
    Written,
    Unchanged,
}

impl Destination {
    /// Opens the folder, and says whether it had to be made.
    pub fn open(path: &Path, original: Original) -> io::Result<(Destination, bool)> {
        let is_new = !path.exists();
        std::fs::create_dir_all(path)?;
        let path = path.canonicalize()?;
        Ok((Destination { top: Folder::open(&path)?, path, original, has_lost_times: false.into() }, is_new))
    }

    pub fn folder(&self, path: &Path) -> io::Result<DestinationFolder> {
        DestinationFolder::new(
            OutputFolder::open(&self.top, path)?,
            self.path.join(path),
            self.original.clone(),
        )
    }

    pub fn finish_folder(&self, path: &Path, attributes: &Attributes) -> io::Result<()> {
        self.stamp(&OutputFolder::open(&self.top, path)?.itself, attributes)
    }

    /// Whether the time of any copy could not be set, as on a disk whose files all belong to root.
    pub fn has_lost_times(&self) -> bool {
        self.has_lost_times.load(Ordering::Relaxed)
    }

    /// Writes a file, unless it is right already.
    pub fn file(
        &self,
        folder: &DestinationFolder,
        name: &OsStr,
        content: Blob,
        attributes: &Attributes,
    ) -> io::Result<Copied> {
        if folder.existing(name)?.is_some_and(|status| status.kind == FileKind::File && status.size == content.len())
            && let Ok(file) = folder.output.open_file(name)
            && have_same_bytes(content, Blob::file(&file, content.len()))?
            // A file with other names may be the source itself, or part of an older copy.
            && (!file.has_other_names()? || is_stamped(&file.status()?, attributes))
        {
            return self.stamp(&file, attributes).map(|()| Copied::Unchanged);
        }
        let staged = folder.stage(name, |temporary| folder.output.create_file(temporary).map(Some))?;
        if let Some(file) = &staged.file {
            write_sparsely(&file.0, content)?;
            self.stamp(file, attributes)?;
        }
        staged.commit().map(|()| Copied::Written)
    }

    /// Makes a link, unless it is right already.
    pub fn link(
        &self,
        folder: &DestinationFolder,
        name: &OsStr,
        target: &OsStr,
        attributes: &Attributes,
    ) -> io::Result<Copied> {
        folder.existing(name)?;
        if folder.output.contents.link_target(name).is_ok_and(|old| old == target) {
            return Ok(Copied::Unchanged);
        }
        self.special(folder, name, attributes, |temporary| folder.output.create_link(temporary, target))
    }

    /// Makes a named pipe, unless there is one.
    pub fn pipe(
        &self,
        folder: &DestinationFolder,
        name: &OsStr,
        attributes: &Attributes,
    ) -> io::Result<Copied> {
        if folder.existing(name)?.is_some_and(|status| status.kind == FileKind::Pipe) {
            return Ok(Copied::Unchanged);
        }
        self.special(folder, name, attributes, |temporary| {
            folder.output.create_pipe(temporary, attributes.permissions)
        })
    }

    fn special(
        &self,
        folder: &DestinationFolder,
        name: &OsStr,
        attributes: &Attributes,
        create: impl Fn(&OsStr) -> io::Result<()>,
    ) -> io::Result<Copied> {
        let staged = folder.stage(name, |temporary| create(temporary).map(|()| None))?;
        self.note_time(folder.output.set_modified(&staged.temporary, attributes.modified))?;
        staged.commit().map(|()| Copied::Written)
    }

    /// Gives a copy the owner, permissions and time of its original, as far as its disk allows. Only
    /// root can give files away, and some filesystems have no owners or permissions.
    fn stamp(&self, file: &OpenFile, attributes: &Attributes) -> io::Result<()> {
        let status = file.status()?;
        if status.gid != attributes.gid {
            was_possible(file.set_owner(None, Some(attributes.gid)))?;
        }
        if status.uid != attributes.uid {
            was_possible(file.set_owner(Some(attributes.uid), None))?;
        }
        if !is_stamped(&status, attributes) {
            was_possible(file.set_permissions(attributes.permissions))?;
            self.note_time(file.0.set_modified(attributes.modified))?;
        }
        Ok(())
    }

    fn note_time(&self, setting: io::Result<()>) -> io::Result<()> {
        if !was_possible(setting)? {
            self.has_lost_times.store(true, Ordering::Relaxed);
        }
        Ok(())
    }
}

fn is_stamped(status: &Status, attributes: &Attributes) -> bool {
    status.modified == attributes.modified && status.permissions == attributes.permissions
}

/// That a disk or a user cannot set something is no error.
fn was_possible(setting: io::Result<()>) -> io::Result<bool> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match setting {
        Err(error) if matches!(error.kind(), PermissionDenied | Unsupported | InvalidInput) => Ok(false),
        result => result.map(|()| true),
    }
}

/// Skipping zeros keeps a sparse file sparse.
fn write_sparsely(mut file: &File, content: Blob) -> io::Result<()> {
    for offset in (0..content.len()).step_by(CHUNK_BYTES as usize) {
        let chunk = content.range(offset, CHUNK_BYTES)?;
        if chunk.len() as u64 == CHUNK_BYTES && chunk.iter().fold(0, |any, byte| any | byte) == 0 {
            file.seek(SeekFrom::Current(CHUNK_BYTES as i64))?;
            file.set_len(offset + CHUNK_BYTES)?;
        } else {
            file.write_all(&chunk)?;
        }
    }
    Ok(())
}

fn have_same_bytes(one: Blob, other: Blob) -> io::Result<bool> {
    for offset in (0..one.len()).step_by(CHUNK_BYTES as usize) {
        if one.range(offset, CHUNK_BYTES)? != other.range(offset, CHUNK_BYTES)? {
            return Ok(false);
        }
    }
    Ok(true)
}
