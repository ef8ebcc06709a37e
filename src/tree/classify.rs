//! Finding out what the bytes of a file or member are, through any packings around them.

mod packed;

use std::io;

use relic_common::evidence::Confidence;
use relic_common::limits;
use relic_container::internal as container;
use relic_container::internal::{Contents, Era, Kind, Payload};
use relic_document::{Format, ReadError};

use super::options::Options;
use super::source::{Class, Details, Packed, Source};
use super::unpacker::{Unpacker, guarded};
use crate::recognise::{Question, Recognition, Verdict, recognise};
use crate::system::name_from_bytes;

impl Options {
    /// What a file is that has no packing, or has been taken out of its packings.
    pub fn recognise(
        &self,
        file: Contents,
        name: &[u8],
        is_in_period_packing: bool,
    ) -> io::Result<Recognition> {
        let Contents { blob, hints, fault } = file;
        let (name, charset, containers) = (&*name_from_bytes(name), self.charset, self.containers.as_ref());
        let mut found = recognise(Question { blob, name, hints, charset, containers })?;
        // Plain text needs views if grep cannot get at it otherwise.
        if (is_in_period_packing || fault.is_some())
            && matches!(found.verdict, Verdict::Other(ReadError::NotADocument(_)))
            && blob.len() <= limits::DOCUMENT_BYTES
            && relic_common::text::is_text(&blob.range(0, u64::MAX)?)
        {
            (found.verdict, found.confidence) = (Verdict::Document(Format::Text), Some(Confidence::Likely));
        }
        Ok(found)
    }
}

/// Finds out what a file is. `allowance` is what it may expand to, if it is packed.
pub(super) fn classify(
    options: &Options,
    unpacker: &Unpacker,
    file: Contents,
    name: &[u8],
    allowance: u64,
) -> io::Result<(Class, Details)> {
    guarded(|| {
        let recognise = |file: Contents, name: &[u8]| options.recognise(file, name, false);
        let Some(packing) = container::packing_of(file.blob)?.filter(|_| options.containers.is_some()) else {
            return recognise(file, name).map(class_of);
        };
        let passes = |reason| Ok((Class::Other(reason), Details::default()));
        let unclaimed = ReadError::NotADocument(packing.description);
        if !packed::is_worth_unpacking(packing, file, name, recognise)? {
            return passes(unclaimed);
        }
        let payload = match Payload::of(file, name, allowance) {
            Err(error) if error.kind() == io::ErrorKind::FileTooLarge => return passes(packed::PAST_LIMIT),
            result => result?.ok_or(io::ErrorKind::StaleNetworkFileHandle)?,
        };
        let is_period = payload.is_in_period_packing();
        let (class, details) =
            class_of(options.recognise(payload.inner.contents(), &payload.name, is_period)?);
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
                unpacker.keep(&packed, inner);
                shown
            }
        };
        Ok((class, Details { is_kept: true, packed: Some(packed.into()), ..details }))
    })
}

fn class_of(found: Recognition) -> (Class, Details) {
    let class = match found.verdict {
        Verdict::Document(format) => Class::Document(format),
        Verdict::Container(kind) => Class::Container(kind),
        Verdict::Other(refusal) => Class::Other(refusal),
    };
    (class, Details { confidence: found.confidence, is_kept: !found.replaces_source, ..Details::default() })
}

/// What becomes of a container that lies in `holder`.
///
/// Real files lie in many wrappings, but of different kinds. One that holds itself has just one.
pub(super) fn nested(kind: &'static Kind, details: Details, holder: &Source) -> (Class, Details) {
    let around = || {
        holder.ancestry().filter_map(|source| match source.class {
            Class::Container(kind) => Some(kind.name),
            _ => None,
        })
    };
    let (depth, alike) = (around().count(), around().filter(|name| *name == kind.name).count());
    let is_too_deep = depth >= limits::MIXED_CONTAINER_DEPTH || alike >= limits::CONTAINER_DEPTH;
    // The first release opened none this deep, and what it listed stays listed.
    let is_kept = details.is_kept || depth >= limits::CONTAINER_DEPTH;
    (if is_too_deep { Class::TooDeep } else { Class::Container(kind) }, Details { is_kept, ..details })
}
