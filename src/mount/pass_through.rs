//! Reading the files that pass through, which live as on a plain disk.
//!
//! A changed file gets a new inode for whoever opens it afterwards. The old inode follows the file,
//! for whoever has it open: through a link, chmod, touch, rewrite, append or rename, and for as long
//! as it is being read, through a move or deletion too.

use std::io;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::HashMap;
use parking_lot::Mutex;
use relic_common::blob::{Blob, Fields};
use rustix::io::Errno;

use super::recent::Recent;
use super::{mount_point, renewal};
use crate::system::{OpenFile, Status};
use crate::tree::{Source, Tree};

/// The kernel does not say when a file is closed. So one is kept open until the kernel has all of it,
/// or until it has lain idle this long, because it keeps the source from being unmounted.
const OPEN_WHILE_IDLE: Duration = Duration::from_secs(10);
/// At most so many are open, and at most half of what this process may open.
const MOST_OPEN: usize = 16 * 1024;
/// A file up to this size is read at once, so that a quick reader gets one version of it.
const COPIED_BYTES: u64 = 256 * 1024;
const MOST_COPIES: NonZeroUsize = NonZeroUsize::new(16).unwrap();
/// How long a copy is used. This counts toward the time that a change may take to show.
const COPY_LIFE: Duration = Duration::from_millis(200);

pub(super) struct PassThrough {
    tree: Arc<Tree>,
    /// This has a record, by its inode number, of each file that has been read or asked about.
    told: Mutex<HashMap<u64, GivenToKernel>>,
    open: Recent<OpenFile>,
    copies: Recent<Snapshot>,
}

/// What the kernel has been given of a file.
#[derive(Clone, Copy)]
struct GivenToKernel {
    status: Status,
    /// The size that the kernel was last given, at which it stops reading.
    size: u64,
    has_bytes: bool,
    /// It has been given all the bytes before this offset.
    given_up_to: u64,
}

/// All the bytes of a small file at one moment.
struct Snapshot {
    bytes: Vec<u8>,
    status: Status,
    made: Instant,
}

/// A result, and whether the file was found to have changed on the way to it.
pub(super) struct Followed<T> {
    pub value: T,
    pub has_changed: bool,
}

pub(super) struct Found {
    pub status: Status,
    /// Whether the file still has its path.
    pub is_in_place: bool,
}

impl PassThrough {
    pub fn new(tree: Arc<Tree>) -> Self {
        let most_open = NonZeroUsize::new(MOST_OPEN.min(mount_point::most_descriptors() / 2))
            .unwrap_or(NonZeroUsize::MIN);
        PassThrough {
            tree,
            told: Mutex::default(),
            open: Recent::new(most_open, OPEN_WHILE_IDLE),
            copies: Recent::new(MOST_COPIES, COPY_LIFE),
        }
    }

    /// Whether the kernel has been given any bytes of a file.
    pub fn was_read(&self, number: u64) -> bool {
        self.told.lock().get(&number).is_some_and(|told| told.has_bytes)
    }

    pub fn read(
        &self,
        number: u64,
        source: &Arc<Source>,
        offset: u64,
        len: u64,
    ) -> io::Result<Followed<Vec<u8>>> {
        let before = self.update(number, source, |told| *told);
        let file = self.open.get(number).map_or_else(|| self.reopen(number, source, &before), Ok)?;
        let (bytes, status) = match self.copies.get(number).filter(|copy| copy.made.elapsed() < COPY_LIFE) {
            Some(copy) => (copy.bytes.part(offset as usize, len as usize).to_vec(), copy.status),
            None => read_still(&file, offset, len)?,
        };
        self.check_access(source, &status)?;
        // `sendfile` would stop at the old size without asking. After an append that gives the old
        // version, but after a rewrite it would give part of the new one as if that were all.
        if offset == 0
            && status.size > before.size
            && !source.ends_as_before(Blob::file(&*file, status.size))?
        {
            return Err(Errno::STALE.into());
        }
        let given_up_to = self.update(number, source, |told| {
            if offset <= told.given_up_to {
                told.given_up_to = told.given_up_to.max(offset + bytes.len() as u64);
            }
            (told.status, told.has_bytes) = (status, true);
            told.given_up_to
        });
        // The kernel may drop the pages of a file that has changed, and ask for them again.
        let has_all = given_up_to >= status.size && status == source.status;
        // On a share, an open file can keep others from renaming or deleting it.
        let is_in_the_way = offset + len >= status.size && self.tree.disk.is_remote(source);
        if has_all || is_in_the_way {
            self.close(number);
        }
        Ok(Followed { value: bytes, has_changed: before.status != status })
    }

