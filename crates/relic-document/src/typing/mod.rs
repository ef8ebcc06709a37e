//! What a typist meant. One answer, for every writer.
//!
//! Typists fitted prose to the paper with returns, hyphens and spaces, and made headings, lists and
//! tables out of the same things. This is undone in two steps, and the text view needs only the first:
//!
//! 1. [`Typist::parts`] gathers typed lines into [`Passage`]s. [`returns`] measures each return,
//!    [`habits`] learns from all of them how the document was typed, and [`joins`] decides which go.
//! 2. [`Typist::elements`] says what each passage is: a heading, an item, a row and so on.
//!
//! In doubt, a line stays as it was typed: a poem run into prose is damage, and a split paragraph is not.

mod code;
mod gaps;
mod habits;
mod headings;
mod hyphens;
mod joins;
mod label;
mod line;
mod passage;
mod returns;
mod shape;
mod structure;
mod typist;

pub(crate) use self::label::Marker;
pub(crate) use self::passage::Passage;
pub(crate) use self::shape::{SAMPLE, Shape};
pub(crate) use self::structure::{Element, Role, Space, Text};
pub(crate) use self::typist::{MOST_LINES, Part, Typist};
