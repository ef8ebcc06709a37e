//! Packed files, each of which holds exactly one file: squeeze, crunch, CrLZH, gzip, `compress`,
//! AppleSingle and MacBinary.
//!
//! A packed file is no container. It is shown as what it holds.

mod apple;
mod cpm;
mod packing;
mod payload;
mod unix;

pub use self::packing::{Era, Packing};
pub(super) use self::payload::packing_of_start;
pub use self::payload::{Payload, packing_of};
