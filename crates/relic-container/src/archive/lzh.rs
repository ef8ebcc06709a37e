//! LZH archives, from LHarc and LHA, and PMarc's `.PMA`, which differs only in its methods.
//!
//! Each member has a header in front, and a zero, which some programs leave out, ends the archive.
//! The `delharc` crate parses the headers, which have four layouts.

use delharc::header::ext::{EXT_HEADER_FILENAME, EXT_HEADER_PATH};
use delharc::{CompressionMethod, LhaHeader};
use memchr::memmem;
use relic_common::Result;
use relic_common::blob::{Blob, Fields};
use relic_common::end_of_file::{END_OF_FILE, RECORD};
use relic_common::evidence::Machine;

use super::member::{ArchiveMember, Check, Method, Stream};
use crate::catalogue::Catalogue;
use crate::kind::{Bid, Input, Kind};
use crate::names;

static LZH: Kind = Kind { name: "LZH archive", list };
static PMA: Kind = Kind { name: "PMarc archive", list };

/// The offset at which a header names its method, in five characters such as `-lh5-`.
const METHOD: usize = 2;
/// A header with the longest path is shorter than this.
const HEADER_BYTES: usize = 4096;
/// The program at the start of a self-extracting archive is shorter than this.
const PROGRAM_BYTES: u64 = 8192;
const CRC_BYTES: usize = 2;

struct Header {
    fields: LhaHeader,
    data: Stream,
}

impl Header {
    /// Parses the header that `bytes` start with, if its checksum matches. `offset` is their place in the
    /// archive.
    fn parse(bytes: &[u8], offset: u64) -> Option<Header> {
        let [b'-', b'l' | b'p', _, _, b'-'] = bytes.array(METHOD) else { return None };
        let completed = with_room_for_crc(bytes);
        let mut rest = completed.as_deref().unwrap_or(bytes);
        let fields = LhaHeader::read(&mut rest).ok()??;
        let (len, check) = match &completed {
            Some(completed) => (completed.len() - CRC_BYTES, Check::None),
            None => (bytes.len() - rest.len(), Check::Arc(fields.file_crc)),
        };
        let method = match fields.compression_method() {
            Ok(CompressionMethod::Lh0 | CompressionMethod::Lz4 | CompressionMethod::Pm0) => Method::Stored,
            Ok(CompressionMethod::Lh1) => Method::Lzhuf,
            Ok(CompressionMethod::Lhx) | Err(_) => {
                Method::Unsupported("its compression method is unsupported")
            }
            Ok(other) => Method::Lha(other),
        };
        let data = Stream {
            offset: offset + len as u64,
            packed_len: fields.compressed_size,
            len: fields.original_size,
            method,
            check,
        };
        Some(Header { fields, data })
    }

    fn is_pmarc(&self) -> bool {
        self.fields.compression.starts_with(b"-pm")
    }

    fn machine(&self) -> Machine {
        match self.fields.os_type {
            _ if self.is_pmarc() => Machine::CpM,
            b'M' => Machine::Dos,
            b'm' => Machine::Macintosh,
            _ => Machine::Unnamed,
        }
    }

    /// Returns the parts of the member's path. Later layouts keep the folders and the name in extensions of
    /// the header.
    fn path(&self) -> Vec<String> {
        let extension = |kind| self.fields.iter_extra().find_map(|extra| extra.strip_prefix(&[kind]));
        let name = extension(EXT_HEADER_FILENAME).unwrap_or(&self.fields.filename);
        // A note may follow the name.
        let parts = [extension(EXT_HEADER_PATH).unwrap_or_default(), names::terminated(name)];
        let parts = parts.into_iter().flat_map(|path| path.split(|byte| matches!(byte, 0xFF | b'\\' | b'/')));
        parts.map(if self.is_pmarc() { names::without_attributes } else { names::utf8_or_dos }).collect()
    }
}

