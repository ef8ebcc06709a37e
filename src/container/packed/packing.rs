//! What a way of packing one file is asked.

use std::io;

use crate::blob::Blob;
use crate::container::unpacked::{Contents, Fault, Unpacked};
use crate::document::Warning;
use crate::evidence::Machine;

pub(crate) struct Packing {
    /// As people know it, such as `crunch`.
    pub name: &'static str,
    /// What a file in this packing is called.
    pub description: &'static str,
    pub era: Era,
    /// Whether a file with this start and length has a sound header.
    pub(super) fits: fn(&[u8], u64) -> bool,
    /// Nothing in the result is from outside the file. It is cut off at the limit, with no fault.
    pub(super) unpack: fn(Blob, usize) -> io::Result<Unpacked>,
}

#[derive(Clone, Copy)]
pub(crate) enum Era {
    /// No tool of today reads it, so even plain text in it needs views.
    Period,
    /// It is still in use, for files of any size. Most are no concern of ours.
    Modern {
        /// What is added to the name of the file inside.
        extension: &'static str,
        /// The length of the file inside, as far as can be told without unpacking it.
        likely_len: fn(Blob) -> io::Result<u64>,
    },
}

impl Packing {
    /// The first `limit` bytes of the file inside. What was known of the packed file holds for that
    /// one too, unless the packing knows better.
    pub fn unpack(&self, packed: Contents, limit: u64) -> io::Result<Unpacked> {
        let mut inner = (self.unpack)(packed.blob, limit as usize)?;
        let (own, outer) = (&mut inner.hints, packed.hints);
        own.stored_name.take_if(|name| name.is_empty());
        own.apple_type = own.apple_type.or(outer.apple_type);
        // CP/M is the vaguest answer. The disc that a file lies on may know which machine ran it.
        own.machine = match (own.machine, outer.machine) {
            (Some(Machine::CpM), Some(Machine::AmstradPcw)) | (None, _) => outer.machine,
            (own, _) => own,
        };
        // A checksum that holds shows that any damage around the packed data has missed it.
        if !inner.is_verified && packed.is_suspect() {
            let is_new = |outer: &&Warning| own.damage.iter().all(|own| own.message != outer.message);
            let outer: Vec<_> = outer.damage.iter().filter(is_new).cloned().collect();
            own.damage.extend(outer.into_iter().map(|warning| Warning { offset: 0, ..warning }));
            inner.fault = inner.fault.filter(|&fault| fault != Fault::CutShort).or(Some(Fault::Inherited));
        }
        Ok(inner)
    }
}
