//! One entry of a spreadsheet: a byte of flags, and then a label, a number or a formula.

use relic_common::blob::Fields;

use super::formula::{self, Place};
use super::numbers::{self, Notation};
use crate::model::{Alignment, Builder};
use crate::read::appleworks_tables::grid::Cell;
use crate::read::appleworks_tables::records::StoredCell;
use crate::read::appleworks_tables::text::{counted, decode, is_text};
use crate::read::salvage;

const IS_VALUE: u8 = 0x80;
/// The cell was given a format, and has no value yet.
const HIDES_ZERO: u8 = 0x40;
/// A value that is no formula, or a label that is one character repeated.
const IS_SIMPLE: u8 = 0x20;
const FORMAT: u8 = 0x07;
const STANDARD_FORMAT: u8 = 1;
const LEFT: u8 = 2;
const RIGHT: u8 = 3;
const CENTRE: u8 = 4;

// A value has a second byte of flags.
const IS_NOT_AVAILABLE: u8 = 0x40;
const IS_ERROR: u8 = 0x20;
const GIVES_LABEL: u8 = 0x08;
const DECIMALS: u8 = 0x07;
const VALUE: usize = 2;
const NUMBER_END: usize = VALUE + 8;

/// The formats of the cells that have none of their own.
#[derive(Clone, Copy)]
pub struct Standards {
    label: u8,
    value: u8,
    decimals: u8,
}

impl Standards {
    pub fn new([label, value, decimals]: [u8; 3]) -> Self {
        Standards { label, value, decimals }
    }

    fn alignment(self, flags: u8) -> Alignment {
        match if flags & FORMAT == STANDARD_FORMAT { self.label } else { flags & FORMAT } {
            RIGHT => Alignment::Right,
            CENTRE => Alignment::Centre,
            _ => Alignment::Left,
        }
    }

    fn notation(self, [flags, more]: [u8; 2]) -> Option<Notation> {
        match flags & FORMAT {
            STANDARD_FORMAT => Notation::new(self.value, self.decimals & DECIMALS),
            format => Notation::new(format, more & DECIMALS),
        }
    }
}

pub enum Content {
    Label {
        cell: Cell,
        is_marked_left: bool,
    },
    /// A character that fills its column.
    Repeated(String),
    Value(Cell),
}

enum Kind {
    Label,
    Repeated,
    Constant,
    /// Its tokens start at this offset.
    Formula(usize),
}

/// Nothing if the entry has the wrong length for what its flags say.
fn kind(bytes: &[u8]) -> Option<Kind> {
    let [flags, more] = bytes.array(0);
    match (flags & IS_VALUE != 0, flags & IS_SIMPLE != 0) {
        (false, false) => Some(Kind::Label),
        (false, true) => (bytes.len() == 2).then_some(Kind::Repeated),
        (true, true) => (bytes.len() == NUMBER_END).then_some(Kind::Constant),
        (true, false) => {
            let label_end = VALUE + 1 + usize::from(bytes.byte(VALUE));
            let tokens = if more & GIVES_LABEL != 0 { label_end } else { NUMBER_END };
            (tokens <= bytes.len()).then_some(Kind::Formula(tokens))
        }
    }
}

pub fn is_plausible(bytes: &[u8]) -> bool {
    match kind(bytes) {
        Some(Kind::Label | Kind::Repeated) => is_text(bytes.rest(1)),
        Some(Kind::Constant) => true,
        Some(Kind::Formula(tokens)) => formula::show(&bytes[tokens..], Place::default()).is_some(),
        None => false,
    }
}

pub fn read(entry: &StoredCell, row: u16, standards: Standards, builder: &mut Builder) -> Content {
    let (bytes, flags) = (entry.bytes, entry.bytes.byte(0));
    let cell = match kind(bytes) {
        Some(Kind::Label) => {
            let text = decode(bytes.rest(1), entry.offset + 1, builder);
            let cell = Cell { text, formula: None, alignment: standards.alignment(flags) };
            return Content::Label { cell, is_marked_left: flags & FORMAT == LEFT };
        }
        Some(Kind::Repeated) => return Content::Repeated(decode(bytes.rest(1), entry.offset + 1, builder)),
        Some(Kind::Constant) => Some(constant(entry, standards, builder)),
        Some(Kind::Formula(tokens)) => {
            formula::show(&bytes[tokens..], Place { column: entry.column as u8, row })
                .map(|formula| Cell { formula: Some(formula), ..result(entry, standards, builder) })
        }
        None => None,
    };
    let Some(cell) = cell else {
        builder.warn(entry.offset, "a cell is damaged");
        return Content::Value(Cell::left(salvage::ascii_words(bytes)));
    };
    // Authors spread a computed message over several cells as AppleWorks does a typed one.
    let gives_label =
        flags & IS_SIMPLE == 0 && bytes.byte(1) & (GIVES_LABEL | IS_ERROR | IS_NOT_AVAILABLE) == GIVES_LABEL;
    if gives_label { Content::Label { cell, is_marked_left: false } } else { Content::Value(cell) }
}

/// What was typed is kept as the formula, where the cell shows it in another way.
fn constant(entry: &StoredCell, standards: Standards, builder: &mut Builder) -> Cell {
    let typed = numbers::in_full(f64::from_le_bytes(entry.bytes.array(VALUE)));
    let text = number(entry, standards, builder);
    let formula = Some(typed).filter(|typed| !text.is_empty() && *typed != text);
    Cell { text, formula, alignment: Alignment::Right }
}

/// What a formula last gave.
fn result(entry: &StoredCell, standards: Standards, builder: &mut Builder) -> Cell {
    let [flags, more] = entry.bytes.array(0);
    let (text, alignment) = if more & IS_ERROR != 0 {
        (numbers::ERROR.into(), Alignment::Right)
    } else if more & IS_NOT_AVAILABLE != 0 {
        ("NA".into(), Alignment::Right)
    } else if more & GIVES_LABEL != 0 {
        (decode(counted(entry.bytes, VALUE), entry.offset + VALUE + 1, builder), standards.alignment(flags))
    } else {
        (number(entry, standards, builder), Alignment::Right)
    };
    Cell { text, formula: None, alignment }
}

fn number(entry: &StoredCell, standards: Standards, builder: &mut Builder) -> String {
    let (flags, value) = (entry.bytes.array(0), f64::from_le_bytes(entry.bytes.array(VALUE)));
    if flags[0] & HIDES_ZERO != 0 && value == 0.0 {
        return String::new();
    }
    standards.notation(flags).map(|notation| notation.show(value)).unwrap_or_else(|| {
        builder.warn_once(entry.offset, "some numbers have an unknown format, and may stand for dates");
        numbers::in_full(value)
    })
}
