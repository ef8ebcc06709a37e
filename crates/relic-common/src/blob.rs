//! Bytes that may be in memory or in a file, and the reading of numbers out of them.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};

use crate::error::{Error, Result};

/// Every reader and container looks at this much of a file, which holds any first header.
pub const START_BYTES: u64 = 4096;

/// Bytes that lie elsewhere, and are read when they are wanted.
pub trait ReadAt: Sync {
    /// Reads `len` bytes from `offset`, or fewer if the source ends before that.
    fn read_at(&self, offset: u64, len: usize) -> io::Result<Vec<u8>>;
}

/// Random access to the contents of one file, so that large ones need not be loaded.
#[derive(Clone, Copy)]
pub enum Blob<'a> {
    Memory(&'a [u8]),
    File {
        file: &'a dyn ReadAt,
        len: u64,
        /// The first bytes of the file, which have been read already.
        start: &'a [u8],
    },
    /// The start of something that is costly to get whole. Asking for more is [`Error::NeedsMoreBytes`].
    Start {
        bytes: &'a [u8],
        len: u64,
    },
}

impl<'a> Blob<'a> {
    pub fn file(file: &'a dyn ReadAt, len: u64) -> Self {
        Blob::File { file, len, start: &[] }
    }

    #[expect(clippy::len_without_is_empty, reason = "no caller asks that")]
    pub fn len(self) -> u64 {
        match self {
            Blob::Memory(bytes) => bytes.len() as u64,
            Blob::File { len, .. } | Blob::Start { len, .. } => len,
        }
    }

    /// Returns `len` bytes from `offset`, or fewer if the blob ends before that.
    pub fn range(self, offset: u64, len: u64) -> Result<Cow<'a, [u8]>> {
        let offset = offset.min(self.len());
        let len = len.min(self.len() - offset) as usize;
        let range = offset as usize..offset as usize + len;
        match self {
            Blob::Memory(bytes) | Blob::Start { bytes, .. } => {
                bytes.get(range).map(Cow::Borrowed).ok_or(Error::NeedsMoreBytes)
            }
            Blob::File { file, start, .. } => {
                start.get(range).map_or_else(|| Ok(file.read_at(offset, len)?.into()), |part| Ok(part.into()))
            }
        }
    }

    /// Returns a stream of all the bytes from `offset` on.
    pub fn reader(self, offset: u64) -> impl BufRead + 'a {
        io::BufReader::new(BlobStream { blob: self, offset })
    }

    /// Finds the first offset, from `from` on, for which `is_wanted` holds. That test is given the offset
    /// and the bytes there, of which there are at least `ahead` unless the blob ends sooner.
    pub fn find(
        self,
        from: u64,
        ahead: usize,
        is_wanted: impl Fn(&[u8], u64) -> Result<bool>,
    ) -> Result<Option<u64>> {
        const STEP: usize = 16 * 1024;
        for start in (from..self.len()).step_by(STEP) {
            let bytes = self.range(start, (STEP + ahead) as u64)?;
            for (offset, index) in (start..).zip(0..STEP.min(bytes.len())) {
                if is_wanted(&bytes[index..], offset)? {
                    return Ok(Some(offset));
                }
            }
        }
        Ok(None)
    }
}

struct BlobStream<'a> {
    blob: Blob<'a>,
    offset: u64,
}

impl Read for BlobStream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // The error keeps its type, so that it can be told from a decoder's own.
        let bytes = self.blob.range(self.offset, buffer.len() as u64).map_err(io::Error::other)?;
        buffer[..bytes.len()].copy_from_slice(&bytes);
        self.offset += bytes.len() as u64;
        Ok(bytes.len())
    }
}

/// Reading of fixed fields from bytes that may be cut short. What is missing reads as zero.
pub trait Fields {
    /// Returns `len` bytes from `at`, or fewer if the slice ends before that.
    fn part(&self, at: usize, len: usize) -> &[u8];

    /// Returns the bytes from `at` to the end.
    fn rest(&self, at: usize) -> &[u8] {
        self.part(at, usize::MAX)
    }

    #[inline(always)]
    fn array<const N: usize>(&self, at: usize) -> [u8; N] {
        // A copy of a known size needs no call.
        if let Some(whole) = self.rest(at).first_chunk() {
            return *whole;
        }
        let mut array = [0; N];
        let part = self.part(at, N);
        array[..part.len()].copy_from_slice(part);
        array
    }

    fn byte(&self, at: usize) -> u8 {
        self.part(at, 1).first().copied().unwrap_or(0)
    }

    fn le16(&self, at: usize) -> u16 {
        u16::from_le_bytes([self.byte(at), self.byte(at.saturating_add(1))])
    }

    fn le32(&self, at: usize) -> u32 {
        u32::from_le_bytes(self.array(at))
    }

    fn le64(&self, at: usize) -> u64 {
        u64::from_le_bytes(self.array(at))
    }

    fn be16(&self, at: usize) -> u16 {
        u16::from_be_bytes(self.array(at))
    }

    fn be32(&self, at: usize) -> u32 {
        u32::from_be_bytes(self.array(at))
    }
}

impl Fields for [u8] {
    fn part(&self, at: usize, len: usize) -> &[u8] {
        let rest = self.get(at..).unwrap_or_default();
        &rest[..len.min(rest.len())]
    }
}
