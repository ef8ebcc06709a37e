//! An opened container: its members, and what is wrong with it.

use std::collections::BTreeMap;

use super::member::{Content, Member, MemberId};
use crate::document::{Warning, Warnings};

pub(crate) struct Container {
    pub(super) members: Vec<Member>,
    pub(super) warnings: Warnings,
    /// What the container may expand to, and what its members add up to.
    pub(super) allowance: u64,
    pub(super) expanded: u64,
    /// Roughly the memory that this takes.
    pub(super) weight: usize,
}

impl Container {
    pub fn member(&self, id: MemberId) -> &Member {
        &self.members[id.0 as usize]
    }

    /// The names in a folder, and the members that they stand for.
    pub fn children(&self, folder: MemberId) -> &BTreeMap<Box<[u8]>, MemberId> {
        static NONE: BTreeMap<Box<[u8]>, MemberId> = BTreeMap::new();
        match &self.member(folder).content {
            Content::Folder { children, .. } => children,
            _ => &NONE,
        }
    }

    /// What a member of `size` may expand to, if it is a container. Members share this container's
    /// allowance by their size, so nesting gains a bomb nothing.
    pub fn allowance_for(&self, size: u64) -> u64 {
        (u128::from(self.allowance) * u128::from(size) / u128::from(self.expanded.max(size).max(1))) as u64
    }

    pub fn warnings(&self) -> &[Warning] {
        self.warnings.as_slice()
    }

    pub fn weight(&self) -> usize {
        self.weight
    }
}
