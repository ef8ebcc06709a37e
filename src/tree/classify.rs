//! Finding out what the bytes of a file or member are, through any packings around them.

mod packed;

use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use super::cache::{Item, Part};
use super::class::{Basis, Class, Packed};
use super::content::guarded;
use super::options::Options;
use super::source::Source;
use super::state::Tree;
use crate::blob::Blob;
use crate::container::{self, Contents, Era, Fault, Kind, Member, Payload};
use crate::document::Format;
use crate::evidence::Confidence;
use crate::limits;
use crate::read::ReadError;
use crate::recognise::{PLAIN_TEXT, Question, Recognition, Verdict, recognise};

impl Options {
    /// What a file is that has no packing, or has been taken out of its packings.
    pub fn recognise(
        &self,
        file: Contents,
        name: &[u8],
        is_in_period_packing: bool,
    ) -> io::Result<Recognition> {
        let Contents { blob, hints, fault } = file;
        let (name, charset, containers) = (OsStr::from_bytes(name), self.charset, self.containers.as_ref());
        let mut found = recognise(Question { blob, name, hints, charset, containers })?;
        // Plain text needs views if grep cannot get at it otherwise.
        if (is_in_period_packing || fault.is_some())
            && matches!(found.verdict, Verdict::Other(ReadError::NotADocument(_)))
            && blob.len() <= limits::DOCUMENT_BYTES
            && packed::is_text(&blob.range(0, u64::MAX)?)
        {
            (found.verdict, found.confidence) = (Verdict::Document(Format::Text), Some(Confidence::Likely));
        }
        Ok(found)
    }
}

impl Tree {
    /// Of a file on the disk.
    pub(super) fn classify_loose(&self, blob: Blob, name: &OsStr) -> io::Result<(Class, Basis)> {
        guarded(|| {
            self.classify(Contents::loose(blob), name.as_bytes(), container::allowance_for(blob.len()))
        })
    }

    /// Classifies a member of the container `holder`, and says how many bytes can be had of it.
    ///
    /// The member is unpacked whole, because its name depends on whether it is damaged. It stays in
    /// the cache for whoever reads it next.
    pub(super) fn classify_member(
        &self,
        holder: &Arc<Source>,
        member: &Member,
        name: &OsStr,
    ) -> io::Result<((Class, Basis), u64)> {
        let len = member.size().unwrap_or(0);
        let passes = |what| (Class::Other(ReadError::NotADocument(what)), Basis::default());
        if member.is_whole() {
            return Ok((passes("a container that was not unpacked, or not all of it"), len));
        } else if member.is_comments() {
            return Ok((passes(PLAIN_TEXT), len));
        }
        let (allowance, unpacked) =
            (self.container(holder)?.allowance_for(len), self.member(holder, member)?);
        let found = match unpacked.fault {
            Some(Fault::Encrypted) => passes("an encrypted member"),
            Some(fault) if !fault.leaves_contents() => passes("a member that cannot be unpacked"),
            _ => guarded(|| self.classify(unpacked.contents(), name.as_bytes(), allowance))?,
        };
        let (class, basis) = match found {
            (Class::Container(kind), basis) => nested(kind, basis, holder),
            found => found,
        };
        let stays_listed = basis.stays_listed || unpacked.fault.is_some();
        let basis = Basis { stays_listed, fault: unpacked.fault.map(Box::new), ..basis };
        Ok(((class, basis), unpacked.bytes.len() as u64))
    }

    /// `allowance` is what the file may expand to.
    fn classify(&self, file: Contents, name: &[u8], allowance: u64) -> io::Result<(Class, Basis)> {
        let recognise = |file: Contents, name: &[u8]| self.options.recognise(file, name, false);
        let Some(packing) = container::packing_of(file.blob)?.filter(|_| self.options.containers.is_some())
        else {
            return recognise(file, name).map(class_of);
        };
        let passes = |reason| Ok((Class::Other(reason), Basis::default()));
        let unclaimed = ReadError::NotADocument(packing.description);
        if !packed::is_worth_unpacking(packing, file, name, recognise)? {
            return passes(unclaimed);
        }
        let payload = match Payload::of(file, name, allowance) {
            Err(error) if error.kind() == io::ErrorKind::FileTooLarge => return passes(packed::PAST_LIMIT),
            result => result?.ok_or(io::ErrorKind::StaleNetworkFileHandle)?,
        };
        let is_period = payload.is_in_period_packing();
        let (class, basis) =
            class_of(self.options.recognise(payload.inner.contents(), &payload.name, is_period)?);
        let Payload { packings, name, inner } = payload;
        let packed = Packed::new(packings, name);
        let class = match class {
            Class::Other(ReadError::NotADocument(_)) if inner.fault.is_some() => {
                Class::Other(packed::DAMAGED)
            }
            Class::Other(ReadError::NotADocument(_)) if matches!(packing.era, Era::Modern { .. }) => {
                Class::Other(unclaimed)
            }
            Class::Other(reason) => Class::Other(reason),
            shown => {
                self.cache.insert((packed.id, Part::Payload), Item::Unpacked(inner.into()));
                shown
            }
        };
        Ok((class, Basis { stays_listed: true, packed: Some(packed.into()), ..basis }))
    }
}

fn class_of(found: Recognition) -> (Class, Basis) {
    let class = match found.verdict {
        Verdict::Document(format) => Class::Document(format),
        Verdict::Container(kind) => Class::Container(kind),
        Verdict::Other(refusal) => Class::Other(refusal),
    };
    (class, Basis { confidence: found.confidence, stays_listed: !found.replaces_source, ..Basis::default() })
}

/// What becomes of a container that lies in `holder`.
///
/// Real files lie in many wrappings, but of different kinds. One that holds itself has just one.
fn nested(kind: &'static Kind, basis: Basis, holder: &Source) -> (Class, Basis) {
    let around = || {
        holder.ancestry().filter_map(|source| match source.class {
            Class::Container(kind) => Some(kind.name),
            _ => None,
        })
    };
    let (depth, alike) = (around().count(), around().filter(|name| *name == kind.name).count());
    let is_too_deep = depth >= limits::MIXED_CONTAINER_DEPTH || alike >= limits::CONTAINER_DEPTH;
    // The first release opened none this deep, and what it listed stays listed.
    let stays_listed = basis.stays_listed || depth >= limits::CONTAINER_DEPTH;
    (if is_too_deep { Class::TooDeep } else { Class::Container(kind) }, Basis { stays_listed, ..basis })
}
