//! Reads the files inside the archives, packed files and disk images of CP/M, DOS and the Apple II.
//!
//! The kind of container is recognised from its bytes. Damage is no error: a member gives the bytes
//! that can be had, and says that they are not all.
//!
//! ```
//! // A CP/M library is a directory of 32-byte entries, and then records of 128 bytes.
//! let mut library = vec![0xFF; 128];
//! library[..32].copy_from_slice(b"\0           \0\0\x01\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0");
//! library[32..64].copy_from_slice(b"\0NOTE    TXT\x01\0\x01\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0");
//! library.extend(format!("{:\x1A<128}", "The boat leaves at noon.").bytes());
//!
//! let container = relic_container::open(&library, "NEWS.LBR")?;
//! let members = container.members();
//! assert_eq!((members.len(), members[0].path()), (1, "NOTE.TXT"));
//!
//! let file = members[0].read();
//! assert!(file.is_intact && file.bytes.starts_with(b"The boat leaves at noon."));
//! # Ok::<(), relic_container::OpenError>(())
//! ```
//!
//! A member may itself be packed, or be a container: give its bytes to [`unpack`] or [`open`](open()).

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
mod public;
mod unpacked;
mod volume;

pub use relic_common::warning::Warning;

pub use self::public::{Container, File, Member, OpenError, open, unpack};

/// What the `relicfs` program needs besides the public interface. Any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::kind::{Bid, ImageFormat, Input, Kind, Offer, Options, Structure, VolumeKind};
    pub use crate::listing::{MemberList, allowance_for};
    pub use crate::member::{MemberId, StoredMember};
    pub use crate::open::{Setting, bid};
    pub use crate::packed::{Era, Packing, Payload, packing_of};
    pub use crate::unpacked::{Contents, Fault, Unpacked};
    pub use crate::volume::cpm::diskdefs::CpmFormat;
}
