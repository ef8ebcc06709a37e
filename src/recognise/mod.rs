//! Deciding what a file is.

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
    let refusal = match read::identify(blob, name, charset)? {
        Ok(format) => {
            let verdict = Verdict::Document(format);
            return Ok(Recognition { verdict, confidence: Some(Confidence::Sure), replaces_source: true });
        }
        Err(refusal) => refusal,
    };
    let bid = match containers.filter(|_| matches!(refusal, ReadError::NotADocument(_))) {
        Some(options) => container::bid(container::Input { blob, name: name.as_bytes(), hints, options })?,
        None => None,
    };
    let (verdict, replaces_source) = match bid {
        Some(Bid { offer: Offer::Opens { kind, may_replace }, confidence }) => {
            (Verdict::Container(kind), may_replace && confidence == Confidence::Sure)
        }
        Some(Bid { offer: Offer::Names(what), .. }) => (Verdict::Other(ReadError::Unsupported(what)), false),
        None => (Verdict::Other(refusal), false),
    };
    Ok(Recognition { verdict, confidence: bid.map(|bid| bid.confidence), replaces_source })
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
