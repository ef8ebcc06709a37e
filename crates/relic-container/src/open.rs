//! Recognising a container, and opening it.

use relic_common::blob::START_BYTES;
use relic_common::evidence::Confidence;
use relic_common::{Error, Result};

use crate::catalogue::Catalogue;
use crate::kind::{Bid, Input, Kind, Offer, Options};
use crate::listing::MemberList;
use crate::member::MemberId;
use crate::packed::{self, Era};
use crate::unpacked::{Contents, Unpacked};
use crate::{archive, disk};

/// Says whether a file is a container, and how sure that is. A packed file is only named here, since
/// [`Payload`](packed::Payload) unpacks it.
///
/// `is_contested` says whether a word processor's reader is sure of the file. It is asked last.
pub fn bid(input: Input, is_contested: impl FnOnce() -> bool) -> Result<Option<Bid>> {
    let start = input.blob.range(0, START_BYTES)?;
    let packed = packed::packing_of_start(&start, input.blob.len())
        .filter(|packing| matches!(packing.era, Era::Period))
        .map(|packing| Bid { confidence: Confidence::Sure, offer: Offer::Names(packing.description) });
    let first = if packed.is_some() { packed } else { archive::bid(input, &start)? };
    if first.is_some_and(|bid| bid.confidence == Confidence::Sure) {
        return Ok(first);
    }
    // Of two equally sure bids the later one wins, because a signature is better evidence than a disk's
    // layout.
    Ok([disk::bid(input, is_contested)?, first].into_iter().flatten().max_by_key(|bid| bid.confidence))
}

/// What the caller knows about a container that is to be opened.
pub struct Setting<'a> {
    /// The name of the container's file.
    pub name: &'a [u8],
    /// What the user has said about containers.
    pub options: &'a Options,
    /// The most that its members may add up to, in bytes.
    pub allowance: u64,
    /// Whether the file is listed beside its folder, and so cannot vanish.
    pub is_listed: bool,
    /// Whether the container's bytes came out of a packed file, such as `A.LBR.gz`.
    pub is_packed: bool,
    /// Receives each member that had to be unpacked while the container was opened.
    pub keep: &'a dyn Fn(MemberId, Unpacked),
}

impl MemberList {
    /// Opens a container and lists its members. Only a failure to read the bytes is an error.
    ///
    /// No data vanishes. If `A.ZIP` passes a limit or is too damaged to give any file, its folder holds
    /// only `A.ZIP` itself. If just a part cannot be unpacked, the archive appears beside its members too,
    /// unless the tree lists it beside the folder anyway.
    pub fn open(kind: &Kind, contents: Contents, setting: Setting) -> Result<MemberList> {
        let (Contents { blob, hints, .. }, Setting { name, options, allowance, is_listed, is_packed, keep }) =
            (contents, setting);
        let mut catalogue = Catalogue::new(allowance, blob.len());
        match (kind.list)(Input { blob, name, options }, &mut catalogue) {
            Ok(()) if catalogue.is_total_loss() => catalogue.refuse("no file in it can be read"),
            Err(Error::PastLimit(limit)) => catalogue.refuse(limit),
            result => result?,
        }
        hints.damage.iter().for_each(|damage| catalogue.warn(damage.offset, &damage.message));
        catalogue.inherit(hints.machine, contents.is_suspect());
        if !is_listed {
            catalogue.verify(blob, keep)?;
        }
        // A packed container is listed anyway, and these unpacked bytes are not those of its file.
        if !is_listed || !is_packed && !catalogue.has_files() {
            catalogue.keep_itself_if_incomplete(name);
        }
        Ok(catalogue.finish())
    }
}
