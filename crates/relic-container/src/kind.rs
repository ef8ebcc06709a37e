//! The interface between the kinds of container and the code that recognises files. Each kind is given an
//! [`Input`], and may answer with a [`Bid`].

use relic_common::Result;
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
    pub(super) list: fn(Input, &mut Catalogue) -> Result<()>,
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
        /// What was found out about it.
        structure: Structure,
    },
    /// The file is recognised but cannot be opened. The text says what it is, and names a tool that opens
    /// it.
    Names(&'static str),
}

/// What a container was found to be like.
#[derive(Clone, Copy)]
pub enum Structure {
    /// A ZIP archive.
    Zip {
        /// Whether its name is that of a ZIP archive, and not that of a program or something else.
        is_named_as_one: bool,
        /// Whether its directory is whole, and no member is encrypted or in an unknown method.
        can_unpack_all: bool,
    },
    /// An archive of any other kind.
    Archive,
    /// A disk image. All but the last of these describe its first volume.
    Disk {
        /// How the file holds the sectors.
        image: ImageFormat,
        /// The filesystem.
        volume: VolumeKind,
        /// Whether the volume lies as its own machine lays it: not in a partition, with its sectors in
        /// the usual order, and with nothing about its layout left to guess.
        has_usual_layout: bool,
        /// Whether every volume in the image was recognised for sure.
        are_all_volumes_sure: bool,
    },
}

/// How an image file holds the sectors of a disk.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ImageFormat {
    /// One after another, with no header.
    Raw,
    /// The same, behind a 2IMG header.
    TwoImg,
    /// Track by track, in the DSK format of the Amstrad CPC.
    Dsk,
    /// In any other way.
    Other,
}

/// The filesystem of a volume.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum VolumeKind {
    /// The Apple II's ProDOS.
    ProDos,
    /// FAT12 or FAT16.
    Fat,
    /// CP/M, in a layout of the Amstrad PCW or CPC.
    AmstradCpm,
    /// Any other.
    Other,
}

impl Bid {
    /// Makes a bid for an archive. `is_sound` says whether the structure behind its signature is consistent.
    pub(super) fn archive(kind: &'static Kind, is_sound: bool) -> Bid {
        Bid::opens(kind, Structure::Archive, is_sound)
    }

    pub(super) fn opens(kind: &'static Kind, structure: Structure, is_sound: bool) -> Bid {
        let confidence = if is_sound { Confidence::Sure } else { Confidence::Likely };
        Bid { confidence, offer: Offer::Opens { kind, structure } }
    }
}

/// What the user has said about containers.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// A layout to prefer on every CP/M disk that it fits.
    pub cpm_format: Option<CpmFormat>,
}
