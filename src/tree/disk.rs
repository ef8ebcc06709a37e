//! The source as it lies on the disk: its folders, and the bytes of one version of a file.
//!
//! Nothing is held open between uses, so the source can be unmounted or moved, and is found again
//! when it is back. What an unmounted disk leaves at its path is a folder, usually empty. To show
//! that would be to say that every file was deleted, and a mirror would delete them too. So it is an
//! error.
//!
//! A [`Source`] stands for one version of its file. Once that version is gone, its bytes come from a
//! cache or not at all, so that nothing is ever a mix of two.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashSet;
use parking_lot::Mutex;
use relic_common::blob::{Blob, Fields, ReadAt};
use relic_common::limits;

use super::cache::{Cache, Item, Part};
use super::inquiries::{DiskFolder, Inquiries};
use super::source::Source;
use crate::system::{self, Folder, OpenFile, Status, mounts_on};

/// How often a file that keeps changing is read, before it is given up.
const READ_ATTEMPTS: usize = 4;
const BLOCK_BYTES: usize = 256 * 1024;

/// The source, which is a folder or one file. The *top* is that folder, or the one that holds the file.
pub(crate) struct Disk {
    path: PathBuf,
    /// The path as the user spelt it, which may lead through links.
    given_path: PathBuf,
    is_file: bool,
    /// The mount point that the source lay under at the start, and how many mounts there were on it.
    first_mount_point: Option<(PathBuf, usize)>,
    /// The top folder, when it was last found to be on its disk.
    accepted_top: Mutex<Status>,
    /// The folders in the source on which another disk has been seen.
    inner_mount_points: Mutex<HashSet<PathBuf>>,
    pub(super) inquiries: Inquiries,
    blocks: Cache,
}

impl Disk {
    /// Opens the source. The blocks of containers may take `cache_bytes` of memory.
    pub(super) fn open(source: &Path, cache_bytes: usize) -> io::Result<Disk> {
        let path = source.canonicalize()?;
        let is_file = !path.is_dir();
        // A source that cannot be read is refused now, and not at each use.
        OpenFile::check_readable(&path)?;
        let top = path.parent().filter(|_| is_file).unwrap_or(&path);
        let mut points = top.ancestors().map(|point| (point.to_owned(), mounts_on(point)));
        Ok(Disk {
            given_path: std::path::absolute(source)?,
            is_file,
            first_mount_point: points.find(|(_, count)| *count > 0),
            accepted_top: Mutex::new(Folder::open(top)?.status(OsStr::new(""))?),
            inner_mount_points: Mutex::default(),
            inquiries: Inquiries::new(),
            blocks: Cache::new(cache_bytes),
            path,
        })
    }

