//! The AppleWorks database, from 1.0 to 5.1.
//!
//! A file is a [`header`] that names the categories, the formats of its reports, a record of the
//! standard values that new records start with, and then the records.

mod header;
mod moments;

use relic_common::evidence::Confidence;

use self::header::{Header, MOST_CATEGORIES};
use super::grid::{Cell, Grid};
use super::records::{Dialect, Record, Records, StoredCell};
use super::text::{self, decode};
use crate::model::Builder;
use crate::read::input::{Input, Sample};
use crate::read::transfer;

const FILE_TYPE: u8 = 0x19;
const DIALECT: Dialect =
    Dialect { number_bytes: 0, is_plausible: |entry| is_bookkeeping(entry) || text::is_text(entry.bytes) };

pub fn bid(sample: &Sample) -> Option<Confidence> {
    if Header::sound(sample.start()).is_some_and(|header| header.has_first_name()) {
        return Some(Confidence::Sure);
    }
    let is_typed = sample.origin.file_type() == Some(FILE_TYPE);
    (is_typed && Records::new(sample.head(), 0, DIALECT).find().is_some()).then_some(Confidence::Likely)
}

pub fn explains(file: &[u8]) -> bool {
    Header::sound(file).is_some_and(|header| Records::new(file, header.end_of_reports(), DIALECT).are_whole())
}

pub fn read(input: Input, builder: &mut Builder) {
    let bytes = &*transfer::mended(input.bytes, explains, builder);
    let header = Header::sound(bytes).unwrap_or_else(|| {
        builder.warn(0, "the header is damaged: the number of categories is inferred");
        Header::inferred(bytes)
    });
    text::identify(input.name, header.version(), builder);
    let names: Vec<String> = header.names().map(|(offset, name)| decode(name, offset, builder)).collect();
    let mut grid = Grid::begin(bytes.len(), true, builder);
    grid.row(names.iter().cloned().map(Cell::left).collect(), builder);

    let first = first_record(bytes, &header, builder);
    for (label, offset, words) in header.report_texts(first) {
        let line = format!("{label}: {}", decode(words, offset, builder).trim());
        builder.metadata.description.push(line);
    }
    let mut records = Records::new(bytes, first, DIALECT).peekable();
    if let Some(standard) = records.next_if(|record| record.damage.is_none()) {
        for (column, cell) in cells(&standard, builder) {
            let name = names.get(column).map_or("a category", String::as_str);
            builder.metadata.description.push(format!("Standard value of {name}: {}", cell.text));
        }
    }
    for record in records {
        let cells = cells(&record, builder);
        grid.record(&record, cells, builder);
    }
    grid.end(builder);
}

/// Where the record of standard values is. The count of records shows whether the header has it right.
fn first_record(bytes: &[u8], header: &Header, builder: &mut Builder) -> usize {
    let stated = header.end_of_reports();
    let (count, is_damaged) = Records::new(bytes, stated, DIALECT)
        .fold((0, false), |(count, is_damaged), record| (count + 1, is_damaged || record.damage.is_some()));
    if count == header.records() + 1 && !is_damaged {
        return stated;
    }
    let earlier = Records::new(bytes, header.end(), DIALECT).find().filter(|&found| found < stated);
    if let Some(found) = earlier {
        builder.warn(found, "the records begin before the header says");
    } else if !is_damaged {
        let (wanted, found) = (header.records(), count.saturating_sub(1));
        builder.warn(stated, format_args!("the header counts {wanted} records, and there are {found}"));
    }
    earlier.unwrap_or(stated)
}

fn cells(record: &Record, builder: &mut Builder) -> Vec<(usize, Cell)> {
    let cell = |entry: &StoredCell| {
        let text = moments::show(entry.bytes).unwrap_or_else(|| decode(entry.bytes, entry.offset, builder));
        (entry.column, Cell::left(text))
    };
    record.entries.iter().filter(|entry| !is_bookkeeping(entry)).map(cell).collect()
}

/// From version 4, a record ends with a byte of the program's own, beyond the last possible category.
fn is_bookkeeping(entry: &StoredCell) -> bool {
    entry.column >= MOST_CATEGORIES && entry.bytes.len() == 1
}
