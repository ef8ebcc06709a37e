//! The cache of views, unpacked members and opened containers, bounded in bytes.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use lru::LruCache;
use parking_lot::Mutex;

use super::source::Made;
use crate::container::Container;
use crate::write::View;

/// The memory for an item, besides its content.
const ITEM_WEIGHT: usize = 160;
/// An item that is too large for the cache is still read piece by piece, and would be made again
/// for each piece. So the last few are kept beside it, for as long as they are being read.
const OVERSIZE_ITEMS: usize = 4;

/// The id of a source, and what was made of it.
pub(super) type Key = (u64, Part);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    View(View),
    Member,
    Container,
}

#[derive(Clone)]
pub(super) enum Item {
    View(Arc<Vec<u8>>, Made),
    Member(Arc<Vec<u8>>),
    Container(Arc<Container>),
}

impl Item {
    fn weight(&self) -> usize {
        ITEM_WEIGHT
            + match self {
                Item::View(bytes, _) | Item::Member(bytes) => bytes.capacity(),
                Item::Container(container) => container.weight(),
            }
    }
}

pub(super) struct Cache {
    capacity: usize,
    state: Mutex<State>,
}

struct State {
    items: LruCache<Key, Item>,
    weight: usize,
    /// Each with the time of its last use, the latest last.
    oversize: VecDeque<(Key, Item, Instant)>,
}

impl Cache {
    pub fn new(capacity: usize) -> Self {
        Cache {
            capacity,
            state: Mutex::new(State { items: LruCache::unbounded(), weight: 0, oversize: VecDeque::new() }),
        }
    }

    pub fn get(&self, key: Key) -> Option<Item> {
        let mut state = self.state.lock();
        if let Some(item) = state.items.get(&key) {
            return Some(item.clone());
        }
        let index = state.oversize.iter().position(|(own, ..)| *own == key)?;
        let (_, item, _) = state.oversize.remove(index)?;
        state.oversize.push_back((key, item.clone(), Instant::now()));
        Some(item)
    }

    pub fn insert(&self, key: Key, item: Item) {
        let mut state = self.state.lock();
        if item.weight() > self.capacity / 2 {
            state.oversize.retain(|(own, ..)| *own != key);
            state.oversize.push_back((key, item, Instant::now()));
            if state.oversize.len() > OVERSIZE_ITEMS {
                state.oversize.pop_front();
            }
            return;
        }
        state.weight += item.weight();
        state.weight -= state.items.put(key, item).map_or(0, |replaced| replaced.weight());
        while state.weight > self.capacity
            && let Some((_, evicted)) = state.items.pop_lru()
        {
            state.weight -= evicted.weight();
        }
    }

    /// Drops the oversize items that no one is reading, and says whether there were any.
    pub fn release_idle(&self) -> bool {
        let oversize = &mut self.state.lock().oversize;
        let count = oversize.len();
        oversize.retain(|(.., used)| used.elapsed().as_secs() < 3);
        oversize.len() < count
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filled(capacity: usize, sizes: impl IntoIterator<Item = usize>) -> Cache {
        let cache = Cache::new(capacity);
        for (id, size) in (0..).zip(sizes) {
            cache.insert((id, Part::Member), Item::Member(Arc::new(vec![0; size - ITEM_WEIGHT])));
        }
        cache
    }

    fn kept(cache: &Cache) -> Vec<u64> {
        (0..20).filter(|&id| cache.get((id, Part::Member)).is_some()).collect()
    }

    #[test]
    fn the_oldest_items_go_when_the_bytes_are_used_up() {
        assert_eq!(kept(&filled(3000, [1000; 5])), [2, 3, 4]);
    }

    #[test]
    fn oversize_items_are_few_and_evict_nothing() {
        assert_eq!(kept(&filled(3000, [1000, 9000, 9000, 9000, 9000, 9000])), [0, 2, 3, 4, 5]);
    }
}
