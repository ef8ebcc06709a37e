//! Where a member lies in an archive, how it is compressed and how it is checked.
//!
//! Every archive but ZIP describes its members in these terms, and unpacks nothing itself.

use delharc::CompressionMethod;
use relic_common::Result;
use relic_common::blob::{Blob, Fields};
use relic_common::evidence::{AppleType, Machine};
use relic_common::limits;

use crate::codec::{Decoded, Stop, crc, hashed_lzw, huffman, lha, lzhuf, lzw, runs, shrinkit};
use crate::unpacked::{Fault, Unpacked};

/// No method makes data more than this many times larger, apart from tables of up to `TABLES_BYTES`.
const WORST_GROWTH: u64 = 4;
const TABLES_BYTES: u64 = 64 * 1024;

/// A member of an archive, with its two forks and what the archive says of its origin.
#[derive(Default)]
pub struct ArchiveMember {
    pub data: Stream,
    pub resource_fork: Option<Stream>,
    pub machine: Option<Machine>,
    pub apple_type: Option<AppleType>,
}

/// The stored data of one fork. The default is an empty stream.
#[derive(Clone, Copy, Default)]
pub struct Stream {
    pub offset: u64,
    pub packed_len: u64,
    pub len: u64,
    pub method: Method,
    pub check: Check,
}

#[derive(Clone, Copy, Default)]
pub enum Method {
    #[default]
    Stored,
    Runs,
    /// Run lengths, and then a Huffman code.
    Squeezed,
    HashedLzw,
    /// Run lengths, and then the oldest LZW.
    HashedLzwOfRuns(hashed_lzw::Dialect),
    /// Run lengths, and then the LZW of `compress`. A byte in front gives the width of the longest codes.
    LzwOfRuns,
    /// The LZW of `compress`, up to 13 bits.
    Squashed,
    /// A whole stream of `compress`, including its header.
    Compress,
    Lzhuf,
    Lha(CompressionMethod),
    ShrinkIt(shrinkit::Version),
    Encrypted,
    /// A method that cannot be unpacked. The text is the message for the user.
    Unsupported(&'static str),
}

/// The checksum that an archive stores for a stream.
#[derive(Clone, Copy, Default)]
pub enum Check {
    #[default]
    None,
    Arc(u16),
    /// XMODEM's CRC of the stored bytes, padding included.
    Records(u16),
    /// XMODEM's CRC, started from all ones.
    ShrinkIt(u16),
}

impl ArchiveMember {
    /// Unpacks the first `limit` bytes. If that is the whole member, its checksum is verified.
    pub fn unpack(&self, blob: Blob, limit: u64) -> Result<Unpacked> {
        let mut unpacked = self.data.unpack(blob, limit)?;
        (unpacked.hints.machine, unpacked.hints.apple_type) = (self.machine, self.apple_type);
        if let Some(fork) =
            self.resource_fork.filter(|fork| (1..=limits::RESOURCE_FORK_BYTES).contains(&fork.len))
        {
            let fork = Some(fork.unpack(blob, u64::MAX)?).filter(|fork| fork.fault.is_none());
            unpacked.set_resource_fork(fork.as_ref().map(|fork| &fork.bytes[..]));
        }
        Ok(unpacked)
    }
}

impl Stream {
    pub fn stored(offset: u64, len: u64) -> Stream {
        Stream { offset, packed_len: len, len, ..Stream::default() }
    }

    /// Returns the offset in the archive just after the stream.
    pub fn end(&self) -> u64 {
        self.offset.saturating_add(self.packed_len)
    }

    fn unpack(&self, blob: Blob, limit: u64) -> Result<Unpacked> {
        if self.len == 0 {
            return Ok(Unpacked::checked(Vec::new(), true));
        }
        let wanted = self.len.min(limit);
        let input = blob.range(self.offset, self.packed_len.min(WORST_GROWTH * wanted + TABLES_BYTES))?;
        let (Decoded { bytes, stop }, own_check) = match self.method.decode(&input, wanted as usize) {
            Ok(decoded) => decoded,
            Err(Fault::Encrypted) => return Ok(Unpacked::faulty(input.into_owned(), Fault::Encrypted)),
            Err(fault) => return Ok(Unpacked::faulty(Vec::new(), fault)),
        };
        if (bytes.len() as u64) < wanted {
            let is_cut = stop != Stop::Invalid && self.end() > blob.len();
            return Ok(Unpacked::faulty(bytes, if is_cut { Fault::CutShort } else { Fault::Corrupt }));
        }
        let check = || match self.check {
            Check::None => None,
            Check::Arc(stored) => Some(crc::arc(&bytes) == stored),
            Check::Records(stored) => Some(crc::xmodem(&input) == stored),
            Check::ShrinkIt(stored) => Some(crc::xmodem_from(u16::MAX, &bytes) == stored),
        };
        let checks = if wanted == self.len { [own_check, check()] } else { [None; 2] };
        Ok(match checks.into_iter().flatten().min() {
            Some(all_match) => Unpacked::checked(bytes, all_match),
            None => Unpacked::unchecked(bytes),
        })
    }
}

impl Method {
    /// Decodes `len` bytes. The second result says whether the stream's own checksum matches, if it has
    /// one.
    fn decode(self, input: &[u8], len: usize) -> Result<(Decoded, Option<bool>), Fault> {
        let decoded = match self {
            Method::Stored => Decoded::stored(input, len),
            Method::Runs => runs::decode(input, len),
            Method::Squeezed => runs::after(len, |limit| huffman::decode(input, limit)),
            Method::HashedLzw => hashed_lzw::decode(input, hashed_lzw::Dialect::Arc, len),
            Method::HashedLzwOfRuns(dialect) => {
                runs::after(len, |limit| hashed_lzw::decode(input, dialect, limit))
            }
            Method::LzwOfRuns => match input.byte(0) {
                bits @ 9..=16 => runs::after(len, |limit| {
                    lzw::decode(&input[1..], lzw::Dialect::compress(bits.into()), limit)
                }),
                _ => Decoded::invalid(),
            },
            Method::Squashed => lzw::decode(input, lzw::Dialect::compress(13), len),
            Method::Compress => lzw::decode_compress(input, len),
            Method::Lzhuf => lzhuf::decode(input, lzhuf::Dialect::PLAIN, len),
            Method::Lha(method) => lha::decode(input, method, len),
            Method::ShrinkIt(version) => return Ok(shrinkit::decode(input, version, len)),
            Method::Encrypted => return Err(Fault::Encrypted),
            Method::Unsupported(why) => return Err(Fault::UnsupportedMethod(why)),
        };
        Ok((decoded, None))
    }
}
