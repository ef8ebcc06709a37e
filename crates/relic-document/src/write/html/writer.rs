//! What is known while the view is written. The other modules add the methods for their parts.

use std::collections::VecDeque;

use super::contents::Heading;
use super::styles::Tags;
use crate::model::Document;
use crate::write::columns::Padding;
use crate::write::options::Lines;
use crate::write::output::Output;
use crate::write::sections::Markers;

pub struct Writer<'a, 'o> {
    pub document: &'a Document,
    pub markers: Markers<'a>,
    pub lines: Lines,
    /// By the index of each style.
    pub tags: &'a [Tags],
    /// The columns that every line of the body is indented by, and so none needs to be.
    pub margin: usize,
    /// For the tabs of the table that is being written.
    pub paddings: VecDeque<Option<Padding>>,
    /// Those that have been written, while they are wanted for a list of contents.
    pub headings: Option<Vec<Heading>>,
    /// Whether an element has been written since this was cleared.
    pub has_text: bool,
    pub out: &'a mut Output<'o>,
}

impl<'a, 'o> Writer<'a, 'o> {
    pub fn new(document: &'a Document, lines: Lines, tags: &'a [Tags], out: &'a mut Output<'o>) -> Self {
        let (markers, paddings) = (Markers::new(document), VecDeque::new());
        Writer { document, markers, lines, tags, margin: 0, paddings, headings: None, has_text: false, out }
    }
}
