//! Reads the files inside disk images, archives and packed files.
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
mod open;
mod packed;
mod unpacked;
mod volume;

/// What the `relicfs` program needs besides the public interface. Any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::kind::{Bid, Input, Kind, Offer, Options};
    pub use crate::listing::{Container, allowance_for};
    pub use crate::member::{Member, MemberId};
    pub use crate::open::{Setting, bid};
    pub use crate::packed::{Era, Packing, Payload, packing_of};
    pub use crate::unpacked::{Contents, Fault, Unpacked};
}