    /// The source's path, without links.
    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// What is left of an absolute path that leads into the source.
    pub(super) fn within<'a>(&self, path: &'a Path) -> Option<&'a Path> {
        [&self.path, &self.given_path].into_iter().find_map(|source| path.strip_prefix(source).ok())
    }

    /// The name of the source, if it is one file.
    pub(super) fn file_name(&self) -> Option<&OsStr> {
        self.path.file_name().filter(|_| self.is_file)
    }

    fn top_path(&self) -> &Path {
        self.path.parent().filter(|_| self.is_file).unwrap_or(&self.path)
    }

    /// Opens the top folder. Its path had no links at the start, and is not followed through any.
    pub(super) fn top(&self) -> io::Result<DiskFolder> {
        let opened = Folder::open(self.top_path())?;
        let status = opened.last_known_status()?;
        if !self.accepted_top.lock().is_same_file(&status) {
            if self.first_mount_point.as_ref().is_some_and(|(point, count)| mounts_on(point) < *count) {
                return Err(detached());
            }
            *self.accepted_top.lock() = status;
        }
        Ok(DiskFolder { opened, device: status.device, place: 0 })
    }

    /// Opens the folder that has the path of `folder` now.
    pub fn folder(&self, folder: &Source) -> io::Result<DiskFolder> {
        let top = self.top()?.opened;
        let opened = if folder.parent.is_none() { top } else { top.folder(&folder.path())? };
        Ok(DiskFolder { opened, device: folder.status.device, place: folder.place })
    }

    /// The names in a folder, sorted. One that a disk has left empty is an error.
    pub fn names(&self, source: &Source, folder: &DiskFolder) -> io::Result<Arc<[OsString]>> {
        let (names, status) = self.inquiries.list(folder)?;
        // Older kernels do not mark mount points, so the devices are compared too.
        let is_other_disk = source.parent.as_ref().is_some_and(|parent| {
            parent.status.device != source.status.device && source.status.device == status.device
        });
        let mut mount_points = self.inner_mount_points.lock();
        if status.is_mount_point || is_other_disk {
            mount_points.insert(source.path());
        } else if !names.is_empty() {
            mount_points.remove(&source.path());
        } else if mount_points.contains(&source.path()) {
            return Err(detached());
        }
        Ok(names)
    }

    /// Opens whatever has the path of a file or folder now, only to ask about it.
    #[cfg(can_mount)]
    pub fn pin(&self, source: &Source) -> io::Result<system::Pinned> {
        self.top()?.opened.pin(&source.path())
    }

    /// Whether a file lies on a network share, or on FUSE.
    pub fn is_remote(&self, source: &Source) -> bool {
        self.inquiries.is_known_to_be_remote(source.status.device)
    }

    /// Has a share asked anew, because a file has turned out to be newer than it was taken to be.
    pub fn forget_answers(&self) {
        self.inquiries.forget();
    }

    /// Opens whatever regular file has a source's path now.
    pub fn open_latest(&self, source: &Source) -> io::Result<(OpenFile, Status)> {
        let open = || {
            let mut path = self.top_path().to_owned();
            path.extend(&source.path());
            let (file, status) = OpenFile::open(&path)?;
            // Another file in its place may be what an unmounted disk has uncovered.
            if !status.is_same_file(&source.status) {
                self.top()?;
            }
            Ok((file, status))
        };
        open().map_err(system::gone_is_stale)
    }

    /// Opens the version of a file that `source` stands for.
    pub(super) fn open_version(&self, source: &Source) -> io::Result<FileVersion> {
        let (file, status) = self.open_latest(source)?;
        if status == source.status { Ok(FileVersion { file, status }) } else { Err(system::stale()) }
    }

    /// The bytes that a document had at one moment, which may be later than `source`, and its status then.
    pub(super) fn read_latest(&self, source: &Source) -> io::Result<(Vec<u8>, Status)> {
        for _ in 0..READ_ATTEMPTS {
            let (file, before) = self.open_latest(source)?;
            let read = |len| Blob::file(&file, len).range(0, limits::DOCUMENT_BYTES + 1);
            let bytes = read(before.size)?;
            let after = file.status()?;
            if after == before {
                return Ok((bytes.into_owned(), after));
            }
            // Bytes that are the same twice running were not being rewritten, at most added to.
            let bytes = read(after.size)?;
            if bytes.len() as u64 == after.size && read(after.size)? == bytes {
                return Ok((bytes.into_owned(), after));
            }
        }
        Err(system::stale())
    }

    /// Frees blocks that are no longer read, and says whether much has been freed.
    pub(super) fn release_idle(&self) -> bool {
        self.blocks.release_idle()
    }
}

fn detached() -> io::Error {
    io::Error::other("its disk is no longer mounted; mount that again, or start relicfs anew")
}

/// An open file, which can be read for as long as it does not change.
pub(crate) struct FileVersion {
    file: OpenFile,
    pub(super) status: Status,
}

impl ReadAt for FileVersion {
    fn read_at(&self, offset: u64, len: usize) -> io::Result<Vec<u8>> {
        let bytes = self.file.read_at(offset, len);
        if self.file.status()? == self.status { bytes } else { Err(system::stale()) }
    }
}

/// Reads one version of an archive or disk image in large blocks, which its members share.
///
/// To be sure of the version, each read opens the file and asks for its status twice. On a network
/// share, doing that for every member would take a hundred times as long as reading the archive.
pub(crate) struct BlockReader<'a> {
    pub(super) disk: &'a Disk,
    pub(super) source: &'a Source,
}

impl ReadAt for BlockReader<'_> {
    fn read_at(&self, offset: u64, len: usize) -> io::Result<Vec<u8>> {
        if len >= BLOCK_BYTES {
            return self.read_directly(offset, len);
        }
        // A bad sector elsewhere in a block must not cost these bytes.
        self.read_from_blocks(offset, len).or_else(|_| self.read_directly(offset, len))
    }
}

impl BlockReader<'_> {
    fn read_from_blocks(&self, offset: u64, len: usize) -> io::Result<Vec<u8>> {
        let (index, start) = (offset / BLOCK_BYTES as u64, (offset % BLOCK_BYTES as u64) as usize);
        let mut bytes = self.block(index)?.part(start, len).to_vec();
        if start + len > BLOCK_BYTES {
            bytes.extend_from_slice(self.block(index + 1)?.part(0, start + len - BLOCK_BYTES));
        }
        Ok(bytes)
    }

    fn block(&self, index: u64) -> io::Result<Arc<Vec<u8>>> {
        let read = || Ok(Item::Block(self.read_directly(index * BLOCK_BYTES as u64, BLOCK_BYTES)?.into()));
        match self.disk.blocks.get_or_make((self.source.id, Part::Block(index)), read)? {
            Item::Block(bytes) => Ok(bytes),
            _ => unreachable!("a key says what kind of item it is for"),
        }
    }

    fn read_directly(&self, offset: u64, len: usize) -> io::Result<Vec<u8>> {
        let file = self.disk.open_version(self.source)?;
        Ok(Blob::file(&file, file.status.size).range(offset, len as u64)?.into_owned())
    }
}
