//! Translating between fuser's calls and the [`Service`].

use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;
use std::time::{Duration, UNIX_EPOCH};

use fuser::{
    AccessFlags, Errno, FileAttr, FileHandle, FileType, Filesystem, FopenFlags, Generation, INodeNo,
    InitFlags, KernelConfig, LockOwner, OpenFlags, ReplyAttr, ReplyData, ReplyDirectory, ReplyDirectoryPlus,
    ReplyEmpty, ReplyEntry, ReplyOpen, ReplyStatfs, ReplyXattr, Request,
};
use rustix::fs::FileType as Type;

use super::errors::{errno, listing_errno};
use super::service::{self, Answer, Service};
use super::{Options, extended, inodes};
use crate::tree::{Class, Entry, Listed};

const SMALLEST_PLUS_ENTRY: usize = 160;

/// The attributes of `.`, and those that all entries share. For a folder, one link tells `find`
/// that the count of its subfolders is not known.
const DOT: FileAttr = FileAttr {
    ino: INodeNo::ROOT,
    size: 0,
    blocks: 0,
    atime: UNIX_EPOCH,
    mtime: UNIX_EPOCH,
    ctime: UNIX_EPOCH,
    crtime: UNIX_EPOCH,
    kind: FileType::Directory,
    perm: 0,
    nlink: 1,
    uid: 0,
    gid: 0,
    rdev: 0,
    blksize: 4096,
    flags: 0,
};

pub(super) struct Adapter {
    service: Arc<Service>,
    uid: Option<u32>,
    gid: Option<u32>,
    capabilities: InitFlags,
}

impl Adapter {
    pub fn new(service: Arc<Service>, options: &Options, usable: InitFlags) -> Self {
        Adapter { service, uid: options.uid, gid: options.gid, capabilities: usable }
    }

    fn attributes(&self, Answer { number, entry, attributes, .. }: &Answer) -> FileAttr {
        FileAttr {
            ino: INodeNo(*number),
            size: attributes.size,
            blocks: attributes.size.div_ceil(512),
            atime: attributes.modified,
            mtime: attributes.modified,
            ctime: entry.source.status.changed,
            crtime: attributes.modified,
            kind: file_type(attributes.file_type),
            perm: attributes.permissions,
            uid: self.uid.unwrap_or(attributes.uid),
            gid: self.gid.unwrap_or(attributes.gid),
            ..DOT
        }
    }

    /// With ENOSYS, a kernel that can do so stops asking, and keeps its caches across opens.
    fn open_without_state(&self, capability: InitFlags, flags: FopenFlags, reply: ReplyOpen) {
        if self.capabilities.contains(capability) {
            reply.error(Errno::ENOSYS)
        } else {
            reply.opened(FileHandle(0), flags)
        }
    }
}

impl Filesystem for Adapter {
    fn init(&mut self, _: &Request, config: &mut KernelConfig) -> io::Result<()> {
        self.capabilities &= config.capabilities();
        let wanted =
            InitFlags::FUSE_PARALLEL_DIROPS | InitFlags::FUSE_DO_READDIRPLUS | InitFlags::FUSE_CACHE_SYMLINKS;
        config
            .add_capabilities(wanted & self.capabilities)
            .map_err(|refused| io::Error::other(format!("FUSE refused {refused:?}")))
    }

    fn lookup(&self, request: &Request, parent: INodeNo, name: &OsStr, reply: ReplyEntry) {
        // A missing name is an error, which the kernel does not keep.
        match self.service.lookup(parent.0, name, request.pid()) {
            Ok(answer) => reply.entry(&answer.keep_for, &self.attributes(&answer), Generation(0)),
            Err(error) => reply.error(errno(&error)),
        }
    }

    fn forget(&self, _: &Request, number: INodeNo, lookups: u64) {
        self.service.forget(number.0, lookups);
    }

    fn getattr(&self, _: &Request, number: INodeNo, _: Option<FileHandle>, reply: ReplyAttr) {
        match self.service.attributes(number.0) {
            Ok(answer) => reply.attr(&answer.keep_for, &self.attributes(&answer)),
            Err(error) => reply.error(errno(&error)),
        }
    }

    /// Asked only when the kernel does not check permissions, and so only by the one who mounted.
    fn access(&self, _: &Request, number: INodeNo, wanted: AccessFlags, reply: ReplyEmpty) {
        match self.service.attributes(number.0) {
            Ok(Answer { attributes, .. })
                if wanted.contains(AccessFlags::X_OK) && attributes.permissions & 0o111 == 0 =>
            {
                reply.error(Errno::EACCES)
            }
            Ok(Answer { entry, .. })
                if wanted.contains(AccessFlags::R_OK)
                    && matches!(entry.source.class, Class::Unreadable(_)) =>
            {
                reply.error(Errno::EACCES)
            }
            Ok(_) => reply.ok(),
            Err(error) => reply.error(errno(&error)),
        }
    }

    fn readlink(&self, _: &Request, number: INodeNo, reply: ReplyData) {
        match self.service.entry(number.0) {
            Ok(Entry { source, role }) => match &source.class {
                Class::Link(link) => reply.data(link.target(role).unwrap_or_default().as_bytes()),
                _ => reply.error(Errno::EINVAL),
            },
            Err(error) => reply.error(errno(&error)),
        }
    }

