//! Unpacking one member of a ZIP archive.

use std::io::{self, Read};

use flate2::{Decompress, FlushDecompress, Status};

use super::layout::{local, shared};
use crate::blob::{Blob, Fields};
use crate::container::unpacked::{Fault, Unpacked};
use crate::evidence::Machine;

const ENCRYPTED: u16 = 0x0001;
/// The flags that choose among the forms of imploding, and of LZMA.
const METHOD_FLAGS: u16 = 0x0006;
/// Shrinking, reducing and imploding, which only PKZIP 1 for DOS and its like wrote.
pub const OLD_METHODS: std::ops::RangeInclusive<u16> = 1..=6;
const DEFLATE: u16 = 8;
/// Storing, deflate, deflate64, bzip2 and LZMA.
const LATER_METHODS: [u16; 5] = [0, DEFLATE, 9, 12, 14];
/// A member that says it is larger is not given its room until its bytes come.
const INFLATED_AT_ONCE: u64 = 1 << 20;
/// Room for the tables in front of the shortest packed data.
const TABLES_BYTES: u64 = 4096;
/// Few members expand more. Room for those that do is made as their bytes come.
const USUAL_EXPANSION: u64 = 8;

/// How far a member's data lies from the start of its local header.
pub fn data_offset(header: &[u8]) -> u64 {
    (local::BYTES + name_and_extra_len(header.rest(local::SHARED))) as u64
}

/// From the fields that both kinds of header share.
pub fn name_and_extra_len(fields: &[u8]) -> usize {
    usize::from(fields.le16(shared::NAME_LEN)) + usize::from(fields.le16(shared::EXTRA_LEN))
}

/// Why a member cannot be unpacked, if that shows without trying.
pub fn obstacle(flags: u16, method: u16) -> Option<Fault> {
    if flags & ENCRYPTED != 0 {
        return Some(Fault::Encrypted);
    }
    let is_known = OLD_METHODS.contains(&method) || LATER_METHODS.contains(&method);
    (!is_known)
        .then_some(Fault::UnsupportedMethod("its compression method is unsupported; 7-Zip may unpack it"))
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
    pub fn unpack(&self, blob: Blob, limit: u64) -> io::Result<Unpacked> {
        match obstacle(self.flags, self.method) {
            Some(Fault::Encrypted) => return Ok(Unpacked::faulty(self.stored(blob)?, Fault::Encrypted)),
            Some(fault) => return Ok(Unpacked::faulty(Vec::new(), fault)),
            None => {}
        }
        let wanted = if limit < self.size { limit } else { self.size + 1 };
        let mut bytes = Vec::new();
        let fault = self.decode(blob, wanted, &mut bytes).err().map(Fault::of_error).transpose()?;
        let mut unpacked = match (bytes.len() as u64, fault) {
            (len, None) if limit < self.size && len == limit => Unpacked::unchecked(bytes),
            // The crate checks the CRC when it comes to the end.
            (len, fault) if len == self.size => Unpacked::checked(bytes, fault.is_none()),
            _ if self.header.saturating_add(self.packed_size) > blob.len() => {
                Unpacked::faulty(bytes, Fault::CutShort)
            }
            _ => Unpacked::faulty(bytes, Fault::Corrupt),
        };
        unpacked.hints.machine = OLD_METHODS.contains(&self.method).then_some(Machine::Dos);
        Ok(unpacked)
    }

    /// The offset and length of its packed data. Nothing if its local header is damaged.
    fn locate(&self, blob: Blob) -> io::Result<Option<(u64, u64)>> {
        let own_header = blob.range(self.header, local::BYTES as u64)?;
        // No method makes data much larger, and the old ones read all that they are given.
        let len = self.packed_size.min(2 * self.size + TABLES_BYTES);
        Ok(own_header.starts_with(local::SIGNATURE).then(|| (self.header + data_offset(&own_header), len)))
    }

    /// Its bytes as they lie in the archive.
    fn stored(&self, blob: Blob) -> io::Result<Vec<u8>> {
        let (start, len) = self.locate(blob)?.unwrap_or_default();
        Ok(blob.range(start, len)?.into_owned())
    }

    /// Leaves in `bytes` what came before any failure.
    fn decode(&self, blob: Blob, wanted: u64, bytes: &mut Vec<u8>) -> io::Result<()> {
        let (start, packed_size) = self.locate(blob)?.ok_or(Fault::Corrupt)?;
        if self.method == DEFLATE && wanted > self.size && self.size <= INFLATED_AT_ONCE {
            // If that fails, the stream below gives what comes before the damage.
            if let Some(whole) = self.inflate(&blob.range(start, packed_size)?) {
                *bytes = whole;
                return Ok(());
            }
        }
        bytes.reserve(wanted.min(packed_size.min(blob.len()) * USUAL_EXPANSION) as usize);
        let header = self.plain_header(packed_size as u32);
        let mut stream = header.as_slice().chain(blob.reader(start));
        let member = zip::read::read_zipfile_from_stream(&mut stream)?.ok_or(Fault::Corrupt)?;
        member.take(wanted).read_to_end(bytes).map(drop)
    }

    /// All of a sound member, in one call. A stream copies each byte three times more.
    fn inflate(&self, packed: &[u8]) -> Option<Vec<u8>> {
        /// The decoder's fast loop stops this far from the end of its room.
        const SPARE_BYTES: usize = 512;
        let mut bytes = Vec::with_capacity(self.size as usize + SPARE_BYTES);
        let status =
            Decompress::new(false).decompress_vec(packed, &mut bytes, FlushDecompress::Finish).ok()?;
        let is_sound = status == Status::StreamEnd && bytes.len() as u64 == self.size;
        (is_sound && crc32fast::hash(&bytes) == self.crc).then_some(bytes)
    }

    /// A local header with the facts from the directory, which the real one may leave out.
    fn plain_header(&self, packed_size: u32) -> Vec<u8> {
        let (version, time, date, name_len, extra_len) = (20, 0, 0x21, 1, 0);
        let mut header = local::SIGNATURE.to_vec();
        header.extend(
            [version, self.flags & METHOD_FLAGS, self.method, time, date].map(u16::to_le_bytes).concat(),
        );
        header.extend([self.crc, packed_size, self.size as u32].map(u32::to_le_bytes).concat());
        header.extend([name_len, extra_len].map(u16::to_le_bytes).concat());
        header.push(b'_');
        header
    }
}
