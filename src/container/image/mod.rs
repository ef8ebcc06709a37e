//! A file to sectors.

pub(super) mod dsk;
