//! The folder that is exported to. Files in it change atomically, and no link in it is followed.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

use rustix::fs::{self, AtFlags, FileType, Gid, Mode, OFlags, Timespec, Timestamps, Uid};
use rustix::io::Errno;

use crate::blob::Blob;
use crate::tree::{Attributes, Status, open};

const CHUNK_BYTES: u64 = 256 * 1024;
const OPEN: OFlags = OFlags::NOFOLLOW.union(OFlags::NONBLOCK).union(OFlags::CLOEXEC);

pub struct Destination {
    top: OwnedFd,
    /// The source may lie inside the destination, and must not be written to.
    source: Status,
}

impl Destination {
    /// Also says whether the folder had to be made.
    pub fn open(path: &Path, source: Status) -> io::Result<(Destination, bool)> {
        let is_new = !path.exists();
        std::fs::create_dir_all(path)?;
        let top = fs::open(path, OFlags::PATH | OFlags::DIRECTORY | OFlags::CLOEXEC, Mode::empty())?;
        Ok((Destination { top, source }, is_new))
    }

    pub fn folder(&self, path: &Path) -> io::Result<Folder> {
        let place = open::folder(self.top.as_fd(), path)?;
        Ok(Folder {
            descriptor: fs::openat(place, ".", OFlags::RDONLY | OPEN, Mode::empty())?,
            source: self.source,
        })
    }
}

pub struct Folder {
    descriptor: OwnedFd,
    source: Status,
}

impl Folder {
    /// Makes a folder that only its owner can enter, until [`Folder::finish`].
    pub fn subfolder(&self, name: &OsStr) -> io::Result<()> {
        match self.existing(name)?.map(|status| status.file_type()) {
            Some(FileType::Directory) => Ok(()),
            Some(FileType::Symlink) => {
                Err(io::Error::other("a symbolic link is in the way, and is not followed; remove it"))
            }
            Some(_) => Err(io::Error::other("a file is in the way of this folder; remove it")),
            None => self.creating(|| fs::mkdirat(&self.descriptor, name, Mode::RWXU)),
        }
    }

    pub fn finish(&self, attributes: &Attributes) -> io::Result<()> {
        apply(&self.descriptor, attributes)
    }

    /// Writes a file under a temporary name. Nothing is written if the file is already right.
    pub fn stage<'a>(
        &'a self,
        name: &'a OsStr,
        content: Blob,
        attributes: &Attributes,
    ) -> io::Result<Option<Staged<'a>>> {
        let existing = self.existing(name)?;
        if existing.is_some_and(|status| status.file_type() == FileType::RegularFile && status.size == content.len())
            && let Ok(file) = fs::openat(&self.descriptor, name, OFlags::RDONLY | OPEN, Mode::empty()).map(File::from)
            && is_same(content, Blob::File { file: &file, len: content.len() })?
            // A file with other names may be the source itself, or part of an older copy.
            && (fs::fstat(&file)?.st_nlink == 1 || has(&Status::at(&file, "")?, attributes))
        {
            return apply(&file, attributes).map(|()| None);
        }
        let create = |temporary: &OsStr| {
            fs::openat(
                &self.descriptor,
                temporary,
                OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL | OPEN,
                Mode::RUSR | Mode::WUSR,
            )
        };
        let (file, staged) = self.temporary(name, create)?;
        let mut file = File::from(file);
        for offset in (0..content.len()).step_by(CHUNK_BYTES as usize) {
            let chunk = content.range(offset, CHUNK_BYTES)?;
            // Skipping zeros keeps a sparse file sparse.
            if chunk.len() as u64 == CHUNK_BYTES && chunk.iter().fold(0, |any, byte| any | byte) == 0 {
                fs::seek(&file, fs::SeekFrom::Current(CHUNK_BYTES as i64))?;
                file.set_len(offset + CHUNK_BYTES)?;
            } else {
                file.write_all(&chunk)?;
            }
        }
        apply(&file, attributes)?;
        Ok(Some(staged))
    }

    /// Says whether the link had to be written.
    pub fn link(&self, name: &OsStr, target: &OsStr, attributes: &Attributes) -> io::Result<bool> {
        self.existing(name)?;
        if fs::readlinkat(&self.descriptor, name, Vec::new())
            .is_ok_and(|old| old.as_bytes() == target.as_bytes())
        {
            return Ok(false);
        }
        let ((), staged) =
            self.temporary(name, |temporary| fs::symlinkat(target, &self.descriptor, temporary))?;
        staged.commit_with(attributes.modified)
    }

    pub fn pipe(&self, name: &OsStr, attributes: &Attributes) -> io::Result<bool> {
        if self.existing(name)?.is_some_and(|status| status.file_type() == FileType::Fifo) {
            return Ok(false);
        }
        let mode = Mode::from_raw_mode(attributes.permissions.into());
        let ((), staged) = self
            .temporary(name, |temporary| fs::mknodat(&self.descriptor, temporary, FileType::Fifo, mode, 0))?;
        staged.commit_with(attributes.modified)
    }

    fn existing(&self, name: &OsStr) -> io::Result<Option<Status>> {
        match Status::at(&self.descriptor, name) {
            Ok(status) if status.is_same_file(&self.source) => {
                Err(io::Error::other("this is the source itself, which is never written to"))
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            result => result.map(Some),
        }
    }

    /// The temporary name follows from the real one, so the next export clears what an interrupted
    /// one left.
    fn temporary<'a, T>(
        &'a self,
        name: &'a OsStr,
        create: impl Fn(&OsStr) -> Result<T, Errno>,
    ) -> io::Result<(T, Staged<'a>)> {
        let temporary =
            OsString::from(format!(".relicfs-{:016x}.tmp", xxhash_rust::xxh3::xxh3_64(name.as_bytes())));
        let created = self.creating(|| match create(&temporary) {
            Err(Errno::EXIST) => {
                fs::unlinkat(&self.descriptor, &temporary, AtFlags::empty()).and_then(|()| create(&temporary))
            }
            result => result,
        })?;
        Ok((created, Staged { folder: self, name, temporary: Some(temporary) }))
    }

    /// The copy of a read-only folder is read-only too, and is opened up when it has to change.
    fn creating<T>(&self, create: impl Fn() -> Result<T, Errno>) -> io::Result<T> {
        match create() {
            Err(Errno::ACCESS) => {
                let mode = Mode::from_raw_mode(fs::fstat(&self.descriptor)?.st_mode);
                fs::fchmod(&self.descriptor, mode | Mode::RWXU).map_err(|_| Errno::ACCESS)?;
                Ok(create()?)
            }
            result => Ok(result?),
        }
    }
}

