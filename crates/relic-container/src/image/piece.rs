//! A piece is a sector or a part of one. It says where its bytes are, and whether they can be trusted.

use std::borrow::Cow;
use std::io;
use std::sync::Arc;

use relic_common::Result;

#[derive(Clone)]
pub enum Source {
    /// The bytes are in the image file, at this offset.
    File(u64),
    /// The bytes had to be decoded, and are at this offset in a buffer that pieces share.
    Decoded(Arc<[u8]>, usize),
    /// The piece is one byte, repeated.
    Fill(u8),
    /// The image does not have the bytes.
    Lost,
}

#[derive(Clone)]
pub struct Piece {
    pub source: Source,
    pub len: u64,
    /// The bytes are there, but failed their check when the disk was read.
    pub is_bad: bool,
}

impl Piece {
    pub fn new(source: Source, len: u64) -> Piece {
        Piece { source, len, is_bad: false }
    }

    pub fn lost(len: u64) -> Piece {
        Piece::new(Source::Lost, len)
    }

    pub fn decoded(bytes: &[u8], is_bad: bool) -> Piece {
        Piece { source: Source::Decoded(bytes.into(), 0), len: bytes.len() as u64, is_bad }
    }

    pub fn is_lost(&self) -> bool {
        matches!(self.source, Source::Lost)
    }

    pub fn is_sound(&self) -> bool {
        !self.is_bad && !self.is_lost()
    }

    /// Whether `next` continues this piece, so that the two could be merged.
    pub fn is_followed_by(&self, next: &Piece) -> bool {
        self.is_bad == next.is_bad
            && match (&self.source, &next.source) {
                (Source::File(start), Source::File(next)) => start + self.len == *next,
                (Source::Fill(byte), Source::Fill(next)) => byte == next,
                _ => false,
            }
    }

    /// Returns up to `len` bytes from `start`. If the piece ends before `start`, the result is `len` lost
    /// bytes.
    pub fn part(&self, start: u64, len: u64) -> Piece {
        let source = match &self.source {
            _ if start >= self.len => return Piece::lost(len),
            Source::File(offset) => Source::File(offset + start),
            Source::Decoded(bytes, offset) => Source::Decoded(bytes.clone(), offset + start as usize),
            other => other.clone(),
        };
        Piece { source, len: len.min(self.len - start), is_bad: self.is_bad }
    }

    /// Returns the bytes, with zeros for lost ones. `read` reads from the image file, given an offset and a
    /// length.
    pub fn contents<'a>(
        &'a self,
        read: impl FnOnce(u64, u64) -> Result<Cow<'a, [u8]>>,
    ) -> Result<Cow<'a, [u8]>> {
        let len = self.len as usize;
        Ok(match &self.source {
            Source::File(offset) => {
                Some(read(*offset, self.len)?).filter(|bytes| bytes.len() == len).ok_or_else(|| {
                    io::Error::new(io::ErrorKind::UnexpectedEof, "the image has become shorter")
                })?
            }
            Source::Decoded(bytes, offset) => Cow::Borrowed(&bytes[*offset..][..len]),
            Source::Fill(byte) => Cow::Owned(vec![*byte; len]),
            Source::Lost => Cow::Owned(vec![0; len]),
        })
    }
}
