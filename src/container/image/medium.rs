//! What the reader of a format makes of an image file.

use std::io;

use super::bytes::Bytes;
use super::tracks::Tracks;

/// Nothing if the file is not in this format.
pub type Reader = fn(&Bytes) -> io::Result<Option<Reading>>;

pub enum Reading {
    Read(Medium),
    /// It is in a variety of the format that is not read, which this names.
    Refused(&'static str),
}

pub enum Sectors {
    /// One after another, in a stretch of the file. Nothing says where a track ends.
    Flat { start: u64, len: u64 },
    /// Track by track, each sector with its number.
    Tracks(Tracks),
}

pub struct Medium {
    pub sectors: Sectors,
    /// What to call it if no volume is found in it. A bare dump of sectors has nothing to go by.
    pub if_unknown: Option<&'static str>,
    /// What is wrong with the file as a whole, and at what offset.
    pub damage: Option<(u64, &'static str)>,
    /// Whether the checksum of the whole file agrees, if the format has one.
    pub is_intact: fn(&Bytes) -> io::Result<bool>,
    /// Whether every release has opened this format.
    pub was_always_opened: bool,
}

impl Medium {
    pub fn new(sectors: Sectors, if_unknown: &'static str) -> Medium {
        Medium { if_unknown: Some(if_unknown), was_always_opened: false, ..Medium::of(sectors) }
    }

    /// Of a file that has no header.
    pub fn bare(len: u64) -> Medium {
        Medium::of(Sectors::Flat { start: 0, len })
    }

    fn of(sectors: Sectors) -> Medium {
        Medium { sectors, if_unknown: None, damage: None, is_intact: |_| Ok(true), was_always_opened: true }
    }
}

/// Names an image of the kind that CP/M and DOS machines wrote, in which no volume was found.
macro_rules! without_files {
    ($format:literal) => {
        concat!(
            $format,
            " in which no files can be found: the disk is blank, has lost its directory, or has an ",
            "unknown layout (if it is from CP/M, --cpm-format can name that)"
        )
    };
}
pub(super) use without_files;

pub const UNKNOWN_DUMP: &str = without_files!("disk image");