    fn open(&self, _: &Request, _: INodeNo, _: OpenFlags, _: bool, reply: ReplyOpen) {
        self.open_without_state(InitFlags::FUSE_NO_OPEN_SUPPORT, FopenFlags::FOPEN_KEEP_CACHE, reply);
    }

    fn opendir(&self, _: &Request, _: INodeNo, _: OpenFlags, reply: ReplyOpen) {
        self.open_without_state(InitFlags::FUSE_NO_OPENDIR_SUPPORT, FopenFlags::empty(), reply);
    }

    fn read(
        &self,
        _: &Request,
        number: INodeNo,
        _: FileHandle,
        offset: u64,
        len: u32,
        _: OpenFlags,
        _: Option<LockOwner>,
        reply: ReplyData,
    ) {
        let bytes = self.service.entry(number.0).and_then(|entry| {
            let read = self
                .service
                .tree
                .with_content(&entry, |content| Ok(content.range(offset, len.into())?.into_owned()));
            read.inspect_err(|error| service::report(&entry.source, error))
        });
        match bytes {
            Ok(bytes) => reply.data(&bytes),
            Err(error) => reply.error(errno(&error)),
        }
    }

    fn readdir(&self, _: &Request, number: INodeNo, _: FileHandle, position: u64, mut reply: ReplyDirectory) {
        let (listing, parent) = match self.service.listing(number.0, position) {
            Ok(found) => found,
            Err(error) => return reply.error(listing_errno(&error)),
        };
        for (position, number, name) in dots(number.0, parent, position) {
            _ = reply.add(number, position, FileType::Directory, name);
        }
        for (position, listed @ Listed { entry, .. }) in &listing.entries[listing.after(position)..] {
            let is_full = reply.add(
                INodeNo(inodes::number(entry)),
                *position,
                file_type(entry.file_type()),
                listed.name(),
            );
            if is_full {
                break;
            }
        }
        reply.ok();
        self.service.listing_sent(number.0, &listing);
    }

    fn readdirplus(
        &self,
        request: &Request,
        number: INodeNo,
        _: FileHandle,
        position: u64,
        mut reply: ReplyDirectoryPlus,
    ) {
        let (listing, parent) = match self.service.listing(number.0, position) {
            Ok(found) => found,
            Err(error) => return reply.error(listing_errno(&error)),
        };
        // Of these two, the kernel takes only the number and the type, and counts no lookup.
        for (position, ino, name) in dots(number.0, parent, position) {
            _ = reply.add(ino, position, name, &Duration::ZERO, &FileAttr { ino, ..DOT }, Generation(0));
        }
        let start = listing.after(position);
        let end = listing.entries.len().min(start + reply.remaining_capacity() / SMALLEST_PLUS_ENTRY);
        self.service.prepare(request.pid(), number.0, parent, &listing, start..end);
        for (position, listed) in &listing.entries[start..] {
            let answer = self.service.describe(&listing, listed);
            let attributes = self.attributes(&answer);
            let is_full = reply.add(
                attributes.ino,
                *position,
                listed.name(),
                &answer.keep_for,
                &attributes,
                Generation(0),
            );
            if is_full {
                self.service.forget(answer.number, 1);
                break;
            }
        }
        reply.ok();
        self.service.listing_sent(number.0, &listing);
    }

    /// The source's own figures, with nothing free. `df` leaves out a filesystem that has no blocks.
    fn statfs(&self, _: &Request, _: INodeNo, reply: ReplyStatfs) {
        let (used, files, block) =
            rustix::fs::statvfs(self.service.tree.path()).map_or((1, 0, 4096), |source| {
                (
                    source.f_blocks.saturating_sub(source.f_bfree).max(1),
                    source.f_files.saturating_sub(source.f_ffree),
                    source.f_frsize as u32,
                )
            });
        reply.statfs(used, 0, 0, files, 0, block, 255, block);
    }

    fn getxattr(&self, _: &Request, number: INodeNo, name: &OsStr, room: u32, reply: ReplyXattr) {
        extended::reply(
            self.service.entry(number.0).and_then(|entry| extended::value(&self.service.tree, &entry, name)),
            room,
            reply,
        );
    }

    fn listxattr(&self, _: &Request, number: INodeNo, room: u32, reply: ReplyXattr) {
        extended::reply(self.service.entry(number.0).map(extended::names), room, reply);
    }
}

/// Those of `.` and `..` that come after a position.
fn dots(folder: u64, parent: u64, after: u64) -> impl Iterator<Item = (u64, INodeNo, &'static str)> {
    [(1, INodeNo(folder), "."), (2, INodeNo(parent), "..")]
        .into_iter()
        .filter(move |(position, ..)| *position > after)
}

fn file_type(file_type: Type) -> FileType {
    match file_type {
        Type::Directory => FileType::Directory,
        Type::Symlink => FileType::Symlink,
        Type::Fifo => FileType::NamedPipe,
        Type::Socket => FileType::Socket,
        Type::CharacterDevice => FileType::CharDevice,
        Type::BlockDevice => FileType::BlockDevice,
        Type::RegularFile | Type::Unknown => FileType::RegularFile,
    }
}
