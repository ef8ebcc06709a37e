//! Named files in one file.

pub(super) mod zip;
