//! What is known of each version of each file: its format, and the sizes of its views.

use std::sync::Arc;

use lru::LruCache;
use parking_lot::Mutex;

use super::source::Source;

/// The memory that one remembered file takes.
const SOURCE_WEIGHT: usize = 448;
const FEWEST_SOURCES: usize = 4096;

/// A file that someone else holds, such as the kernel, takes its memory anyway. So it stays known,
/// however many there are.
pub(super) struct Known {
    sources: Mutex<LruCache<u64, Arc<Source>>>,
    capacity: usize,
}

impl Known {
    pub fn new(bytes: usize) -> Self {
        Known {
            sources: Mutex::new(LruCache::unbounded()),
            capacity: (bytes / SOURCE_WEIGHT).max(FEWEST_SOURCES),
        }
    }

    pub fn get(&self, id: u64) -> Option<Arc<Source>> {
        self.sources.lock().get(&id).cloned()
    }

    /// Gives the first of two that were made at once, so that they share one conversion.
    pub fn remember(&self, source: Source) -> Arc<Source> {
        let mut sources = self.sources.lock();
        // Two for one, so that the list shrinks again when files are let go.
        self.evict(&mut sources, 2);
        sources.get_or_insert(source.id, || Arc::new(source)).clone()
    }

    /// Forgets all that is past the capacity and that no one holds.
    pub fn trim(&self) {
        let mut sources = self.sources.lock();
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
