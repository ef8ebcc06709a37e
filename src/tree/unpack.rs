//! Getting at what lies inside a file: its members, or the document that it is.

use std::io;
use std::sync::Arc;

use rustix::io::Errno;

use super::cache::{Item, Part};
use super::content::guarded;
use super::folder::holder_of;
use super::{Class, Source, Tree};
use crate::blob::Blob;
use crate::container::{Container, Input, MemberId};
use crate::document::Document;
use crate::evidence::Hints;

impl Tree {
    pub(super) fn container(&self, holder: &Source) -> io::Result<Arc<Container>> {
        let (Class::Container(kind), Some(options)) = (&holder.class, &self.options.containers) else {
            return Err(Errno::NOTDIR.into());
        };
        let key = (holder.id, Part::Container);
        let _once = holder.work.lock();
        if let Some(Item::Container(container)) = self.cache.get(key) {
            return Ok(container);
        }
        let outer = holder.member.map(|_| self.container(holder_of(holder))).transpose()?;
        let allowance = outer.map(|outer| outer.allowance_for(holder.status.size));
        let (name, hints) = (holder.name.as_encoded_bytes(), &self.hints(holder)?);
        let open =
            |blob: Blob| guarded(|| Container::open(kind, Input { blob, name, hints, options }, allowance));
        let container = Arc::new(self.with_bytes(holder, open)?);
        self.cache.insert(key, Item::Container(container.clone()));
        Ok(container)
    }

    /// Lends the bytes of a member, as it would be extracted.
    pub(super) fn with_member<T>(
        &self,
        source: &Source,
        id: MemberId,
        borrow: impl FnOnce(Blob) -> io::Result<T>,
    ) -> io::Result<T> {
        let key = (source.id, Part::Member);
        if let Some(Item::Member(bytes)) = self.cache.get(key) {
            return borrow(Blob::Memory(&bytes));
        }
        let holder = holder_of(source);
        let container = self.container(holder)?;
        let member = container.member(id);
        if member.is_whole() {
            return self.with_bytes(holder, borrow);
        }
        let mut read = |blob: Blob| guarded(|| member.read(blob, u64::MAX));
        // Through a reference, or the compiler would make this function anew for each level of nesting.
        let bytes =
            Arc::new(self.with_bytes(holder, &mut read as &mut dyn FnMut(Blob) -> io::Result<Vec<u8>>)?);
        self.cache.insert(key, Item::Member(bytes.clone()));
        borrow(Blob::Memory(&bytes))
    }

    pub(super) fn member_document(&self, source: &Source, id: MemberId) -> io::Result<Document> {
        let hints = self.hints(source)?;
        self.with_member(source, id, |blob| self.read(source, &blob.range(0, u64::MAX)?, &hints))
    }

    /// The document that a file on the disk is, from all of that file's bytes.
    pub(super) fn loose_document(&self, source: &Source, bytes: &[u8]) -> io::Result<Document> {
        self.read(source, bytes, &Hints::default())
    }

    fn read(&self, source: &Source, bytes: &[u8], hints: &Hints) -> io::Result<Document> {
        let Class::Document(format) = source.class else { return Err(Errno::INVAL.into()) };
        guarded(|| {
            (self.reader)(format, bytes, &source.name, hints, self.options.charset).map_err(io::Error::other)
        })
    }

    fn hints(&self, source: &Source) -> io::Result<Hints> {
        let Some(id) = source.member else { return Ok(Hints::default()) };
        Ok(self.container(holder_of(source))?.member(id).hints())
    }
}
