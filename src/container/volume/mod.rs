//! Sectors to named files.

pub(super) mod cpm;
pub(super) mod extents;
pub(super) mod fat;
mod files;
pub(super) mod prodos;
