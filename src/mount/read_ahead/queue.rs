//! A short queue of work that need not be done: when it is full, the oldest is dropped.

use std::collections::VecDeque;

use parking_lot::{Condvar, Mutex};

const CAPACITY: usize = 16;

pub(super) struct Queue<T> {
    /// This is `None` once the queue is stopped.
    items: Mutex<Option<VecDeque<T>>>,
    wake: Condvar,
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Queue { items: Mutex::new(Some(VecDeque::new())), wake: Condvar::new() }
    }
}

impl<T> Queue<T> {
    pub fn add(&self, item: T) {
        if let Some(items) = &mut *self.items.lock() {
            if items.len() == CAPACITY {
                items.pop_front();
            }
            items.push_back(item);
        }
        self.wake.notify_one();
    }

    /// Waits for an item, or until the queue is stopped.
    pub fn next(&self) -> Option<T> {
        let mut items = self.items.lock();
        self.wake.wait_while(&mut items, |items| items.as_ref().is_some_and(VecDeque::is_empty));
        items.as_mut()?.pop_front()
    }

    pub fn stop(&self) {
        *self.items.lock() = None;
        self.wake.notify_all();
    }
}
