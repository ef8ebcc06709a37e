//! The interface that each way of packing a single file implements.

use relic_common::Result;
use relic_common::blob::Blob;
use relic_common::evidence::Machine;
use relic_common::warning::Warning;

use crate::unpacked::{Contents, Fault, Unpacked};

/// A way of packing one file.
pub struct Packing {
    /// The name by which people know the packing, such as `crunch`.
    pub name: &'static str,
    /// What a file in this packing is called.
    pub description: &'static str,
    /// Whether the packing is still in use.
    pub era: Era,
    /// Whether a file with this start and length has a sound header.
    pub(super) fits: fn(&[u8], u64) -> bool,
    /// Unpacks up to so many bytes. Stopping at that limit is not a fault. The hints in the result come
    /// from the packed file alone.
    pub(super) unpack: fn(Blob, usize) -> Result<Unpacked>,
}

/// Whether a packing is obsolete or still in use.
#[derive(Clone, Copy)]
pub enum Era {
    /// No current tool reads this packing, so even plain text in it needs views.
    Period,
    /// The packing is still in use, for files of any size. Most such files hold no old document.
    Modern {
        /// The extension that packing adds to a file's name.
        extension: &'static str,
        /// Estimates the length of the contents without unpacking them.
        likely_len: fn(Blob) -> Result<u64>,
    },
}

impl Packing {
    /// Unpacks the first `limit` bytes of the contents. They inherit the hints of the packed file, except
    /// where the packing records something more exact.
    pub fn unpack(&self, packed: Contents, limit: u64) -> Result<Unpacked> {
        let mut inner = (self.unpack)(packed.blob, limit as usize)?;
        let (own, outer) = (&mut inner.hints, packed.hints);
        own.stored_name.take_if(|name| name.is_empty());
        own.apple_type = own.apple_type.or(outer.apple_type);
        // "CP/M" names no particular machine, and the disk that the file lies on may name one.
        own.machine = match (own.machine, outer.machine) {
            (Some(Machine::CpM), Some(Machine::AmstradPcw)) | (None, _) => outer.machine,
            (own, _) => own,
        };
        // If the checksum matches, any damage to the container has missed the packed data.
        if !inner.is_verified && packed.is_suspect() {
            let is_new = |outer: &&Warning| own.damage.iter().all(|own| own.message != outer.message);
            let outer: Vec<_> = outer.damage.iter().filter(is_new).cloned().collect();
            own.damage.extend(outer.into_iter().map(|warning| Warning::new(0, warning.message)));
            inner.fault = inner.fault.filter(|&fault| fault != Fault::CutShort).or(Some(Fault::Inherited));
        }
        Ok(inner)
    }
}
