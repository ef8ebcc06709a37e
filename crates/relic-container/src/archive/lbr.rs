//! CP/M libraries (`.LBR`).
//!
//! A library is records of 128 bytes. Its first member is its directory, with 32 bytes for each
//! member. Nothing is compressed, but most members are packed files. Early libraries end each entry
//! after the member's length, and have zeros or rubbish where later ones have a CRC and dates.

use relic_common::Result;
use relic_common::blob::{Blob, Fields};
use relic_common::end_of_file::is_padding;
use relic_common::evidence::Machine;

use super::member::{ArchiveMember, Check, Stream};
use crate::catalogue::Catalogue;
use crate::codec::crc;
use crate::kind::{Bid, Input, Kind};
use crate::{date, names};

static LIBRARY: Kind = Kind { name: "CP/M library (LBR)", list };

/// A library opens with the directory's own entry, which is in use, has a blank name, and starts at record
/// 0.
const SIGNATURE: &[u8] = b"\0           \0\0";
const RECORD: u64 = 128;
const ENTRY_BYTES: usize = 32;
const IN_USE: u8 = 0;

/// These constants are the offsets of the fields in a directory entry.
const NAME: usize = 1;
const EXTENSION: usize = 9;
const FIRST_RECORD: usize = 12;
const RECORDS: usize = 14;
/// The CRC is zero if the program that made the library did not compute one.
const CRC: usize = 16;
/// The date of creation comes first, and then that of the last change. The times are in the same order.
const DATES: usize = 18;
const TIMES: usize = 22;
/// This field counts the bytes of the last record that are padding.
const PADDING: usize = 26;

pub fn bid(input: Input, start: &[u8]) -> Result<Option<Bid>> {
    if !start.starts_with(SIGNATURE) || start.le16(RECORDS) == 0 {
        return Ok(None);
    }
    let is_within = |entry| records(entry).end() <= input.blob.len();
    let is_sound =
        start.part(0, records(start).len as usize).chunks(ENTRY_BYTES).filter(is_in_use).all(is_within);
    Ok(Some(Bid::archive(&LIBRARY, is_sound)))
}

fn is_in_use(entry: &&[u8]) -> bool {
    entry.len() == ENTRY_BYTES && entry[0] == IN_USE
}

fn records(entry: &[u8]) -> Stream {
    match u64::from(entry.le16(RECORDS)) {
        0 => Stream::default(),
        count => Stream::stored(u64::from(entry.le16(FIRST_RECORD)) * RECORD, count * RECORD),
    }
}

fn list(Input { blob, .. }: Input, catalogue: &mut Catalogue) -> Result<()> {
    let len = records(&blob.range(0, ENTRY_BYTES as u64)?).len;
    let directory = blob.range(0, len)?;
    let entries = || directory.chunks(ENTRY_BYTES).skip(1).filter(is_in_use);
    if (directory.len() as u64) < len {
        catalogue.warn(blob.len(), "the library ends inside its directory");
    } else if entries().any(|entry| entry.le16(CRC) != 0) && !is_intact(&directory) {
        catalogue.warn(0, "the library's directory fails its checksum, so names may be wrong or missing");
    }
    for entry in entries() {
        let mut data = records(entry);
        data.len -= padding(blob, entry)?;
        if entry.le16(CRC) != 0 {
            data.check = Check::Records(entry.le16(CRC));
        }
        let member = ArchiveMember { data, machine: Some(Machine::CpM), ..ArchiveMember::default() };
        catalogue.add_archive_member([name(entry).as_bytes()], modified(entry), member)?;
    }
    Ok(())
}

/// The directory's CRC is worked out with zeros in its own place.
fn is_intact(directory: &[u8]) -> bool {
    let parts = [directory.part(0, CRC), &[0, 0], directory.rest(CRC + 2)];
    [0, parts.into_iter().fold(0, crc::xmodem_from)].contains(&directory.le16(CRC))
}

fn name(entry: &[u8]) -> String {
    let [name, extension] =
        [&entry[NAME..EXTENSION], &entry[EXTENSION..FIRST_RECORD]].map(names::without_attributes);
    let [name, extension] = [&name, &extension].map(|part| part.trim_end_matches([' ', '\0']));
    if extension.is_empty() { name.into() } else { format!("{name}.{extension}") }
}

/// Whether an entry's dates and padding can be believed. An entry with rubbish in its reserved bytes has
/// rubbish in those fields too.
fn has_later_fields(entry: &[u8]) -> bool {
    entry[PADDING + 1..].iter().all(|&byte| byte == 0)
}

fn modified(entry: &[u8]) -> Option<i64> {
    let moment = |index: usize| date::cpm(entry.le16(DATES + 2 * index), entry.le16(TIMES + 2 * index));
    moment(1).or_else(|| moment(0)).filter(|_| has_later_fields(entry))
}

/// Returns the number of bytes of padding. Some programs leave a stale count, so it is believed only if the
/// bytes that it would cut off are filler.
fn padding(blob: Blob, entry: &[u8]) -> Result<u64> {
    let (count, stored) = (u64::from(entry[PADDING]), records(entry));
    if !(1..RECORD).contains(&count) || stored.len == 0 || !has_later_fields(entry) {
        return Ok(0);
    }
    let tail = blob.range(stored.end() - count, count)?;
    Ok(if tail.iter().all(|&byte| is_padding(byte)) { count } else { 0 })
}
