//! Telling the kernel what has gone stale. Nothing here ever waits: see [`Kernel`].

use std::sync::Arc;

use foldhash::HashSet;
use parking_lot::Mutex;

use crate::mount::kernel::Kernel;

/// Something that the kernel can be told to drop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::mount) enum Stale {
    /// Some name leads to the wrong inode. One name cannot be dropped safely, so all are.
    Names,
    /// The attributes and the listing of a folder.
    Folder(u64),
    /// The attributes of a file that passes through.
    File(u64),
}

pub(super) struct Notifier {
    pub kernel: Arc<dyn Kernel>,
    /// What is to be sent at the next tick, and at the one after.
    deferred: Mutex<[HashSet<Stale>; 2]>,
}

impl Notifier {
    pub fn new(kernel: Arc<dyn Kernel>) -> Self {
        Notifier { kernel, deferred: Mutex::default() }
    }

    /// Sends it now, and once more soon, because an answer that is on its way would undo it.
    pub fn send(&self, stale: Stale) {
        self.deliver(stale);
        self.send_soon(stale);
    }

    /// Sends it after one tick and within two.
    pub fn send_soon(&self, stale: Stale) {
        self.deferred.lock()[1].insert(stale);
    }

    pub fn tick(&self) {
        let due = {
            let [next, later] = &mut *self.deferred.lock();
            std::mem::replace(next, std::mem::take(later))
        };
        due.into_iter().for_each(|stale| self.deliver(stale));
    }

    fn deliver(&self, stale: Stale) {
        match stale {
            Stale::Names => self.kernel.drop_names(),
            Stale::Folder(number) => self.kernel.drop_listing(number),
            Stale::File(number) => self.kernel.drop_attributes(number),
        }
    }
}
