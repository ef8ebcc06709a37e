//! ZIP archives, with any names at all.

use std::io::Write;

use flate2::write::DeflateEncoder;
use flate2::{Compression, Crc};

use super::words;

pub struct Member {
    pub name: Vec<u8>,
    pub extra: Vec<u8>,
    pub flags: u16,
    pub method: u16,
    pub crc: u32,
    pub size: u32,
    pub packed: Vec<u8>,
}

impl Member {
    pub fn stored(name: impl AsRef<[u8]>, contents: &[u8]) -> Self {
        let mut crc = Crc::new();
        crc.update(contents);
        Member {
            name: name.as_ref().into(),
            extra: Vec::new(),
            flags: 0,
            method: 0,
            crc: crc.sum(),
            size: contents.len() as u32,
            packed: contents.into(),
        }
    }

    pub fn deflated(name: impl AsRef<[u8]>, contents: &[u8]) -> Self {
        let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(contents).unwrap();
        Member { method: 8, packed: encoder.finish().unwrap(), ..Member::stored(name, contents) }
    }

    /// PKZIP's first method, with each byte as a nine-bit code of its own.
    pub fn shrunk(name: impl AsRef<[u8]>, contents: &[u8]) -> Self {
        let bits: Vec<u8> = contents
            .iter()
            .flat_map(|&byte| (0..9).map(move |bit| (u16::from(byte) >> bit & 1) as u8))
            .collect();
        let packed =
            bits.chunks(8).map(|bits| bits.iter().rev().fold(0, |byte, bit| byte << 1 | bit)).collect();
        Member { method: 1, packed, ..Member::stored(name, contents) }
    }
}

/// As DOS makes it, with every member dated 1 January 1990.
pub fn archive(members: &[Member]) -> Vec<u8> {
    let (mut file, mut directory) = (Vec::new(), Vec::new());
    for member in members {
        let sizes = [member.crc, member.packed.len() as u32, member.size].map(u32::to_le_bytes).concat();
        let start = words(&[20, member.flags, member.method, 0, 10 << 9 | 1 << 5 | 1]);
        let fields = [start, sizes, words(&[member.name.len() as u16, member.extra.len() as u16])].concat();
        let offset = (file.len() as u32).to_le_bytes();
        directory.extend(
            [b"PK\x01\x02\x14\0", &fields[..], &[0; 10], &offset, &member.name, &member.extra].concat(),
        );
        file.extend([b"PK\x03\x04", &fields[..], &member.name, &member.extra, &member.packed].concat());
    }
    let place = [directory.len() as u32, file.len() as u32].map(u32::to_le_bytes).concat();
    let count = members.len() as u16;
    [file, directory, b"PK\x05\x06".into(), words(&[0, 0, count, count]), place, vec![0, 0]].concat()
}
