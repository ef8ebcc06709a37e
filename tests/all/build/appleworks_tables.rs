//! AppleWorks databases and spreadsheets.

use super::{padded, put, words};

fn counted(bytes: &[u8]) -> Vec<u8> {
    [&[bytes.len() as u8], bytes].concat()
}

/// `number` is a row's, or nothing in a database. An empty entry is a column to skip.
fn record(number: &[u8], entries: &[&[u8]]) -> Vec<u8> {
    let mut body = number.to_vec();
    for run in entries.chunk_by(|left, right| left.is_empty() && right.is_empty()) {
        body.extend(if run[0].is_empty() { vec![0x80 + run.len() as u8] } else { counted(run[0]) });
    }
    [words(&[body.len() as u16 + 1]), body, vec![0xFF]].concat()
}

#[derive(Clone, Default)]
pub struct Database<'a> {
    /// Whether it has the layout of version 4 and later.
    pub is_late: bool,
    pub categories: &'a [&'a str],
    /// The name and the title of each.
    pub reports: &'a [(&'a str, &'a str)],
    pub standard_values: &'a [&'a [u8]],
    pub records: &'a [&'a [&'a [u8]]],
}

impl Database<'_> {
    pub fn bytes(&self) -> Vec<u8> {
        let (names, report_bytes) = if self.is_late { (1098, 768) } else { (357, 600) };
        let mut file = vec![0; names];
        file.extend(self.categories.iter().flat_map(|name| padded(counted(name.as_bytes()), 22, 0)));
        let len = file.len() as u16 - 2;
        put(&mut file, 0, &words(&[len]));
        put(&mut file, 36, &words(&[self.records.len() as u16]));
        (file[35], file[38]) = (self.categories.len() as u8, self.reports.len() as u8);
        for (name, title) in self.reports {
            let mut report = padded(counted(name.as_bytes()), report_bytes, 0);
            put(&mut report, 220, &counted(title.as_bytes()));
            file.extend(report);
        }
        for entries in [self.standard_values].iter().chain(self.records) {
            let mut entries = entries.to_vec();
            if self.is_late {
                entries.resize(62, b"");
                entries.push(b"\x01");
            }
            file.extend(record(b"", &entries));
        }
        [file, vec![0xFF; 2]].concat()
    }
}

// The formats of labels, and of numbers.
pub const STANDARD: u8 = 1;
pub const LEFT: u8 = 2;
pub const RIGHT: u8 = 3;
pub const FIXED: u8 = 2;
pub const DOLLARS: u8 = 3;
pub const COMMAS: u8 = 4;
pub const PERCENT: u8 = 5;

/// Of every column.
pub const WIDTH: usize = 9;

pub fn label(format: u8, text: &str) -> Vec<u8> {
    [&[format], text.as_bytes()].concat()
}

/// A label as AppleWorks stores one that is typed across several columns.
pub fn long_label(text: &str) -> Vec<Vec<u8>> {
    let mut cells: Vec<_> =
        text.as_bytes().chunks(WIDTH).map(|piece| [&[STANDARD], piece].concat()).collect();
    cells.last_mut().unwrap()[0] = LEFT;
    cells
}

pub fn repeated(character: u8) -> Vec<u8> {
    vec![0x21, character]
}

pub fn number(format: u8, decimals: u8, value: f64) -> Vec<u8> {
    [&[0xA0 | format, decimals][..], &value.to_le_bytes()].concat()
}

pub fn formula(last_value: f64, tokens: &[&[u8]]) -> Vec<u8> {
    [&[0x80 | STANDARD, 0x80][..], &last_value.to_le_bytes(), &tokens.concat()].concat()
}

pub fn label_formula(last_label: &str, tokens: &[&[u8]]) -> Vec<u8> {
    [vec![0x80 | STANDARD, 0x88], counted(last_label.as_bytes()), tokens.concat()].concat()
}

/// The token for a cell that is so far from the formula's own.
pub fn reference(columns: i8, rows: i16) -> Vec<u8> {
    [&[0xFE, columns as u8][..], &rows.to_le_bytes()].concat()
}

/// `version` is 30 for a file that needs 3.0, and otherwise 0. Each row has its number.
pub fn spreadsheet(version: u8, rows: &[(u16, Vec<Vec<u8>>)]) -> Vec<u8> {
    let mut file = vec![0; 300];
    file[4..131].fill(WIDTH as u8);
    put(&mut file, 131, b"CA\0\0\x001\0\x02\x06");
    file[242] = version;
    file.extend(if version == 0 { &b""[..] } else { b"\x1E\x7F" });
    for (number, cells) in rows {
        file.extend(record(&words(&[*number]), &cells.iter().map(Vec::as_slice).collect::<Vec<_>>()));
    }
    [file, vec![0xFF; 2]].concat()
}
