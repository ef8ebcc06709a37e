//! What `relic-document` and `relic-container` both need. It is not meant to be used by itself, and
//! any release may change it.

#![expect(missing_docs, reason = "items are public only so that the other crates can use them")]

pub mod apple_single;
pub mod blob;
pub mod census;
pub mod code_page;
pub mod code_tables;
pub mod end_of_file;
mod error;
pub mod evidence;
pub mod limits;
pub mod text;
pub mod unicode;
pub mod warning;

pub use self::error::{Error, Result};
