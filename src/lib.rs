//! Reads the documents of old word processors, and writes them as text, HTML, Markdown, JSON or
//! InterScript.
//!
//! This is the library behind the `relicfs` filesystem. It reads WordStar, LocoScript 1, AppleWorks,
//! Sharp Font Writer, InterScript, other documents of the Apple II and legacy plain text, and recognises each by its content.
//!
//! ```
//! use relicfs::{Format, ReadOptions, View, WriteOptions};
//!
//! // WordStar marks the last letter of each word, and here has hyphenated one.
//! let bytes = b"Th\xE5 boa\xF4 i\xF3 sched\x1F\x8D\nule\xE4 fo\xF2 noon.\r\n\x1A";
//! let document = relicfs::read(bytes, "NOTE.DOC", &ReadOptions::default())?;
//! assert_eq!(document.format(), Format::WordStar);
//!
//! let mut text = Vec::new();
//! relicfs::write(&document, View::Text, &WriteOptions::default(), &mut text)?;
//! assert_eq!(text, b"The boat is scheduled for noon.\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! These items come from the crate `relic-document`. Its [`content`] walks a document's paragraphs and
//! styles. `relic-container` opens archives and disk images. Without the default feature `fuse`, this
//! crate cannot mount and does not depend on FUSE.

// Some of the tree is there only for the mount.
#![cfg_attr(not(can_mount), allow(dead_code))]

// Each module uses only those above it.
mod system;

mod recognise;

mod tree;

mod export;
mod scan;

#[cfg(can_mount)]
mod mount;

mod cli;

#[cfg(fuzzing)]
pub mod fuzzing;

#[doc(hidden)]
pub use cli::run as run_program;
pub use relic_document::{
    Charset, Document, Format, Lines, Profile, ProfileError, ReadError, ReadOptions, UnknownName, View,
    Warning, WriteOptions, content, read, write,
};
