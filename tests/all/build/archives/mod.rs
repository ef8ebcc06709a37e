//! Packed files and archives, and the encoders that they need.

pub mod apple;
mod bits;
pub mod cpm;
pub mod dos;
pub mod huffman;
pub mod lzw;
pub mod shelf;
pub mod unix;

/// Every member is dated noon on 4 July 1984.
pub const MODIFIED: i64 = 457_790_400;
const DOS_DATE: u16 = 4 << 9 | 7 << 5 | 4;
const DOS_TIME: u16 = 12 << 11;

pub fn crc_arc(bytes: &[u8]) -> u16 {
    crc::Crc::<u16>::new(&crc::CRC_16_ARC).checksum(bytes)
}

pub fn crc_xmodem(bytes: &[u8]) -> u16 {
    crc::Crc::<u16>::new(&crc::CRC_16_XMODEM).checksum(bytes)
}

/// Shortens runs as squeeze, crunch and ARC do.
pub fn runs(bytes: &[u8]) -> Vec<u8> {
    let pieces = bytes.chunk_by(u8::eq).flat_map(|run| run.chunks(255));
    let encode = |run: &[u8]| match run {
        [0x90, ..] => [0x90, 0].repeat(run.len()),
        [byte, _, _, ..] => vec![*byte, 0x90, run.len() as u8],
        short => short.to_vec(),
    };
    pieces.flat_map(encode).collect()
}
