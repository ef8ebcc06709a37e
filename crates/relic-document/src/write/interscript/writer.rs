//! What is known while the view is written. The other modules add the methods for their parts.

use super::emitter::Emitter;
use super::formatting::Formatting;
use crate::model::Document;
use crate::write::options::Lines;
use crate::write::sections::Markers;

pub struct Writer<'a, 'o> {
    pub document: &'a Document,
    pub markers: Markers<'a>,
    pub lines: Lines,
    pub formatting: Formatting<'a>,
    pub out: Emitter<'a, 'o>,
    /// Which asides have been written where they are anchored.
    pub placed: Vec<bool>,
}
