//! Reading an archive or a disk image in large blocks, which its members share.
//!
//! To be sure of its version, each read opens the file and asks for its status twice. On a network
//! share, doing that for every member would take a hundred times as long as reading the archive.

use std::io;
use std::sync::Arc;

use super::cache::{Item, Part};
use super::source::Source;
use super::state::Tree;
use crate::blob::{Fields, ReadAt};

const BLOCK_BYTES: usize = 256 * 1024;
/// The share of the cache that blocks may take.
pub(super) const CACHE_SHARE: usize = 16;

/// One version of a file on the disk.
pub(super) struct BlockReader<'a> {
    pub tree: &'a Tree,
    pub source: &'a Source,
}

impl ReadAt for BlockReader<'_> {
    fn read_at(&self, offset: u64, len: usize) -> io::Result<Vec<u8>> {
        if len >= BLOCK_BYTES {
            return self.read_directly(offset, len);
        }
        // A bad sector elsewhere in a block must not cost these bytes.
        self.read_from_blocks(offset, len).or_else(|_| self.read_directly(offset, len))
    }
}

impl BlockReader<'_> {
    fn read_from_blocks(&self, offset: u64, len: usize) -> io::Result<Vec<u8>> {
        let (index, start) = (offset / BLOCK_BYTES as u64, (offset % BLOCK_BYTES as u64) as usize);
        let mut bytes = self.block(index)?.part(start, len).to_vec();
        if start + len > BLOCK_BYTES {
            bytes.extend_from_slice(self.block(index + 1)?.part(0, start + len - BLOCK_BYTES));
        }
        Ok(bytes)
    }

    fn block(&self, index: u64) -> io::Result<Arc<Vec<u8>>> {
        let read = || Ok(Item::Block(self.read_directly(index * BLOCK_BYTES as u64, BLOCK_BYTES)?.into()));
        match self.tree.blocks.get_or_make((self.source.id, Part::Block(index)), read)? {
            Item::Block(bytes) => Ok(bytes),
            _ => unreachable!("a key says what kind of item it is for"),
        }
    }

    fn read_directly(&self, offset: u64, len: usize) -> io::Result<Vec<u8>> {
        self.tree.with_bytes(self.source, |file| Ok(file.range(offset, len as u64)?.into_owned()))
    }
}
