//! Walking the records of a database or spreadsheet, and finding the way back after damage.
//!
//! A record is a length, in a spreadsheet a row number, and then control bytes. Each gives the length
//! of the entry that follows it, skips some columns, or ends the record. So a record says twice where
//! it ends, and it is sound if the two agree.

use relic_common::blob::Fields;
use relic_common::end_of_file::is_slack;

use crate::read::salvage;

const LENGTH_BYTES: usize = 2;
const SKIP: u8 = 0x80;
const END: u8 = 0xFF;
const END_OF_FILE: [u8; 2] = [END; 2];
/// A spreadsheet has this many, and a database fewer.
pub const COLUMNS: usize = 127;

/// How the records of one format differ from the other's.
#[derive(Clone, Copy)]
pub struct Dialect {
    /// The bytes between the length and the first control byte.
    pub number_bytes: usize,
    /// Whether the program could have written a cell.
    pub is_plausible: fn(&StoredCell) -> bool,
}

#[derive(Clone, Copy)]
pub struct StoredCell<'a> {
    /// The column, counted from 0.
    pub column: usize,
    pub offset: usize,
    pub bytes: &'a [u8],
}

pub struct Record<'a> {
    pub offset: usize,
    /// The number of a spreadsheet's row.
    pub number: u16,
    pub entries: Vec<StoredCell<'a>>,
    pub damage: Option<Damage>,
}

pub struct Damage {
    pub what: &'static str,
    /// The words that follow the last entry which can be trusted.
    pub words: String,
}

#[derive(Clone, Copy)]
pub struct Records<'a> {
    bytes: &'a [u8],
    dialect: Dialect,
    at: Option<usize>,
}

impl<'a> Records<'a> {
    pub fn new(bytes: &'a [u8], at: usize, dialect: Dialect) -> Self {
        Records { bytes, dialect, at: Some(at) }
    }

    /// Whether a sound record comes next, or the end mark.
    pub fn starts_soundly(&self) -> bool {
        self.at.is_some_and(|at| self.has_end_mark(at) || self.sound(at).is_some())
    }

    /// Whether sound records lead to the end mark, and only slack follows that.
    pub fn are_whole(&self) -> bool {
        let Some(mut at) = self.at else { return false };
        while !self.has_end_mark(at) {
            let Some((_, end)) = self.sound(at) else { return false };
            at = end;
        }
        is_slack(&self.bytes[at..]) && self.ends_at(at)
    }

    /// Where the first record is that can be trusted without knowing that one starts there.
    pub fn find(&self) -> Option<usize> {
        self.find_from(self.at?)
    }

    fn find_from(&self, from: usize) -> Option<usize> {
        let is_trusted = |entries: Vec<StoredCell>| entries.iter().all(self.dialect.is_plausible);
        (from..self.bytes.len()).find(|&at| self.sound(at).is_some_and(|(entries, _)| is_trusted(entries)))
    }

    fn has_end_mark(&self, at: usize) -> bool {
        self.bytes.rest(at).starts_with(&END_OF_FILE)
    }

    /// Damage can look like the end mark, but then records go on after it, if only the last.
    fn ends_at(&self, at: usize) -> bool {
        let after = self.bytes.rest(at + END_OF_FILE.len());
        let has_last_record = || after.ends_with(&[END; 3]) && after.iter().any(|&byte| byte != END);
        self.has_end_mark(at) && !has_last_record() && self.find_from(at + 1).is_none()
    }

    fn first_control(&self, record: usize) -> usize {
        record + LENGTH_BYTES + self.dialect.number_bytes
    }

    /// The entries of the record at `at` and its end, if a sound one is there.
    fn sound(&self, at: usize) -> Option<(Vec<StoredCell<'a>>, usize)> {
        let end = at + LENGTH_BYTES + usize::from(self.bytes.le16(at));
        if self.bytes.byte(end - 1) != END {
            return None;
        }
        let (entries, stop) = walk(&self.bytes[..end], self.first_control(at));
        (stop == Some(end)).then_some((entries, end))
    }

    /// Makes what it can of the bytes from `at` to the next sound record, and moves on to that.
    fn recover(&mut self, at: usize) -> (Vec<StoredCell<'a>>, Damage) {
        self.at = self.find_from(at + 1);
        let bytes = self.bytes.part(0, self.at.unwrap_or(usize::MAX));
        let (mut entries, stop) = walk(bytes, self.first_control(at));
        let plausible = entries.iter().take_while(|entry| (self.dialect.is_plausible)(entry)).count();
        let is_last = |stop| self.at.is_none() && self.has_end_mark(stop);
        let rest = match stop {
            // Only the length was wrong.
            Some(stop) if plausible == entries.len() && (stop == bytes.len() || is_last(stop)) => stop,
            // A wrong count shows only in the entry after its own.
            _ => {
                entries.truncate(plausible.saturating_sub(1));
                entries.last().map_or(at, |last| last.offset + last.bytes.len())
            }
        };
        let is_whole = self.at.is_some() || bytes.ends_with(&END_OF_FILE);
        let what = if is_whole { "a record is damaged" } else { "the file is cut short: it has no end mark" };
        (entries, Damage { what, words: salvage::ascii_words(bytes.rest(rest)) })
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Record<'a>;

    fn next(&mut self) -> Option<Record<'a>> {
        let at = self.at.take().filter(|&at| !self.ends_at(at))?;
        let (offset, number) = (at.min(self.bytes.len()), self.bytes.le16(at + LENGTH_BYTES));
        if let Some((entries, end)) = self.sound(at) {
            self.at = Some(end);
            return Some(Record { offset, number, entries, damage: None });
        }
        let (entries, damage) = self.recover(at);
        Some(Record { offset, number, entries, damage: Some(damage) })
    }
}

/// Follows the control bytes from `at`. Gives the entries, and the end of the record if they reach one.
fn walk(bytes: &[u8], mut at: usize) -> (Vec<StoredCell<'_>>, Option<usize>) {
    let (mut entries, mut column) = (Vec::new(), 0);
    loop {
        let control = bytes.byte(at);
        at += 1;
        match control {
            END => return (entries, Some(at)),
            _ if column >= COLUMNS => break,
            0 | SKIP => break,
            1..SKIP => {
                let Some(entry) = bytes.get(at..at + usize::from(control)) else { break };
                entries.push(StoredCell { column, offset: at, bytes: entry });
                (at, column) = (at + entry.len(), column + 1);
            }
            _ => column += usize::from(control - SKIP),
        }
    }
    (entries, None)
}
