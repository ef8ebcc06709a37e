//! The interface that each format of disk image implements, and the result of parsing an image file.

use relic_common::Result;

use super::file::ImageFile;
use super::tracks::Tracks;
use crate::kind::ImageFormat;

/// A function that parses one format of image. It returns `None` if the file is not in that format.
pub type ImageParser = fn(&ImageFile) -> Result<Option<Parsed>>;

pub enum Parsed {
    Image(Medium),
    /// The file is an image of a kind that cannot be read. The text describes it for the user.
    Unsupported(&'static str),
}

/// How an image stores its sectors.
pub enum Sectors {
    /// The sectors follow one another in a stretch of the file, and nothing says where a track ends.
    Flat { start: u64, len: u64 },
    /// The sectors are stored track by track, each with its number.
    Tracks(Tracks),
}

/// What an image file says about the disk in it.
pub struct Medium {
    pub sectors: Sectors,
    /// How to describe the image if no volume is found in it. This is `None` for a bare dump, which may not
    /// be an image at all.
    pub if_unknown: Option<&'static str>,
    /// What is wrong with the file as a whole, and at what offset.
    pub damage: Option<(u64, &'static str)>,
    /// Whether the checksum of the whole file agrees, if the format has one.
    pub is_intact: fn(&ImageFile) -> Result<bool>,
    pub format: ImageFormat,
}

impl Medium {
    pub fn new(sectors: Sectors, if_unknown: &'static str) -> Medium {
        Medium { if_unknown: Some(if_unknown), format: ImageFormat::Other, ..Medium::of(sectors) }
    }

    /// Describes a bare dump of sectors, which has no header.
    pub fn bare(len: u64) -> Medium {
        Medium::of(Sectors::Flat { start: 0, len })
    }

    fn of(sectors: Sectors) -> Medium {
        Medium { sectors, if_unknown: None, damage: None, is_intact: |_| Ok(true), format: ImageFormat::Raw }
    }
}

/// Makes the description of a CP/M or DOS image in which no volume was found.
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
