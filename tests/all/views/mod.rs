//! The writers.

mod corpus;
mod html;
mod interscript;
mod joining;
mod markdown;
mod round_trip;
mod words;
