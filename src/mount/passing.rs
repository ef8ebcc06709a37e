//! Reading the files that pass through, which live as on a plain disk.
//!
//! A changed file gets a new inode for whoever opens it afterwards. The old inode follows the file,
//! for whoever has it open: through a link, chmod, touch, rewrite or append, and for as long as it
//! is being read, through a rename or deletion too.

use std::fs::File;
use std::io;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::HashMap;
use parking_lot::Mutex;
use rustix::io::Errno;

use super::kernel::Kernel;
use super::recent::Recent;
use crate::blob::{Blob, Fields};
use crate::tree::{Source, Status, Tree};

/// The kernel does not say when a file is closed. So only a few are kept open, and not for long,
/// because they keep the source from being unmounted.
const MOST_OPEN: NonZeroUsize = NonZeroUsize::new(16).unwrap();
const OPEN_WHILE_IDLE: Duration = Duration::from_secs(10);
/// A file up to this size is read at once, so that a quick reader gets one version of it.
const COPIED_BYTES: u64 = 256 * 1024;
/// Less than the kernel is given to drop a changed file, so that no old copy refills its cache.
const COPY_LIFE: Duration = Duration::from_millis(200);

pub(super) struct Passing {
    tree: Arc<Tree>,
    kernel: Arc<dyn Kernel>,
    /// By inode, for those that have been read or asked about.
    told: Mutex<HashMap<u64, Arc<Mutex<Told>>>>,
    open: Recent<Opened>,
}

/// What the kernel has been given of a file.
struct Told {
    status: Status,
    has_bytes: bool,
    /// Whether it has the last page, which it fills up with zeros.
    has_end: bool,
}

struct Opened {
    file: File,
    /// Of a small file: its bytes, its status then, and when that was.
    copy: Mutex<Option<(Vec<u8>, Status, Instant)>>,
}

/// A result, and whether the file was found to have changed on the way to it.
pub(super) struct Followed<T> {
    pub value: T,
    pub has_changed: bool,
}

impl Passing {
    pub fn new(tree: Arc<Tree>, kernel: Arc<dyn Kernel>) -> Self {
        Passing { tree, kernel, told: Mutex::default(), open: Recent::new(MOST_OPEN, OPEN_WHILE_IDLE) }
    }

    pub fn read(
        &self,
        number: u64,
        source: &Arc<Source>,
        offset: u64,
        len: u64,
    ) -> io::Result<Followed<Vec<u8>>> {
        let told = self.told(number, source);
        let opened = self.open.get(number).map_or_else(|| self.reopen(number, source, &told), Ok)?;
        let (bytes, status) = opened.read(offset, len)?;
        let mut told = told.lock();
        self.check_access(source, &status)?;
        // The kernel would stop at the old size. It learns a smaller one from the short answer.
        if status.size > told.status.size {
            if !told.has_end
                && let [last] = opened.read(status.size - 1, 1)?.0[..]
            {
                self.kernel.lengthen(number, status.size, last);
            }
            self.kernel.drop_attributes(number);
        }
        let is_at_end = offset + len >= status.size;
        if is_at_end {
            self.open.remove(number);
        }
        let has_changed = told.status != status;
        *told = Told {
            status,
            has_bytes: true,
            has_end: told.has_end || offset + len >= status.size.min(told.status.size),
        };
        Ok(Followed { value: bytes, has_changed })
    }

    /// The status of a file now, or the last that it had if it is gone.
    pub fn status(&self, number: u64, source: &Arc<Source>) -> Followed<Status> {
        let (told, opened) = (self.told(number, source), self.open.get(number));
        let now = match &opened {
            Some(opened) => Status::at(&opened.file, "").ok(),
            None => self
                .tree
                .pin(source)
                .and_then(|file| Status::at(file, ""))
                .ok()
                .filter(|now| told.lock().is_of(now)),
        };
        let mut told = told.lock();
        let now = now.filter(|now| self.check_access(source, now).is_ok()).unwrap_or(told.status);
        let has_changed = std::mem::replace(&mut told.status, now) != now;
        if let Some(opened) = opened.filter(|_| has_changed) {
            *opened.copy.lock() = None;
        }
        Followed { value: now, has_changed }
    }

    pub fn forget(&self, number: u64) {
        self.told.lock().remove(&number);
        self.open.remove(number);
    }

    pub fn release_idle(&self) {
        self.open.release_idle();
    }

    fn told(&self, number: u64, source: &Arc<Source>) -> Arc<Mutex<Told>> {
        let untouched =
            || Arc::new(Mutex::new(Told { status: source.status, has_bytes: false, has_end: false }));
        self.told.lock().entry(number).or_insert_with(untouched).clone()
    }

    fn reopen(&self, number: u64, source: &Arc<Source>, told: &Mutex<Told>) -> io::Result<Arc<Opened>> {
        let (file, status) = self.tree.open_file(source)?;
        // While none of the old file has been read, one that took its place will do as well.
        let will_do = {
            let told = told.lock();
            told.is_of(&status) || !told.has_bytes && !self.tree.options.shared
        };
        if !will_do {
            return Err(Errno::STALE.into());
        }
        let copy =
            if status.size <= COPIED_BYTES { Some(read_still(&file, 0, COPIED_BYTES + 1)?) } else { None };
        let copy = copy
            .filter(|(bytes, status)| bytes.len() as u64 == status.size)
            .map(|(bytes, status)| (bytes, status, Instant::now()));
        Ok(self.open.put(number, Opened { file, copy: Mutex::new(copy) }))
    }

    /// The kernel lets other users in by the permissions that it was told. So they get new bytes only
    /// while those still hold.
    fn check_access(&self, source: &Arc<Source>, now: &Status) -> io::Result<()> {
        let was = &source.status;
        let has_same_bytes = (now.size, now.modified) == (was.size, was.modified);
        if !self.tree.options.shared || has_same_bytes || self.tree.is_as_open(source, now) {
            Ok(())
        } else {
            Err(Errno::ACCESS.into())
        }
    }
}

impl Told {
    fn is_of(&self, now: &Status) -> bool {
        now.is_same_file(&self.status) || now.is_renumbered(&self.status)
    }
}

impl Opened {
    fn read(&self, offset: u64, len: u64) -> io::Result<(Vec<u8>, Status)> {
        if let Some((bytes, status, _)) =
            self.copy.lock().as_ref().filter(|(.., made)| made.elapsed() < COPY_LIFE)
        {
            return Ok((bytes.part(offset as usize, len as usize).to_vec(), *status));
        }
        read_still(&self.file, offset, len)
    }
}

/// Bytes, and a status whose size agrees with them: the kernel takes a short answer for the end.
fn read_still(file: &File, offset: u64, len: u64) -> io::Result<(Vec<u8>, Status)> {
    let status = Status::at(file, "")?;
    let bytes = Blob::file(file, status.size).range(offset, len)?.into_owned();
    let is_cut_short = (bytes.len() as u64) < len.min(status.size.saturating_sub(offset));
    let size = if is_cut_short { offset + bytes.len() as u64 } else { status.size };
    Ok((bytes, Status { size, ..status }))
}
