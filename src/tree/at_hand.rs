//! The bytes of the small documents that were recognised last. Most are converted a moment later, and
//! need then not be opened again.

use std::num::NonZeroUsize;

use lru::LruCache;
use parking_lot::Mutex;

/// A file of up to this size is read whole to recognise it, as that costs less than a second read.
pub(super) const SMALL_BYTES: u64 = 32 * 1024;
/// The share of the cache that they may take.
pub(super) const CACHE_SHARE: usize = 16;

/// By the id of each source.
pub(super) struct AtHand(Mutex<LruCache<u64, Vec<u8>>>);

impl AtHand {
    pub fn new(bytes: usize) -> Self {
        let count = NonZeroUsize::new(bytes / SMALL_BYTES as usize).unwrap_or(NonZeroUsize::MIN);
        AtHand(Mutex::new(LruCache::sparse(count)))
    }

    pub fn put(&self, id: u64, bytes: Vec<u8>) {
        self.0.lock().put(id, bytes);
    }

    pub fn take(&self, id: u64) -> Option<Vec<u8>> {
        self.0.lock().pop(&id)
    }
}
