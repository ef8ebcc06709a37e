//! Deciding what a file is: every reader and container says how sure it is, and the surest wins.
//!
//! They only report what they find. Whether a file is then replaced in the tree is decided in
//! [`replacement`], and nowhere else.

mod packed;
mod replacement;

use std::borrow::Cow;
use std::cell::OnceCell;

use relic_common::evidence::Confidence;
use relic_common::{Error, Result, limits, text};
use relic_container::internal::{self as container, Bid, Contents, Era, Kind, Offer, Payload, Structure};
use relic_document::{Charset, Format, ReadError};

pub(crate) use self::replacement::{Surroundings, is_replaced};

const PAST_LIMIT: ReadError = ReadError::Unsupported("packed file that is past the limit on expansion");
const DAMAGED: ReadError = ReadError::Unsupported("damaged packed file");

/// Recognises files by the user's options.
#[derive(Clone, Copy)]
pub(crate) struct Recogniser<'a> {
    pub charset: Charset,
    /// Without these, containers and packed files are only named.
    pub containers: Option<&'a container::Options>,
}

#[derive(Clone, Copy)]
pub(crate) enum Verdict {
    Document(Format),
    Container(&'static Kind, Structure),
    /// It passes through, for this reason.
    Other(ReadError),
}

pub(crate) struct Recognition {
    /// For a packed file, this is about the file inside.
    pub verdict: Verdict,
    /// How sure the verdict is, if any reader or container has claimed the file.
    pub confidence: Option<Confidence>,
    /// The file inside, if the file is packed and was unpacked.
    pub payload: Option<Payload>,
}

impl Recognition {
    fn claimed(verdict: Verdict, confidence: Confidence) -> Self {
        Recognition { verdict, confidence: Some(confidence), payload: None }
    }

    fn unclaimed(reason: ReadError) -> Self {
        Recognition { verdict: Verdict::Other(reason), confidence: None, payload: None }
    }
}

impl Recogniser<'_> {
    /// Finds out what a file is, through any packings. `allowance` is what it may expand to.
    ///
    /// Only a failure to read the file is an error.
    pub fn recognise(self, file: Contents, name: &[u8], allowance: u64) -> Result<Recognition> {
        let Some(packing) = container::packing_of(file.blob)?.filter(|_| self.containers.is_some()) else {
            return self.recognise_unpacked(file, name, false);
        };
        let only_packed = ReadError::NotADocument(packing.description);
        if !packed::is_worth_unpacking(packing, file, name, |file, name| self.is_claimed(file, name))? {
            return Ok(Recognition::unclaimed(only_packed));
        }
        let payload = match Payload::of(file, name, allowance) {
            Err(Error::PastLimit(_)) => return Ok(Recognition::unclaimed(PAST_LIMIT)),
            result => result?.ok_or_else(crate::system::stale)?,
        };
        let inside =
            self.recognise_unpacked(payload.inner.contents(), &payload.name, payload.is_in_period_packing())?;
        let verdict = match inside.verdict {
            Verdict::Other(ReadError::NotADocument(_)) if payload.inner.fault.is_some() => {
                Verdict::Other(DAMAGED)
            }
            Verdict::Other(ReadError::NotADocument(_)) if matches!(packing.era, Era::Modern { .. }) => {
                Verdict::Other(only_packed)
            }
            verdict => verdict,
        };
        Ok(Recognition { verdict, payload: Some(payload), ..inside })
    }

    /// Finds out what a file is that has no packing, or has been taken out of its packings.
    pub fn recognise_unpacked(
        self,
        file: Contents,
        name: &[u8],
        was_in_period_packing: bool,
    ) -> Result<Recognition> {
        let found = self.surest(file, name)?;
        // Plain text needs views if grep cannot get at it otherwise.
        let needs_views = (was_in_period_packing || file.fault.is_some())
            && matches!(found.verdict, Verdict::Other(ReadError::NotADocument(_)))
            && file.blob.len() <= limits::DOCUMENT_BYTES
            && text::is_text(&file.blob.range(0, u64::MAX)?);
        Ok(if needs_views {
            Recognition::claimed(Verdict::Document(Format::Text), Confidence::Likely)
        } else {
            found
        })
    }

    fn is_claimed(self, file: Contents, name: &[u8]) -> Result<bool> {
        let verdict = self.recognise_unpacked(file, name, false)?.verdict;
        Ok(!matches!(verdict, Verdict::Other(ReadError::NotADocument(_))))
    }

    /// Asks the containers and the readers, and takes the surest answer.
    fn surest(self, Contents { blob, hints, .. }: Contents, name: &[u8]) -> Result<Recognition> {
        // No reader is asked about a file that is surely a container. Some would go through all of it.
        let document = OnceCell::new();
        let ask_readers = || relic_document::internal::recognise(blob, name, hints, self.charset);
        let is_contested = || matches!(document.get_or_init(ask_readers), Ok(Ok((format, Confidence::Sure))) if *format != Format::Text);
        let options = self.containers.map_or_else(Cow::default, Cow::Borrowed);
        let bid = container::bid(container::Input { blob, name, options: &options }, is_contested)?;
        if let Some(bid) = bid.filter(|bid| bid.confidence == Confidence::Sure) {
            return Ok(self.as_container(bid));
        }
        Ok(match (bid, document.into_inner().unwrap_or_else(ask_readers)?) {
            (Some(bid), Err(_)) => self.as_container(bid),
            // A container that has checked any of its structure has better grounds than marks in a text are.
            (Some(bid), Ok((_, rival))) if bid.confidence >= rival.max(Confidence::Likely) => {
                self.as_container(bid)
            }
            (_, Ok((format, confidence))) => Recognition::claimed(Verdict::Document(format), confidence),
            (None, Err(reason)) => Recognition::unclaimed(reason),
        })
    }

    fn as_container(self, Bid { offer, confidence }: Bid) -> Recognition {
        let verdict = match offer {
            Offer::Opens { kind, structure } if self.containers.is_some() => {
                Verdict::Container(kind, structure)
            }
            Offer::Opens { kind, .. } => Verdict::Other(ReadError::NotADocument(kind.name)),
            Offer::Names(what) => Verdict::Other(ReadError::Unsupported(what)),
        };
        Recognition::claimed(verdict, confidence)
    }
}
