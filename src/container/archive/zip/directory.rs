//! The list of an archive's members: from its central directory or, failing that, from the
//! headers in front of the members themselves.

use std::borrow::Cow;
use std::io;

use memchr::memmem;

use super::entry::{Entry, LOCAL_HEADER, LOCAL_HEADER_BYTES, data_offset, obstacle};
use crate::blob::{Blob, Fields};
use crate::container::catalogue::{Catalogue, too_many_members};
use crate::container::{date, names};
use crate::limits;

const CENTRAL_HEADER: &[u8] = b"PK\x01\x02";
const CENTRAL_HEADER_BYTES: usize = 46;
const END: &[u8] = b"PK\x05\x06";
const END_BYTES: usize = 22;
const END_64: &[u8] = b"PK\x06\x06";
/// The record, and the locator between it and the ordinary end.
const END_64_BYTES: usize = 56 + 20;
const DESCRIPTOR: &[u8] = b"PK\x07\x08";

const SIZES_FOLLOW: u16 = 0x0008;
const MADE_ON_UNIX: u8 = 3;
const ZIP64_FIELD: u16 = 0x0001;
const UNIX_TIME_FIELD: u16 = 0x5455;
/// A version, the CRC of the ordinary name, and then the same name in UTF-8.
const UNICODE_PATH_FIELD: u16 = 0x7075;

pub struct Listed {
    pub path: Vec<u8>,
    pub modified: Option<i64>,
    pub entry: Entry,
}

struct End {
    members: u64,
    start: u64,
    len: u64,
    /// The bytes in front of the archive, such as a program to unpack it.
    shift: u64,
}

pub fn has_end(blob: Blob) -> io::Result<bool> {
    Ok(find_end(blob)?.is_some())
}

/// What an archive's directory promises.
#[derive(PartialEq, Eq)]
pub enum Health {
    Sound,
    /// Some member is encrypted, or compressed in a way that cannot be unpacked.
    PartlyReadable,
    /// The directory is missing or cut short.
    Damaged,
}

pub fn health(blob: Blob) -> io::Result<Health> {
    let Some(end) = find_own_end(blob)? else { return Ok(Health::Damaged) };
    let directory = end.directory(blob)?;
    let is_readable = |header: &[u8]| obstacle(header.le16(8), header.le16(10)).is_none();
    Ok(if (headers(&directory).count() as u64) < end.members {
        Health::Damaged
    } else if headers(&directory).all(is_readable) {
        Health::Sound
    } else {
        Health::PartlyReadable
    })
}

impl End {
    fn directory<'a>(&self, blob: Blob<'a>) -> io::Result<Cow<'a, [u8]>> {
        blob.range(self.start, self.len.min(limits::DOCUMENT_BYTES))
    }
}

/// Each with its name, extra fields and comment, up to the first that is damaged.
fn headers(mut directory: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let lengths = [28, 30, 32].map(|at| usize::from(directory.le16(at)));
        let header = directory.part(0, CENTRAL_HEADER_BYTES + lengths.iter().sum::<usize>());
        directory = directory.rest(header.len());
        header.starts_with(CENTRAL_HEADER).then_some(header)
    })
}

/// Passes over the end of a stored member, which is all that an archive may have left when it is cut.
fn find_own_end(blob: Blob) -> io::Result<Option<End>> {
    let opens_with_member = blob.range(0, 4)? == LOCAL_HEADER;
    Ok(find_end(blob)?.filter(|end| end.shift == 0 || !opens_with_member))
}

fn find_end(blob: Blob) -> io::Result<Option<End>> {
    let from = blob.len().saturating_sub((usize::from(u16::MAX) + END_BYTES + END_64_BYTES) as u64);
    let tail = blob.range(from, u64::MAX)?;
    // The last may be in a comment. One that is far from the end belongs to a stored member.
    for at in memmem::rfind_iter(&tail, END).take(16) {
        let record = tail.rest(at);
        let trailing = record.rest(END_BYTES + usize::from(record.le16(20)));
        if record.len() < END_BYTES || trailing.starts_with(b"PK") {
            continue;
        }
        let (at, members, len, stated) = match at.checked_sub(END_64_BYTES).map(|at| (at, tail.rest(at))) {
            Some((at, wide)) if wide.starts_with(END_64) => (at, wide.le64(32), wide.le64(40), wide.le64(48)),
            _ => (at, record.le16(10).into(), record.le32(12).into(), record.le32(16).into()),
        };
        let Some(start) = (from + at as u64).checked_sub(len).filter(|&start| start >= stated) else {
            continue;
        };
        if members == 0 && start == 0 || blob.range(start, 4)? == CENTRAL_HEADER {
            return Ok(Some(End { members, start, len, shift: start - stated }));
        }
    }
    Ok(None)
}

