//! From what recognition says of some bytes to the class of a file in the tree.

use std::io;

use relic_common::limits;
use relic_container::internal::{Contents, Kind, Payload};

use super::options::Options;
use super::source::{Class, Details, Packed, Source};
use super::unpacker::{Unpacker, guarded};
use crate::recognise::{Surroundings, Verdict, is_replaced};

/// A file that is to be classified.
pub(super) struct Candidate<'a> {
    pub file: Contents<'a>,
    pub name: &'a [u8],
    /// What it may expand to, if it is packed.
    pub allowance: u64,
    /// The container that it lies in, if any.
    pub holder: Option<&'a Source>,
}

impl<'a> Candidate<'a> {
    /// A file that lies in no container.
    pub fn loose(file: Contents<'a>, name: &'a [u8]) -> Self {
        let allowance = relic_container::internal::allowance_for(file.blob.len());
        Candidate { file, name, allowance, holder: None }
    }
}

/// Finds out what a file is. If it is packed, `unpacker` keeps the file inside for whoever reads it next.
pub(super) fn classify(
    options: &Options,
    unpacker: &Unpacker,
    candidate: Candidate,
) -> io::Result<(Class, Details)> {
    let Candidate { file, name, allowance, holder } = candidate;
    let found = guarded(|| options.recogniser().recognise(file, name, allowance))?;
    let around: Vec<&Kind> =
        holder.into_iter().flat_map(Source::ancestry).filter_map(container_kind).collect();
    let is_kept =
        !is_replaced(&found, Surroundings { depth: around.len(), is_damaged: file.fault.is_some() });
    let class = match found.verdict {
        Verdict::Document(format) => Class::Document(format),
        Verdict::Container(kind, _) if is_too_deep(kind, &around) => Class::TooDeep,
        Verdict::Container(kind, _) => Class::Container(kind),
        Verdict::Other(reason) => Class::Other(reason),
    };
    let packed = found.payload.map(|Payload { packings, name, inner }| {
        let packed = Packed::new(packings, name);
        if matches!(class, Class::Document(_) | Class::Container(_)) {
            unpacker.keep(&packed, inner);
        }
        packed.into()
    });
    Ok((class, Details { confidence: found.confidence, is_kept, packed, fault: file.fault.map(Box::new) }))
}

fn container_kind(source: &Source) -> Option<&'static Kind> {
    match source.class {
        Class::Container(kind) => Some(kind),
        _ => None,
    }
}

/// Real files lie in many wrappings, but of different kinds. One that holds itself has just one.
fn is_too_deep(kind: &Kind, around: &[&Kind]) -> bool {
    let alike = around.iter().filter(|outer| outer.name == kind.name).count();
    around.len() >= limits::MIXED_CONTAINER_DEPTH || alike >= limits::CONTAINER_DEPTH
}
