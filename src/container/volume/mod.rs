//! Sectors to named files.

pub(super) mod cpm;
pub(super) mod extents;
pub(super) mod fat;
pub(super) mod prodos;
