//! The packed files and libraries of CP/M.

use super::super::{eight_dot_three, padded, put, words};
use super::{DOS_TIME, crc_xmodem, huffman, lzw, runs};

fn sum(bytes: &[u8]) -> Vec<u8> {
    words(&[bytes.iter().map(|&byte| u64::from(byte)).sum::<u64>() as u16])
}

pub fn squeezed(name: &str, bytes: &[u8]) -> Vec<u8> {
    let file =
        [b"\x76\xFF", &sum(bytes)[..], name.as_bytes(), b"\0", &huffman::squeeze(&runs(bytes))].concat();
    padded(file, 128, 0x1A)
}

pub fn crunched(version: u8, name: &str, bytes: &[u8]) -> Vec<u8> {
    let data = if version == 1 { lzw::hashed(&runs(bytes), false, true) } else { lzw::crunch(&runs(bytes)) };
    framed(0xFE, version, name, &data, bytes)
}

pub fn lzh_crunched(version: u8, name: &str, bytes: &[u8]) -> Vec<u8> {
    framed(0xFD, version, name, &huffman::lzhuf(bytes, true, if version == 1 { 6 } else { 5 }), bytes)
}

fn framed(signature: u8, version: u8, name: &str, data: &[u8], bytes: &[u8]) -> Vec<u8> {
    let levels = [0, version << 4, version << 4, 0, 5];
    padded([&[0x76, signature], name.as_bytes(), &levels, data, &sum(bytes)].concat(), 128, 0x1A)
}

pub fn library(members: &[(&str, &[u8])]) -> Vec<u8> {
    const DAY: u16 = 2377;
    let records = (members.len() + 1).div_ceil(4);
    let entry =
        |name: &str, fields: &[u16]| padded([vec![0], eight_dot_three(name), words(fields)].concat(), 32, 0);
    let (mut directory, mut data) = (entry("", &[0, records as u16]), Vec::new());
    for (name, bytes) in members {
        let stored = padded(bytes.to_vec(), 128, 0x1A);
        let [first, len, padding] =
            [records + data.len() / 128, stored.len() / 128, stored.len() - bytes.len()]
                .map(|number| number as u16);
        directory.extend(entry(name, &[first, len, crc_xmodem(&stored), DAY, 0, DOS_TIME, 0, padding]));
        data.extend(stored);
    }
    let mut directory = padded(directory, 128, 0xFF);
    let crc = words(&[crc_xmodem(&directory)]);
    put(&mut directory, 16, &crc);
    [directory, data].concat()
}
