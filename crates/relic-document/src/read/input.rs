//! What a reader is given: a [`Sample`] to bid on, and then the [`Input`] to read.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};

use relic_common::Result;
use relic_common::blob::{Blob, Fields, START_BYTES};
use relic_common::end_of_file::END_OF_FILE;
use relic_common::evidence::{Hints, has_extension};
use relic_common::limits;
use relic_common::text::is_utf8_start;

use super::origin::Origin;
use crate::charset::Charset;

/// A whole file, to be read.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub bytes: &'a [u8],
    /// The resource fork is empty if the file has none, or has lost it.
    pub resource_fork: &'a [u8],
    pub name: &'a [u8],
    pub origin: Origin,
    pub charset: Charset,
}

/// A file under examination. More of it is read only when someone asks.
pub(crate) struct Sample<'a> {
    start: Cow<'a, [u8]>,
    head: OnceCell<Cow<'a, [u8]>>,
    whole: OnceCell<Cow<'a, [u8]>>,
    tail: OnceCell<Cow<'a, [u8]>>,
    failure: Cell<Option<relic_common::Error>>,
    name: &'a [u8],
    stored_name: Option<&'a str>,
    pub origin: Origin,
    pub charset: Charset,
    blob: Blob<'a>,
}

impl<'a> Sample<'a> {
    const HEAD_BYTES: u64 = 64 * 1024;
    /// Padding fills at most a sector or two.
    const TAIL_BYTES: u64 = 1024;

    /// Lends a sample of a file to `judge`, whose answer stands only if every read succeeded.
    pub fn examine<T>(
        blob: Blob<'a>,
        name: &'a [u8],
        hints: &'a Hints,
        charset: Charset,
        judge: impl FnOnce(&Sample) -> T,
    ) -> Result<T> {
        let sample = Sample {
            start: blob.range(0, START_BYTES)?,
            head: OnceCell::new(),
            whole: OnceCell::new(),
            tail: OnceCell::new(),
            failure: Cell::new(None),
            name,
            stored_name: hints.stored_name.as_deref(),
            origin: Origin::of(name, hints),
            charset,
            blob,
        };
        let answer = judge(&sample);
        sample.failure.take().map_or(Ok(answer), Err)
    }

    /// A sample of other bytes under the same name, as if the file held those.
    pub fn with_bytes<'b>(&'b self, bytes: &'b [u8]) -> Sample<'b> {
        Sample {
            start: bytes.part(0, START_BYTES as usize).into(),
            head: OnceCell::new(),
            whole: OnceCell::new(),
            tail: OnceCell::new(),
            failure: Cell::new(None),
            name: self.name,
            stored_name: self.stored_name,
            origin: self.origin,
            charset: self.charset,
            blob: Blob::Memory(bytes),
        }
    }

    pub fn len(&self) -> u64 {
        self.blob.len()
    }

    /// The first 4 KiB.
    pub fn start(&self) -> &[u8] {
        &self.start
    }

    /// The first 64 KiB.
    pub fn head(&self) -> &[u8] {
        if self.len() <= START_BYTES {
            return &self.start;
        }
        self.head.get_or_init(|| self.range(0, Self::HEAD_BYTES))
    }

    /// All of the file, or its head if it is too large to be a document.
    pub fn whole(&self) -> &[u8] {
        if self.len() <= Self::HEAD_BYTES || self.len() > limits::DOCUMENT_BYTES {
            return self.head();
        }
        self.whole.get_or_init(|| self.range(0, self.len()))
    }

    /// The last 1 KiB.
    pub fn tail(&self) -> &[u8] {
        let offset = self.len().saturating_sub(Self::TAIL_BYTES);
        if self.len() <= START_BYTES {
            return self.start.rest(offset as usize);
        }
        self.tail.get_or_init(|| self.range(offset, Self::TAIL_BYTES))
    }

    /// Whether there is a ^Z near the end of the file.
    pub fn is_padded(&self) -> bool {
        self.tail().contains(&END_OF_FILE)
    }

    /// Reads part of the file. If that fails, the result is empty, and [`Sample::examine`] returns the
    /// error.
    pub fn range(&self, offset: u64, len: u64) -> Cow<'a, [u8]> {
        self.blob.range(offset, len).unwrap_or_else(|error| {
            self.failure.set(Some(error));
            Cow::default()
        })
    }

    /// Whether the file came out of a packing that stores a name, as those of CP/M do.
    pub fn was_packed(&self) -> bool {
        self.stored_name.is_some()
    }

    pub fn name(&self) -> &[u8] {
        self.name
    }

    /// Whether the name, or the one from before it was packed, has one of `extensions`, in either case.
    pub fn has_extension(&self, extensions: &[&str]) -> bool {
        let has_one = |name: &[u8]| extensions.iter().any(|extension| has_extension(name, extension));
        has_one(self.name) || self.stored_name.is_some_and(|name| has_one(name.as_bytes()))
    }
}

/// Whether `bytes` are UTF-8. If they are as long as the start or the head of a [`Sample`], they may end
/// inside a character.
pub(crate) fn is_utf8_sample(bytes: &[u8]) -> bool {
    let may_be_cut = [START_BYTES, Sample::HEAD_BYTES].contains(&(bytes.len() as u64));
    if may_be_cut { is_utf8_start(bytes) } else { str::from_utf8(bytes).is_ok() }
}
