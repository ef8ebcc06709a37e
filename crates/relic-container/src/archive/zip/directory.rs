//! Reads the list of a ZIP archive's members from its central directory. If that is damaged, the members
//! are found by the headers in front of their data.

use std::borrow::Cow;

use memchr::memmem;
use relic_common::Result;
use relic_common::blob::{Blob, Fields};
use relic_common::limits;

use super::layout::{central, descriptor, end, end_64, local, shared};
use super::member::{ZipMember, data_offset, name_and_extra_len, obstacle};
use crate::catalogue::{Catalogue, too_many_members};
use crate::{date, names};

/// At most this many signatures of an end record are tried, starting from the last.
const MOST_FALSE_ENDS: usize = 16;

const SIZES_FOLLOW: u16 = 0x0008;
const MADE_ON_UNIX: u8 = 3;
const ZIP64_FIELD: u16 = 0x0001;
/// This extra field has a byte of flags, and then the times that the flags name.
const UNIX_TIME_FIELD: u16 = 0x5455;
const HAS_MODIFIED: u8 = 0x01;
/// This extra field has a version, the CRC of the ordinary name, and then the same name in UTF-8.
const UNICODE_PATH_FIELD: u16 = 0x7075;

/// A member as the directory lists it.
pub struct ListedMember {
    pub path: Vec<u8>,
    pub modified: Option<i64>,
    pub entry: ZipMember,
    pub comment: Vec<u8>,
}

/// What the record at the end of an archive says about the central directory.
struct EndRecord {
    members: u64,
    start: u64,
    len: u64,
    /// The number of bytes in front of the archive, such as a program that unpacks it.
    shift: u64,
    comment: Vec<u8>,
}

/// Returns the comment on the archive as a whole, which is empty if there is none.
pub fn comment(blob: Blob) -> Result<Vec<u8>> {
    Ok(find_own_end(blob)?.map(|end| end.comment).unwrap_or_default())
}

pub fn has_end(blob: Blob) -> Result<bool> {
    Ok(find_end(blob)?.is_some())
}

/// The state of an archive, as far as its directory shows.
#[derive(PartialEq, Eq)]
pub enum Health {
    Sound,
    /// Some member is encrypted, or compressed in a way that cannot be unpacked.
    PartlyReadable,
    /// The directory is missing or cut short.
    Damaged,
}

pub fn health(blob: Blob) -> Result<Health> {
    let Some(end) = find_own_end(blob)? else { return Ok(Health::Damaged) };
    let directory = end.directory(blob)?;
    let is_readable = |header: &[u8]| {
        let fields = header.rest(central::SHARED);
        obstacle(fields.le16(shared::FLAGS), fields.le16(shared::METHOD)).is_none()
    };
    Ok(if (headers(&directory).count() as u64) < end.members {
        Health::Damaged
    } else if headers(&directory).all(is_readable) {
        Health::Sound
    } else {
        Health::PartlyReadable
    })
}

impl EndRecord {
    fn directory<'a>(&self, blob: Blob<'a>) -> Result<Cow<'a, [u8]>> {
        blob.range(self.start, self.len.min(limits::DOCUMENT_BYTES))
    }
}

/// Returns the directory's headers up to the first damaged one, each with its name, extra fields and
/// comment.
fn headers(mut directory: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let comment_len = usize::from(directory.le16(central::COMMENT_LEN));
        let len = central::BYTES + name_and_extra_len(directory.rest(central::SHARED)) + comment_len;
        let header = directory.part(0, len);
        directory = directory.rest(header.len());
        header.starts_with(central::SIGNATURE).then_some(header)
    })
}

/// Finds the archive's end record, but ignores that of a ZIP which is stored inside it. An archive that is
/// cut short may have only such a record left.
fn find_own_end(blob: Blob) -> Result<Option<EndRecord>> {
    let opens_with_member = has_at(blob, 0, local::SIGNATURE)?;
    Ok(find_end(blob)?.filter(|end| end.shift == 0 || !opens_with_member))
}

fn has_at(blob: Blob, offset: u64, signature: &[u8]) -> Result<bool> {
    Ok(blob.range(offset, signature.len() as u64)? == signature)
}

fn find_end(blob: Blob) -> Result<Option<EndRecord>> {
    let from = blob.len().saturating_sub((usize::from(u16::MAX) + end::BYTES + end_64::BYTES) as u64);
    let tail = blob.range(from, u64::MAX)?;
    // The last signature may be inside a comment. One that more ZIP records follow belongs to a stored
    // member.
    for at in memmem::rfind_iter(&tail, end::SIGNATURE).take(MOST_FALSE_ENDS) {
        let record = tail.rest(at);
        let comment = record.part(end::BYTES, record.le16(end::COMMENT_LEN).into());
        let trailing = record.rest(end::BYTES + comment.len());
        if record.len() < end::BYTES || trailing.starts_with(b"PK") {
            continue;
        }
        let (at, members, len, stated) = match at.checked_sub(end_64::BYTES).map(|at| (at, tail.rest(at))) {
            Some((at, wide)) if wide.starts_with(end_64::SIGNATURE) => (
                at,
                wide.le64(end_64::MEMBERS),
                wide.le64(end_64::DIRECTORY_LEN),
                wide.le64(end_64::DIRECTORY),
            ),
            _ => (
                at,
                record.le16(end::MEMBERS).into(),
                record.le32(end::DIRECTORY_LEN).into(),
                record.le32(end::DIRECTORY).into(),
            ),
        };
        let Some(start) = (from + at as u64).checked_sub(len).filter(|&start| start >= stated) else {
            continue;
        };
        if members == 0 && start == 0 || has_at(blob, start, central::SIGNATURE)? {
            return Ok(Some(EndRecord {
                members,
                start,
                len,
                shift: start - stated,
                comment: comment.into(),
            }));
        }
    }
    Ok(None)
}

