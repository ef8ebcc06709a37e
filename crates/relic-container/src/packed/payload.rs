//! Recognises the packing that a file is in, and removes every layer of packing to reach the contents.

use relic_common::blob::Blob;
use relic_common::limits;
use relic_common::{Error, Result};

use super::packing::{Era, Packing};
use super::{apple, cpm, unix};
use crate::unpacked::{Contents, Unpacked};

/// This much of a file holds the longest header of any packing, including squeeze's Huffman tree.
const START_BYTES: u64 = 2048;

static PACKINGS: [&Packing; 7] = [
    &cpm::SQUEEZE,
    &cpm::CRUNCH,
    &cpm::CRLZH,
    &unix::GZIP,
    &unix::COMPRESS,
    &apple::APPLE_SINGLE,
    &apple::MAC_BINARY,
];

/// Returns the packing that a file is in, if its header is valid.
pub fn packing_of(blob: Blob) -> Result<Option<&'static Packing>> {
    Ok(packing_of_start(&blob.range(0, START_BYTES)?, blob.len()))
}

/// Returns the packing of a file of `len` bytes, given its start.
pub fn packing_of_start(start: &[u8], len: u64) -> Option<&'static Packing> {
    PACKINGS.into_iter().find(|packing| (packing.fits)(start, len))
}

/// The contents of a packed file, after every layer of packing has been removed.
pub struct Payload {
    /// The packings that were removed, with the outermost first.
    pub packings: Vec<&'static Packing>,
    /// The name that the contents would have if they were unpacked. Some formats are recognised by their
    /// extension.
    pub name: Vec<u8>,
    /// The file inside.
    pub inner: Unpacked,
}

impl Payload {
    /// Unpacks a file, or returns `None` if it is not packed. A file that passes a limit gives the error
    /// [`Error::PastLimit`].
    pub fn of(file: Contents, name: &[u8], allowance: u64) -> Result<Option<Payload>> {
        let limit = allowance.min(limits::MEMBER_BYTES);
        let Some(packing) = packing_of(file.blob)? else { return Ok(None) };
        let mut payload = Payload::start(packing, file, name, limit + 1)?;
        loop {
            if payload.inner.bytes.len() as u64 > limit {
                return Err(Error::PastLimit(format!("it unpacks to more than the limit of {limit} bytes")));
            }
            let Some(packing) = packing_of(payload.inner.contents().blob)? else { break };
            if payload.packings.len() == limits::PACKING_DEPTH {
                return Err(Error::PastLimit(format!(
                    "it is packed more than the limit of {} times",
                    limits::PACKING_DEPTH
                )));
            }
            let next = Payload::start(packing, payload.inner.contents(), &payload.name, limit + 1)?;
            payload = Payload { packings: [payload.packings, next.packings].concat(), ..next };
        }
        // The bytes may stay in a cache for a long time.
        payload.inner.bytes.shrink_to_fit();
        Ok(Some(payload))
    }

    /// Whether one of the packings is obsolete, so that no current tool could get at the contents.
    pub fn is_in_period_packing(&self) -> bool {
        self.packings.iter().any(|packing| matches!(packing.era, Era::Period))
    }

    /// Removes only the outermost packing, and unpacks only the first `limit` bytes.
    pub fn start(packing: &'static Packing, file: Contents, name: &[u8], limit: u64) -> Result<Payload> {
        let inner = packing.unpack(file, limit)?;
        let stored = inner.hints.stored_name.as_deref().map(str::as_bytes);
        // Like gzip itself, we prefer the file's present name to the one that is stored in it.
        let name = without_extension(name, packing).or(stored).unwrap_or(name).to_vec();
        Ok(Payload { packings: vec![packing], name, inner })
    }
}

fn without_extension<'a>(name: &'a [u8], packing: &Packing) -> Option<&'a [u8]> {
    let Era::Modern { extension, .. } = packing.era else { return None };
    let (stem, own) = name.split_at(name.len().checked_sub(extension.len())?);
    stem.strip_suffix(b".").filter(|_| own.eq_ignore_ascii_case(extension.as_bytes()))
}
