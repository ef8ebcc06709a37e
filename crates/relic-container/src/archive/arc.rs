//! ARC, which is `.ARK` on CP/M.
//!
//! There is no directory. Each member has a header in front: a mark, the method, the name, the
//! packed length, a date, a CRC and the true length. A mark with method 0 ends the archive.

use relic_common::Result;
use relic_common::blob::{Blob, Fields};
use relic_common::evidence::{Machine, has_extension};

use super::member::{ArchiveMember, Check, Method, Stream};
use crate::catalogue::Catalogue;
use crate::codec::hashed_lzw::Dialect;
use crate::kind::{Bid, Input, Kind};
use crate::{date, names};

static ARC: Kind = Kind { name: "ARC archive", list };

const MARK: u8 = 0x1A;
const END: [u8; 2] = [MARK, 0];
/// A self-extracting CP/M archive opens with this Z80 jump, whose address is the start of the first header.
const JUMP: u8 = 0xC3;

/// These constants are the offsets of the fields in a header.
const METHOD: usize = 1;
const NAME: usize = 2;
const PACKED_LEN: usize = 15;
const DATE: usize = 19;
const TIME: usize = 21;
const CRC: usize = 23;
const LEN: usize = 25;
const HEADER_BYTES: usize = 29;
/// Method 1 stores a file without compression, and its header ends before `LEN`.
const FIRST_METHOD: u8 = 1;

/// ARC 6 uses these method numbers for notes on the archive and its members.
const NOTES: std::ops::Range<u8> = 20..30;
/// A member with this method number is a folder, whose data is an archive in itself.
const FOLDER: u8 = 30;
const FOLDER_END: [u8; 2] = [MARK, 31];
/// The highest possible ratio of compression. In method 8, two bytes can stand for a run, and one code for
/// thousands of those.
const BEST_RATIO: u64 = 1 << 18;

struct Header {
    name: String,
    modified: Option<i64>,
    data: Stream,
    is_note: bool,
}

impl Header {
    /// Parses the header that `bytes` start with, if it is plausible. `offset` is their place in the
    /// archive.
    fn parse(bytes: &[u8], offset: u64) -> Option<Header> {
        let number = bytes.byte(METHOD);
        let header = bytes
            .get(..if number == FIRST_METHOD { LEN } else { HEADER_BYTES })
            .filter(|bytes| bytes[0] == MARK)?;
        let name = names::terminated(&header[NAME..PACKED_LEN]);
        let is_note = NOTES.contains(&number);
        let is_named =
            (1..PACKED_LEN - NAME).contains(&name.len()) && name.iter().all(|byte| byte & 0x7F >= b' ');
        let mut data = Stream::stored(offset + header.len() as u64, header.le32(PACKED_LEN).into());
        if !is_note && number != FOLDER {
            (data.method, data.check) = (method(number)?, Check::Arc(header.le16(CRC)));
            data.len = if number == FIRST_METHOD { data.packed_len } else { header.le32(LEN).into() };
        }
        let modified = date::dos(header.le16(DATE), header.le16(TIME));
        let is_plausible = (is_named || is_note) && data.len <= data.packed_len * BEST_RATIO;
        is_plausible.then(|| Header { name: names::utf8_or_dos(name), modified, data, is_note })
    }

    fn read(blob: Blob, offset: u64) -> Result<Option<Header>> {
        Ok(Header::parse(&blob.range(offset, HEADER_BYTES as u64)?, offset))
    }

    /// Whether another header, or the end of the archive, follows this member's data.
    fn leads_on(&self, blob: Blob) -> Result<bool> {
        Ok(is_end(blob, self.data.end())? || Header::read(blob, self.data.end())?.is_some())
    }
}

fn method(number: u8) -> Option<Method> {
    Some(match number {
        FIRST_METHOD | 2 => Method::Stored,
        3 => Method::Runs,
        4 => Method::Squeezed,
        5 => Method::HashedLzw,
        6 => Method::HashedLzwOfRuns(Dialect::Arc),
        7 => Method::HashedLzwOfRuns(Dialect::QuickArc),
        8 => Method::LzwOfRuns,
        9 => Method::Squashed,
        10 | 11 => Method::Unsupported("it is compressed by a method of PAK or ARC 7, which is unsupported"),
        _ => return None,
    })
}

fn is_end(blob: Blob, offset: u64) -> Result<bool> {
    let found = blob.range(offset, 2)?;
    Ok(*found == END || *found == FOLDER_END)
}

fn first_offset(start: &[u8]) -> usize {
    usize::from(start.byte(0) == JUMP)
}

pub fn bid(Input { blob, name, .. }: Input, start: &[u8]) -> Result<Option<Bid>> {
    let offset = first_offset(start);
    let Some(first) = Header::parse(start.rest(offset), offset as u64) else { return Ok(None) };
    let is_named = ["arc", "ark", "pak"].iter().any(|extension| has_extension(name, extension));
    // An archive that is cut short in its first member can be judged only by that header. Method 1 does not
    // count then: it was soon given up, and a terminfo file opens like such a header.
    let is_sound = first.leads_on(blob)?;
    let is_plain = !first.is_note
        && first.modified.is_some()
        && start.byte(METHOD) != FIRST_METHOD
        && first.name.bytes().all(|byte| byte.is_ascii_graphic());
    Ok((is_sound || is_named || is_plain && offset == 0).then(|| Bid::archive(&ARC, is_sound)))
}

fn list(Input { blob, name, .. }: Input, catalogue: &mut Catalogue) -> Result<()> {
    let machine = Some(if has_extension(name, "ark") { Machine::CpM } else { Machine::Unnamed });
    let mut offset = first_offset(&blob.range(0, 1)?) as u64;
    while offset <= blob.len() && !is_end(blob, offset)? {
        catalogue.count_cost(1, 0)?;
        let Some(Header { name, modified, data, is_note }) = Header::read(blob, offset)? else {
            let next = blob.find(offset + 1, HEADER_BYTES, |bytes, at| {
                Header::parse(bytes, at)
                    .filter(|found| !found.is_note)
                    .map_or(Ok(false), |found| found.leads_on(blob))
            })?;
            catalogue.warn_of_gap(offset, next);
            let Some(next) = next else { break };
            offset = next;
            continue;
        };
        if !is_note {
            catalogue.add_archive_member(
                [name.as_bytes()],
                modified,
                ArchiveMember { data, machine, ..ArchiveMember::default() },
            )?;
        }
        offset = data.end();
    }
    Ok(())
}
