//! Unpacks one member of a ZIP archive.

use std::io::{self, Read};

use flate2::{Decompress, FlushDecompress, Status};
use relic_common::Result;
use relic_common::blob::{Blob, Fields};
use relic_common::evidence::Machine;
use relic_common::limits;

use super::layout::{local, shared};
use crate::unpacked::{Fault, Unpacked};

const ENCRYPTED: u16 = 0x0001;
/// The flags that choose among the forms of imploding, and of LZMA.
const METHOD_FLAGS: u16 = 0x0006;
/// The methods shrink, reduce and implode, which only PKZIP 1 for DOS and its contemporaries wrote.
pub const OLD_METHODS: std::ops::RangeInclusive<u16> = 1..=6;
const DEFLATE: u16 = 8;
/// The methods store, deflate, deflate64, bzip2 and LZMA.
const LATER_METHODS: [u16; 5] = [0, DEFLATE, 9, 12, 14];
/// A member up to this size is inflated in one call. A larger one gets memory only as its bytes arrive,
/// since its stated size may be false.
const INFLATED_AT_ONCE: u64 = 1 << 20;
/// This leaves room for the tables in front of even the shortest packed data.
const TABLES_BYTES: u64 = 4096;
/// Few members expand by more than this factor. Those that do get more memory as their bytes arrive.
const USUAL_EXPANSION: u64 = 8;
// The header that is made for the `zip` crate has 32 bits for each size.
const _: () = assert!(2 * limits::MEMBER_BYTES + TABLES_BYTES < u32::MAX as u64);

/// Returns the distance from the start of a member's local header to its data.
pub fn data_offset(header: &[u8]) -> u64 {
    (local::BYTES + name_and_extra_len(header.rest(local::SHARED))) as u64
}

/// Returns the total length of the name and the extra fields, from the fields that both kinds of header
/// share.
pub fn name_and_extra_len(fields: &[u8]) -> usize {
    usize::from(fields.le16(shared::NAME_LEN)) + usize::from(fields.le16(shared::EXTRA_LEN))
}

/// Says why a member cannot be unpacked, if its header shows that.
pub fn obstacle(flags: u16, method: u16) -> Option<Fault> {
    if flags & ENCRYPTED != 0 {
        return Some(Fault::Encrypted);
    }
    let is_known = OLD_METHODS.contains(&method) || LATER_METHODS.contains(&method);
    (!is_known)
        .then_some(Fault::UnsupportedMethod("its compression method is unsupported; 7-Zip may unpack it"))
}

/// Where a member of a ZIP archive lies, and how it is compressed.
pub struct ZipMember {
    /// The offset of its local header.
    pub(super) header: u64,
    pub(super) flags: u16,
    pub(super) method: u16,
    pub(super) crc: u32,
    pub(super) packed_size: u64,
    pub size: u64,
}

impl ZipMember {
    /// Unpacks the first `limit` bytes. If that is the whole member, its checksum is verified.
    pub fn unpack(&self, blob: Blob, limit: u64) -> Result<Unpacked> {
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

    /// Returns the offset and length of the packed data, or `None` if the local header is damaged.
    fn locate(&self, blob: Blob) -> Result<Option<(u64, u64)>> {
        let own_header = blob.range(self.header, local::BYTES as u64)?;
        // No method makes data much larger, and the old ones read all that they are given.
        let len = self.packed_size.min(2 * self.size + TABLES_BYTES);
        Ok(own_header.starts_with(local::SIGNATURE).then(|| (self.header + data_offset(&own_header), len)))
    }

    /// Returns the member's bytes as they lie in the archive, without decoding them.
    fn stored(&self, blob: Blob) -> Result<Vec<u8>> {
        let (start, len) = self.locate(blob)?.unwrap_or_default();
        Ok(blob.range(start, len)?.into_owned())
    }

    /// Decodes the member into `bytes`. After a failure, they hold what came before the damage.
    /// The error is a decoder's, or carries the failure to read `blob`.
    fn decode(&self, blob: Blob, wanted: u64, bytes: &mut Vec<u8>) -> io::Result<()> {
        let (start, packed_size) = self.locate(blob).map_err(io::Error::other)?.ok_or(Fault::Corrupt)?;
        if self.method == DEFLATE && wanted > self.size && self.size <= INFLATED_AT_ONCE {
            // If that fails, the stream below gives what comes before the damage.
            if let Some(whole) = self.inflate(&blob.range(start, packed_size).map_err(io::Error::other)?) {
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

    /// Inflates a whole member in one call, or returns `None` if it is damaged. Reading it as a stream
    /// would copy each byte three more times.
    fn inflate(&self, packed: &[u8]) -> Option<Vec<u8>> {
        /// The decoder's fast loop stops this far from the end of its room.
        const SPARE_BYTES: usize = 512;
        let mut bytes = Vec::with_capacity(self.size as usize + SPARE_BYTES);
        let status =
            Decompress::new(false).decompress_vec(packed, &mut bytes, FlushDecompress::Finish).ok()?;
        let is_sound = status == Status::StreamEnd && bytes.len() as u64 == self.size;
        (is_sound && crc32fast::hash(&bytes) == self.crc).then_some(bytes)
    }

    /// Builds a local header for the `zip` crate from the directory's facts, which the real header may
    /// leave out.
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
