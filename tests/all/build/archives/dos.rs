//! ARC and LZH archives.

use super::super::{padded, words};
use super::{DOS_DATE, DOS_TIME, crc_arc, huffman, lzw, runs};

fn long(number: usize) -> Vec<u8> {
    (number as u32).to_le_bytes().into()
}

/// From members with their headers.
pub fn arc(members: &[Vec<u8>]) -> Vec<u8> {
    [members.concat(), vec![0x1A, 0]].concat()
}

pub fn arc_member(method: u8, name: &str, bytes: &[u8]) -> Vec<u8> {
    let data = match method {
        3 => runs(bytes),
        4 => huffman::squeeze(&runs(bytes)),
        5 => lzw::hashed(bytes, false, false),
        6 | 7 => lzw::hashed(&runs(bytes), method == 7, false),
        8 => [vec![12], lzw::compress(&runs(bytes), 12)].concat(),
        9 => lzw::compress(bytes, 13),
        _ => bytes.to_vec(),
    };
    let len = if method == 1 { Vec::new() } else { long(bytes.len()) };
    let fields = words(&[DOS_DATE, DOS_TIME, crc_arc(bytes)]);
    [vec![0x1A, method], padded(name.into(), 13, 0), long(data.len()), fields, len, data].concat()
}

pub fn lzh(members: &[Vec<u8>]) -> Vec<u8> {
    [members.concat(), vec![0]].concat()
}

/// With a header of level 0. The LHarc of CP/M leaves out the CRC.
pub fn lzh_member(method: &str, name: &str, bytes: &[u8], has_crc: bool) -> Vec<u8> {
    let data = match method {
        "-lh1-" => huffman::lzhuf(bytes, false, 6),
        "-lh5-" => huffman::lh5(bytes),
        _ => bytes.to_vec(),
    };
    let crc = if has_crc { words(&[crc_arc(bytes)]) } else { Vec::new() };
    let (date, attributes) = (words(&[DOS_TIME, DOS_DATE]), vec![0x20, 0, name.len() as u8]);
    let header =
        [method.into(), long(data.len()), long(bytes.len()), date, attributes, name.into(), crc].concat();
    let sum = header.iter().fold(0, |sum: u8, &byte| sum.wrapping_add(byte));
    [vec![header.len() as u8, sum], header, data].concat()
}
