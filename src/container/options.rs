//! What the user has said about containers.

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {}
