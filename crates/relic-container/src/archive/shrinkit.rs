//! ShrinkIt archives (NuFX): `.SHK`, `.SDK` for a disk, `.BXY` in Binary II, and `.SEA` behind a program.
//!
//! A master header counts the records. A record is one file or disk: a header, a list of threads,
//! and then their data. A thread is one part of it, such as the name or a fork.

use relic_common::Result;
use relic_common::blob::{Blob, Fields};
use relic_common::evidence::{AppleType, Machine, has_extension};

use super::binary2;
use super::member::{ArchiveMember, Check, Method, Stream};
use crate::catalogue::Catalogue;
use crate::codec::crc;
use crate::codec::shrinkit::Version;
use crate::kind::{Bid, Input, Kind};
use crate::{date, names};

static SHRINKIT: Kind = Kind { name: "ShrinkIt archive", list };

/// The layout of the master header.
mod master {
    pub const SIGNATURE: &[u8] = b"N\xF5F\xE9l\xE5";
    /// This CRC covers the rest of the master header.
    pub const CRC: usize = 6;
    pub const RECORDS: usize = 8;
    pub const BYTES: u64 = 48;
}

/// The layout of a record's header.
mod record {
    pub const SIGNATURE: &[u8] = b"N\xF5F\xD8";
    /// This CRC covers the rest of the header, up to the end of the list of threads.
    pub const CRC: usize = 4;
    /// This field gives the length of the header's fixed part. The last word of that part is the length of
    /// a name that follows it in old archives.
    pub const FIXED_LEN: usize = 6;
    pub const VERSION: usize = 8;
    pub const THREADS: usize = 10;
    pub const FILE_SYSTEM: usize = 14;
    pub const SEPARATOR: usize = 16;
    pub const FILE_TYPE: usize = 22;
    /// For a disk, this field gives the number of blocks.
    pub const AUX_TYPE: usize = 26;
    /// For a disk, this field gives the size of a block.
    pub const STORAGE_TYPE: usize = 30;
    pub const CREATED: usize = 32;
    pub const MODIFIED: usize = 40;
    pub const SHORTEST: usize = 58;
    /// A header with a long name and a thread of each kind is far shorter than this.
    pub const LONGEST: usize = 2048;
}

/// The layout of an item in a record's list of threads.
mod thread {
    pub const CLASS: usize = 0;
    pub const FORMAT: usize = 2;
    pub const KIND: usize = 4;
    pub const CRC: usize = 6;
    pub const LEN: usize = 8;
    pub const PACKED_LEN: usize = 12;
    pub const BYTES: usize = 16;

    /// Each of these constants is a thread's class and its kind.
    pub const DATA_FORK: (u16, u16) = (2, 0);
    pub const DISK: (u16, u16) = (2, 1);
    pub const RESOURCE_FORK: (u16, u16) = (2, 2);
    pub const NAME: (u16, u16) = (3, 0);
}

/// GS/ShrinkIt's unpacking program is always the same, and opens with the length of its code.
const PROGRAM_SIGNATURE: &[u8] = b"\xA2\x2E\0\0";
const PROGRAM_BYTES: u64 = 12_005;
/// From this version of a record on, a thread has the CRC of its unpacked bytes.
const CHECKED_VERSION: u16 = 3;
const FOLDER_STORAGE: u16 = 0x0D;
const MAC_FILE_SYSTEMS: [u16; 2] = [5, 6];
const LONGEST_PATH: u64 = 1024;
const DISK_BLOCK: u64 = 512;

/// Returns the offset of the master header, after any Binary II header and any unpacking program.
fn master_offset(start: &[u8]) -> u64 {
    let wrapping = if binary2::is_wrapping(start) { binary2::BLOCK } else { 0 };
    wrapping + if start.rest(wrapping as usize).starts_with(PROGRAM_SIGNATURE) { PROGRAM_BYTES } else { 0 }
}

fn is_intact(master: &[u8]) -> bool {
    crc::xmodem(master.rest(master::CRC + 2)) == master.le16(master::CRC)
}

pub fn bid(input: Input, start: &[u8]) -> Result<Option<Bid>> {
    let master = match master_offset(start) {
        0 => start.part(0, master::BYTES as usize).into(),
        offset => input.blob.range(offset, master::BYTES)?,
    };
    Ok(master.starts_with(master::SIGNATURE).then(|| Bid::archive(&SHRINKIT, is_intact(&master))))
}

fn list(Input { blob, .. }: Input, catalogue: &mut Catalogue) -> Result<()> {
    let first = master_offset(&blob.range(0, 2 * binary2::BLOCK)?);
    let master = blob.range(first, master::BYTES)?;
    // Without a count to trust, every record that can be found is taken.
    let count = is_intact(&master).then(|| master.le32(master::RECORDS));
    if count.is_none() {
        catalogue.warn(first, "the archive's header fails its checksum");
    }
    let (mut offset, mut found) = (first + master::BYTES, 0);
    while count.map_or(offset < blob.len(), |count| found < count) {
        catalogue.count_cost(1, 0)?;
        let bytes = blob.range(offset, record::LONGEST as u64)?;
        if let Some(record) = Record::parse(&bytes, offset) {
            record.add_to(catalogue, blob)?;
            (offset, found) = (record.end(), found + 1);
            continue;
        }
        let next =
            blob.find(offset + 1, record::LONGEST, |bytes, at| Ok(Record::parse(bytes, at).is_some()))?;
        catalogue.warn_of_gap(offset.min(blob.len()), next);
        let Some(next) = next else { break };
        (offset, found) = (next, found + 1);
    }
    Ok(())
}

