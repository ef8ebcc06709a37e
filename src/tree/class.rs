//! What a file has been found to be.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::link::Link;
use crate::container::{Fault, Kind, Packing};
use crate::document::Format;
use crate::evidence::Confidence;
use crate::read::ReadError;

pub(crate) enum Class {
    Folder,
    Document(Format),
    Container(&'static Kind),
    /// It passes through, for this reason.
    Other(ReadError),
    /// A container inside too many others. It passes through too.
    TooDeep,
    Unreadable(Box<io::Error>),
    Link(Box<Link>),
    /// A pipe, socket or device.
    Special,
}

/// What a class rests on. The default is that of a file which no one has claimed.
#[derive(Clone, Default)]
pub(crate) struct Basis {
    pub confidence: Option<Confidence>,
    /// Whether the file is listed as itself beside its views or its folder.
    pub stays_listed: bool,
    /// If the file is packed, its class is that of the file inside.
    pub(super) packed: Option<Arc<Packed>>,
    /// Why a member can never be read whole, if it cannot.
    pub fault: Option<Box<Fault>>,
}

impl Basis {
    /// The packings around the file, such as `crunch`, the outermost first.
    pub fn packings(&self) -> impl Iterator<Item = &'static str> {
        self.packed.iter().flat_map(|packed| &packed.packings).map(|packing| packing.name)
    }
}

pub(super) struct Packed {
    /// The file inside is cached under this, as it is first unpacked before its source has an id.
    pub id: u64,
    packings: Vec<&'static Packing>,
    /// That of the file inside.
    pub name: Vec<u8>,
}

impl Packed {
    pub fn new(packings: Vec<&'static Packing>, name: Vec<u8>) -> Packed {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Packed { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), packings, name }
    }
}