    /// The status of a file now, or the last that it had if it is gone.
    pub fn status(&self, number: u64, source: &Arc<Source>) -> Followed<Found> {
        let before = self.update(number, source, |told| *told);
        let in_place =
            self.tree.disk.pin(source).and_then(|file| file.status()).ok().filter(|now| before.is_of(now));
        let now = in_place.or_else(|| self.open.get(number)?.status().ok());
        let status = now.filter(|now| self.check_access(source, now).is_ok()).unwrap_or(before.status);
        self.update(number, source, |told| (told.status, told.size) = (status, status.size));
        if status != before.status {
            self.copies.remove(number);
        }
        Followed {
            value: Found { status, is_in_place: in_place.is_some() },
            has_changed: status != before.status,
        }
    }

    pub fn forget(&self, number: u64) {
        self.told.lock().remove(&number);
        self.close(number);
    }

    pub fn release_idle(&self) {
        self.open.release_idle();
        self.copies.release_idle();
    }

    fn close(&self, number: u64) {
        self.open.remove(number);
        self.copies.remove(number);
    }

    fn update<T>(&self, number: u64, source: &Source, change: impl FnOnce(&mut GivenToKernel) -> T) -> T {
        let untouched = GivenToKernel {
            status: source.status,
            size: source.status.size,
            has_bytes: false,
            given_up_to: 0,
        };
        change(self.told.lock().entry(number).or_insert(untouched))
    }

    fn reopen(&self, number: u64, source: &Arc<Source>, told: &GivenToKernel) -> io::Result<Arc<OpenFile>> {
        let (file, status) = match self.tree.disk.open_latest(source) {
            Ok((file, status)) if told.is_of(&status) => (file, status),
            // While none of the old file has been read, one that took its place will do as well.
            Ok(other) if !told.has_bytes && !self.tree.options.shared => other,
            Err(error) if error.kind() != io::ErrorKind::StaleNetworkFileHandle => return Err(error),
            _ => renewal::open_renamed(&self.tree, source, &told.status)?,
        };
        if status.size <= COPIED_BYTES {
            let (bytes, status) = read_still(&file, 0, COPIED_BYTES + 1)?;
            if bytes.len() as u64 == status.size {
                self.copies.put(number, Snapshot { bytes, status, made: Instant::now() });
            }
        }
        Ok(self.open.put(number, file))
    }

    /// The kernel lets other users in by the permissions that it was told. So they get new bytes only
    /// while those still hold.
    fn check_access(&self, source: &Arc<Source>, now: &Status) -> io::Result<()> {
        let was = &source.status;
        let has_same_bytes = (now.size, now.modified) == (was.size, was.modified);
        if !self.tree.options.shared || has_same_bytes || renewal::is_as_open(&self.tree, source, now) {
            Ok(())
        } else {
            Err(Errno::ACCESS.into())
        }
    }
}

impl GivenToKernel {
    fn is_of(&self, now: &Status) -> bool {
        now.is_same_file(&self.status) || now.is_renumbered(&self.status)
    }
}

/// Bytes, and a status whose size agrees with them: the kernel takes a short answer for the end.
fn read_still(file: &OpenFile, offset: u64, len: u64) -> io::Result<(Vec<u8>, Status)> {
    let status = file.status()?;
    let bytes = Blob::file(file, status.size).range(offset, len)?.into_owned();
    let is_cut_short = (bytes.len() as u64) < len.min(status.size.saturating_sub(offset));
    let size = if is_cut_short { offset + bytes.len() as u64 } else { status.size };
    Ok((bytes, Status { size, ..status }))
}
