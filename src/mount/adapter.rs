//! Translating between fuser's calls and the [`Service`].

use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;
use std::time::Duration;

use fuser::{
    AccessFlags, Errno, FileAttr, FileHandle, FileType, Filesystem, FopenFlags, Generation, INodeNo,
    InitFlags, KernelConfig, LockOwner, OpenFlags, ReplyAttr, ReplyData, ReplyDirectory, ReplyDirectoryPlus,
    ReplyEmpty, ReplyEntry, ReplyOpen, ReplyStatfs, ReplyXattr, Request,
};

use super::errors::{errno, listing_errno};
use super::folders::{Line, Reply};
use super::kernel::Connection;
use super::options::{Options, Visitors};
use super::readdirplus::{BLOCK_BYTES, LINKS, PlusReply, SECTOR_BYTES};
use super::requests::Requests;
use super::service::{Answer, Service};
use super::{cores, extended};
use crate::system::FileKind;
use crate::tree::{Class, Entry};

/// What is asked of the kernel, where it can do so.
const WANTED: InitFlags = InitFlags::FUSE_PARALLEL_DIROPS
    .union(InitFlags::FUSE_DO_READDIRPLUS)
    .union(InitFlags::FUSE_CACHE_SYMLINKS)
    .union(InitFlags::FUSE_AUTO_INVAL_DATA);
/// With `allow_root` the kernel lets everyone in, and it is fuser that turns others away. It can do
/// so only when it is asked. So there the kernel asks at each open, and keeps no name or attribute.
const UNASKED: InitFlags = InitFlags::FUSE_NO_OPEN_SUPPORT
    .union(InitFlags::FUSE_NO_OPENDIR_SUPPORT)
    .union(InitFlags::FUSE_DO_READDIRPLUS);

pub(super) struct Adapter {
    service: Arc<Service>,
    connection: Arc<Connection>,
    requests: Arc<Requests>,
    options: Options,
    capabilities: InitFlags,
}

impl Adapter {
    pub fn new(
        service: Arc<Service>,
        connection: Arc<Connection>,
        requests: Arc<Requests>,
        options: Options,
        usable: InitFlags,
    ) -> Self {
        let capabilities = if options.visitors == Visitors::Root { usable - UNASKED } else { usable };
        Adapter { service, connection, requests, options, capabilities }
    }

    fn translate(&self, Answer { number, attributes, keep_for }: Answer) -> (Duration, FileAttr) {
        let shown = self.options.shown(attributes);
        let translated = FileAttr {
            ino: INodeNo(number),
            size: shown.size,
            blocks: shown.size.div_ceil(SECTOR_BYTES),
            atime: shown.modified,
            mtime: shown.modified,
            ctime: shown.changed,
            crtime: shown.modified,
            kind: file_type(shown.kind),
            perm: shown.permissions,
            nlink: LINKS,
            uid: shown.uid,
            gid: shown.gid,
            rdev: 0,
            blksize: BLOCK_BYTES,
            flags: 0,
        };
        (if self.options.visitors == Visitors::Root { Duration::ZERO } else { keep_for }, translated)
    }

    fn check_access(&self, number: u64, wanted: AccessFlags) -> io::Result<()> {
        const EXECUTABLE: u16 = 0o111;
        let permissions = self.options.shown(self.service.attributes(number, false)?.attributes).permissions;
        let is_refused = wanted.contains(AccessFlags::X_OK) && permissions & EXECUTABLE == 0
            || wanted.contains(AccessFlags::R_OK)
                && matches!(self.service.inodes.get(number)?.source.class, Class::Unreadable(_));
        if is_refused { Err(rustix::io::Errno::ACCESS.into()) } else { Ok(()) }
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
        config
            .add_capabilities(WANTED & self.capabilities)
            .map_err(|refused| io::Error::other(format!("FUSE refused {refused:?}")))
    }

    fn lookup(&self, request: &Request, parent: INodeNo, name: &OsStr, reply: ReplyEntry) {
        match self.requests.serve(request, reply, || self.service.lookup(parent.0, name, request.pid())) {
            (Some(reply), Ok(answer)) => {
                let (keep_for, attributes) = self.translate(answer);
                reply.entry(&keep_for, &attributes, Generation(0))
            }
            // A missing name is an error, which the kernel does not keep.
            (Some(reply), Err(error)) => reply.error(errno(&error)),
            (None, Ok(answer)) => self.service.forget(answer.number, 1),
            (None, Err(_)) => {}
        }
    }

    fn forget(&self, _: &Request, number: INodeNo, lookups: u64) {
        self.service.forget(number.0, lookups);
    }

    /// The kernel names an open file when it asks on behalf of a read, and not for `fstat`.
    fn getattr(&self, request: &Request, number: INodeNo, file: Option<FileHandle>, reply: ReplyAttr) {
        let ask = || self.service.attributes(number.0, file.is_some());
        let (Some(reply), answer) = self.requests.serve(request, reply, ask) else { return };
        match answer.map(|answer| self.translate(answer)) {
            Ok((keep_for, attributes)) => reply.attr(&keep_for, &attributes),
            Err(error) => reply.error(errno(&error)),
        }
    }

