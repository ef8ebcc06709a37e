//! Finding a resource in the resource fork of an Apple IIgs file.

use relic_common::blob::Fields;

/// A Macintosh fork has an offset here, which is never zero.
const VERSION: usize = 0;
const MAP: usize = 4;
/// This field of the map gives the distance to its index.
const INDEX: usize = 14;
const ENTRY_BYTES: usize = 20;
const ENTRY_OFFSET: usize = 6;
const ENTRY_SIZE: usize = 12;

/// The first resource of a type, as far as the fork holds it.
pub fn find(fork: &[u8], wanted: u16) -> Option<&[u8]> {
    let map = fork.rest(fork.le32(MAP) as usize);
    let entries = map.rest(map.le16(INDEX).into()).chunks_exact(ENTRY_BYTES);
    let entry = entries.take_while(|entry| entry.le16(0) != 0).find(|entry| entry.le16(0) == wanted)?;
    (fork.le32(VERSION) == 0)
        .then(|| fork.part(entry.le32(ENTRY_OFFSET) as usize, entry.le32(ENTRY_SIZE) as usize))
}
