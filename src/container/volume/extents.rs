//! Where the bytes of a file lie in a disk image.

use std::io;

use crate::blob::Blob;
use crate::evidence::Hints;

/// A stretch of the image, or of zeros.
struct Extent {
    offset: Option<u64>,
    len: u64,
}

/// Takes a file's sectors in order, up to its size. What the image lacks is zeros in the middle of
/// the file, and is left off its end.
pub struct Extents {
    extents: Vec<Extent>,
    image_len: u64,
    size: u64,
    /// The bytes in `extents`, and those of them that stand in for lost ones.
    len: u64,
    filled_in: u64,
    /// Lost bytes that nothing has followed yet.
    pending: u64,
    /// How many pieces were pushed, which is the work of finding the file.
    steps: u64,
    pub hints: Hints,
}

impl Extents {
    pub fn new(size: u64, image: Blob) -> Self {
        Extents {
            extents: Vec::new(),
            image_len: image.len(),
            size,
            len: 0,
            filled_in: 0,
            pending: 0,
            steps: 0,
            hints: Hints::default(),
        }
    }

    /// How many more bytes the file needs.
    pub fn wanted(&self) -> u64 {
        self.size - self.len - self.pending
    }

    /// Adds bytes of the image, or lost ones if there is no `offset`.
    pub fn push(&mut self, offset: Option<u64>, len: u64) {
        self.steps += 1;
        let len = len.min(self.wanted());
        let present = offset.map_or(0, |offset| len.min(self.image_len.saturating_sub(offset)));
        self.append(offset, present);
        self.pending += len - present;
    }

    /// Adds zeros that the file has on purpose.
    pub fn push_hole(&mut self, len: u64) {
        self.steps += 1;
        self.append(None, len.min(self.wanted()));
    }

    fn append(&mut self, offset: Option<u64>, len: u64) {
        if len == 0 {
            return;
        }
        let lost = std::mem::take(&mut self.pending);
        self.filled_in += lost;
        self.append(None, lost);
        self.len += len;
        match self.extents.last_mut() {
            Some(last) if last.offset.map(|start| start + last.len) == offset => last.len += len,
            _ => self.extents.push(Extent { offset, len }),
        }
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn missing(&self) -> u64 {
        self.size - self.len + self.filled_in
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn weight(&self) -> usize {
        self.extents.capacity() * size_of::<Extent>()
    }

    /// The first `limit` bytes.
    pub fn read(&self, image: Blob, limit: u64) -> io::Result<Vec<u8>> {
        let total = self.len.min(limit) as usize;
        let mut bytes = Vec::with_capacity(total);
        for extent in &self.extents {
            let len = extent.len.min((total - bytes.len()) as u64);
            let end = bytes.len() + len as usize;
            if let Some(offset) = extent.offset.filter(|_| len > 0) {
                bytes.extend_from_slice(&image.range(offset, len)?);
            }
            bytes.resize(end, 0);
        }
        Ok(bytes)
    }
}
