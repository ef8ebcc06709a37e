//! What a typist meant.

pub(crate) mod shape;
pub(crate) mod width;
