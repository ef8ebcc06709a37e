//! Getting at what lies inside a file: its members, what is packed in it, or the document that it is.
//!
//! What is unpacked goes into the cache, and is unpacked once for all who are waiting for it.

use std::io;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use rustix::io::Errno;

use super::blocks::BlockReader;
use super::cache::{Item, Part};
use super::class::{Class, Packed};
use super::content::guarded;
use super::folder::holder_of;
use super::source::Source;
use super::state::Tree;
use crate::blob::Blob;
use crate::container::{self, Container, Contents, Member, MemberId, Payload, Setting, Unpacked};
use crate::document::Document;

/// The bytes of a member, if they are as they were when it got its name and size. A failing disk
/// can give other bytes the second time.
pub(super) fn bytes_of<'a>(source: &Source, member: &'a Unpacked) -> io::Result<&'a [u8]> {
    match member.fault {
        Some(fault) if source.basis.fault.is_none() => Err(fault.into()),
        _ if member.bytes.len() as u64 != source.status.size => Err(Errno::IO.into()),
        _ => Ok(&member.bytes),
    }
}

impl Tree {
    pub(super) fn container(&self, holder: &Source) -> io::Result<Arc<Container>> {
        let (Class::Container(kind), Some(options)) = (&holder.class, &self.options.containers) else {
            return Err(Errno::NOTDIR.into());
        };
        let open = || {
            let setting = Setting {
                name: holder.basis.packed.as_ref().map_or(holder.name.as_bytes(), |packed| &packed.name),
                options,
                allowance: self.allowance(holder)?,
                // Whoever has named a container as the source has it at hand.
                is_listed: holder.basis.stays_listed
                    || self.disk.file_name().is_some() && holder.member.is_none(),
                is_packed: holder.basis.packed.is_some(),
                keep: &|id, member| {
                    self.cache.insert((holder.id, Part::Member(id)), Item::Unpacked(member.into()))
                },
            };
            let container =
                self.with_inside(holder, |file| guarded(|| Container::open(kind, file, setting)))?;
            Ok(Item::Container(container.into()))
        };
        match self.cache.get_or_make((holder.id, Part::Container), open)? {
            Item::Container(container) => Ok(container),
            _ => unreachable!("a key says what kind of item it is for"),
        }
    }

    /// What a file may expand to.
    fn allowance(&self, source: &Source) -> io::Result<u64> {
        let size = source.status.size;
        let outer = source.member.map(|_| self.container(holder_of(source))).transpose()?;
        Ok(outer.map_or_else(|| container::allowance_for(size), |outer| outer.allowance_for(size)))
    }

    /// Lends the bytes of a member, or those that can be had of a damaged one.
    pub(super) fn with_member<T>(
        &self,
        source: &Source,
        id: MemberId,
        borrow: impl FnOnce(Blob) -> io::Result<T>,
    ) -> io::Result<T> {
        let holder = holder_of(source);
        let container = self.container(holder)?;
        if container.member(id).is_whole() {
            return self.with_bytes(holder, borrow);
        }
        let member = self.member(holder, container.member(id))?;
        borrow(Blob::Memory(bytes_of(source, &member)?))
    }

    /// Lends the bytes of a file or member, damaged or not, with what its container says of them.
    pub fn with_contents<T>(
        &self,
        source: &Source,
        borrow: impl FnOnce(Contents) -> io::Result<T>,
    ) -> io::Result<T> {
        let Some(id) = source.member else {
            let file = BlockReader { tree: self, source };
            return borrow(Contents::loose(Blob::file(&file, source.status.size)));
        };
        let holder = holder_of(source);
        let container = self.container(holder)?;
        borrow(self.member(holder, container.member(id))?.contents())
    }

    /// The same for what lies inside any packings.
    fn with_inside<T>(
        &self,
        source: &Source,
        borrow: impl FnOnce(Contents) -> io::Result<T>,
    ) -> io::Result<T> {
        let Some(packed) = &source.basis.packed else { return self.with_contents(source, borrow) };
        borrow(
            self.payload(packed, || self.with_contents(source, |file| self.unwrap(source, file)))?.contents(),
        )
    }

    /// All that can be had of a member.
    pub(super) fn member(&self, holder: &Source, member: &Member) -> io::Result<Arc<Unpacked>> {
        self.unpacked(holder.id, Part::Member(member.id), || {
            let container = self.container(holder)?;
            self.with_inside(holder, |file| guarded(|| container.unpack(member, file.blob, u64::MAX)))
        })
    }

    fn payload(
        &self,
        packed: &Packed,
        unwrap: impl FnOnce() -> io::Result<Unpacked>,
    ) -> io::Result<Arc<Unpacked>> {
        self.unpacked(packed.id, Part::Payload, unwrap)
    }

    fn unwrap(&self, source: &Source, file: Contents) -> io::Result<Unpacked> {
        let allowance = self.allowance(source)?;
        let payload = guarded(|| Payload::of(file, source.name.as_bytes(), allowance))?;
        Ok(payload.ok_or(Errno::STALE)?.inner)
    }

    fn unpacked(
        &self,
        id: u64,
        part: Part,
        make: impl FnOnce() -> io::Result<Unpacked>,
    ) -> io::Result<Arc<Unpacked>> {
        match self.cache.get_or_make((id, part), || Ok(Item::Unpacked(make()?.into())))? {
            Item::Unpacked(unpacked) => Ok(unpacked),
            _ => unreachable!("a key says what kind of item it is for"),
        }
    }

    /// Lets go of what was unpacked only to get at a document.
    pub(super) fn release_unpacked(&self, source: &Source) {
        if let Some(id) = source.member.filter(|_| !self.roles(source).any(|role| role == source.own_role()))
        {
            self.cache.remove((holder_of(source).id, Part::Member(id)));
        }
        if let Some(packed) = &source.basis.packed {
            self.cache.remove((packed.id, Part::Payload));
        }
    }

    pub(super) fn member_document(&self, source: &Source) -> io::Result<Document> {
        self.with_inside(source, |file| self.read(source, file))
    }

    /// The document that a file on the disk is, from all of that file's bytes.
    pub(super) fn loose_document(&self, source: &Source, bytes: &[u8]) -> io::Result<Document> {
        let file = Contents::loose(Blob::Memory(bytes));
        match &source.basis.packed {
            Some(packed) => self.read(source, self.payload(packed, || self.unwrap(source, file))?.contents()),
            None => self.read(source, file),
        }
    }

    fn read(&self, source: &Source, file: Contents) -> io::Result<Document> {
        let Class::Document(format) = source.class else { return Err(Errno::INVAL.into()) };
        let bytes = file.blob.range(0, u64::MAX)?;
        guarded(|| {
            (self.reader)(format, &bytes, &source.name, file.hints, self.options.charset)
                .map_err(io::Error::other)
        })
    }
}
