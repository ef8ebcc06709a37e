//! The cache of views, unpacked members and opened containers, bounded in bytes.
//!
//! A file is read piece by piece, and one that is not in the cache would be made anew for each piece.
//! So items are also *held* beside the cache, for as long as they are being read: those that are too
//! large for it, and those that keep evicting one another.

use std::collections::VecDeque;
use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::HashMap;
use lru::LruCache;
use parking_lot::Mutex;
use relic_common::limits;
use relic_container::internal::{MemberId, MemberList, Unpacked};
use relic_document::View;

use super::source::MadeView;

/// The memory for an item, besides its content.
const ITEM_WEIGHT: usize = 320;
/// This many items are held whatever their size. More are held only within [`limits::HELD_BYTES`].
const ALWAYS_HELD: usize = 4;
/// An item that no one has asked for in this time is no longer being read.
const IDLE: Duration = Duration::from_secs(3);
/// The kernel asks for this much of a file at a time, so a smaller item is read in one request.
const REQUEST_BYTES: usize = 128 * 1024;
/// How many large items are remembered after they were evicted, which is how many readers are noticed.
const EVICTIONS: usize = 64;
/// What one thread evicts, another may have no use for. So it is given back to the system each time
/// that it adds up to this share of the cache.
const TURNOVER_SHARE: usize = 8;

/// The id of a source, and what was made of it.
pub(super) type Key = (u64, Part);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    View(View),
    /// One of the members of a container.
    Member(MemberId),
    /// The file inside a packed file.
    Payload,
    Container,
    /// The block with this number of a container on the disk.
    Block(u64),
}

#[derive(Clone)]
pub(super) enum Item {
    View(Arc<Vec<u8>>, MadeView),
    Unpacked(Arc<Unpacked>),
    Container(Arc<MemberList>),
    Block(Arc<Vec<u8>>),
}

impl Item {
    fn weight(&self) -> usize {
        ITEM_WEIGHT
            + match self {
                Item::View(bytes, _) | Item::Block(bytes) => bytes.capacity(),
                Item::Unpacked(unpacked) => unpacked.weight(),
                Item::Container(container) => container.weight(),
            }
    }
}

pub(super) struct Cache {
    capacity: usize,
    state: Mutex<State>,
    /// A lock for each item that is being made.
    making: Mutex<HashMap<Key, Arc<Mutex<()>>>>,
}

struct State {
    items: LruCache<Key, Item>,
    weight: usize,
    /// The weight of what has been evicted and not yet reported.
    turnover: usize,
    /// The held items, each with the time of its last use. The latest comes last.
    held: VecDeque<(Key, Item, Instant)>,
    /// The large items that were evicted last, and when.
    evicted: VecDeque<(Key, Instant)>,
}

impl Cache {
    pub fn new(capacity: usize) -> Self {
        let state = State {
            items: LruCache::unbounded(),
            weight: 0,
            turnover: 0,
            held: VecDeque::new(),
            evicted: VecDeque::new(),
        };
        Cache { capacity, state: Mutex::new(state), making: Mutex::default() }
    }

    pub fn get(&self, key: Key) -> Option<Item> {
        let mut state = self.state.lock();
        if let Some(item) = state.items.get(&key) {
            return Some(item.clone());
        }
        let index = state.held.iter().position(|(own, ..)| *own == key)?;
        let (_, item, _) = state.held.remove(index)?;
        state.held.push_back((key, item.clone(), Instant::now()));
        Some(item)
    }

    /// Whoever asks for an item that is being made waits for it. No one else waits.
    pub fn get_or_make(&self, key: Key, make: impl FnOnce() -> io::Result<Item>) -> io::Result<Item> {
        if let Some(item) = self.get(key) {
            return Ok(item);
        }
        let turn = self.making.lock().entry(key).or_default().clone();
        let _once = turn.lock();
        let item = self.get(key).map_or_else(|| make().inspect(|item| self.insert(key, item.clone())), Ok);
        self.making.lock().remove(&key);
        item
    }

    pub fn insert(&self, key: Key, item: Item) {
        let mut state = self.state.lock();
        if item.weight() > REQUEST_BYTES && state.was_just_evicted(key) {
            return state.hold(key, item, limits::HELD_BYTES as usize);
        } else if item.weight() > self.capacity / 2 {
            return state.hold(key, item, 0);
        }
        state.weight += item.weight();
        state.weight -= state.items.put(key, item).map_or(0, |replaced| replaced.weight());
        while state.weight > self.capacity && state.evict() {}
    }

