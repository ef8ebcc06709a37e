//! Unpacking one member of a ZIP archive.

use std::io::{self, Read};

use crate::blob::{Blob, Fields};

pub const LOCAL_HEADER: &[u8] = b"PK\x03\x04";
pub const LOCAL_HEADER_BYTES: usize = 30;
const ENCRYPTED: u16 = 0x0001;
/// The flags that choose among the forms of imploding.
const METHOD_FLAGS: u16 = 0x0006;

/// How far a member's data lies from the start of its local header.
pub fn data_offset(local: &[u8]) -> u64 {
    LOCAL_HEADER_BYTES as u64 + u64::from(local.le16(26)) + u64::from(local.le16(28))
}

/// How a member is stored.
pub struct Entry {
    /// The offset of its local header.
    pub(super) header: u64,
    pub(super) flags: u16,
    pub(super) method: u16,
    pub(super) crc: u32,
    pub(super) packed_size: u64,
    pub size: u64,
}

impl Entry {
    /// The first `limit` bytes. If that is all of them, their checksum is checked.
    pub fn read(&self, blob: Blob, limit: u64) -> io::Result<Vec<u8>> {
        if self.flags & ENCRYPTED != 0 {
            return Err(io::Error::new(io::ErrorKind::Unsupported, "it is encrypted"));
        }
        let local = blob.range(self.header, LOCAL_HEADER_BYTES as u64)?;
        if !local.starts_with(LOCAL_HEADER) {
            return Err(damaged("its header is missing"));
        }
        let start = self.header + data_offset(&local);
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
