//! The bytes, sizes and warnings of entries. Views are made here, once for all who wait.

use std::io;
use std::num::NonZeroU64;
use std::sync::Arc;

use rustix::io::Errno;
use twox_hash::XxHash3_64;

use super::cache::{Item, Part};
use super::class::Class;
use super::content::guarded;
use super::entry::{Attributes, Entry};
use super::folder::holder_of;
use super::source::{Made, Source};
use super::state::Tree;
use super::unpack::bytes_of;
use crate::blob::Blob;
use crate::document::Warning;
use crate::write::{View, Views};

/// What becomes of the bytes of a view that is made ahead.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Only its size is wanted.
    Measure,
    Read,
}

impl Tree {
    /// Lends the bytes of a regular file. One that passes through is not loaded.
    pub fn with_content<T>(
        &self,
        entry: &Entry,
        borrow: impl FnOnce(Blob) -> io::Result<T>,
    ) -> io::Result<T> {
        let source = &entry.source;
        match entry.view() {
            Some(view) => borrow(Blob::Memory(&self.view(source, view)?)),
            None => self.with_bytes(source, |blob| {
                // What is not in memory gets a digest that no other version can have.
                source.digest.get_or_init(|| {
                    if let Blob::Memory(bytes) = blob { XxHash3_64::oneshot(bytes) } else { source.id }
                });
                borrow(blob)
            }),
        }
    }

    /// Lends the bytes of a view or member, if they are in the cache.
    pub fn with_cached<T>(&self, entry: &Entry, borrow: impl FnOnce(&[u8]) -> T) -> Option<T> {
        let source = &entry.source;
        if let Some(view) = entry.view() {
            return self.cached_view(source, view).map(|bytes| borrow(&bytes));
        }
        let id = source.member?;
        let Item::Unpacked(member) = self.cache.get((holder_of(source).id, Part::Member(id)))? else {
            return None;
        };
        let bytes = bytes_of(source, &member).ok()?;
        source.digest.get_or_init(|| XxHash3_64::oneshot(bytes));
        Some(borrow(bytes))
    }

    /// The size is exact, so for a view this converts the document, unless that was done before.
    pub fn attributes(&self, entry: &Entry) -> io::Result<Attributes> {
        let converted = || self.with_content(entry, |view| Ok(entry.attributes(view.len())));
        entry.known_attributes().map_or_else(converted, Ok)
    }

    /// The warnings of a document, a container or a damaged member. Nothing else has any.
    pub fn warnings(&self, source: &Source) -> io::Result<Vec<Warning>> {
        let mut warnings = match source.class {
            Class::Container(_) => self.container(source)?.warnings().to_vec(),
            Class::Document(_) if source.made.lock().iter().flatten().any(|made| !made.has_warnings) => {
                Vec::new()
            }
            Class::Document(_) => self.document(source)?.warnings().to_vec(),
            _ => Vec::new(),
        };
        let own = source.basis.fault.as_ref().map(|fault| fault.warning(source.status.size));
        if let Some(own) = own.filter(|own| warnings.iter().all(|warning| warning.message != own.message)) {
            warnings.insert(0, own);
        }
        Ok(warnings)
    }

    /// Makes those of a document's `views` that are not ready for `purpose`, from one reading of it.
    /// Errors are left for whoever asks for a view.
    pub fn make_ahead(&self, source: &Source, views: impl IntoIterator<Item = View>, purpose: Purpose) {
        let _once = source.work.lock();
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
            self.release_unpacked(source);
        }
    }

    fn cached_view(&self, source: &Source, view: View) -> Option<Arc<Vec<u8>>> {
        match self.cache.get((source.id, Part::View(view))) {
            Some(Item::View(bytes, made)) if promise(source, view, made) => Some(bytes),
            _ => None,
        }
    }

    fn view(&self, source: &Source, view: View) -> io::Result<Arc<Vec<u8>>> {
        let cached = || self.cached_view(source, view);
        if let Some(bytes) = cached() {
            return Ok(bytes);
        }
        let _once = source.work.lock();
        let make = || {
            self.make(source, &Views::of(&self.document(source)?, &self.options.write), view, Purpose::Read)
        };
        cached().map_or_else(make, Ok)
    }

    fn make(&self, source: &Source, views: &Views, view: View, purpose: Purpose) -> io::Result<Arc<Vec<u8>>> {
        let mut bytes = guarded(|| views.to_vec(view))?;
        let digest = NonZeroU64::new(XxHash3_64::oneshot(&bytes)).unwrap_or(NonZeroU64::MIN);
        let has_warnings = !views.document().warnings().is_empty();
        let made = Made { size: bytes.len() as u32, digest, has_warnings };
        // A file that was only touched still gives the view that was promised.
        if !promise(source, view, made) {
            return Err(Errno::STALE.into());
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
fn promise(source: &Source, view: View, made: Made) -> bool {
    *source.made.lock()[view as usize].get_or_insert(made) == made
}
