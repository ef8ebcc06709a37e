//! FAT12 floppies of 160K. Every entry is dated 2 July 1991, 10:30.

use super::{eight_dot_three, padded, put, words};

pub const MODIFIED: i64 = 678_450_600;
const ROOT: usize = 3 * 512;
const DATA: usize = ROOT + 64 * 32;

pub struct Floppy {
    pub bytes: Vec<u8>,
    entry_at: usize,
    /// Files take every other cluster, so that none is in one piece.
    next_cluster: u16,
}

impl Floppy {
    /// As DOS 1 formats it, with no parameter block.
    pub fn without_parameters() -> Self {
        let mut floppy = Floppy { bytes: vec![0; 320 * 512], entry_at: ROOT, next_cluster: 2 };
        floppy.link(0, 0xFFE);
        floppy.link(1, 0xFFF);
        floppy
    }

    pub fn new() -> Self {
        let mut floppy = Floppy::without_parameters();
        put(&mut floppy.bytes, 0, b"\xEB\x3C\x90RELICFS \0\x02\x01\x01\0\x02\x40\0\x40\x01\xFE\x01\0");
        floppy
    }

    pub fn file(mut self, name: &str, contents: &[u8]) -> Self {
        let first = self.store(contents);
        self.entry(name, 0x20, first, contents.len());
        self
    }

    /// Gives a long name, of up to 13 characters, to the entry that is added next.
    pub fn long_name(mut self, long: &str, short: &str) -> Self {
        let units = words(&long.encode_utf16().chain([0; 13]).take(13).collect::<Vec<_>>());
        let checksum =
            eight_dot_three(short).iter().fold(0u8, |sum, &byte| sum.rotate_right(1).wrapping_add(byte));
        self.add(
            &[&[0x41], &units[..10], &[0x0F, 0, checksum], &units[10..22], &[0, 0], &units[22..]].concat(),
        );
        self
    }

    /// Adds a folder, into which later entries go.
    pub fn folder(mut self, name: &str) -> Self {
        let cluster = self.store(&[0; 512]);
        self.entry(name, 0x10, cluster, 0);
        self.entry_at = DATA + usize::from(cluster - 2) * 512;
        self
    }

    pub fn entry(&mut self, name: &str, attributes: u8, cluster: u16, size: usize) {
        let start = padded([eight_dot_three(name), vec![attributes]].concat(), 22, 0);
        let stamp = words(&[10 << 11 | 30 << 5, 11 << 9 | 7 << 5 | 2, cluster]);
        self.add(&[&start[..], &stamp, &(size as u32).to_le_bytes()].concat());
    }

    /// Sets a cluster's successor, in both tables.
    pub fn link(&mut self, cluster: u16, next: u16) {
        for table in [512, 1024] {
            let (at, shift) = (table + usize::from(cluster) * 3 / 2, 4 * (cluster % 2));
            let old = u16::from_le_bytes([self.bytes[at], self.bytes[at + 1]]);
            put(&mut self.bytes, at, &words(&[old & !(0xFFF << shift) | next << shift]));
        }
    }

    fn add(&mut self, entry: &[u8]) {
        put(&mut self.bytes, self.entry_at, entry);
        self.entry_at += 32;
    }

    fn store(&mut self, contents: &[u8]) -> u16 {
        let first = if contents.is_empty() { 0 } else { self.next_cluster };
        for (index, piece) in contents.chunks(512).enumerate() {
            let cluster = self.next_cluster;
            self.next_cluster += 2;
            put(&mut self.bytes, DATA + usize::from(cluster - 2) * 512, piece);
            self.link(cluster, if (index + 1) * 512 < contents.len() { cluster + 2 } else { 0xFFF });
        }
        first
    }
}
