//! The methods of compression that packed files, archives and disk images share.
//!
//! A decoder cannot fail. It gives the bytes that it could make, never more than its `limit`, and
//! says why it stopped.

mod bits;
pub(super) mod crc;
pub(super) mod crunch;
pub(super) mod hashed_lzw;
pub(super) mod huffman;
pub(super) mod lha;
pub(super) mod lzhuf;
pub(super) mod lzw;
mod output;
pub(super) mod runs;
pub(super) mod shrinkit;

pub(super) use self::output::{Decoded, Stop};
