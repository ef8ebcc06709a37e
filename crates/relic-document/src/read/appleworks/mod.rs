//! The AppleWorks word processor for the Apple II, from 1.0 to 5.1.
//!
//! A file is a header of 300 bytes, and then one [`record`] for each line on the screen.

mod names;
mod reader;
mod record;

use relic_common::blob::Fields;
use relic_common::evidence::Confidence;

use self::names::Unwrapped;
use self::reader::{AppleWorksReader, Margins};
use self::record::Records;
use super::input::{Input, Sample};
use super::transfer;
use crate::model::{Builder, Twips};

const HEADER_BYTES: usize = 300;
/// The offset of the first ruler. The byte before it gives its length.
const RULER: usize = 5;
const RULER_BYTES: u8 = 79;
/// A ruler with a few damaged bytes is still one.
const FEWEST_RULER_MARKS: usize = 70;
/// The offset of the ruler that version 3.0 keeps for itself, in a file that 2.0 can still read.
const SECOND_RULER: usize = 96;
/// The smallest left margin, from which records count their columns.
const SMALLEST_MARGIN: usize = 91;
const MINIMUM_VERSION: usize = 183;

pub(super) fn bid(sample: &Sample) -> Option<Confidence> {
    let file = names::unwrap(sample.start(), sample.name());
    let header = sample.start().rest(file.offset);
    let marks = record::count_ruler_marks(header.part(RULER, RULER_BYTES.into()));
    // A line of equals signs in a text file is followed by more text, and not by NUL.
    let is_binary = header.part(0, HEADER_BYTES).contains(&0);
    let has_length = header.byte(RULER - 1) == RULER_BYTES;
    let has_ruler = marks >= FEWEST_RULER_MARKS;
    if is_binary && has_length && has_ruler {
        return Some(Confidence::Sure);
    }
    let is_typed = file.file_type.or(sample.origin.file_type()) == Some(names::FILE_TYPE);
    (is_typed && header.len() >= HEADER_BYTES && (has_length || has_ruler)).then_some(Confidence::Likely)
}

/// Whether sound records lead from the header to the end mark.
pub(super) fn explains(file: &[u8]) -> bool {
    records(file, &names::unwrap(file, b"")).are_whole()
}

fn records<'a>(bytes: &'a [u8], file: &Unwrapped) -> Records<'a> {
    let bytes = bytes.part(0, file.offset.saturating_add(file.len));
    // From version 3.0, the first record is not a real one.
    let filler = if bytes.rest(file.offset).byte(MINIMUM_VERSION) == 0 { 0 } else { 2 };
    Records::new(bytes, file.offset, file.offset + HEADER_BYTES + filler)
}

pub(super) fn read(input: Input, builder: &mut Builder) {
    let bytes = &*transfer::mended(input.bytes, explains, builder);
    let file = names::unwrap(bytes, input.name);
    let bytes = bytes.part(0, file.offset.saturating_add(file.len));
    let header = bytes.part(file.offset, HEADER_BYTES);
    let mut records = records(bytes, &file);
    builder.metadata.title = file.title;
    builder.metadata.program = Some(program(header.byte(MINIMUM_VERSION)));
    if records.is_seven_bit() {
        let message = "the file has lost its high bits in a text transfer: its paragraph ends are inferred";
        builder.warn(file.offset, message);
    }
    let screen_edge = Twips::from_columns(header.byte(SMALLEST_MARGIN).into());
    let mut reader = AppleWorksReader {
        margins: Margins::new(builder),
        builder,
        screen_edge,
        wrapped: false,
        one_line_aside: false,
        lines_to_skip: bytes.len(),
    };
    let has_second_ruler = header.byte(SECOND_RULER - 1) == RULER_BYTES;
    reader.ruler(header.part(if has_second_ruler { SECOND_RULER } else { RULER }, RULER_BYTES.into()));
    while let Some((offset, record)) = records.next() {
        reader.record(record, offset, &records);
    }
}

/// Names the program that a file needs. `version` is ten times its version number, or 0 if any version will
/// do.
pub(super) fn program(version: u8) -> String {
    match version {
        0 => "AppleWorks".into(),
        _ => format!("AppleWorks {}.{} or later", version / 10, version % 10),
    }
}
