//! What is known while the view is written. The other modules add the methods for their parts.

use super::styles::Tags;
use crate::document::Document;
use crate::write::columns::Padding;
use crate::write::options::Lines;
use crate::write::output::Output;
use crate::write::sections::Markers;
use std::collections::VecDeque;

pub struct Writer<'a, 'o> {
    pub document: &'a Document,
    pub markers: Markers<'a>,
    pub lines: Lines,
    /// By the index of each style.
    pub tags: Vec<Tags>,
    /// The columns that every line of the body is indented by, and so none needs to be.
    pub margin: usize,
    /// For the tabs of the table that is being written.
    pub paddings: VecDeque<Option<Padding>>,
    /// How many headings have been written, while they need names for a list of contents.
    pub headings: Option<usize>,
    /// Whether an element has been written since this was cleared.
    pub has_text: bool,
    pub out: &'a mut Output<'o>,
}