    /// Asked only when the kernel does not check permissions, and so only for the one who mounted, or root.
    fn access(&self, request: &Request, number: INodeNo, wanted: AccessFlags, reply: ReplyEmpty) {
        let check = || self.check_access(number.0, wanted);
        let (Some(reply), checked) = self.requests.serve(request, reply, check) else { return };
        match checked {
            Ok(()) => reply.ok(),
            Err(error) => reply.error(errno(&error)),
        }
    }

    fn readlink(&self, _: &Request, number: INodeNo, reply: ReplyData) {
        match self.service.inodes.get(number.0) {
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
        request: &Request,
        number: INodeNo,
        _: FileHandle,
        offset: u64,
        len: u32,
        _: OpenFlags,
        _: Option<LockOwner>,
        reply: ReplyData,
    ) {
        if let Some(bytes) = self.service.cached(number.0, offset, request.pid())
            && let Ok(part) = bytes.blob().range(offset, len.into())
        {
            reply.data(&part);
            return cores::stay_on_shared();
        }
        let read = || self.service.read(number.0, offset, len.into(), request.pid());
        let (Some(reply), bytes) = self.requests.serve(request, reply, read) else { return };
        match bytes {
            Ok(bytes) => reply.data(&bytes),
            Err(error) => reply.error(errno(&error)),
        }
    }

    fn readdir(
        &self,
        request: &Request,
        number: INodeNo,
        _: FileHandle,
        position: u64,
        reply: ReplyDirectory,
    ) {
        let prepare = || self.service.prepare_listing(number.0, position, request.pid(), None);
        let (Some(mut reply), open_listing) = self.requests.serve(request, reply, prepare) else { return };
        match open_listing {
            Ok(open_listing) => {
                self.service.list(number.0, &open_listing, position, request.pid(), &mut reply);
                reply.ok()
            }
            Err(error) => reply.error(listing_errno(&error)),
        }
    }

    fn readdirplus(
        &self,
        request: &Request,
        number: INodeNo,
        _: FileHandle,
        position: u64,
        reply: ReplyDirectoryPlus,
    ) {
        let mut own = PlusReply::new(reply.remaining_capacity(), &self.options);
        let prepare =
            || self.service.prepare_listing(number.0, position, request.pid(), own.room_for_answers());
        let (Some(reply), open_listing) = self.requests.serve(request, reply, prepare) else { return };
        let sent = open_listing.and_then(|open_listing| {
            self.service.list(number.0, &open_listing, position, request.pid(), &mut own);
            self.connection.answer(request.unique().0, Ok(own.bytes()))
        });
        match sent {
            // Dropped, it would answer a second time. It owns no memory.
            Ok(()) => std::mem::forget(reply),
            Err(error) => reply.error(listing_errno(&error)),
        }
    }

    /// The source's own figures, with nothing free. `df` leaves out a filesystem that has no blocks.
    fn statfs(&self, request: &Request, _: INodeNo, reply: ReplyStatfs) {
        let ask = || rustix::fs::statvfs(self.service.tree.path());
        let (Some(reply), source) = self.requests.serve(request, reply, ask) else { return };
        let (used, files, block) = source.map_or((1, 0, BLOCK_BYTES), |source| {
            (
                source.f_blocks.saturating_sub(source.f_bfree).max(1),
                source.f_files.saturating_sub(source.f_ffree),
                source.f_frsize as u32,
            )
        });
        let (free, longest_name) = (0, 255);
        reply.statfs(used, free, free, files, free, block, longest_name, block);
    }

    fn getxattr(&self, request: &Request, number: INodeNo, name: &OsStr, room: u32, reply: ReplyXattr) {
        let get = || {
            self.service.with_successor(number.0, |entry| extended::value(&self.service.tree, entry, name))
        };
        if let (Some(reply), value) = self.requests.serve(request, reply, get) {
            extended::reply(value, room, reply);
        }
    }

    fn listxattr(&self, _: &Request, number: INodeNo, room: u32, reply: ReplyXattr) {
        extended::reply(self.service.inodes.get(number.0).map(extended::names), room, reply);
    }
}

impl Reply for ReplyDirectory {
    fn room_for_answers(&self) -> Option<usize> {
        None
    }

    fn add(&mut self, line: &Line) -> bool {
        let is_full =
            ReplyDirectory::add(self, INodeNo(line.number), line.position, file_type(line.kind), line.name);
        !is_full
    }
}

fn file_type(kind: FileKind) -> FileType {
    match kind {
        FileKind::File => FileType::RegularFile,
        FileKind::Folder => FileType::Directory,
        FileKind::Link => FileType::Symlink,
        FileKind::Pipe => FileType::NamedPipe,
        FileKind::Socket => FileType::Socket,
        FileKind::CharacterDevice => FileType::CharDevice,
        FileKind::BlockDevice => FileType::BlockDevice,
    }
}
