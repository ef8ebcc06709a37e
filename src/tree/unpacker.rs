//! Getting at what lies inside a file: the members of a container, or the file in a packed one.
//!
//! What is unpacked goes into the cache, and is unpacked once for all who are waiting for it.

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use relic_common::blob::Blob;
use relic_container::internal as container;
use relic_container::internal::{Contents, MemberId, MemberList, Payload, Setting, Unpacked};
use twox_hash::XxHash3_64;

use super::cache::{Cache, Item, Part};
use super::disk::{BlockReader, Disk, FileVersion};
use super::source::{Class, Packed, Source};
use crate::system;

/// The bytes of a file or view, wherever they are. Those of a file on the disk are not loaded.
pub(crate) enum Bytes<'a> {
    File(FileVersion),
    Blocks(BlockReader<'a>),
    Unpacked(Arc<Unpacked>),
    Memory(Arc<Vec<u8>>),
}

impl Bytes<'_> {
    pub fn blob(&self) -> Blob<'_> {
        match self {
            Bytes::File(file) => Blob::file(file, file.status.size),
            Bytes::Blocks(blocks) => Blob::file(blocks, blocks.source.status.size),
            Bytes::Unpacked(unpacked) => Blob::Memory(&unpacked.bytes),
            Bytes::Memory(bytes) => Blob::Memory(bytes),
        }
    }

    /// The bytes, with what their container says of them.
    pub fn contents(&self) -> Contents<'_> {
        match self {
            Bytes::Unpacked(unpacked) => unpacked.contents(),
            _ => Contents::loose(self.blob()),
        }
    }
}

pub(crate) struct Unpacker {
    disk: Arc<Disk>,
    cache: Arc<Cache>,
    /// Without these, no container is opened.
    options: Option<container::Options>,
}

impl Unpacker {
    pub(super) fn new(disk: Arc<Disk>, cache: Arc<Cache>, options: Option<container::Options>) -> Self {
        Unpacker { disk, cache, options }
    }

    /// Opens a source that has been found to be a container.
    pub(super) fn container(&self, source: &Source) -> io::Result<Arc<MemberList>> {
        let (Class::Container(kind), Some(options)) = (&source.class, &self.options) else {
            return Err(io::ErrorKind::NotADirectory.into());
        };
        let open = || {
            let packed = source.details.packed.as_ref();
            let setting = Setting {
                name: packed.map_or(source.name.as_encoded_bytes(), |packed| &packed.name),
                options,
                allowance: self.allowance(source)?,
                // Whoever has named a container as the source has it at hand.
                is_listed: source.details.is_kept
                    || self.disk.file_name().is_some() && source.member.is_none(),
                is_packed: packed.is_some(),
                keep: &|id, member| {
                    self.cache.insert((source.id, Part::Member(id)), Item::Unpacked(member.into()))
                },
            };
            let file = self.inside_packings(source)?;
            Ok(Item::Container(guarded(|| MemberList::open(kind, file.contents(), setting))?.into()))
        };
        match self.cache.get_or_make((source.id, Part::Container), open)? {
            Item::Container(container) => Ok(container),
            _ => unreachable!("a key says what kind of item it is for"),
        }
    }

    /// Unpacks all that can be had of a member of the container `holder`.
    pub(super) fn member(&self, holder: &Source, id: MemberId) -> io::Result<Arc<Unpacked>> {
        self.cache.unpacked((holder.id, Part::Member(id)), || {
            let (container, file) = (self.container(holder)?, self.inside_packings(holder)?);
            guarded(|| container.unpack(container.member(id), file.blob(), u64::MAX))
        })
    }

    /// The bytes of a file or member as it is shown, or those that can be had of a damaged member.
    pub fn own_bytes(&self, source: &Source) -> io::Result<Bytes<'static>> {
        let Some((holder, id)) = source.holder() else {
            return self.disk.open_version(source).map(Bytes::File);
        };
        if self.container(holder)?.member(id).is_whole() {
            // It is not in memory, so it gets a digest that no other version can have.
            source.digest.get_or_init(|| source.id);
            return self.own_bytes(holder);
        }
        give_out(source, self.member(holder, id)?)
    }

    /// The bytes of a member, if they are in the cache.
    pub(super) fn cached_member(&self, source: &Source) -> Option<Bytes<'static>> {
        let (holder, id) = source.holder()?;
        let Item::Unpacked(member) = self.cache.get((holder.id, Part::Member(id)))? else { return None };
        give_out(source, member).ok()
    }

    /// The bytes of a file or member, once any packings around them are taken off.
    pub(super) fn inside_packings<'a>(&'a self, source: &'a Source) -> io::Result<Bytes<'a>> {
        self.without_packings(source, || match source.holder() {
            Some((holder, id)) => self.member(holder, id).map(Bytes::Unpacked),
            None => Ok(Bytes::Blocks(BlockReader { disk: &self.disk, source })),
        })
    }

    /// Takes any packings off the bytes of `source`. `own` gives those, and is called only if need be.
    pub(super) fn without_packings<'a>(
        &self,
        source: &Source,
        own: impl FnOnce() -> io::Result<Bytes<'a>>,
    ) -> io::Result<Bytes<'a>> {
        let Some(packed) = &source.details.packed else { return own() };
        let unpack = || {
            let (file, allowance) = (own()?, self.allowance(source)?);
            let payload =
                guarded(|| Payload::of(file.contents(), source.name.as_encoded_bytes(), allowance))?;
            Ok(payload.ok_or_else(system::stale)?.inner)
        };
        self.cache.unpacked((packed.id, Part::Payload), unpack).map(Bytes::Unpacked)
    }

    /// Keeps the file inside a packed one, which was unpacked to recognise it.
    pub(super) fn keep(&self, packed: &Packed, inside: Unpacked) {
        self.cache.insert((packed.id, Part::Payload), Item::Unpacked(inside.into()));
    }

    /// Lets go of what was unpacked only to get at a document. `is_shown` says that the member's own
    /// bytes may be asked for too.
    pub(super) fn release(&self, source: &Source, is_shown: bool) {
        if let Some((holder, id)) = source.holder().filter(|_| !is_shown) {
            self.cache.remove((holder.id, Part::Member(id)));
        }
        if let Some(packed) = &source.details.packed {
            self.cache.remove((packed.id, Part::Payload));
        }
    }

    /// How many bytes a file may expand to.
    fn allowance(&self, source: &Source) -> io::Result<u64> {
        Ok(match source.holder() {
            Some((holder, _)) => self.container(holder)?.allowance_for(source.status.size),
            None => container::allowance_for(source.status.size),
        })
    }
}

/// Hands out the bytes of a member, if they are as they were when it got its name and size. A failing
/// disk can give other bytes the second time.
fn give_out(source: &Source, member: Arc<Unpacked>) -> io::Result<Bytes<'static>> {
    if let Some(fault) = member.fault.filter(|_| source.details.fault.is_none()) {
        return Err(fault.into());
    } else if member.bytes.len() as u64 != source.status.size {
        return Err(io::Error::other("the disk has given other bytes than it did before"));
    }
    source.digest.get_or_init(|| XxHash3_64::oneshot(&member.bytes));
    Ok(Bytes::Unpacked(member))
}

/// Turns a panic into an error, so that a bug in a parser costs one file.
pub(super) fn guarded<T, E: Into<io::Error>>(work: impl FnOnce() -> Result<T, E>) -> io::Result<T> {
    let result = panic::catch_unwind(AssertUnwindSafe(|| work().map_err(Into::into)));
    result.unwrap_or_else(|_| Err(io::Error::other("relicfs failed on this file; please report it as a bug")))
}
