//! An opened container, with its members and the damage that was found in it.

use std::collections::BTreeMap;

use relic_common::Result;
use relic_common::blob::Blob;
use relic_common::evidence::Machine;
use relic_common::limits;
use relic_common::warning::{Warning, Warnings};

use super::member::{Content, MemberId, StoredMember};
use super::unpacked::{Fault, Unpacked};

/// Returns the most that a file of this size may expand to, if it lies in no other container.
pub fn allowance_for(size: u64) -> u64 {
    limits::MEMBER_BYTES.saturating_add(size.saturating_mul(limits::CONTAINER_GROWTH))
}

/// The members of an opened container, and the damage that was found in it.
pub struct MemberList {
    pub(super) members: Vec<StoredMember>,
    pub(super) warnings: Warnings,
    /// The most that the members may add up to, in bytes.
    pub(super) allowance: u64,
    /// The total size of the members.
    pub(super) expanded: u64,
    /// The approximate memory that this listing takes.
    pub(super) weight: usize,
    /// The machine that the container itself comes from, if that is known.
    pub(super) machine: Option<Machine>,
    /// Whether some bytes of the container itself may be wrong.
    pub(super) is_suspect: bool,
}

impl MemberList {
    /// Returns the member that has this number.
    pub fn member(&self, id: MemberId) -> &StoredMember {
        &self.members[id.0 as usize]
    }

    /// Unpacks the first `limit` bytes of a member. `blob` holds the bytes of the container.
    pub fn unpack(&self, member: &StoredMember, blob: Blob, limit: u64) -> Result<Unpacked> {
        let mut unpacked = member.unpack(blob, limit)?;
        let own = unpacked.hints.machine;
        unpacked.hints.machine = own.filter(|&own| own != Machine::Unnamed).or(self.machine).or(own);
        if self.is_suspect && !unpacked.is_verified && Some(limit) >= member.size() {
            unpacked.record_fault(Fault::Inherited);
        }
        // The bytes may stay in a cache for a long time.
        unpacked.bytes.shrink_to_fit();
        Ok(unpacked)
    }

    /// Returns the names in a folder, and the members that they stand for.
    pub fn children(&self, folder: MemberId) -> &BTreeMap<Box<[u8]>, MemberId> {
        static NONE: BTreeMap<Box<[u8]>, MemberId> = BTreeMap::new();
        match &self.member(folder).content {
            Content::Folder { children, .. } => children,
            _ => &NONE,
        }
    }

    /// Returns the most that a member of `size` may expand to, if it is packed or is a container. Members
    /// share this container's allowance in proportion to their sizes, so nesting does not raise the limit.
    pub fn allowance_for(&self, size: u64) -> u64 {
        let share =
            u128::from(self.allowance) * u128::from(size) / u128::from(self.expanded.max(size).max(1));
        allowance_for(size).min(share as u64)
    }

    /// Returns what is wrong with the container itself.
    pub fn warnings(&self) -> &[Warning] {
        self.warnings.as_slice()
    }

    /// Returns the approximate memory that this takes.
    pub fn weight(&self) -> usize {
        self.weight
    }
}
