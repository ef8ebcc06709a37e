//! What the kernel can be told without its having asked.

use std::ffi::OsStr;
use std::os::fd::OwnedFd;
use std::path::Path;
use std::sync::{OnceLock, mpsc};
use std::time::{Duration, Instant};
use std::{fs, io, thread};

use fuser::{INodeNo, Notifier};

/// Where `/proc` does not tell, a thread has surely made its one call after this long.
const LONGEST_STORE: Duration = Duration::from_secs(1);
const POLL: Duration = Duration::from_micros(200);

/// The kernel's caches. Freshness and reading ahead are tested against stand-ins for it.
pub(super) trait Kernel: Send + Sync {
    /// Waits for every lookup and listing in the folder, and holds up new ones meanwhile.
    fn drop_name(&self, folder: u64, name: &OsStr);

    /// The same, but the name is only looked up again, so a shell inside it keeps its path.
    fn expire_name(&self, folder: u64, name: &OsStr);

    /// Waits for nothing. It does nothing before Linux 6.16.
    fn drop_all_names(&self);

    /// Drops the attributes, and the listing or the bytes. Waits for any read of a file.
    fn drop_inode(&self, number: u64);

    /// Waits for nothing.
    fn drop_attributes(&self, number: u64);

    /// Puts all of a file into the page cache.
    fn store(&self, number: u64, bytes: &[u8]);

    /// Makes a file longer, even in the middle of a read of it. `last` is its last byte.
    fn lengthen(&self, number: u64, size: u64, last: u8);
}

/// The real kernel. It is filled in once the filesystem is mounted, before any request is served.
#[derive(Default)]
pub(super) struct Connection {
    pub notifier: OnceLock<Notifier>,
    pub device: OnceLock<OwnedFd>,
}

impl Connection {
    fn notify(&self, send: impl FnOnce(&Notifier) -> io::Result<()>) {
        if let Some(Err(error)) = self.notifier.get().map(send) {
            log::debug!("the kernel refused a notification: {error}");
        }
    }
}

impl Kernel for Connection {
    fn drop_name(&self, folder: u64, name: &OsStr) {
        self.notify(|notifier| notifier.inval_entry(INodeNo(folder), name));
    }

    fn expire_name(&self, folder: u64, name: &OsStr) {
        // Before Linux 6.2, a name can only be dropped.
        self.notify(|notifier| {
            notifier
                .expire_entry(INodeNo(folder), name)
                .or_else(|_| notifier.inval_entry(INodeNo(folder), name))
        });
    }

    fn drop_all_names(&self) {
        self.notify(Notifier::inc_epoch);
    }

    fn drop_inode(&self, number: u64) {
        self.notify(|notifier| notifier.inval_inode(INodeNo(number), 0, 0));
    }

    fn drop_attributes(&self, number: u64) {
        const NO_PAGES: i64 = -1;
        self.notify(|notifier| notifier.inval_inode(INodeNo(number), NO_PAGES, 0));
    }

    fn store(&self, number: u64, bytes: &[u8]) {
        self.notify(|notifier| notifier.store(INodeNo(number), 0, bytes));
    }

    /// Storing a byte past the end sets the size, and then waits for the byte's page, which the read
    /// may hold. So another thread does it, and this one goes on when that has ended or is waiting.
    fn lengthen(&self, number: u64, size: u64, last: u8) {
        self.notify(|notifier| {
            let (notifier, (sender, receiver)) = (notifier.clone(), mpsc::channel());
            let storing = thread::Builder::new().name("lengthen".into()).spawn(move || {
                _ = sender.send(fs::canonicalize("/proc/thread-self"));
                _ = notifier.store(INodeNo(number), size - 1, &[last]);
            })?;
            let (task, start) = (receiver.recv().map_err(io::Error::other)?, Instant::now());
            while !(storing.is_finished()
                || task.as_deref().is_ok_and(is_waiting)
                || start.elapsed() > LONGEST_STORE)
            {
                thread::sleep(POLL);
            }
            Ok(())
        });
    }
}

/// Whether the thread with this folder in `/proc` is waiting for a page.
fn is_waiting(task: &Path) -> bool {
    fs::read_to_string(task.join("status")).is_ok_and(|status| status.contains("State:\tD"))
}
