//! Deciding what a file is, from as little of it as will do.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;

use super::{READERS, ReadError, neighbours};
use crate::blob::Blob;
use crate::charset::Charset;
use crate::document::Format;
use crate::limits;

/// The format of a document, or why the file is none. The outer error is a failure to read it.
pub(crate) fn identify(blob: Blob, name: &OsStr, charset: Charset) -> io::Result<Result<Format, ReadError>> {
    let sample = Sample {
        start: blob.range(0, Sample::START_BYTES)?,
        head: OnceCell::new(),
        failure: Cell::new(None),
        name: name.as_bytes(),
        charset,
        blob,
    };
    let verdict = judge(&sample);
    sample.failure.take().map_or(Ok(verdict), Err)
}

fn judge(sample: &Sample) -> Result<Format, ReadError> {
    if let Some(refusal) = neighbours::by_signature(sample) {
        return Err(refusal);
    }
    match READERS.iter().find(|reader| (reader.detect)(sample)) {
        Some(_) if sample.len() > limits::DOCUMENT_BYTES => Err(ReadError::TooLarge),
        Some(reader) => Ok(reader.format),
        None => Err(neighbours::by_appearance(sample)),
    }
}

/// A file under examination. More of it is read only when a detector asks.
pub(super) struct Sample<'a> {
    start: Cow<'a, [u8]>,
    head: OnceCell<Cow<'a, [u8]>>,
    failure: Cell<Option<io::Error>>,
    name: &'a [u8],
    pub charset: Charset,
    blob: Blob<'a>,
}

impl<'a> Sample<'a> {
    const START_BYTES: u64 = 4096;
    const HEAD_BYTES: u64 = 64 * 1024;

    pub fn len(&self) -> u64 {
        self.blob.len()
    }

    /// The first 4 KiB.
    pub fn start(&self) -> &[u8] {
        &self.start
    }

    /// The first 64 KiB.
    pub fn head(&self) -> &[u8] {
        if self.len() <= Self::START_BYTES {
            return &self.start;
        }
        self.head.get_or_init(|| self.range(0, Self::HEAD_BYTES))
    }

    /// Any part of the file. A failure to read gives nothing here, and fails the identification.
    pub fn range(&self, offset: u64, len: u64) -> Cow<'a, [u8]> {
        self.blob.range(offset, len).unwrap_or_else(|error| {
            self.failure.set(Some(error));
            Cow::default()
        })
    }

    pub fn name(&self) -> &[u8] {
        self.name
    }

    /// Whether the name ends in a dot and one of `extensions`, in either case.
    pub fn has_extension(&self, extensions: &[&str]) -> bool {
        let Some(dot) = self.name.iter().rposition(|&byte| byte == b'.') else { return false };
        extensions.iter().any(|extension| self.name[dot + 1..].eq_ignore_ascii_case(extension.as_bytes()))
    }
}

/// Whether `bytes` are UTF-8, allowing for a sample that ends inside a character.
pub(super) fn is_utf8(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).map_or_else(|error| error.error_len().is_none() && bytes.len() >= 4096, |_| true)
}