pub fn read(blob: Blob, catalogue: &mut Catalogue) -> Result<Vec<ListedMember>> {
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
        let (place, system) = (header.le32(central::LOCAL_HEADER), header.byte(central::SYSTEM));
        let mut listed = describe(
            header.rest(central::SHARED),
            header.rest(central::BYTES),
            place.into(),
            system == MADE_ON_UNIX,
        );
        listed.entry.header = listed.entry.header.saturating_add(end.shift).min(blob.len());
        listed.comment =
            header.rest(central::BYTES + name_and_extra_len(header.rest(central::SHARED))).into();
        members.push(listed);
        at += header.len();
    }
    if (members.len() as u64) < end.members {
        catalogue.warn(end.start + at as u64, "the archive's directory is damaged");
        return salvage(blob, catalogue);
    }
    Ok(members)
}

/// From the fields that both kinds of header share, and what comes `after` the header's fixed part.
fn describe(fields: &[u8], after: &[u8], header: u64, from_unix: bool) -> ListedMember {
    let name = after.part(0, fields.le16(shared::NAME_LEN).into());
    let mut entry = ZipMember {
        header,
        flags: fields.le16(shared::FLAGS),
        method: fields.le16(shared::METHOD),
        crc: fields.le32(shared::CRC),
        packed_size: fields.le32(shared::PACKED_SIZE).into(),
        size: fields.le32(shared::SIZE).into(),
    };
    let mut modified = date::dos(fields.le16(shared::DATE), fields.le16(shared::TIME));
    let mut unicode_name = None;
    for (kind, data) in extra_fields(after.part(name.len(), fields.le16(shared::EXTRA_LEN).into())) {
        match (kind, data) {
            (ZIP64_FIELD, _) => {
                let overflowed = [&mut entry.size, &mut entry.packed_size, &mut entry.header]
                    .into_iter()
                    .filter(|value| **value == u64::from(u32::MAX));
                overflowed
                    .zip(data.as_chunks().0)
                    .for_each(|(value, &wide)| *value = u64::from_le_bytes(wide));
            }
            (UNIX_TIME_FIELD, [flags, times @ ..]) if flags & HAS_MODIFIED != 0 => {
                modified = times.first_chunk().map(|&time| i32::from_le_bytes(time).into()).or(modified);
            }
            // If the CRC differs, a program that knows nothing of this field has renamed the member.
            (UNICODE_PATH_FIELD, [1, rest @ ..]) if rest.le32(0) == crc32fast::hash(name) => {
                unicode_name =
                    str::from_utf8(rest.rest(size_of::<u32>())).ok().filter(|name| !name.is_empty());
            }
            _ => {}
        }
    }
    // Many programs write UTF-8 without the flag that says so.
    let mut path = unicode_name.map_or_else(|| names::utf8_or_dos(name), String::from).into_bytes();
    if !from_unix {
        path.iter_mut().filter(|byte| **byte == b'\\').for_each(|byte| *byte = b'/');
    }
    ListedMember { path, modified, entry, comment: Vec::new() }
}

/// Returns the kind and the data of each extra field. A field opens with a word for its kind and one for
/// its length.
fn extra_fields(mut extra: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (opening, rest) = extra.split_first_chunk::<4>()?;
        let data = rest.part(0, opening.le16(2).into());
        extra = rest.rest(data.len());
        Some((opening.le16(0), data))
    })
}

/// Finds the members by their own headers.
fn salvage(blob: Blob, catalogue: &mut Catalogue) -> Result<Vec<ListedMember>> {
    let (mut members, mut from) = (Vec::new(), 0);
    for _ in 0..=limits::MEMBERS {
        let Some(at) = search(blob, from, local::SIGNATURE)? else { return Ok(members) };
        let data = at + data_offset(&blob.range(at, local::BYTES as u64)?);
        let header = blob.range(at, data - at)?;
        let mut listed = describe(header.rest(local::SHARED), header.rest(local::BYTES), at, false);
        let entry = &mut listed.entry;
        if entry.flags & SIZES_FOLLOW != 0 && entry.packed_size == 0 {
            let end = search(blob, data, descriptor::SIGNATURE)?.unwrap_or(u64::MAX);
            let sizes = blob.range(end, descriptor::BYTES as u64)?;
            (entry.crc, entry.packed_size, entry.size) =
                (sizes.le32(descriptor::CRC), end - data, sizes.le32(descriptor::SIZE).into());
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

/// Finds the next occurrence of a signature. The search ends after a gap that is longer than any member.
fn search(blob: Blob, from: u64, signature: &[u8]) -> Result<Option<u64>> {
    const STEP: usize = 4096;
    for start in (from..blob.len().min(from.saturating_add(limits::MEMBER_BYTES))).step_by(STEP) {
        if let Some(at) = memmem::find(&blob.range(start, (STEP + signature.len()) as u64)?, signature) {
            return Ok(Some(start + at as u64));
        }
    }
    Ok(None)
}
