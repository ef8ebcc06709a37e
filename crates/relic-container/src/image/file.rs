//! Reads an image file, and keeps its start in memory.

use std::borrow::Cow;

use relic_common::Result;
use relic_common::blob::Blob;
use relic_common::limits::MIB;

/// The image of any floppy disk is smaller than this, whatever its format.
pub const FLOPPY_BYTES: u64 = 4 * MIB;
/// The smallest sector. Every dump of a disk is a whole number of these, unless it is damaged.
pub const SMALLEST_SECTOR: u64 = 128;
/// This much of a file holds the header of every image, and of every volume that has one.
const HEADERS_BYTES: u64 = 4 * 1024;
/// This much of a dump reaches the start of the directory on every CP/M floppy, which has no header.
pub const START_BYTES: u64 = 20 * 1024;

/// Why an image is opened, which decides how much of it is read at once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Most files are no disks, and are refused after one small read.
    Recognising,
    /// Every sector of a floppy is looked at, so it is read in one piece.
    Listing,
}

pub struct ImageFile<'a> {
    blob: Blob<'a>,
    start: Cow<'a, [u8]>,
}

impl<'a> ImageFile<'a> {
    pub fn new(blob: Blob<'a>, purpose: Purpose) -> Result<Self> {
        let len = match blob.len() {
            len @ ..=FLOPPY_BYTES if purpose == Purpose::Listing => len,
            len if len.is_multiple_of(SMALLEST_SECTOR) => START_BYTES,
            _ => HEADERS_BYTES,
        };
        Ok(ImageFile { blob, start: blob.range(0, len)? })
    }

    pub fn len(&self) -> u64 {
        self.blob.len()
    }

    /// Returns the start of the file, which is long enough to hold any signature.
    pub fn start(&self) -> &[u8] {
        &self.start
    }

    /// Returns `len` bytes from `offset`, or fewer if the file ends first.
    pub fn range(&self, offset: u64, len: u64) -> Result<Cow<'_, [u8]>> {
        let end = offset.saturating_add(len).min(self.len());
        match self.start.get(offset.min(end) as usize..end as usize) {
            Some(part) => Ok(Cow::Borrowed(part)),
            None => self.blob.range(offset, len),
        }
    }
}

/// A position in the bytes of a format whose records follow one another with no index.
pub struct Cursor<'a> {
    pub bytes: &'a [u8],
    pub at: usize,
}

impl<'a> Cursor<'a> {
    /// Takes the next `len` bytes, or returns `None` if there are fewer.
    pub fn take(&mut self, len: usize) -> Option<&'a [u8]> {
        let taken = self.bytes.get(self.at..self.at + len)?;
        self.at += len;
        Some(taken)
    }
}
