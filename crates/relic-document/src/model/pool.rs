//! Pools that store each distinct value once.

use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::ops::Index;

use indexmap::IndexSet;
use serde::{Serialize, Serializer};

/// The index of a value in its [`Pool`].
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Id<T>(u32, PhantomData<T>);

impl<T> Id<T> {
    /// The first value of a pool. For styles and layouts, that is the default.
    pub const FIRST: Self = Id(0, PhantomData);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> Hash for Id<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<T> Serialize for Id<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(self.0)
    }
}

/// A set of distinct values, in the order of their first use.
#[derive(Debug)]
pub(crate) struct Pool<T>(IndexSet<T, foldhash::fast::RandomState>);

impl<T: Hash + Eq> Pool<T> {
    pub fn intern(&mut self, value: T) -> Id<T> {
        let (index, _) = self.0.insert_full(value);
        Id(index.try_into().expect("a document has fewer values than 32 bits can count"), PhantomData)
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter()
    }
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Pool(IndexSet::default())
    }
}

impl<T> Index<Id<T>> for Pool<T> {
    type Output = T;

    fn index(&self, id: Id<T>) -> &T {
        &self.0[id.index()]
    }
}
