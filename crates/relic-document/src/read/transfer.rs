//! Undoing a text transfer, such as FTP in ASCII mode, in a format that has lengths and offsets.
//!
//! Such a transfer takes every 0A or 0D for a line end, though it may be a margin or a count, and so
//! moves all that follows. Where it has added bytes, they can be taken out again. Where it has dropped
//! some, nothing shows which, and the readers treat that as damage.

use std::borrow::Cow;

use memchr::{memchr_iter, memmem};

use crate::model::Builder;

const PAIR: &[u8] = b"\r\n";

/// A transfer to a system whose lines end in CR LF.
#[derive(Clone, Copy)]
pub(crate) enum Transfer {
    /// A transfer from Unix puts CR before each LF.
    ReturnBeforeFeed,
    /// A transfer from an Apple II or a Macintosh puts LF after each CR.
    FeedAfterReturn,
}

impl Transfer {
    /// Returns the transfers that the bytes may have been through. A transfer is ruled out by any line end
    /// that it would have changed.
    pub fn suspected(bytes: &[u8]) -> impl DoubleEndedIterator<Item = Transfer> {
        [Transfer::ReturnBeforeFeed, Transfer::FeedAfterReturn].into_iter().filter(|transfer| {
            let is_paired = |at: usize| match transfer {
                Transfer::ReturnBeforeFeed => bytes[..=at].ends_with(PAIR),
                // A sample may end between the two.
                Transfer::FeedAfterReturn => PAIR.starts_with(&bytes[at..bytes.len().min(at + PAIR.len())]),
            };
            let mut ends = memchr_iter(transfer.line_end(), bytes).peekable();
            ends.peek().is_some() && ends.all(is_paired)
        })
    }

    /// The byte that became CR LF.
    fn line_end(self) -> u8 {
        match self {
            Transfer::ReturnBeforeFeed => b'\n',
            Transfer::FeedAfterReturn => b'\r',
        }
    }

    pub fn undo(self, bytes: &[u8]) -> Vec<u8> {
        let (mut before, mut from) = (Vec::with_capacity(bytes.len()), 0);
        for at in memmem::find_iter(bytes, PAIR) {
            before.extend(&bytes[from..at]);
            before.push(self.line_end());
            from = at + PAIR.len();
        }
        before.extend(&bytes[from..]);
        before
    }

    fn description(self) -> &'static str {
        match self {
            Transfer::ReturnBeforeFeed => "CR before each LF",
            Transfer::FeedAfterReturn => "LF after each CR",
        }
    }
}

/// Whether a transfer to Unix may have turned every CR of a file into LF. That moves nothing, and cannot be
/// undone, since nothing shows which of the LF bytes were there before.
pub(super) fn may_have_lost_returns(file: &[u8]) -> bool {
    memchr::memchr(b'\r', file).is_none()
}

/// Returns the file as it was before a transfer, if undoing one makes it sound. Any other file is returned
/// as it is.
pub(super) fn mended<'a>(
    file: &'a [u8],
    is_sound: impl Fn(&[u8]) -> bool,
    builder: &mut Builder,
) -> Cow<'a, [u8]> {
    undo_one_of(Transfer::suspected(file), file, is_sound, builder)
}

/// Does what [`mended`] does, for a format that ends its paragraphs with CR. If undoing either transfer
/// would put the offsets right, it chooses the one that leaves CR.
pub(super) fn mended_with_returns<'a>(
    file: &'a [u8],
    is_sound: impl Fn(&[u8]) -> bool,
    builder: &mut Builder,
) -> Cow<'a, [u8]> {
    undo_one_of(Transfer::suspected(file).rev(), file, is_sound, builder)
}

fn undo_one_of<'a>(
    suspects: impl Iterator<Item = Transfer>,
    file: &'a [u8],
    is_sound: impl Fn(&[u8]) -> bool,
    builder: &mut Builder,
) -> Cow<'a, [u8]> {
    let mut suspects = suspects.peekable();
    if suspects.peek().is_none() || is_sound(file) {
        return file.into();
    }
    let mut trials = suspects.map(|transfer| (transfer, transfer.undo(file)));
    let Some((transfer, before)) = trials.find(|(_, before)| is_sound(before)) else { return file.into() };
    let (first, what) = (memmem::find(file, PAIR).unwrap_or(0), transfer.description());
    builder.warn(first, format_args!("a text transfer has put {what}; that is undone"));
    before.into()
}
