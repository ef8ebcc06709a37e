//! Packed files, each of which holds exactly one file: squeeze, crunch, CrLZH, gzip, `compress`,
//! AppleSingle and MacBinary.
//!
//! A packed file is no container. It is shown as what it holds.

mod apple;
mod cpm;
mod packing;
mod payload;
mod table;
mod unix;

pub(crate) use self::packing::{Era, Packing};
pub(crate) use self::payload::Payload;
pub(crate) use self::table::of as packing_of;
pub(super) use self::table::of_start;
