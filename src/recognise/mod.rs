//! Deciding what a file is: every reader and container says how sure it is, and the surest wins.
//!
//! Only what is sure may hide its source, so that a wrong guess costs nothing.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ffi::OsStr;
use std::io;

use relic_common::blob::Blob;
use relic_common::evidence::{Confidence, Hints};
use relic_container::internal as container;
use relic_container::internal::{Bid, Kind, Offer};
use relic_document::{Charset, Format, ReadError};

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

impl Recognition {
    fn claimed(verdict: Verdict, confidence: Confidence, may_replace: bool) -> Self {
        let replaces_source = may_replace && confidence == Confidence::Sure;
        Recognition { verdict, confidence: Some(confidence), replaces_source }
    }

    fn of_container(Bid { offer, confidence }: Bid, may_open: bool) -> Self {
        let passes = |reason| Recognition::claimed(Verdict::Other(reason), confidence, false);
        match offer {
            Offer::Opens { kind, may_replace } if may_open => {
                Recognition::claimed(Verdict::Container(kind), confidence, may_replace)
            }
            Offer::Opens { kind, .. } => passes(ReadError::NotADocument(kind.name)),
            Offer::Names(what) => passes(ReadError::Unsupported(what)),
        }
    }
}

/// Only a failure to read the file is an error.
pub(crate) fn recognise(question: Question) -> io::Result<Recognition> {
    let Question { blob, name, hints, charset, containers } = question;
    let name = name.as_encoded_bytes();
    // No reader is asked about a file that is surely a container. Some would go through all of it.
    let (document, examine) =
        (OnceCell::new(), || relic_document::internal::recognise(blob, name, hints, charset));
    let is_contested = || match document.get_or_init(examine) {
        Ok(Ok((format, Confidence::Sure))) => *format != Format::Text,
        _ => false,
    };
    let options = containers.map_or_else(Cow::default, Cow::Borrowed);
    let bid = container::bid(container::Input { blob, name, options: &options }, is_contested)?;
    let as_container = |bid| Recognition::of_container(bid, containers.is_some());
    if let Some(bid) = bid.filter(|bid| bid.confidence == Confidence::Sure) {
        return Ok(as_container(bid));
    }
    Ok(match (bid, document.into_inner().unwrap_or_else(examine)?) {
        (Some(bid), Err(_)) => as_container(bid),
        // A container that has checked any of its structure has better grounds than marks in a text are.
        (Some(bid), Ok((_, rival))) if bid.confidence >= rival.max(Confidence::Likely) => as_container(bid),
        (_, Ok((format, confidence))) => {
            Recognition::claimed(Verdict::Document(format), confidence, is_replaceable(format))
        }
        (None, Err(refusal)) => {
            Recognition { verdict: Verdict::Other(refusal), confidence: None, replaces_source: false }
        }
    })
}

fn is_replaceable(format: Format) -> bool {
    use Format::{AppleWorks, FontWriter, InterScript, LocoScript, Text, WordStar};
    matches!(format, WordStar | LocoScript | AppleWorks | FontWriter | InterScript | Text)
}
