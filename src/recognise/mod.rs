//! Deciding what a file is: every reader and container says how sure it is, and the surest wins.
//!
//! Only what is sure may hide its source, so that a wrong guess costs nothing.

mod neighbours;
mod signatures;

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ffi::OsStr;
use std::io;
use std::path::Path;

pub(crate) use self::neighbours::{PLAIN_TEXT, is_searchable};
use crate::blob::Blob;
use crate::charset::Charset;
use crate::container::{self, Bid, Kind, Offer};
use crate::document::{Document, Format};
use crate::evidence::{Confidence, Hints};
use crate::limits;
use crate::read::{self, READERS, ReadError, ReadOptions, Reader, Sample, Sign, Transfer};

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
    let (document, examine) = (OnceCell::new(), || Sample::examine(blob, name, hints, charset, as_document));
    let is_contested = || match document.get_or_init(examine) {
        Ok(Ok((reader, Confidence::Sure))) => reader.sign != Sign::Text,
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
        (_, Ok((reader, confidence))) => {
            Recognition::claimed(Verdict::Document(reader.format), confidence, reader.may_replace)
        }
        (None, Err(refusal)) => {
            Recognition { verdict: Verdict::Other(refusal), confidence: None, replaces_source: false }
        }
    })
}

/// The reader that wins a file, or why none does.
fn as_document(sample: &Sample) -> Result<(&'static Reader, Confidence), ReadError> {
    let (reader, bid) = match surest(sample, Sign::Signature).or_else(|| before_transfer(sample)) {
        Some(claim) => claim,
        // Another format's signature outweighs any marks.
        None => match signatures::verdict(sample) {
            Some(refusal) => return Err(refusal),
            None if read::is_spellbinder(sample.start()) => as_spellbinder(sample)?,
            None => surest(sample, Sign::Marks)
                .or_else(|| surest(sample, Sign::Text))
                .ok_or_else(|| neighbours::by_appearance(sample))?,
        },
    };
    if sample.len() > limits::DOCUMENT_BYTES {
        return Err(ReadError::TooLarge);
    }
    let has_rival = || reader.sign != Sign::Signature && signatures::has_any(sample.start());
    let is_in_doubt = bid == Confidence::Sure && (has_rival() || !(reader.explains)(sample));
    Ok((reader, if is_in_doubt { Confidence::Likely } else { bid }))
}

/// The reader that knows a binary file's header once a text transfer is undone.
fn before_transfer(sample: &Sample) -> Option<(&'static Reader, Confidence)> {
    let is_binary = sample.start().contains(&0);
    let (reader, bid) = Transfer::suspected(sample.start())
        .filter(|_| is_binary)
        .find_map(|transfer| surest(&sample.with_bytes(&transfer.undo(sample.head())), Sign::Signature))?;
    Some((reader, bid.min(Confidence::Likely)))
}

/// Spellbinder has no reader. Grep can search such a file as it is, unless it is packed.
fn as_spellbinder(sample: &Sample) -> Result<(&'static Reader, Confidence), ReadError> {
    let text = READERS.iter().find(|reader| reader.format == Format::Text).filter(|_| sample.was_packed());
    text.map(|reader| (reader, Confidence::Slight)).ok_or(ReadError::Unsupported("Spellbinder document"))
}

fn surest(sample: &Sample, sign: Sign) -> Option<(&'static Reader, Confidence)> {
    let mut best = None;
    for reader in READERS.iter().filter(|reader| reader.sign == sign) {
        match (reader.bid)(sample) {
            Some(Confidence::Sure) => return Some((reader, Confidence::Sure)),
            Some(bid) if best.is_none_or(|(_, rival)| bid > rival) => best = Some((reader, bid)),
            _ => {}
        }
    }
    best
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
        None => {
            let found = Sample::examine(
                Blob::Memory(bytes),
                name.as_encoded_bytes(),
                hints,
                options.charset,
                as_document,
            );
            found.expect("memory can be read")?.0.format
        }
    };
    read::read_as(format, bytes, name, hints, options.charset)
}
