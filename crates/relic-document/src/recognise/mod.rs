//! Deciding which format a document is in: every reader says how sure it is, and the surest wins.

mod neighbours;
mod signatures;

use std::ffi::OsStr;
use std::path::Path;

use relic_common::Result;
use relic_common::blob::Blob;
use relic_common::evidence::{Confidence, Hints};
use relic_common::limits;

pub use self::neighbours::{PLAIN_TEXT, is_searchable};
use crate::charset::Charset;
use crate::model::{Document, Format};
use crate::read::{self, Basis, FormatReader, READERS, ReadError, ReadOptions, Sample, Transfer};

/// Says which format a file is in and how sure that is, or else what the file seems to be.
///
/// Only a failure to read the file is an error.
pub fn recognise(
    blob: Blob,
    name: &[u8],
    hints: &Hints,
    charset: Charset,
) -> Result<Result<(Format, Confidence), ReadError>> {
    Sample::examine(blob, name, hints, charset, |sample| {
        winning_bid(sample).map(|(reader, bid)| (reader.format, confirmed(sample, reader, bid)))
    })
}

/// Returns the reader that wins a file and how sure it is, or the reason why no reader does.
fn winning_bid(sample: &Sample) -> Result<(&'static FormatReader, Confidence), ReadError> {
    let (reader, bid) = match surest(sample, Basis::Signature).or_else(|| before_transfer(sample)) {
        Some(claim) => claim,
        // Another format's signature outweighs any marks.
        None => match signatures::verdict(sample) {
            Some(refusal) => return Err(refusal),
            None if read::is_spellbinder(sample.start()) => as_spellbinder(sample)?,
            None => surest(sample, Basis::Marks)
                .or_else(|| surest(sample, Basis::Text))
                .ok_or_else(|| neighbours::by_appearance(sample))?,
        },
    };
    if sample.len() > limits::DOCUMENT_BYTES {
        return Err(ReadError::TooLarge);
    }
    Ok((reader, bid))
}

/// Lowers a sure bid if the format does not explain the whole file, or the file has another's signature.
fn confirmed(sample: &Sample, reader: &FormatReader, bid: Confidence) -> Confidence {
    let has_rival = || reader.basis != Basis::Signature && signatures::has_any(sample.start());
    let is_in_doubt = bid == Confidence::Sure && (has_rival() || !(reader.explains)(sample));
    if is_in_doubt { Confidence::Likely } else { bid }
}

/// Returns the reader that recognises a binary file's header once a text transfer is undone.
fn before_transfer(sample: &Sample) -> Option<(&'static FormatReader, Confidence)> {
    // No transfer changes the first bytes of WordStar's header, and a text has no header at all.
    if read::has_wordstar_header(sample.start()) || !sample.start().contains(&0) {
        return None;
    }
    let (reader, bid) = Transfer::suspected(sample.start())
        .find_map(|transfer| surest(&sample.with_bytes(&transfer.undo(sample.head())), Basis::Signature))?;
    Some((reader, bid.min(Confidence::Likely)))
}

/// Spellbinder has no reader. Grep can search such a file as it is, unless it is packed.
fn as_spellbinder(sample: &Sample) -> Result<(&'static FormatReader, Confidence), ReadError> {
    let text = READERS.iter().find(|reader| reader.format == Format::Text).filter(|_| sample.was_packed());
    text.map(|reader| (reader, Confidence::Slight)).ok_or(ReadError::Unsupported("Spellbinder document"))
}

fn surest(sample: &Sample, basis: Basis) -> Option<(&'static FormatReader, Confidence)> {
    let mut best = None;
    for reader in READERS.iter().filter(|reader| reader.basis == basis) {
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
        // The document is read however sure the bid is, so the whole file need not be checked first.
        None => {
            let format = |sample: &Sample| winning_bid(sample).map(|(reader, _)| reader.format);
            Sample::examine(Blob::Memory(bytes), name.as_encoded_bytes(), hints, options.charset, format)
                .expect("memory can be read")?
        }
    };
    read::read_as(format, bytes, name, hints, options.charset)
}
