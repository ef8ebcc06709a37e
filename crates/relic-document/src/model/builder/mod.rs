//! The one way to make a [`Document`]: style state, run merging and paragraph assembly.

mod asides;
mod draft;
mod state;
mod tables;

pub(crate) use self::state::Builder;
pub(crate) use self::tables::Cell;
