//! What a kind of container is asked, and what it answers.

use std::io;

use super::catalogue::Catalogue;
use super::options::Options;
use crate::blob::Blob;
use crate::evidence::Confidence;

/// A file that may be a container.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub blob: Blob<'a>,
    pub name: &'a [u8],
    pub options: &'a Options,
}

/// A kind of container.
pub(crate) struct Kind {
    pub name: &'static str,
    pub(super) list: fn(Input, &mut Catalogue) -> io::Result<()>,
}

/// A container's claim to a file.
#[derive(Clone, Copy)]
pub(crate) struct Bid {
    pub confidence: Confidence,
    pub offer: Offer,
}

#[derive(Clone, Copy)]
pub(crate) enum Offer {
    Opens {
        kind: &'static Kind,
        /// Whether its folder may stand in place of the file. That is so only for the kinds that
        /// every release has replaced: what was once listed stays listed.
        may_replace: bool,
    },
    /// It can tell what the file is, and cannot open it. The text names it, and any tool that can.
    Names(&'static str),
}

impl Bid {
    pub(super) fn sure_of(kind: &'static Kind) -> Bid {
        Bid { confidence: Confidence::Sure, offer: Offer::Opens { kind, may_replace: true } }
    }

    /// For a kind whose files stay listed beside their folders. `is_sound` says whether the
    /// structure behind its signature checks out.
    pub(super) fn beside(kind: &'static Kind, is_sound: bool) -> Bid {
        let confidence = if is_sound { Confidence::Sure } else { Confidence::Likely };
        Bid { confidence, offer: Offer::Opens { kind, may_replace: false } }
    }
}
