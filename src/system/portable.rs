//! Files on Windows and macOS, reached by their paths through the standard library.
//!
//! Each type and method does what its namesake for Linux does. Only the differences are noted here.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use relic_common::blob::ReadAt;

use super::status::{FileKind, Status};

pub(crate) struct Folder(PathBuf);

pub(crate) struct OpenFile(pub File);

pub(crate) struct OutputFolder {
    pub contents: Folder,
    pub itself: OpenFile,
}

/// These systems are not asked what is mounted. A disk that is taken out takes its path with it.
pub(crate) fn mounts_on(_: &Path) -> usize {
    0
}

impl Folder {
    pub fn open(path: &Path) -> io::Result<Folder> {
        // A link is no folder here, wherever it leads.
        let is_folder = path.symlink_metadata()?.is_dir();
        if is_folder { Ok(Folder(path.into())) } else { Err(io::ErrorKind::NotADirectory.into()) }
    }

    pub fn folder(&self, path: &Path) -> io::Result<Folder> {
        path.iter().try_fold(Folder(self.0.clone()), |folder, name| Folder::open(&folder.0.join(name)))
    }

    pub fn file(&self, name: &OsStr) -> io::Result<(OpenFile, Status)> {
        OpenFile::open(&self.0.join(name))
    }

    pub fn status(&self, name: &OsStr) -> io::Result<Status> {
        let metadata =
            if name.is_empty() { self.0.symlink_metadata() } else { self.0.join(name).symlink_metadata() };
        Ok(status_of(&metadata?))
    }

    pub fn last_known_status(&self) -> io::Result<Status> {
        self.status(OsStr::new(""))
    }

    pub fn names(&self) -> io::Result<Vec<OsString>> {
        let mut names =
            fs::read_dir(&self.0)?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
        names.sort_unstable();
        names.dedup();
        Ok(names)
    }

    pub fn link_target(&self, name: &OsStr) -> io::Result<OsString> {
        Ok(self.0.join(name).read_link()?.into())
    }

    /// Only a mount that lets other users in asks this. The safe answer is that any file may have one.
    pub fn has_access_list(&self, _: &OsStr) -> bool {
        true
    }

    /// Without a mount each file is asked about once, so a share needs no special care.
    pub fn is_remote(&self) -> bool {
        false
    }
}

impl OpenFile {
    pub fn open(path: &Path) -> io::Result<(OpenFile, Status)> {
        if !path.symlink_metadata()?.is_file() {
            return Err(io::ErrorKind::StaleNetworkFileHandle.into());
        }
        let file = OpenFile(File::open(path)?);
        let status = file.status()?;
        status.wait_until_settled();
        Ok((file, status))
    }

    pub fn check_readable(path: &Path) -> io::Result<()> {
        if path.is_dir() { fs::read_dir(path).map(drop) } else { OpenFile::open(path).map(drop) }
    }

    pub fn status(&self) -> io::Result<Status> {
        Ok(status_of(&self.0.metadata()?))
    }

    /// On Windows the standard library does not say, so any file may have them.
    pub fn has_other_names(&self) -> io::Result<bool> {
        #[cfg(unix)]
        return Ok(std::os::unix::fs::MetadataExt::nlink(&self.0.metadata()?) != 1);
        #[cfg(windows)]
        Ok(true)
    }
}

