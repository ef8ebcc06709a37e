//! ZIP archives.
//!
//! The `zip` crate unpacks each member. The directory is read here, because that crate keeps only
//! one member of each name, and opens no archive that is cut short.

mod directory;

use std::io::{self, Read};

use self::directory::LOCAL_HEADER;
use crate::blob::{Blob, Fields};
use crate::container::{Catalogue, Content, MemberId};

const EMPTY_ARCHIVE: &[u8] = b"PK\x05\x06";
/// Opens an archive that was meant to span discs, and then fitted on one.
const SPANNING_MARKS: [&[u8]; 2] = [b"PK00PK", b"PK\x07\x08PK"];
const ENCRYPTED: u16 = 0x0001;
/// The flags that choose among the forms of imploding.
const METHOD_FLAGS: u16 = 0x0006;

/// First members that show a ZIP to be the wrapping of some other format.
const OTHER_FORMATS: [&[u8]; 7] = [
    b"mimetype",
    b"[Content_Types].xml",
    b"_rels/",
    b"docProps/",
    b"word/",
    b"META-INF/",
    b"AndroidManifest.xml",
];

/// Hundreds of formats are ZIP inside, so here the name has to decide.
pub fn detect(blob: Blob, name: &[u8]) -> io::Result<bool> {
    let extension = name.iter().rposition(|&byte| byte == b'.').map(|dot| &name[dot + 1..]);
    let is_named = extension.is_some_and(|extension| extension.eq_ignore_ascii_case(b"zip"));
    if !is_named && extension.is_some() {
        return Ok(false);
    }
    let start = blob.range(0, 64)?;
    if start.starts_with(LOCAL_HEADER) {
        let markers = if is_named { &OTHER_FORMATS[..2] } else { &OTHER_FORMATS };
        return Ok(!markers
            .iter()
            .any(|marker| start.rest(directory::LOCAL_HEADER_BYTES).starts_with(marker)));
    }
    let is_marked =
        start.starts_with(EMPTY_ARCHIVE) || SPANNING_MARKS.iter().any(|mark| start.starts_with(mark));
    Ok(is_named && (is_marked || directory::has_end(blob)?))
}

pub fn list(blob: Blob, catalogue: &mut Catalogue) -> io::Result<()> {
    for listed in directory::read(blob, catalogue)? {
        let mut parts: Vec<&[u8]> = listed.path.split(|&byte| byte == b'/').collect();
        let is_folder = listed.path.ends_with(b"/") && listed.entry.size == 0;
        parts.retain(|part| !matches!(*part, b"" | b"."));
        let name = if is_folder { None } else { Some(parts.pop().unwrap_or_default()) };
        let mut folder = MemberId::ROOT;
        for (index, part) in parts.iter().enumerate() {
            folder = catalogue.folder(
                folder,
                part,
                listed.modified.filter(|_| is_folder && index + 1 == parts.len()),
            )?;
        }
        if let Some(name) = name {
            catalogue.add(folder, name, listed.modified, Content::Zipped(listed.entry))?;
        }
    }
    Ok(())
}

/// How a member is stored.
pub struct Entry {
    /// The offset of its local header.
    header: u64,
    flags: u16,
    method: u16,
    crc: u32,
    packed_size: u64,
    pub size: u64,
}

impl Entry {
    /// The first `limit` bytes. If that is all of them, their checksum is checked.
    pub fn read(&self, blob: Blob, limit: u64) -> io::Result<Vec<u8>> {
        if self.flags & ENCRYPTED != 0 {
            return Err(io::Error::new(io::ErrorKind::Unsupported, "it is encrypted"));
        }
        let local = blob.range(self.header, directory::LOCAL_HEADER_BYTES as u64)?;
        if !local.starts_with(LOCAL_HEADER) {
            return Err(damaged("its header is missing"));
        }
        let start = self.header + directory::data_offset(&local);
        // No method makes data much larger, and the old ones read all that they are given.
        let packed_size = self.packed_size.min(2 * self.size + 4096);
        let header = self.plain_header(packed_size as u32);
        let mut stream = header.as_slice().chain(io::BufReader::new(Stream { blob, at: start }));
        let member =
            zip::read::read_zipfile_from_stream(&mut stream).map_err(|error| self.failure(error.into()))?;
        let member = member.ok_or_else(|| damaged("its header is missing"))?;
        let wanted = if limit < self.size { limit } else { self.size + 1 };
        let mut bytes = Vec::with_capacity(wanted.min(packed_size * 8) as usize);
        member.take(wanted).read_to_end(&mut bytes).map_err(|error| self.failure(error))?;
        if bytes.len() as u64 == limit.min(self.size) {
            Ok(bytes)
        } else {
            Err(damaged("it is not of its stated size"))
        }
    }

    /// A local header with the facts from the directory, which the real one may leave out.
    fn plain_header(&self, packed_size: u32) -> Vec<u8> {
        let (version, time, date, name_len, extra_len) = (20, 0, 0x21, 1, 0);
        let mut header = LOCAL_HEADER.to_vec();
        header.extend(
            [version, self.flags & METHOD_FLAGS, self.method, time, date].map(u16::to_le_bytes).concat(),
        );
        header.extend([self.crc, packed_size, self.size as u32].map(u32::to_le_bytes).concat());
        header.extend([name_len, extra_len].map(u16::to_le_bytes).concat());
        header.push(b'_');
        header
    }

    fn failure(&self, error: io::Error) -> io::Error {
        match error.kind() {
            _ if error.raw_os_error().is_some() => error,
            _ if self.method > 9 || self.method == 7 => io::Error::new(
                io::ErrorKind::Unsupported,
                format!("its compression method {} is unsupported", self.method),
            ),
            _ => damaged(error),
        }
    }
}

fn damaged(cause: impl std::fmt::Display) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, format!("it is damaged: {cause}"))
}

struct Stream<'a> {
    blob: Blob<'a>,
    at: u64,
}

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes = self.blob.range(self.at, buffer.len() as u64)?;
        buffer[..bytes.len()].copy_from_slice(&bytes);
        self.at += bytes.len() as u64;
        Ok(bytes.len())
    }
}