struct Record<'a> {
    header: &'a [u8],
    old_name: &'a [u8],
    threads: &'a [u8],
    /// The offset in the archive of the first thread's data.
    data: u64,
}

impl<'a> Record<'a> {
    /// Parses the header that `bytes` start with, if its CRC matches. `offset` is their place in the
    /// archive.
    fn parse(bytes: &'a [u8], offset: u64) -> Option<Record<'a>> {
        let fixed = usize::from(bytes.le16(record::FIXED_LEN));
        if !bytes.starts_with(record::SIGNATURE) || fixed < record::SHORTEST {
            return None;
        }
        let threads = fixed + usize::from(bytes.le16(fixed - 2));
        let header = bytes.get(..threads + thread::BYTES * usize::from(bytes.le16(record::THREADS)))?;
        let is_intact = crc::xmodem(&header[record::CRC + 2..]) == header.le16(record::CRC);
        (is_intact || cfg!(fuzzing)).then(|| Record {
            header,
            old_name: &header[fixed..threads],
            threads: &header[threads..],
            data: offset + header.len() as u64,
        })
    }

    /// Returns the threads, each with its class and kind.
    fn threads(&self) -> impl Iterator<Item = ((u16, u16), Stream)> {
        let is_checked = self.header.le16(record::VERSION) >= CHECKED_VERSION;
        self.threads.chunks(thread::BYTES).scan(self.data, move |offset, entry| {
            let stream = Stream {
                offset: *offset,
                packed_len: entry.le32(thread::PACKED_LEN).into(),
                len: entry.le32(thread::LEN).into(),
                method: method(entry.le16(thread::FORMAT)),
                check: if is_checked { Check::ShrinkIt(entry.le16(thread::CRC)) } else { Check::None },
            };
            *offset = stream.end();
            Some(((entry.le16(thread::CLASS), entry.le16(thread::KIND)), stream))
        })
    }

    fn thread(&self, wanted: (u16, u16)) -> Option<Stream> {
        self.threads().find(|(kind, _)| *kind == wanted).map(|(_, stream)| stream)
    }

    fn end(&self) -> u64 {
        self.threads().last().map_or(self.data, |(_, stream)| stream.end())
    }

    fn path(&self, blob: Blob) -> Result<Vec<String>> {
        let path = match self.thread(thread::NAME) {
            Some(name) => blob.range(name.offset, name.len.min(name.packed_len).min(LONGEST_PATH))?,
            None => self.old_name.into(),
        };
        // Early programs set the high bit of every letter.
        let is_high = path.iter().all(|byte| !byte.is_ascii());
        let path = if is_high { names::without_attributes(&path) } else { names::mac_roman(&path) };
        Ok(path.split(char::from(self.header[record::SEPARATOR] & 0x7F)).map(String::from).collect())
    }

    /// Returns the disk image in this record, if it has one. The thread's length cannot be trusted, so it
    /// is computed from the number of blocks. Some programs got the size of a block wrong too.
    fn disk(&self) -> Option<Stream> {
        let blocks = u64::from(self.header.le32(record::AUX_TYPE));
        let block = match (u64::from(self.header.le16(record::STORAGE_TYPE)), blocks) {
            (..=13, _) | (256, 280) => DISK_BLOCK,
            (stated, _) => stated,
        };
        self.thread(thread::DISK).map(|disk| Stream { len: blocks * block, ..disk })
    }

    fn file(&self) -> ArchiveMember {
        let (file_type, aux_type) = (self.header.le32(record::FILE_TYPE), self.header.le32(record::AUX_TYPE));
        // A Macintosh type has four letters. GS/OS gives a file of a ProDOS type that type on any disk.
        let apple_type =
            u8::try_from(file_type).ok().map(|file_type| AppleType { file_type, aux_type: aux_type as u16 });
        let is_from_mac =
            apple_type.is_none() && MAC_FILE_SYSTEMS.contains(&self.header.le16(record::FILE_SYSTEM));
        ArchiveMember {
            data: self.thread(thread::DATA_FORK).unwrap_or_default(),
            resource_fork: self.thread(thread::RESOURCE_FORK),
            machine: Some(if is_from_mac { Machine::Macintosh } else { Machine::AppleII }),
            apple_type,
        }
    }

    fn add_to(&self, catalogue: &mut Catalogue, blob: Blob) -> Result<()> {
        let mut path = self.path(blob)?;
        let modified =
            [record::MODIFIED, record::CREATED].into_iter().find_map(|at| date::iigs(self.header.array(at)));
        let entry = if let Some(data) = self.disk() {
            // `.po` is the usual extension for an image whose blocks are in ProDOS order.
            if let Some(name) = path.last_mut().filter(|name| !has_extension(name.as_bytes(), "po")) {
                name.push_str(if name.is_empty() { "disk.po" } else { ".po" });
            }
            ArchiveMember { data, machine: Some(Machine::AppleII), ..ArchiveMember::default() }
        } else if self.header.le16(record::STORAGE_TYPE) == FOLDER_STORAGE
            && self.thread(thread::DATA_FORK).is_none()
        {
            return catalogue.folders(path.iter().map(String::as_bytes), modified).map(drop);
        } else {
            self.file()
        };
        catalogue.add_archive_member(path.iter().map(String::as_bytes), modified, entry)
    }
}

fn method(format: u16) -> Method {
    match format {
        0 => Method::Stored,
        1 => Method::Squeezed,
        2 => Method::ShrinkIt(Version::One),
        3 => Method::ShrinkIt(Version::Two),
        4 | 5 => Method::Compress,
        _ => Method::Unsupported("its compression method is none of ShrinkIt's own; nulib2 may unpack it"),
    }
}
