//! Reads the documents of old word processors, and writes them as text, HTML, Markdown, JSON or
//! InterScript.
//!
//! It reads WordStar, LocoScript 1, AppleWorks,
//! Sharp Font Writer, InterScript, other documents of the Apple II and legacy plain text, and recognises each by its content.
//!
//! ```
//! use relic_document::{Format, ReadOptions, View, WriteOptions};
//!
//! // WordStar marks the last letter of each word, and here has hyphenated one.
//! let bytes = b"Th\xE5 boa\xF4 i\xF3 sched\x1F\x8D\nule\xE4 fo\xF2 noon.\r\n\x1A";
//! let document = relic_document::read(bytes, "NOTE.DOC", &ReadOptions::default())?;
//! assert_eq!(document.format(), Format::WordStar);
//!
//! let mut text = Vec::new();
//! relic_document::write(&document, View::Text, &WriteOptions::default(), &mut text)?;
//! assert_eq!(text, b"The boat is scheduled for noon.\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The module [`content`] is the way to a document's paragraphs, styles, tables and notes.

// Each module uses only those above it.
mod choice;
mod vectors;

mod model;

pub mod content;

mod charset;

mod interscript_syntax;

mod read;

mod recognise;

// The columns that text takes up. Typing and the writers both count them.
mod width;

mod typing;

mod write;

pub use relic_common::warning::Warning;

pub use self::charset::Charset;
pub use self::choice::UnknownName;
pub use self::interscript_syntax::{Profile, ProfileError};
pub use self::model::{Document, Format};
pub use self::read::{ReadError, ReadOptions};
pub use self::recognise::read;
pub use self::write::{Lines, View, WriteOptions, write};

/// What the `relicfs` program needs besides the public interface. Any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::read::read_as;
    pub use crate::recognise::{PLAIN_TEXT, is_searchable, recognise};
    use crate::write::View;
    pub use crate::write::Views;

    /// Every view.
    pub const VIEWS: [View; View::ALL.len()] = View::ALL;
    /// The views that are shown unless the user chooses.
    pub const DEFAULT_VIEWS: [View; 4] = [View::Text, View::InterScript, View::Html, View::Json];
}
