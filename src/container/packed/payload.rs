//! The file inside all the packings of a packed file.

use std::io;

use super::packing::{Era, Packing};
use super::table;
use crate::container::unpacked::{Contents, Unpacked};
use crate::limits;

pub(crate) struct Payload {
    /// The outermost first.
    pub packings: Vec<&'static Packing>,
    /// What it would be called if it were unpacked. Some formats are told by their extension.
    pub name: Vec<u8>,
    pub inner: Unpacked,
}

impl Payload {
    /// Nothing if the file is not packed. One that is past a limit gives `FileTooLarge`.
    pub fn of(file: Contents, name: &[u8], allowance: u64) -> io::Result<Option<Payload>> {
        let limit = allowance.min(limits::MEMBER_BYTES);
        let Some(packing) = table::of(file.blob)? else { return Ok(None) };
        let mut payload = Payload::start(packing, file, name, limit + 1)?;
        loop {
            if payload.inner.bytes.len() as u64 > limit {
                return Err(past_limit(format!("it unpacks to more than the limit of {limit} bytes")));
            }
            let Some(packing) = table::of(payload.inner.contents().blob)? else { break };
            if payload.packings.len() == limits::PACKING_DEPTH {
                return Err(past_limit(format!(
                    "it is packed more than the limit of {} times",
                    limits::PACKING_DEPTH
                )));
            }
            let next = Payload::start(packing, payload.inner.contents(), &payload.name, limit + 1)?;
            payload = Payload { packings: [payload.packings, next.packings].concat(), ..next };
        }
        // It may be kept for long.
        payload.inner.bytes.shrink_to_fit();
        Ok(Some(payload))
    }

    /// Whether no tool of today could get at it.
    pub fn is_in_period_packing(&self) -> bool {
        self.packings.iter().any(|packing| matches!(packing.era, Era::Period))
    }

    /// Only the first `limit` bytes inside the outermost packing.
    pub fn start(packing: &'static Packing, file: Contents, name: &[u8], limit: u64) -> io::Result<Payload> {
        let inner = packing.unpack(file, limit)?;
        let stored = inner.hints.stored_name.as_deref().map(str::as_bytes);
        // As gzip itself does, which goes by the name that the file has now.
        let name = without_extension(name, packing).or(stored).unwrap_or(name).to_vec();
        Ok(Payload { packings: vec![packing], name, inner })
    }
}

fn without_extension<'a>(name: &'a [u8], packing: &Packing) -> Option<&'a [u8]> {
    let Era::Modern { extension, .. } = packing.era else { return None };
    let (stem, own) = name.split_at(name.len().checked_sub(extension.len())?);
    stem.strip_suffix(b".").filter(|_| own.eq_ignore_ascii_case(extension.as_bytes()))
}

fn past_limit(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::FileTooLarge, message)
}
