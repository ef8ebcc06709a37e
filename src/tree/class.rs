//! What a file has been found to be.

use std::io;

use super::links::Link;
use crate::container::Kind;
use crate::document::Format;
use crate::read::ReadError;

pub(crate) enum Class {
    Folder,
    Document(Format),
    Container(&'static Kind),
    /// It passes through, for this reason.
    Other(ReadError),
    /// A container inside too many others. It passes through too.
    TooDeep,
    Unreadable(Box<io::Error>),
    Link(Box<Link>),
    /// A pipe, socket or device.
    Special,
}
