//! The document model, where readers and writers meet.
//!
//! A document is two [`Flow`]s of paragraphs: the body, and the text of every [`Aside`] (notes,
//! headers, comments). Styles and layouts are stored once each and referred to by [`Id`].

mod aside;
mod builder;
mod document;
mod flow;
mod format;
mod layout;
mod pool;
mod style;
mod twips;

pub(crate) use aside::{Aside, AsideKind, Field, Pages};
pub(crate) use builder::Builder;
pub use document::Document;
pub(crate) use flow::{Block, Blocks, Break, Cell, CellContent, Inline, Paragraph, Row, Table};
pub use format::Format;
pub use layout::Alignment;
pub(crate) use layout::{CellFormat, Layout, Page, TERMINAL_TAB, TabAlignment, TabStop};
pub(crate) use pool::Id;
pub(crate) use style::{Colour, FontFamily, Style, Underline};
pub(crate) use twips::Twips;
