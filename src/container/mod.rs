//! Disk images and ZIP archives: bytes to named files.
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
mod options;
mod volume;

use std::io;

use self::archive::zip;
use self::catalogue::Catalogue;
pub(crate) use self::kind::{Bid, Input, Kind, Offer};
pub(crate) use self::listing::Container;
use self::member::Content;
pub(crate) use self::member::{Member, MemberId};
pub(crate) use self::options::Options;
use crate::limits;

static ZIP: Kind = Kind { name: "ZIP archive", list: |input, catalogue| zip::list(input.blob, catalogue) };

/// The surest claim that a file is a container.
pub(crate) fn bid(input: Input) -> io::Result<Option<Bid>> {
    if zip::detect(input.blob, input.name)? { Ok(Some(Bid::sure_of(&ZIP))) } else { disk::bid(input) }
}

impl Container {
    /// Lists the members. One that lies in another container has the `allowance` that one gives it.
    ///
    /// A container that is past a limit, or too damaged to give any file, holds just itself under
    /// `name`, so that it does not vanish. Only a failure to read `blob` is an error.
    pub fn open(kind: &Kind, input: Input, allowance: Option<u64>) -> io::Result<Container> {
        let Input { blob, name, .. } = input;
        let own = limits::MEMBER_BYTES.saturating_add(blob.len().saturating_mul(limits::CONTAINER_GROWTH));
        let mut catalogue = Catalogue::new(allowance.map_or(own, |given| given.min(own)), blob.len());
        match (kind.list)(input, &mut catalogue) {
            Ok(()) if catalogue.is_loss() => catalogue.refuse("no file in it can be read", name),
            Err(error) if error.kind() == io::ErrorKind::QuotaExceeded => catalogue.refuse(error, name),
            result => result?,
        }
        Ok(catalogue.finish())
    }
}
