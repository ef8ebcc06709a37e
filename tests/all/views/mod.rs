//! The writers.

mod corpus;
mod html;
mod interscript;
mod round_trip;
