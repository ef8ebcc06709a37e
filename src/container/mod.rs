//! Disk images, archives and packed files: bytes to the files inside them.
//!
//! Opening a container reads only its directories. The result says where each member lies, and
//! holds no file open: members are read from the container's bytes when they are wanted.

mod archive;
mod catalogue;
mod codec;
mod date;
mod disk;
mod image;
mod kind;
mod listing;
mod member;
mod names;
mod options;
mod packed;
mod unpacked;
mod volume;

use std::io;

use self::catalogue::Catalogue;
pub(crate) use self::kind::{Bid, Input, Kind, Offer};
pub(crate) use self::listing::{Container, allowance_for};
pub(crate) use self::member::{Member, MemberId};
pub(crate) use self::options::Options;
pub(crate) use self::packed::{Era, Packing, Payload, packing_of};
pub(crate) use self::unpacked::{Contents, Fault, Unpacked};
use crate::blob::START_BYTES;
use crate::evidence::Confidence;

/// The surest claim that a file is a container. A packed file is only named: see [`Payload`].
///
/// `is_contested` says whether a word processor's reader is sure of the file. It is asked last.
pub(crate) fn bid(input: Input, is_contested: impl FnOnce() -> bool) -> io::Result<Option<Bid>> {
    let start = input.blob.range(0, START_BYTES)?;
    let packed = packed::of_start(&start, input.blob.len())
        .filter(|packing| matches!(packing.era, Era::Period))
        .map(|packing| Bid { confidence: Confidence::Sure, offer: Offer::Names(packing.description) });
    let first = if packed.is_some() { packed } else { archive::bid(input, &start)? };
    if first.is_some_and(|bid| bid.confidence == Confidence::Sure) {
        return Ok(first);
    }
    // Of two that are as sure the later wins, and a signature says more than a disk's layout.
    Ok([disk::bid(input, is_contested)?, first].into_iter().flatten().max_by_key(|bid| bid.confidence))
}

/// What the surroundings of a container decide.
pub(crate) struct Setting<'a> {
    pub name: &'a [u8],
    pub options: &'a Options,
    /// What it may expand to.
    pub allowance: u64,
    /// Whether the file is listed beside its folder, and so cannot vanish.
    pub is_listed: bool,
    pub is_packed: bool,
    /// Is given any member that had to be unpacked to open it.
    pub keep: &'a dyn Fn(MemberId, Unpacked),
}

impl Container {
    /// Lists the members. Only a failure to read the bytes is an error.
    ///
    /// A container that is past a limit, or too damaged to give any file, holds just itself. One that
    /// cannot give all its members holds itself too, unless it is listed. So nothing vanishes.
    pub fn open(kind: &Kind, contents: Contents, setting: Setting) -> io::Result<Container> {
        let (Contents { blob, hints, .. }, Setting { name, options, allowance, is_listed, is_packed, keep }) =
            (contents, setting);
        let mut catalogue = Catalogue::new(allowance, blob.len());
        match (kind.list)(Input { blob, name, options }, &mut catalogue) {
            Ok(()) if catalogue.is_loss() => catalogue.refuse("no file in it can be read"),
            Err(error) if error.kind() == io::ErrorKind::QuotaExceeded => catalogue.refuse(error),
            result => result?,
        }
        hints.damage.iter().for_each(|damage| catalogue.warn(damage.offset, &damage.message));
        catalogue.inherit(hints.machine, contents.is_suspect());
        if !is_listed {
            catalogue.verify(blob, keep)?;
        }
        // The bytes at hand are not those of a packed file, which is listed anyway.
        if !is_listed || !is_packed && !catalogue.has_files() {
            catalogue.keep_itself_if_incomplete(name);
        }
        Ok(catalogue.finish())
    }
}