/// A file under its temporary name. It is removed unless it is committed.
pub struct Staged<'a> {
    folder: &'a Folder,
    name: &'a OsStr,
    temporary: Option<OsString>,
}

impl Staged<'_> {
    pub fn commit(mut self) -> io::Result<()> {
        let folder = &self.folder.descriptor;
        self.temporary.iter().try_for_each(|temporary| fs::renameat(folder, temporary, folder, self.name))?;
        self.temporary = None;
        Ok(())
    }

    fn commit_with(self, modified: SystemTime) -> io::Result<bool> {
        let set_time = |temporary| {
            fs::utimensat(&self.folder.descriptor, temporary, &times(modified), AtFlags::SYMLINK_NOFOLLOW)
        };
        self.temporary.iter().try_for_each(set_time)?;
        self.commit().map(|()| true)
    }
}

impl Drop for Staged<'_> {
    fn drop(&mut self) {
        if let Some(temporary) = &self.temporary {
            // If this fails too, the next export clears it.
            _ = fs::unlinkat(&self.folder.descriptor, temporary, AtFlags::empty());
        }
    }
}

fn is_same(one: Blob, other: Blob) -> io::Result<bool> {
    for offset in (0..one.len()).step_by(CHUNK_BYTES as usize) {
        if one.range(offset, CHUNK_BYTES)? != other.range(offset, CHUNK_BYTES)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn has(status: &Status, attributes: &Attributes) -> bool {
    status.modified == attributes.modified && status.mode & 0o777 == u32::from(attributes.permissions)
}

/// Sets what differs. Only root can give files away, and some filesystems have no owners or modes.
fn apply(file: impl AsFd, attributes: &Attributes) -> io::Result<()> {
    let status = Status::at(&file, "")?;
    let if_possible = |result| {
        if matches!(result, Err(Errno::PERM | Errno::NOTSUP | Errno::INVAL)) { Ok(()) } else { result }
    };
    if status.gid != attributes.gid {
        if_possible(fs::fchown(&file, None, Some(Gid::from_raw_unchecked(attributes.gid))))?;
    }
    if status.uid != attributes.uid {
        if_possible(fs::fchown(&file, Some(Uid::from_raw_unchecked(attributes.uid)), None))?;
    }
    if !has(&status, attributes) {
        if_possible(fs::fchmod(&file, Mode::from_raw_mode(attributes.permissions.into())))?;
        fs::futimens(&file, &times(attributes.modified))?;
    }
    Ok(())
}

fn times(modified: SystemTime) -> Timestamps {
    let span = |span: std::time::Duration| Timespec::try_from(span).unwrap_or_default();
    let moment = modified.duration_since(UNIX_EPOCH).map_or_else(|before| -span(before.duration()), span);
    Timestamps { last_access: Timespec { tv_sec: 0, tv_nsec: fs::UTIME_OMIT }, last_modification: moment }
}
