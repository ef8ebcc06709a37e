//! The writers.

mod html;
mod interscript;
