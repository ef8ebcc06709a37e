//! Deciding what a file is.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use crate::blob::Blob;
use crate::charset::Charset;
use crate::container::{self, Bid, Kind, Offer};
use crate::document::{Document, Format};
use crate::evidence::{Confidence, Hints};
use crate::read::{self, ReadError, ReadOptions};

/// A file to recognise, and all that the answer may depend on.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub blob: Blob<'a>,
    pub name: &'a OsStr,
    pub hints: &'a Hints,
    pub charset: Charset,
    /// Nothing if containers are not to be opened.
    pub containers: Option<&'a container::Options>,
}

#[derive(Clone, Copy)]
pub(crate) enum Verdict {
    Document(Format),
    Container(&'static Kind),
    /// It passes through, for this reason.
    Other(ReadError),
}

#[derive(Clone, Copy)]
pub(crate) struct Recognition {
    pub verdict: Verdict,
    /// Nothing if no one has claimed the file.
    pub confidence: Option<Confidence>,
    /// Whether its views or its folder stand in its place. Otherwise it stays listed beside them.
    pub replaces_source: bool,
}

/// Only a failure to read the file is an error.
pub(crate) fn recognise(question: Question) -> io::Result<Recognition> {
    let Question { blob, name, hints, charset, containers } = question;
    let identified = read::identify(blob, name, charset)?;
    let options = containers.map_or_else(Cow::default, Cow::Borrowed);
    let bid = container::bid(container::Input { blob, name: name.as_bytes(), hints, options: &options })?;
    let bid = bid.filter(|bid| identified.is_err() || bid.confidence == Confidence::Sure);
    let Some(Bid { offer, confidence }) = bid else {
        return Ok(Recognition {
            verdict: identified.map_or_else(Verdict::Other, Verdict::Document),
            confidence: identified.is_ok().then_some(Confidence::Sure),
            replaces_source: identified.is_ok(),
        });
    };
    let (verdict, replaces_source) = match offer {
        Offer::Opens { kind, .. } if containers.is_none() => {
            (Verdict::Other(ReadError::NotADocument(kind.name)), false)
        }
        Offer::Opens { kind, may_replace } => {
            (Verdict::Container(kind), may_replace && confidence == Confidence::Sure)
        }
        Offer::Names(what) => (Verdict::Other(ReadError::Unsupported(what)), false),
    };
    Ok(Recognition { verdict, confidence: Some(confidence), replaces_source })
}

/// Reads a document.
///
/// The format is recognised from `bytes`. `name` is the file's name, or empty: it decides only
/// where the content is ambiguous, and gives a title to documents that have none. A damaged
/// document is no error: it gives the text that can be read, and [warnings](Document::warnings).
///
/// # Errors
///
/// When the bytes are in no format that relicfs reads, or there are more than 64 MiB of them.
pub fn read(bytes: &[u8], name: impl AsRef<OsStr>, options: &ReadOptions) -> Result<Document, ReadError> {
    let name = Path::new(&name).file_name().unwrap_or_default();
    let hints = &Hints::default();
    let format = match options.format {
        Some(format) => format,
        None => read::identify(Blob::Memory(bytes), name, options.charset).expect("memory can be read")?,
    };
    read::read_as(format, bytes, name, hints, options.charset)
}
