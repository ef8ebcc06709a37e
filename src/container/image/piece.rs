//! A sector or a part of one: where its bytes are to be had, and whether they can be trusted.

use std::borrow::Cow;
use std::io;
use std::sync::Arc;

#[derive(Clone)]
pub enum Source {
    /// In the image file, at this offset.
    File(u64),
    /// In bytes that had to be decoded, at this offset. All who want them share them.
    Decoded(Arc<[u8]>, usize),
    /// One byte, repeated.
    Fill(u8),
    /// The image does not have them.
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

    /// Whether the two could be one piece.
    pub fn is_followed_by(&self, next: &Piece) -> bool {
        self.is_bad == next.is_bad
            && match (&self.source, &next.source) {
                (Source::File(start), Source::File(next)) => start + self.len == *next,
                (Source::Fill(byte), Source::Fill(next)) => byte == next,
                _ => false,
            }
    }

    /// Up to `len` bytes from `start`. If it has none there, all `len` are lost.
    pub fn part(&self, start: u64, len: u64) -> Piece {
        let source = match &self.source {
            _ if start >= self.len => return Piece::lost(len),
            Source::File(offset) => Source::File(offset + start),
            Source::Decoded(bytes, offset) => Source::Decoded(bytes.clone(), offset + start as usize),
            other => other.clone(),
        };
        Piece { source, len: len.min(self.len - start), is_bad: self.is_bad }
    }

    /// Its bytes, with zeros for lost ones. `read` gives those of the file, by offset and length.
    pub fn contents<'a>(
        &'a self,
        read: impl FnOnce(u64, u64) -> io::Result<Cow<'a, [u8]>>,
    ) -> io::Result<Cow<'a, [u8]>> {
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
