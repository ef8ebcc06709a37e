//! Archives, each of which holds any number of named files.

mod arc;
mod binary2;
mod lbr;
mod lzh;
pub(super) mod member;
mod shrinkit;
mod unread;
pub(super) mod zip;

use relic_common::Result;

use super::kind::{Bid, Input};

/// A function that recognises one kind of archive. It is given the file's first bytes too, so that they are
/// read only once.
type Bidder = fn(Input, &[u8]) -> Result<Option<Bid>>;

/// ShrinkIt comes before Binary II, which may be only its wrapping.
const BIDDERS: [Bidder; 7] =
    [zip::bid, lbr::bid, arc::bid, lzh::bid, shrinkit::bid, binary2::bid, unread::bid];

/// Archives differ from their first bytes on, so the first claim is the only one.
pub(super) fn bid(input: Input, start: &[u8]) -> Result<Option<Bid>> {
    BIDDERS.iter().find_map(|bidder| bidder(input, start).transpose()).transpose()
}
