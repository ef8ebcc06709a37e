//! What the kernel can be told without its having asked.
//!
//! Only notifications that wait for no request are used. The others (dropping one name, dropping or
//! storing the pages of a file) take a lock that an unanswered request may hold, and the wait for it
//! cannot be interrupted. A daemon that was killed in such a wait would never die, so the request
//! would never end. Do not add them.

use std::io::{self, IoSlice};
use std::os::fd::OwnedFd;
use std::sync::OnceLock;

use fuser::{INodeNo, Notifier};
use rustix::io::Errno;

/// The size of `fuse_out_header` in `linux/fuse.h`.
const HEADER_BYTES: usize = 16;

/// The kernel's caches. Freshness is tested against a stand-in for them.
pub(super) trait Kernel: Send + Sync {
    /// Whether [`Kernel::drop_names`] works, as it does from Linux 6.16.
    fn can_drop_names(&self) -> bool;

    /// Has every name in the mount looked up again when it is next used.
    fn drop_names(&self);

    /// Drops the attributes and the listing of a folder.
    fn drop_listing(&self, folder: u64);

    /// Drops the attributes of a file. If they turn out to have changed, the kernel drops its pages.
    fn drop_attributes(&self, file: u64);
}

/// The real kernel. It is filled in once the filesystem is mounted, before any request is served.
#[derive(Default)]
pub(super) struct Connection(OnceLock<Connected>);

struct Connected {
    notifier: Notifier,
    device: OwnedFd,
    can_drop_names: bool,
}

impl Connection {
    pub fn connect(&self, notifier: Notifier, device: OwnedFd) {
        let can_drop_names = notifier.inc_epoch().is_ok();
        self.0.get_or_init(|| Connected { notifier, device, can_drop_names });
    }

    /// Answers the request with this number, where fuser cannot.
    pub fn answer(&self, request: u64, answer: Result<&[u8], Errno>) -> io::Result<()> {
        let (body, error) = answer.map_or_else(|error| (&[][..], -error.raw_os_error()), |body| (body, 0));
        let len = (HEADER_BYTES + body.len()) as u32;
        let header = [&len.to_ne_bytes()[..], &error.to_ne_bytes(), &request.to_ne_bytes()].concat();
        rustix::io::writev(&self.0.wait().device, &[IoSlice::new(&header), IoSlice::new(body)])?;
        Ok(())
    }

    fn notify(&self, send: impl FnOnce(&Notifier) -> io::Result<()>) {
        if let Err(error) = send(&self.0.wait().notifier) {
            log::debug!("the kernel refused a notification: {error}");
        }
    }
}

impl Kernel for Connection {
    fn can_drop_names(&self) -> bool {
        self.0.wait().can_drop_names
    }

    fn drop_names(&self) {
        self.notify(Notifier::inc_epoch);
    }

    /// The kernel locks the pages of a listing only to copy them, and never across a request.
    fn drop_listing(&self, folder: u64) {
        self.notify(|notifier| notifier.inval_inode(INodeNo(folder), 0, 0));
    }

    fn drop_attributes(&self, file: u64) {
        const NO_PAGES: i64 = -1;
        self.notify(|notifier| notifier.inval_inode(INodeNo(file), NO_PAGES, 0));
    }
}