pub fn read(blob: Blob, catalogue: &mut Catalogue) -> io::Result<Vec<Listed>> {
    let Some(end) = find_own_end(blob)? else {
        catalogue.warn(blob.len(), "the archive has no directory: it is cut short or damaged");
        return salvage(blob, catalogue);
    };
    if end.members > limits::MEMBERS as u64 {
        return Err(too_many_members());
    }
    let directory = end.directory(blob)?;
    let (mut members, mut at) = (Vec::new(), 0);
    for header in headers(&directory).take(limits::MEMBERS + 1) {
        let [name_len, extra_len] = [28, 30].map(|at| usize::from(header.le16(at)));
        let name = header.part(CENTRAL_HEADER_BYTES, name_len);
        let extra = header.part(CENTRAL_HEADER_BYTES + name_len, extra_len);
        let mut listed =
            describe(header.rest(8), name, extra, header.le32(42).into(), header.byte(5) == MADE_ON_UNIX);
        listed.entry.header = listed.entry.header.saturating_add(end.shift).min(blob.len());
        members.push(listed);
        at += header.len();
    }
    if (members.len() as u64) < end.members {
        catalogue.warn(end.start + at as u64, "the archive's directory is damaged");
        return salvage(blob, catalogue);
    }
    Ok(members)
}

/// From `fields`, the part that both kinds of header share: flags, method, time, checksum and sizes.
fn describe(fields: &[u8], name: &[u8], mut extra: &[u8], header: u64, from_unix: bool) -> Listed {
    let (flags, method, crc) = (fields.le16(0), fields.le16(2), fields.le32(8));
    let mut entry = Entry {
        header,
        flags,
        method,
        crc,
        packed_size: fields.le32(12).into(),
        size: fields.le32(16).into(),
    };
    let mut modified = date::dos(fields.le16(6), fields.le16(4));
    let mut unicode_name = None;
    while extra.len() >= 4 {
        let data = extra.part(4, extra.le16(2).into());
        if extra.le16(0) == ZIP64_FIELD {
            let overflowed = [&mut entry.size, &mut entry.packed_size, &mut entry.header]
                .into_iter()
                .filter(|value| **value == u64::from(u32::MAX));
            overflowed.zip(data.chunks_exact(8)).for_each(|(value, wide)| *value = wide.le64(0));
        } else if extra.le16(0) == UNIX_TIME_FIELD && data.len() >= 5 && data[0] & 1 == 1 {
            modified = Some((data.le32(1) as i32).into());
        } else if extra.le16(0) == UNICODE_PATH_FIELD
            && data.byte(0) == 1
            && data.le32(1) == crc32fast::hash(name)
        {
            // If the CRC differs, a program that knows nothing of this field has renamed the member.
            unicode_name = str::from_utf8(data.rest(5)).ok().filter(|name| !name.is_empty());
        }
        extra = extra.rest(4 + data.len());
    }
    // Many programs write UTF-8 without the flag that says so.
    let mut path = unicode_name.map_or_else(|| names::utf8_or_dos(name), String::from).into_bytes();
    if !from_unix {
        path.iter_mut().filter(|byte| **byte == b'\\').for_each(|byte| *byte = b'/');
    }
    Listed { path, modified, entry }
}

/// Finds the members by their own headers.
fn salvage(blob: Blob, catalogue: &mut Catalogue) -> io::Result<Vec<Listed>> {
    let (mut members, mut from) = (Vec::new(), 0);
    for _ in 0..=limits::MEMBERS {
        let Some(at) = search(blob, from, LOCAL_HEADER)? else { return Ok(members) };
        let data = at + data_offset(&blob.range(at, LOCAL_HEADER_BYTES as u64)?);
        let header = blob.range(at, data - at)?;
        let name = header.part(LOCAL_HEADER_BYTES, header.le16(26).into());
        let mut listed =
            describe(header.rest(6), name, header.rest(LOCAL_HEADER_BYTES + name.len()), at, false);
        let entry = &mut listed.entry;
        if entry.flags & SIZES_FOLLOW != 0 && entry.packed_size == 0 {
            let end = search(blob, data, DESCRIPTOR)?.unwrap_or(u64::MAX);
            let descriptor = blob.range(end, 16)?;
            (entry.crc, entry.packed_size, entry.size) =
                (descriptor.le32(4), end - data, descriptor.le32(12).into());
        }
        from = data.saturating_add(entry.packed_size);
        if from > blob.len() {
            catalogue.warn(
                at,
                format_args!("{} is cut short, and cannot be read", String::from_utf8_lossy(&listed.path)),
            );
            return Ok(members);
        }
        members.push(listed);
    }
    Err(too_many_members())
}

/// The next place of a signature. A gap longer than any member ends the search.
fn search(blob: Blob, from: u64, signature: &[u8]) -> io::Result<Option<u64>> {
    const STEP: usize = 4096;
    for start in (from..blob.len().min(from.saturating_add(limits::MEMBER_BYTES))).step_by(STEP) {
        if let Some(at) = memmem::find(&blob.range(start, (STEP + signature.len()) as u64)?, signature) {
            return Ok(Some(start + at as u64));
        }
    }
    Ok(None)
}