    /// Does the same as [`Cache::get_or_make`] for what is unpacked: a member, or the file in a packed one.
    pub fn unpacked(
        &self,
        key: Key,
        make: impl FnOnce() -> io::Result<Unpacked>,
    ) -> io::Result<Arc<Unpacked>> {
        match self.get_or_make(key, || Ok(Item::Unpacked(make()?.into())))? {
            Item::Unpacked(unpacked) => Ok(unpacked),
            _ => unreachable!("a key says what kind of item it is for"),
        }
    }

    /// Drops an item that has served its purpose, so that its memory is used again while it is warm.
    pub fn remove(&self, key: Key) {
        let mut state = self.state.lock();
        let removed = state.items.pop(&key);
        state.weight -= removed.as_ref().map_or(0, Item::weight);
    }

    /// Drops the held items that no one is reading. Says whether much has been freed since it last did.
    pub fn release_idle(&self) -> bool {
        let mut state = self.state.lock();
        let count = state.held.len();
        state.held.retain(|(.., used)| used.elapsed() < IDLE);
        let has_freed_much = state.held.len() < count || state.turnover > self.capacity / TURNOVER_SHARE;
        if has_freed_much {
            state.turnover = 0;
        }
        has_freed_much
    }
}

impl State {
    fn evict(&mut self) -> bool {
        let Some((key, item)) = self.items.pop_lru() else { return false };
        self.weight -= item.weight();
        self.turnover += item.weight();
        if item.weight() > REQUEST_BYTES {
            self.note_eviction(key);
        }
        true
    }

    fn note_eviction(&mut self, key: Key) {
        self.evicted.truncate(EVICTIONS - 1);
        self.evicted.push_front((key, Instant::now()));
    }

    fn was_just_evicted(&self, key: Key) -> bool {
        self.evicted.iter().any(|(own, when)| *own == key && when.elapsed() < IDLE)
    }

    /// Holds an item. Those used longest ago make way, until few are left or they fit in `room`.
    fn hold(&mut self, key: Key, item: Item, room: usize) {
        self.held.retain(|(own, ..)| *own != key);
        self.held.push_back((key, item, Instant::now()));
        while self.held.len() > ALWAYS_HELD
            && self.held.iter().map(|(_, item, _)| item.weight()).sum::<usize>() > room
        {
            if let Some((key, ..)) = self.held.pop_front() {
                self.note_eviction(key);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn item(size: usize) -> Item {
        Item::Unpacked(Arc::new(Unpacked { bytes: vec![0; size - ITEM_WEIGHT], ..Unpacked::default() }))
    }

    fn filled(capacity: usize, sizes: impl IntoIterator<Item = usize>) -> Cache {
        let cache = Cache::new(capacity);
        (0..).zip(sizes).for_each(|(id, size)| cache.insert((id, Part::Payload), item(size)));
        cache
    }

    fn kept(cache: &Cache) -> Vec<u64> {
        (0..20).filter(|&id| cache.get((id, Part::Payload)).is_some()).collect()
    }

    #[test]
    fn the_oldest_items_go_when_the_bytes_are_used_up() {
        assert_eq!(kept(&filled(3000, [1000; 5])), [2, 3, 4]);
    }

    #[test]
    fn much_eviction_is_reported_once() {
        assert!(!filled(8000, [1000; 9]).release_idle());
        let cache = filled(8000, [1000; 10]);
        assert_eq!([cache.release_idle(), cache.release_idle()], [true, false]);
    }

    #[test]
    fn oversize_items_are_few_and_evict_nothing() {
        assert_eq!(kept(&filled(3000, [1000, 9000, 9000, 9000, 9000, 9000])), [0, 2, 3, 4, 5]);
    }

    #[test]
    fn large_items_that_are_read_together_are_made_at_most_twice() {
        const SIZE: usize = 2 * REQUEST_BYTES;
        // Each fits in the first cache, and none in the second.
        for capacity in [2 * SIZE, SIZE] {
            let (cache, mut made) = (Cache::new(capacity), 0);
            for id in (0..10).cycle().take(200) {
                let make = || {
                    made += 1;
                    Ok(item(SIZE))
                };
                cache.get_or_make((id, Part::Payload), make).unwrap();
            }
            assert!((10..=20).contains(&made), "{made}");
        }
    }
}
