//! Disk image formats, which turn a file into sectors and record the faults of each.
//!
//! Each format of image says where its sectors are, as a [`medium::Medium`]. A volume sees none of
//! that: it asks an [`Area`] for a [`Disk`] of the [`Geometry`] that it expects, and reads that as
//! one run of bytes.

mod apple_dumps;
mod area;
mod disk;
mod dsk;
mod file;
mod foreign;
mod gcr;
mod geometry;
mod imagedisk;
mod medium;
mod open;
mod partitions;
mod piece;
mod teledisk;
mod tracks;
mod woz;

pub(super) use self::area::Area;
pub(super) use self::disk::{Coverage, Disk, DiskBytes};
pub(super) use self::file::{Purpose, SMALLEST_SECTOR};
pub(super) use self::gcr::UNKNOWN as UNKNOWN_APPLE_DISK;
pub(super) use self::geometry::{Geometry, Sides, apple};
pub(super) use self::medium::UNKNOWN_DUMP;
pub(super) use self::open::{Image, Opened};
pub(super) use self::partitions::{Partition, partitions};
pub(super) use self::piece::{Piece, Source};