impl ReadAt for OpenFile {
    fn read_at(&self, offset: u64, len: usize) -> io::Result<Vec<u8>> {
        let (mut bytes, mut filled) = (vec![0; len], 0);
        while filled < len {
            let (room, next) = (&mut bytes[filled..], offset + filled as u64);
            #[cfg(unix)]
            let read = std::os::unix::fs::FileExt::read_at(&self.0, room, next);
            #[cfg(windows)]
            let read = std::os::windows::fs::FileExt::seek_read(&self.0, room, next);
            match read {
                Ok(0) => break,
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        bytes.truncate(filled);
        Ok(bytes)
    }
}

impl OutputFolder {
    pub fn open(top: &Folder, path: &Path) -> io::Result<OutputFolder> {
        let contents = top.folder(path)?;
        Ok(OutputFolder { itself: open_to_stamp(&contents.0)?, contents })
    }

    pub fn open_file(&self, name: &OsStr) -> io::Result<OpenFile> {
        let is_file = self.contents.status(name)?.kind == FileKind::File;
        if is_file { open_to_stamp(&self.path(name)) } else { Err(io::ErrorKind::InvalidInput.into()) }
    }

    pub fn create_file(&self, name: &OsStr) -> io::Result<OpenFile> {
        let mut options = File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        options.read(true).write(true).create_new(true).open(self.path(name)).map(OpenFile)
    }

    pub fn create_folder(&self, name: &OsStr) -> io::Result<()> {
        let builder = &mut fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(builder, 0o700);
        builder.create(self.path(name))
    }

    /// Windows lets few users make links, so none is made there.
    #[cfg_attr(windows, expect(unused_variables))]
    pub fn create_link(&self, name: &OsStr, target: &OsStr) -> io::Result<()> {
        #[cfg(unix)]
        return std::os::unix::fs::symlink(target, self.path(name));
        #[cfg(windows)]
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn create_pipe(&self, _: &OsStr, _: u16) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    /// The standard library cannot set the time of a link, so a link keeps the time when it was made.
    pub fn set_modified(&self, _: &OsStr, _: SystemTime) -> io::Result<()> {
        Ok(())
    }

    pub fn rename(&self, from: &OsStr, to: &OsStr) -> io::Result<()> {
        fs::rename(self.path(from), self.path(to))
    }

    pub fn remove(&self, name: &OsStr) -> io::Result<()> {
        fs::remove_file(self.path(name))
    }

    fn path(&self, name: &OsStr) -> PathBuf {
        self.contents.0.join(name)
    }
}

/// Opens a file or folder to read it, and to set its time.
fn open_to_stamp(path: &Path) -> io::Result<OpenFile> {
    let mut options = File::options();
    #[cfg(windows)]
    {
        use std::os::windows::fs::OpenOptionsExt;
        const GENERIC_READ: u32 = 0x8000_0000;
        const FILE_WRITE_ATTRIBUTES: u32 = 0x0100;
        /// Without this a folder cannot be opened.
        const FILE_FLAG_BACKUP_SEMANTICS: u32 = 0x0200_0000;
        options.access_mode(GENERIC_READ | FILE_WRITE_ATTRIBUTES).custom_flags(FILE_FLAG_BACKUP_SEMANTICS);
    }
    options.read(true).open(path).map(OpenFile)
}

fn status_of(metadata: &Metadata) -> Status {
    let kind = match metadata.file_type() {
        kind if kind.is_symlink() => FileKind::Link,
        kind if kind.is_dir() => FileKind::Folder,
        kind if kind.is_file() => FileKind::File,
        // Pipes, sockets and devices are all left out of a copy here.
        _ => FileKind::Socket,
    };
    let modified = metadata.modified().unwrap_or(UNIX_EPOCH);
    let born =
        metadata.created().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok()).unwrap_or_default();
    let status = Status {
        device: 0,
        inode: 0,
        birth: born.as_secs() as u32 ^ born.subsec_nanos(),
        kind,
        size: metadata.len(),
        modified,
        changed: modified,
        permissions: if kind == FileKind::Folder { 0o755 } else { 0o644 },
        uid: 0,
        gid: 0,
        is_mount_point: false,
    };
    #[cfg(unix)]
    let status = {
        use std::os::unix::fs::MetadataExt;
        Status {
            device: metadata.dev(),
            inode: metadata.ino(),
            changed: super::status::moment(metadata.ctime(), metadata.ctime_nsec() as u32),
            permissions: metadata.mode() as u16 & 0o777,
            uid: metadata.uid(),
            gid: metadata.gid(),
            ..status
        }
    };
    status
}
