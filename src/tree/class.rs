//! What a file has been found to be.

use std::io;

use super::links::Link;
use crate::container::Kind;
use crate::document::Format;
use crate::evidence::Confidence;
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

/// What a class rests on. The default is that of a file which no one has claimed.
#[derive(Clone, Default)]
pub(crate) struct Basis {
    #[allow(dead_code)]
    pub confidence: Option<Confidence>,
    /// Whether the file is listed as itself beside its views or its folder.
    pub stays_listed: bool,
}
