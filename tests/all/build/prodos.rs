//! ProDOS volumes. Every entry is dated 14 March 1987, 15:09.

use super::disks::apple;
use super::{padded, put, words};

pub const MODIFIED: i64 = 542_732_940;
const STAMP: [u16; 2] = [87 << 9 | 3 << 5 | 14, 15 << 8 | 9];

pub struct Volume {
    pub blocks: Vec<u8>,
    /// Where the next entry of the open directory goes.
    entry_at: usize,
}

impl Volume {
    pub fn new() -> Self {
        let mut volume = Volume { blocks: vec![0; 2 * 512], entry_at: 0 };
        volume.open_directory(0xF, "TEST");
        volume
    }

    /// Adds a file, leaving out its blocks of zeros.
    pub fn file(mut self, name: &str, file_type: u8, aux_type: u16, contents: &[u8]) -> Self {
        let (storage, key) = self.store(contents);
        self.entry(storage, name, file_type, aux_type, key, contents.len());
        self
    }

    pub fn forked_file(mut self, name: &str, data: &[u8], resources: &[u8]) -> Self {
        let forks = [data, resources].map(|fork| {
            let (storage, key) = self.store(fork);
            padded([&[storage], &words(&[key, 0])[..], &(fork.len() as u32).to_le_bytes()].concat(), 256, 0)
        });
        let key = self.add_block(&forks.concat());
        self.entry(5, name, 0x50, 0, key, 512);
        self
    }

    /// Adds a folder, into which later entries go.
    pub fn folder(mut self, name: &str) -> Self {
        self.entry(0xD, name, 0x0F, 0, (self.blocks.len() / 512) as u16, 512);
        self.open_directory(0xE, name);
        self
    }

    /// Adds a folder whose key block is that of the volume.
    pub fn cycle(mut self, name: &str) -> Self {
        self.entry(0xD, name, 0x0F, 0, 2, 512);
        self
    }

    pub fn in_block_order(self) -> Vec<u8> {
        padded(self.blocks, 143_360, 0)
    }

    pub fn in_dos_order(self) -> Vec<u8> {
        apple::reordered(&self.in_block_order(), apple::PRODOS_ORDER, apple::DOS_ORDER)
    }

    pub fn in_2img(self) -> Vec<u8> {
        let mut header = padded(b"2IMGTEST\x40\0\x01\0\x01".to_vec(), 64, 0);
        header[0x18] = 64;
        [header, self.in_block_order()].concat()
    }

    fn open_directory(&mut self, storage: u8, name: &str) {
        let mut block =
            padded([&[0, 0, 0, 0, storage << 4 | name.len() as u8], name.as_bytes()].concat(), 512, 0);
        put(&mut block, 4 + 0x1F, &[0x27, 13]);
        self.entry_at = usize::from(self.add_block(&block)) * 512 + 4 + 0x27;
    }

    fn entry(&mut self, storage: u8, name: &str, file_type: u8, aux_type: u16, key: u16, size: usize) {
        let mut entry = padded([&[storage << 4 | name.len() as u8], name.as_bytes()].concat(), 0x27, 0);
        put(&mut entry, 0x10, &[&[file_type], &words(&[key, 0])[..], &size.to_le_bytes()[..3]].concat());
        put(&mut entry, 0x1F, &words(&[aux_type, STAMP[0], STAMP[1]]));
        put(&mut self.blocks, self.entry_at, &entry);
        self.entry_at += 0x27;
    }

    fn add_block(&mut self, contents: &[u8]) -> u16 {
        self.blocks.extend(contents.iter().chain(&[0; 512]).take(512));
        (self.blocks.len() / 512 - 1) as u16
    }

    /// Gives the storage type and the key block.
    fn store(&mut self, contents: &[u8]) -> (u8, u16) {
        let mut data =
            |block: &[u8]| if block.iter().all(|&byte| byte == 0) { 0 } else { self.add_block(block) };
        let mut level: Vec<u16> = contents.chunks(512).map(&mut data).collect();
        let mut storage = 1;
        while level.len() > 1 {
            let index = |numbers: &[u16]| {
                [0, 8]
                    .map(|shift| {
                        padded(numbers.iter().map(|number| (number >> shift) as u8).collect(), 256, 0)
                    })
                    .concat()
            };
            level = level.chunks(256).map(|numbers| self.add_block(&index(numbers))).collect();
            storage += 1;
        }
        (storage, level.first().copied().unwrap_or(0))
    }
}
