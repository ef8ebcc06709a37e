//! Reading documents and making their views, once for all who wait.

use std::ffi::OsStr;
use std::io;
use std::num::NonZeroU64;
use std::sync::Arc;

use relic_common::blob::Blob;
use relic_common::evidence::Hints;
use relic_common::warning::Warning;
use relic_container::internal::Contents;
use relic_document::internal::Views;
use relic_document::{Charset, Document, Format, ReadError, View};
use twox_hash::XxHash3_64;

use super::cache::{Cache, Item, Part};
use super::classify::{Candidate, classify};
use super::disk::Disk;
use super::options::Options;
use super::source::{Class, MadeView, Source};
use super::source_cache::SmallFileCache;
use super::unpacker::{Bytes, Unpacker, guarded};
use crate::system;

/// The function that reads a document. Tests put a faulty one in its place.
pub(crate) type ReadDocument = fn(Format, &[u8], &OsStr, &Hints, Charset) -> Result<Document, ReadError>;

/// Why a view is made ahead.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Only its size is wanted, so its bytes are not kept.
    Measure,
    Read,
}

pub(crate) struct Converter {
    pub(super) options: Arc<Options>,
    pub(super) disk: Arc<Disk>,
    pub(super) unpacker: Arc<Unpacker>,
    pub(super) small_files: Arc<SmallFileCache>,
    pub(super) cache: Arc<Cache>,
    pub read: ReadDocument,
}

impl Converter {
    /// Reads a source that has been found to be a document.
    pub fn document(&self, source: &Source) -> io::Result<Document> {
        let Class::Document(format) = source.class else { return Err(io::ErrorKind::InvalidInput.into()) };
        let file = match source.member {
            Some(_) => self.unpacker.inside_packings(source)?,
            None => self
                .unpacker
                .without_packings(source, || Ok(Bytes::Memory(self.load(source, format)?.into())))?,
        };
        let (bytes, hints) = (file.blob().range(0, u64::MAX)?, file.contents().hints);
        guarded(|| {
            (self.read)(format, &bytes, &source.name, hints, self.options.charset).map_err(io::Error::other)
        })
    }

    /// All the bytes of a document on the disk.
    fn load(&self, source: &Source, format: Format) -> io::Result<Vec<u8>> {
        if let Some(bytes) = self.small_files.take(source.id) {
            return Ok(bytes);
        }
        let (bytes, status) = self.disk.read_latest(source)?;
        // A file that is being written never holds still. A later version of it will do, if it is
        // still of this format, and if no permissions have to be held to.
        let has_same_format = || {
            let (file, name) = (Contents::loose(Blob::Memory(&bytes)), source.name.as_encoded_bytes());
            let found = classify(&self.options, &self.unpacker, Candidate::loose(file, name));
            matches!(found, Ok((Class::Document(now), _)) if now == format)
        };
        let will_do = status == source.status
            || !self.options.shared && status.is_same_file(&source.status) && has_same_format();
        if will_do { Ok(bytes) } else { Err(system::stale()) }
    }

    /// The warnings of a document. It is read again only if it is not known to have none.
    pub(super) fn warnings(&self, source: &Source) -> io::Result<Vec<Warning>> {
        let has_none = source.made.lock().iter().flatten().any(|made| !made.has_warnings);
        if has_none { Ok(Vec::new()) } else { Ok(self.document(source)?.warnings().to_vec()) }
    }

    /// Makes those of a document's `views` that are not ready for `purpose`, from one reading of it.
    /// Errors are left for whoever asks for a view.
    pub fn make_ahead(&self, source: &Source, views: impl IntoIterator<Item = View>, purpose: Purpose) {
        let _once = source.converting.lock();
        let is_ready = |view: View| {
            source.made.lock()[view as usize].is_some()
                && (purpose == Purpose::Measure || self.cache.get((source.id, Part::View(view))).is_some())
        };
        let mut wanted = views.into_iter().filter(|&view| !is_ready(view)).peekable();
        if wanted.peek().is_some()
            && let Ok(document) = self.document(source)
        {
            let views = Views::of(&document, &self.options.write);
            wanted.for_each(|view| _ = self.make(source, &views, view, purpose));
            self.unpacker.release(source, self.options.shows_own_bytes(source));
        }
    }

    /// The bytes of a view, which is made if it is not in the cache.
    pub(super) fn view(&self, source: &Source, view: View) -> io::Result<Arc<Vec<u8>>> {
        if let Some(bytes) = self.cached_view(source, view) {
            return Ok(bytes);
        }
        let _once = source.converting.lock();
        let make = || {
            self.make(source, &Views::of(&self.document(source)?, &self.options.write), view, Purpose::Read)
        };
        self.cached_view(source, view).map_or_else(make, Ok)
    }

    pub(super) fn cached_view(&self, source: &Source, view: View) -> Option<Arc<Vec<u8>>> {
        match self.cache.get((source.id, Part::View(view))) {
            Some(Item::View(bytes, made)) if promise(source, view, made) => Some(bytes),
            _ => None,
        }
    }

    fn make(&self, source: &Source, views: &Views, view: View, purpose: Purpose) -> io::Result<Arc<Vec<u8>>> {
        let mut bytes = guarded(|| views.to_vec(view))?;
        let digest = NonZeroU64::new(XxHash3_64::oneshot(&bytes)).unwrap_or(NonZeroU64::MIN);
        let has_warnings = !views.document().warnings().is_empty();
        let made = MadeView { size: bytes.len() as u32, digest, has_warnings };
        // A file that was only touched still gives the view that was promised.
        if !promise(source, view, made) {
            return Err(system::stale());
        }
        if purpose == Purpose::Measure {
            return Ok(bytes.into());
        }
        bytes.shrink_to_fit();
        let bytes = Arc::new(bytes);
        self.cache.insert((source.id, Part::View(view)), Item::View(bytes.clone(), made));
        Ok(bytes)
    }
}

/// Promises that a view is as `made`, and says whether that agrees with any earlier promise.
fn promise(source: &Source, view: View, made: MadeView) -> bool {
    *source.made.lock()[view as usize].get_or_insert(made) == made
}
