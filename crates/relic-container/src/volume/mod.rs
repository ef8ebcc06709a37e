//! Filesystems, which turn the sectors of a disk into named files.
//!
//! Each kind of volume has a `probe`, which looks for it in an area of an image and says how sure it is.

pub(super) mod cpm;
pub(super) mod dos33;
pub(super) mod extents;
pub(super) mod fat;
pub(super) mod foreign;
pub(super) mod found;
pub(super) mod pascal;
pub(super) mod prodos;