/// The LHarc of CP/M ends its headers with the name, and stores no CRC. This gives such a header
/// the usual layout. Two more zeros leave its checksum as it is.
fn with_room_for_crc(bytes: &[u8]) -> Option<Vec<u8>> {
    const LEVEL: usize = 20;
    const NAME_LEN: usize = 21;
    // The first byte counts the bytes of the header that follow the checksum.
    let len = usize::from(bytes.byte(0)) + 2;
    let ends_with_name = bytes.byte(LEVEL) == 0 && len == NAME_LEN + 1 + usize::from(bytes.byte(NAME_LEN));
    let mut header = [bytes.get(..len).filter(|_| ends_with_name)?, &[0; CRC_BYTES]].concat();
    header[0] = header[0].checked_add(CRC_BYTES as u8)?;
    Some(header)
}

/// Whether an archive may properly end at `offset`, where `bytes` lie.
fn is_end(blob: Blob, offset: u64, bytes: &[u8]) -> bool {
    // XMODEM fills the last block or two with whatever it has, and some programs write no end before that.
    let is_filler = blob.len().is_multiple_of(RECORD as u64) && blob.len() - offset < 2 * RECORD as u64;
    (matches!(bytes.first(), None | Some(0 | &END_OF_FILE)) || is_filler) && bytes.byte(METHOD) != b'-'
}

/// Whether this is the start of a program that unpacks an archive behind it.
fn is_self_extractor(start: &[u8]) -> bool {
    /// The program for DOS has its name within this many bytes of its start.
    const BANNER_BYTES: usize = 64;
    /// The program for the Commodore has a line of BASIC here, after its load address and the link to the
    /// next line.
    const BASIC_LINE: usize = 4;
    let is_for_dos = memmem::find(start.part(0, BANNER_BYTES), b"'s SFX").is_some();
    let is_for_cpm = start.rest(METHOD).starts_with(b"-pms-");
    let is_for_commodore = start.rest(BASIC_LINE).starts_with(b"\xC6\x07\x9720,0");
    is_for_dos || is_for_cpm || is_for_commodore
}

fn first_header(blob: Blob, start: &[u8]) -> Result<Option<(u64, Header)>> {
    if !is_self_extractor(start) {
        return Ok(Header::parse(start, 0).map(|header| (0, header)));
    }
    let program = blob.range(0, PROGRAM_BYTES)?;
    let header_at = |at: usize| Some((at as u64, Header::parse(&program[at..], at as u64)?));
    Ok((1..program.len()).find_map(header_at))
}

pub fn bid(input: Input, start: &[u8]) -> Result<Option<Bid>> {
    let first = first_header(input.blob, start)?.map(|(_, header)| header);
    Ok(first.map(|first| {
        Bid::archive(if first.is_pmarc() { &PMA } else { &LZH }, first.data.end() <= input.blob.len())
    }))
}

fn list(Input { blob, .. }: Input, catalogue: &mut Catalogue) -> Result<()> {
    let mut offset =
        first_header(blob, &blob.range(0, HEADER_BYTES as u64)?)?.map_or(0, |(offset, _)| offset);
    while offset <= blob.len() {
        catalogue.count_cost(1, 0)?;
        let bytes = blob.range(offset, HEADER_BYTES as u64)?;
        let Some(header) = Header::parse(&bytes, offset) else {
            let next = blob.find(offset.saturating_add(1), HEADER_BYTES, |bytes, at| {
                Ok(Header::parse(bytes, at).is_some())
            })?;
            // A zero may also be the first byte of a lost sector, so members are looked for behind it.
            if next.is_some() || !is_end(blob, offset, &bytes) {
                catalogue.warn_of_gap(offset, next);
            }
            let Some(next) = next else { break };
            offset = next;
            continue;
        };
        let path = header.path();
        let path = path.iter().map(String::as_bytes);
        let modified = header.fields.parse_last_modified().to_utc().map(|moment| moment.timestamp());
        if header.fields.is_directory() {
            catalogue.folders(path, modified)?;
        } else {
            catalogue.add_archive_member(
                path,
                modified,
                ArchiveMember {
                    data: header.data,
                    machine: Some(header.machine()),
                    ..ArchiveMember::default()
                },
            )?;
        }
        offset = header.data.end();
    }
    Ok(())
}
