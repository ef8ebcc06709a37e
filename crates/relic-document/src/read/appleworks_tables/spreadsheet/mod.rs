//! The AppleWorks spreadsheet, from 1.0 to 5.1.
//!
//! A file is a header of 300 bytes, and a record for each row that has anything in it. Nothing is
//! calculated here: a formula is stored with the value that it last had.

mod cell;
mod formula;
mod labels;
mod numbers;

use relic_common::blob::Fields;
use relic_common::evidence::Confidence;

use self::cell::{Content, Standards};
use self::labels::Label;
use super::grid::{Cell, Grid};
use super::records::{COLUMNS, Dialect, Record, Records};
use super::text;
use crate::model::{Alignment, Builder};
use crate::read::input::{Input, Sample};
use crate::read::transfer;

const FILE_TYPE: u8 = 0x1B;
const HEADER_BYTES: usize = 300;
const WIDTHS: usize = 4;
const WIDEST: u8 = 75;
/// Two letters here say whether the sheet is recalculated by rows or columns, and automatically or by hand.
const RECALCULATION: usize = 131;
const STANDARDS: usize = 138;
const MINIMUM_VERSION: usize = 242;
/// From version 3.0, two bytes that mean nothing may follow the header.
const FILLER_BYTES: usize = 2;
/// A repeated character counts as an empty cell for every so many times that it is shown.
const REPEATS_PER_BLANK: usize = 4;
const DIALECT: Dialect = Dialect { number_bytes: 2, is_plausible: |entry| cell::is_plausible(entry.bytes) };

pub fn bid(sample: &Sample) -> Option<Confidence> {
    let start = sample.start();
    let has_header = matches!(start.array(RECALCULATION), [b'R' | b'C', b'A' | b'M'])
        && start.part(WIDTHS, COLUMNS).iter().all(|width| (1..=WIDEST).contains(width))
        && start.get(..HEADER_BYTES).is_some_and(|header| header.contains(&0));
    if has_header {
        let is_sound = records(sample.head()).starts_soundly();
        return Some(if is_sound { Confidence::Sure } else { Confidence::Likely });
    }
    let is_typed = sample.origin.file_type() == Some(FILE_TYPE);
    (is_typed && records(sample.head()).find().is_some()).then_some(Confidence::Likely)
}

pub fn explains(file: &[u8]) -> bool {
    records(file).are_whole()
}

fn records(file: &[u8]) -> Records<'_> {
    let [plain, filled] = [0, FILLER_BYTES].map(|filler| Records::new(file, HEADER_BYTES + filler, DIALECT));
    let (stated, other) = if file.byte(MINIMUM_VERSION) == 0 { (plain, filled) } else { (filled, plain) };
    if !stated.starts_soundly() && other.starts_soundly() { other } else { stated }
}

pub fn read(input: Input, builder: &mut Builder) {
    let bytes = &*transfer::mended(input.bytes, explains, builder);
    text::identify(input.name, bytes.byte(MINIMUM_VERSION), builder);
    let mut sheet = Sheet {
        widths: bytes.part(WIDTHS, COLUMNS),
        standards: Standards::new(bytes.array(STANDARDS)),
        grid: Grid::begin(bytes.len(), false, builder),
        last_row: 0,
    };
    records(bytes).for_each(|record| sheet.row(&record, builder));
    sheet.grid.end(builder);
}

struct Sheet<'a> {
    widths: &'a [u8],
    standards: Standards,
    grid: Grid,
    /// The number of the last row that was added, counted from 1.
    last_row: usize,
}

impl Sheet<'_> {
    fn row(&mut self, record: &Record, builder: &mut Builder) {
        // The number of a row that has nothing else left is not to be trusted.
        if !record.entries.is_empty() || record.damage.is_none() {
            let skipped = usize::from(record.number).saturating_sub(self.last_row + 1);
            for _ in 0..self.grid.allow(skipped, record.offset, builder) {
                self.grid.row(Vec::new(), builder);
            }
            self.last_row = record.number.into();
        }
        let cells = self.cells(record, builder);
        self.grid.record(record, cells, builder);
    }

    /// The cells of a row, with their columns. A label that runs over several is whole in the first.
    fn cells(&mut self, record: &Record, builder: &mut Builder) -> Vec<(usize, Cell)> {
        let mut cells: Vec<(usize, Cell)> = Vec::new();
        let (mut last_label, mut label_start) = (None, 0);
        for entry in &record.entries {
            let width = usize::from(self.widths.byte(entry.column).clamp(1, WIDEST));
            let before = last_label.take();
            match cell::read(entry, record.number, self.standards, builder) {
                Content::Value(cell) => cells.push((entry.column, cell)),
                Content::Repeated(character) => {
                    let wanted = width / REPEATS_PER_BLANK;
                    let count =
                        if self.grid.allow(wanted, entry.offset, builder) == wanted { width } else { 1 };
                    cells.push((entry.column, Cell::left(character.repeat(count))));
                }
                Content::Label { mut cell, is_marked_left } => {
                    let label = Label::new(&cell, entry.column, width, is_marked_left);
                    if before.is_some_and(|before| label.continues(before)) {
                        let (_, start) = &mut cells[label_start];
                        start.text += &std::mem::take(&mut cell.text);
                        start.alignment = Alignment::Left;
                    } else {
                        label_start = cells.len();
                    }
                    cells.push((entry.column, cell));
                    last_label = Some(label);
                }
            }
        }
        cells
    }
}
