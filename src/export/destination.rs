//! The folder that is exported to. Files in it change atomically, and only if they are wrong.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use rustix::fs::{self, FileType, Mode, OFlags};
use rustix::io::Errno;

use super::folder::Folder;
use super::stamp::{self, Stamper};
use super::temporary::{self, OPEN};
use crate::blob::Blob;
use crate::tree::{Attributes, Status, open};

const CHUNK_BYTES: u64 = 256 * 1024;

pub struct Destination {
    top: OwnedFd,
    source: Status,
    pub stamper: Stamper,
}

impl Destination {
    /// Also says whether the folder had to be made.
    pub fn open(path: &Path, source: Status) -> io::Result<(Destination, bool)> {
        let is_new = !path.exists();
        std::fs::create_dir_all(path)?;
        let top = fs::open(path, OFlags::PATH | OFlags::DIRECTORY | OFlags::CLOEXEC, Mode::empty())?;
        Ok((Destination { top, source, stamper: Stamper::default() }, is_new))
    }

    pub fn folder(&self, path: &Path) -> io::Result<Folder> {
        Folder::new(self.descriptor(path)?, self.source)
    }

    pub fn finish_folder(&self, path: &Path, attributes: &Attributes) -> io::Result<()> {
        self.stamper.stamp(self.descriptor(path)?, attributes)
    }

    fn descriptor(&self, path: &Path) -> io::Result<OwnedFd> {
        Ok(fs::openat(open::folder(self.top.as_fd(), path)?, ".", OFlags::RDONLY | OPEN, Mode::empty())?)
    }

    /// Writes a file under a temporary name, unless it is right already.
    pub fn file<'a>(
        &self,
        spot: Spot<'a>,
        content: Blob,
        attributes: &Attributes,
    ) -> io::Result<Option<Staged<'a>>> {
        let Spot { folder, name } = spot;
        if folder.existing(name)?.is_some_and(|status| status.file_type().is_file() && status.size == content.len())
            && let Ok(file) = fs::openat(folder.descriptor(), name, OFlags::RDONLY | OPEN, Mode::empty()).map(File::from)
            && is_same(content, Blob::file(&file, content.len()))?
            // A file with other names may be the source itself, or part of an older copy.
            && (fs::fstat(&file)?.st_nlink == 1 || stamp::is_stamped(&Status::at(&file, "")?, attributes))
        {
            return self.stamper.stamp(&file, attributes).map(|()| None);
        }
        let (file, mut staged) =
            Staged::new(spot, |temporary| temporary::create(folder.descriptor(), temporary))?;
        let file = staged.open.insert(File::from(file));
        write_sparsely(file, content)?;
        self.stamper.stamp(file, attributes)?;
        Ok(Some(staged))
    }

    /// The same for a link.
    pub fn link<'a>(
        &self,
        spot: Spot<'a>,
        target: &OsStr,
        attributes: &Attributes,
    ) -> io::Result<Option<Staged<'a>>> {
        let folder = spot.folder.descriptor();
        spot.folder.existing(spot.name)?;
        if fs::readlinkat(folder, spot.name, Vec::new()).is_ok_and(|old| old.as_bytes() == target.as_bytes())
        {
            return Ok(None);
        }
        self.special(spot, attributes, |temporary| fs::symlinkat(target, folder, temporary))
    }

    /// The same for a pipe.
    pub fn pipe<'a>(&self, spot: Spot<'a>, attributes: &Attributes) -> io::Result<Option<Staged<'a>>> {
        if spot.folder.existing(spot.name)?.is_some_and(|status| status.file_type().is_fifo()) {
            return Ok(None);
        }
        let mode = Mode::from_raw_mode(attributes.permissions.into());
        self.special(spot, attributes, |temporary| {
            fs::mknodat(spot.folder.descriptor(), temporary, FileType::Fifo, mode, 0)
        })
    }

    fn special<'a>(
        &self,
        spot: Spot<'a>,
        attributes: &Attributes,
        create: impl Fn(&OsStr) -> Result<(), Errno>,
    ) -> io::Result<Option<Staged<'a>>> {
        let ((), staged) = Staged::new(spot, create)?;
        self.stamper.stamp_by_name(spot.folder.descriptor(), &staged.temporary, attributes)?;
        Ok(Some(staged))
    }
}

/// Where a file is to go.
#[derive(Clone, Copy)]
pub struct Spot<'a> {
    pub folder: &'a Folder,
    pub name: &'a OsStr,
}

/// A file under its temporary name. It is removed unless it is committed.
pub struct Staged<'a> {
    spot: Spot<'a>,
    temporary: OsString,
    /// Holds its lock.
    open: Option<File>,
    is_committed: bool,
}

impl<'a> Staged<'a> {
    fn new<T>(spot: Spot<'a>, create: impl Fn(&OsStr) -> Result<T, Errno>) -> io::Result<(T, Self)> {
        let temporary = temporary::new_name();
        let created = spot.folder.changing(|| create(&temporary))?;
        Ok((created, Staged { spot, temporary, open: None, is_committed: false }))
    }

    pub fn commit(mut self) -> io::Result<()> {
        self.spot.folder.rename(&self.temporary, self.spot.name).map(|()| self.is_committed = true)
    }
}

impl Drop for Staged<'_> {
    fn drop(&mut self) {
        // FUSE and NFS would keep a file that is removed while it is open, under yet another name.
        self.open = None;
        if !self.is_committed {
            temporary::remove(self.spot.folder.descriptor(), &self.temporary);
        }
    }
}

/// Skipping zeros keeps a sparse file sparse.
fn write_sparsely(file: &mut File, content: Blob) -> io::Result<()> {
    for offset in (0..content.len()).step_by(CHUNK_BYTES as usize) {
        let chunk = content.range(offset, CHUNK_BYTES)?;
        if chunk.len() as u64 == CHUNK_BYTES && chunk.iter().fold(0, |any, byte| any | byte) == 0 {
            fs::seek(&file, fs::SeekFrom::Current(CHUNK_BYTES as i64))?;
            file.set_len(offset + CHUNK_BYTES)?;
        } else {
            file.write_all(&chunk)?;
        }
    }
    Ok(())
}

fn is_same(one: Blob, other: Blob) -> io::Result<bool> {
    for offset in (0..one.len()).step_by(CHUNK_BYTES as usize) {
        if one.range(offset, CHUNK_BYTES)? != other.range(offset, CHUNK_BYTES)? {
            return Ok(false);
        }
    }
    Ok(true)
}
