//! The tests that use the library's public items and the real program.

mod build;
mod support;

mod fixtures;
