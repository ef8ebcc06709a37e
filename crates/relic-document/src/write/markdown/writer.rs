//! What is known while the view is written. The other modules add the methods for their parts.

use super::lists::Lists;
use super::runs::Runs;
use crate::model::Document;
use crate::write::options::Lines;
use crate::write::output::Output;
use crate::write::sections::Markers;

pub struct Writer<'a, 'o> {
    pub document: &'a Document,
    pub markers: Markers<'a>,
    pub lines: Lines,
    /// For each aside, the number of its footnote, once the text has referred to it.
    pub footnotes: Vec<Option<usize>>,
    pub footnote_count: usize,
    pub lists: Lists,
    pub place: Place,
    /// What every line is indented by.
    pub indent: usize,
    pub runs: Runs,
    pub out: &'a mut Output<'o>,
}

/// What was written last. No line end has followed it yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// Nothing, or only the label of an aside.
    Start,
    /// A paragraph that a line can be added to, with the column in which it started.
    Paragraph(usize),
    Item,
    OtherBlock,
}

impl Writer<'_, '_> {
    /// Ends any list, and leaves a blank line.
    pub fn open_block(&mut self) {
        self.lists = Lists::default();
        self.blank_line();
        self.place = Place::OtherBlock;
    }

    pub fn blank_line(&mut self) {
        if self.place != Place::Start {
            self.out.push("\n");
            self.new_line();
        }
    }

    pub fn hard_break(&mut self) {
        self.out.push("\\");
        self.new_line();
    }

    pub fn new_line(&mut self) {
        self.out.push("\n");
        self.out.repeat(' ', self.indent + self.lists.indent());
    }
}
