//! The interface between the kinds of container and the code that recognises files. Each kind is given an
//! [`Input`], and may answer with a [`Bid`].

use std::io;

use relic_common::blob::Blob;
use relic_common::evidence::Confidence;

use super::catalogue::Catalogue;
use super::volume::cpm::diskdefs::CpmFormat;

/// A file that may be a container.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    /// Its bytes.
    pub blob: Blob<'a>,
    /// Its name, without its folder.
    pub name: &'a [u8],
    /// What the user has said about containers.
    pub options: &'a Options,
}

/// A kind of container, such as a ZIP archive or a ProDOS disk image.
pub struct Kind {
    /// What people call it.
    pub name: &'static str,
    /// Adds the members of such a container to a catalogue.
    pub(super) list: fn(Input, &mut Catalogue) -> io::Result<()>,
}

/// The claim of one kind of container to a file, and how sure it is.
#[derive(Clone, Copy)]
pub struct Bid {
    /// How sure the claim is.
    pub confidence: Confidence,
    /// What can be done with the file.
    pub offer: Offer,
}

/// What relicfs can do with a file that it has recognised.
#[derive(Clone, Copy)]
pub enum Offer {
    /// The file can be opened as this kind of container.
    Opens {
        /// The kind.
        kind: &'static Kind,
        /// Whether the folder may replace the file in the tree. That is allowed only for the kinds that
        /// every release has replaced, so that no release takes a name away.
        may_replace: bool,
    },
    /// The file is recognised but cannot be opened. The text says what it is, and names a tool that opens
    /// it.
    Names(&'static str),
}

impl Bid {
    pub(super) fn sure_of(kind: &'static Kind) -> Bid {
        Bid { confidence: Confidence::Sure, offer: Offer::Opens { kind, may_replace: true } }
    }

    /// Makes a bid for a kind whose files stay listed beside their folders. `is_sound` says whether the
    /// structure behind the signature is consistent.
    pub(super) fn beside(kind: &'static Kind, is_sound: bool) -> Bid {
        let confidence = if is_sound { Confidence::Sure } else { Confidence::Likely };
        Bid { confidence, offer: Offer::Opens { kind, may_replace: false } }
    }
}

/// What the user has said about containers.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// A layout to prefer on every CP/M disk that it fits.
    pub cpm_format: Option<CpmFormat>,
}

impl Options {
    /// Makes the options from the argument of `--cpm-format`.
    pub fn with_cpm_format(argument: &str) -> Result<Options, String> {
        Ok(Options { cpm_format: Some(argument.parse()?) })
    }
}
