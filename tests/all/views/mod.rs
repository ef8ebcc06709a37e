//! The writers.

#[cfg(target_os = "linux")]
mod corpus;
mod fiction;
mod html;
mod interscript;
mod joining;
mod markdown;
mod round_trip;
mod words;
