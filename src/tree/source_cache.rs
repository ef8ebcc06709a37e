//! What is remembered of files once they have been examined.

use std::num::NonZeroUsize;
use std::sync::Arc;

use lru::LruCache;
use parking_lot::Mutex;

use super::source::Source;

/// The memory that one remembered file takes.
const SOURCE_WEIGHT: usize = 448;
const FEWEST_SOURCES: usize = 4096;
/// A file of up to this size is read whole to recognise it, as that costs less than a second read.
pub(super) const SMALL_FILE_BYTES: u64 = 32 * 1024;

/// What is known of each version of each file: its format, and the sizes of its views.
///
/// A file that someone else holds, such as the kernel, takes its memory anyway. So it stays known,
/// however many there are.
pub(super) struct SourceCache {
    by_id: Mutex<LruCache<u64, Arc<Source>>>,
    capacity: usize,
}

impl SourceCache {
    pub fn new(bytes: usize) -> Self {
        let capacity = (bytes / SOURCE_WEIGHT).max(FEWEST_SOURCES);
        SourceCache { by_id: Mutex::new(LruCache::unbounded()), capacity }
    }

    pub fn get(&self, id: u64) -> Option<Arc<Source>> {
        self.by_id.lock().get(&id).cloned()
    }

    /// Remembers a file. Of two that were examined at once it gives the first, so that they share one
    /// conversion.
    pub fn remember(&self, source: Source) -> Arc<Source> {
        let mut sources = self.by_id.lock();
        // Two may go for each that comes, so that the list shrinks again when files are let go.
        self.evict(&mut sources, 2);
        sources.get_or_insert(source.id, || Arc::new(source)).clone()
    }

    /// Forgets all that is past the capacity and that no one holds.
    pub fn trim(&self) {
        let mut sources = self.by_id.lock();
        let count = sources.len();
        self.evict(&mut sources, count);
    }

    fn evict(&self, sources: &mut LruCache<u64, Arc<Source>>, tries: usize) {
        for _ in 0..tries {
            if sources.len() < self.capacity {
                return;
            }
            if let Some((id, held)) = sources.pop_lru().filter(|(_, source)| Arc::strong_count(source) > 1) {
                sources.put(id, held);
            }
        }
    }
}

/// The bytes of the small documents that were examined last, by the id of each. Most are converted a
/// moment later, and need then not be opened again.
pub(super) struct SmallFileCache(Mutex<LruCache<u64, Vec<u8>>>);

impl SmallFileCache {
    pub fn new(bytes: usize) -> Self {
        let count = NonZeroUsize::new(bytes / SMALL_FILE_BYTES as usize).unwrap_or(NonZeroUsize::MIN);
        SmallFileCache(Mutex::new(LruCache::sparse(count)))
    }

    pub fn put(&self, id: u64, bytes: Vec<u8>) {
        self.0.lock().put(id, bytes);
    }

    pub fn take(&self, id: u64) -> Option<Vec<u8>> {
        self.0.lock().pop(&id)
    }
}
