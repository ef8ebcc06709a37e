//! A few things that are in use, by inode number. Each is dropped when it has lain idle.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::{Duration, Instant};

use lru::LruCache;
use parking_lot::Mutex;

pub(super) struct Recent<T> {
    /// The items, each with the time of its last use.
    items: Mutex<LruCache<u64, (Arc<T>, Instant)>>,
    idle: Duration,
}

impl<T> Recent<T> {
    pub fn new(capacity: NonZeroUsize, idle: Duration) -> Self {
        Recent { items: Mutex::new(LruCache::sparse(capacity)), idle }
    }

    pub fn get(&self, number: u64) -> Option<Arc<T>> {
        let mut items = self.items.lock();
        let (item, used) = items.get_mut(&number)?;
        *used = Instant::now();
        Some(item.clone())
    }

    pub fn put(&self, number: u64, item: T) -> Arc<T> {
        let item = Arc::new(item);
        // Dropping a file or a long listing takes time, so that waits until the lock is free.
        let _displaced = self.items.lock().push(number, (item.clone(), Instant::now()));
        item
    }

    pub fn remove(&self, number: u64) -> Option<Arc<T>> {
        self.items.lock().pop(&number).map(|(item, _)| item)
    }

    /// Drops those that no one is using, and says whether there were any.
    pub fn release_idle(&self) -> bool {
        let (mut released, mut items) = (Vec::new(), self.items.lock());
        while items.peek_lru().is_some_and(|(_, (_, used))| used.elapsed() > self.idle) {
            released.extend(items.pop_lru());
        }
        drop(items);
        !released.is_empty()
    }
}
