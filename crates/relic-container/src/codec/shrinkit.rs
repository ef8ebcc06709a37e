//! ShrinkIt's LZW/1 and LZW/2.
//!
//! The data is cut into chunks of 4 KiB, the last padded with zeros. Each has its runs shortened and
//! is then put through LZW, and either step is left out where it gains nothing. LZW/1 starts each
//! chunk with an empty table, and has a CRC. LZW/2 keeps the table, and leaves the CRC to the archive.

use memchr::memchr;
use relic_common::blob::Fields;

use super::bits::LowFirst;
use super::crc;
use super::lzw::{Decoder, Dialect};
use super::output::{Decoded, Stop};

const CHUNK: usize = 4096;
const LZW: Dialect = Dialect { widens_early: true, is_grouped: false, ..Dialect::compress(12) };
/// In LZW/2, the word that opens a chunk has the length in its low bits and this flag at the top.
const USES_LZW: u16 = 0x8000;
const LENGTH_BITS: u16 = 0x1FFF;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Version {
    One,
    Two,
}

struct Chunks<'a> {
    input: &'a [u8],
    version: Version,
    /// The byte that opens a run.
    mark: u8,
    lzw: Decoder,
    bytes: Vec<u8>,
}

/// Decodes whole chunks until there are `len` bytes, and cuts off the padding, since the stream has no mark
/// for its end. The second result says whether the chunks match the stream's CRC, if it has one.
pub fn decode(input: &[u8], version: Version, len: usize) -> (Decoded, Option<bool>) {
    // The header has the CRC in version 1, then a disk's volume number, which is not needed, and then the
    // mark.
    let header = if version == Version::One { 4 } else { 2 };
    let mut chunks = Chunks {
        input: input.rest(header),
        version,
        mark: input.byte(header - 1),
        lzw: Decoder::new(LZW, usize::MAX),
        bytes: Vec::new(),
    };
    let mut result = Ok(());
    while chunks.bytes.len() < len && result.is_ok() {
        result = chunks.next();
    }
    let mut bytes = chunks.bytes;
    let is_sound = (version == Version::One).then(|| crc::xmodem(&bytes) == input.le16(0));
    bytes.truncate(len);
    (Decoded { bytes, stop: result.err().unwrap_or(Stop::Limit) }, is_sound)
}

impl Chunks<'_> {
    fn next(&mut self) -> Result<(), Stop> {
        let word = self.input.le16(0);
        let (len, uses_lzw, header) = match self.version {
            Version::One => (word, self.input.byte(2) != 0, 3),
            // The second word is the packed length, which some programs wrote backwards.
            Version::Two if word & USES_LZW != 0 => (word & LENGTH_BITS, true, 4),
            Version::Two => (word & LENGTH_BITS, false, 2),
        };
        let (len, data) = (usize::from(len), self.input.get(header..).ok_or(Stop::Exhausted)?);
        if len > CHUNK {
            return Err(Stop::Invalid);
        }
        if self.version == Version::One || !uses_lzw {
            self.lzw.clear();
        }
        let (shortened, used, result) = if uses_lzw {
            let (start, mut bits) = (self.lzw.output.end(), LowFirst::new(data));
            let result = self.lzw.run(&mut bits, start + len);
            (self.lzw.output.since(start), bits.used(), result)
        } else {
            (data.part(0, len), len, if data.len() < len { Err(Stop::Exhausted) } else { Ok(()) })
        };
        self.input = data.rest(used);
        let end = self.bytes.len() + CHUNK;
        if len == CHUNK {
            self.bytes.extend_from_slice(shortened);
        } else {
            expand_runs(shortened, self.mark, &mut self.bytes);
        }
        result?;
        if self.bytes.len() != end {
            self.bytes.truncate(end - CHUNK);
            return Err(Stop::Invalid);
        }
        Ok(())
    }
}

/// A run is the mark, the byte, and one less than its length.
fn expand_runs(mut input: &[u8], mark: u8, bytes: &mut Vec<u8>) {
    loop {
        let (plain, rest) = input.split_at(memchr(mark, input).unwrap_or(input.len()));
        bytes.extend_from_slice(plain);
        let &[_, byte, count, ref after @ ..] = rest else { return };
        bytes.resize(bytes.len() + usize::from(count) + 1, byte);
        input = after;
    }
}
