//! gzip and `compress`.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::lzw;

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn compressed(bytes: &[u8]) -> Vec<u8> {
    [vec![0x1F, 0x9D, 0x80 | 12], lzw::compress(bytes, 12)].concat()
}
