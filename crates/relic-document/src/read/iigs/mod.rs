//! The documents of the Apple IIgs, which share the [`toolbox`]'s characters, fonts and colours.

pub(super) mod appleworks;
pub(super) mod teach;
mod toolbox;
