//! What a tree consists of. The files beside this one add what it does.

use std::ffi::OsStr;
use std::io;
use std::os::fd::BorrowedFd;
use std::path::Path;

use super::at_hand::{self, AtHand};
use super::blocks;
use super::cache::Cache;
use super::disk::Disk;
use super::inquiries::Inquiries;
use super::known::Known;
use super::options::Options;
use super::source::Source;
use crate::charset::Charset;
use crate::document::{Document, Format};
use crate::evidence::Hints;
use crate::read::ReadError;

/// The share of the cache that goes to remembering what files are.
const SOURCE_SHARE: usize = 8;

pub(crate) type Reader = fn(Format, &[u8], &OsStr, &Hints, Charset) -> Result<Document, ReadError>;
pub(crate) const READER: Reader = crate::read::read_as;

pub(crate) struct Tree {
    pub options: Options,
    pub(super) disk: Disk,
    pub(super) known: Known,
    pub(super) at_hand: AtHand,
    pub(super) inquiries: Inquiries,
    pub(super) blocks: Cache,
    pub(super) cache: Cache,
    /// Tests put a faulty reader here.
    pub reader: Reader,
}

impl Tree {
    /// Opens a folder or a single file. Nothing in it is read yet.
    pub fn open(source: &Path, options: Options) -> io::Result<Tree> {
        let for_sources = options.cache_bytes / SOURCE_SHARE;
        let for_bytes = options.cache_bytes / at_hand::CACHE_SHARE;
        let for_blocks = options.cache_bytes / blocks::CACHE_SHARE;
        Ok(Tree {
            disk: Disk::open(source)?,
            known: Known::new(for_sources),
            at_hand: AtHand::new(for_bytes),
            inquiries: Inquiries::new(),
            blocks: Cache::new(for_blocks),
            cache: Cache::new(options.cache_bytes - for_sources - for_bytes - for_blocks),
            reader: READER,
            options,
        })
    }

    /// The source's path, without links.
    pub fn path(&self) -> &Path {
        self.disk.path()
    }

    /// Frees what was kept beyond the cache's size for a reader that has finished, and says whether
    /// enough has been freed to give back to the system.
    pub fn release_idle(&self) -> bool {
        self.cache.release_idle() | self.blocks.release_idle()
    }

    /// Whether a file or folder lies on a network share, or on FUSE. `opened` is that file.
    pub fn is_remote(&self, source: &Source, opened: BorrowedFd) -> bool {
        self.inquiries.is_remote(source.status.device, opened)
    }

    /// To be called when a file has turned out to be newer than the tree took it to be.
    pub fn ask_anew(&self) {
        self.inquiries.forget();
    }

    /// To be called when many entries have been let go.
    pub fn trim(&self) {
        self.known.trim();
    }
}
