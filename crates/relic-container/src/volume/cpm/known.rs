//! The layouts that are tried on any disk. They have the names that cpmtools and RomWBW give them.

use super::layout::Family::{Apple, Cpc, Pcw, Plain, Slice};
use super::layout::Layout;
use crate::image::Sides::{Alternating, One};
use crate::image::{Geometry, apple};

/// The IBM 3740 format uses every sixth sector in turn, and the Osborne every second one.
const IBM_SKEW: [u8; 26] =
    [0, 6, 12, 18, 24, 4, 10, 16, 22, 2, 8, 14, 20, 1, 7, 13, 19, 25, 5, 11, 17, 23, 3, 9, 15, 21];
const OSBORNE_SKEW: [u8; 10] = [0, 2, 4, 6, 8, 1, 3, 5, 7, 9];

/// The layouts that are tried on any disk, under the names that cpmtools and RomWBW give them. If two fit
/// equally well, the earlier is taken.
#[rustfmt::skip]
pub static KNOWN: [Layout; 23] = [
    // The geometry has the tracks, sides, sectors and sector size. The array has the reserved tracks, block
    // size and directory entries.
    Layout::new("pcw",         Geometry::new(40, One, 9, 512),                     [1, 1024, 64],   Pcw),
    Layout::new("cf2dd",       Geometry::new(160, Alternating, 9, 512),            [1, 2048, 256],  Pcw),
    Layout::new("cpcsys",      Geometry::new(40, One, 9, 512),                     [2, 1024, 64],   Cpc { first_sector: 0x41 }),
    Layout::new("cpcdata",     Geometry::new(40, One, 9, 512),                     [0, 1024, 64],   Cpc { first_sector: 0xC1 }),
    Layout::new("kpii",        Geometry::new(40, One, 10, 512),                    [1, 1024, 64],   Plain),
    // The Kaypro 10 uses this layout for its floppies too.
    Layout::new("kpiv",        Geometry::new(80, Alternating, 10, 512),            [1, 2048, 64],   Plain),
    Layout::new("osborne1",    Geometry::new(40, One, 5, 1024),                    [3, 1024, 64],   Plain),
    Layout::new("osb1sssd",    Geometry::skewed(40, One, 10, 256, &OSBORNE_SKEW),  [3, 2048, 64],   Plain),
    Layout::new("ibm-3740",    Geometry::skewed(77, One, 26, 128, &IBM_SKEW),      [2, 1024, 64],   Plain),
    Layout::new("mds-dd",      Geometry::new(77, One, 52, 128),                    [2, 2048, 128],  Plain),
    Layout::new("ibmpc-514ss", Geometry::new(40, One, 8, 512),                     [1, 1024, 64],   Plain),
    Layout::new("apple",       apple::geometry(apple::TRACKS, &apple::CPM),        [3, 1024, 64],   Apple),
    Layout::new("apple-800k",  Geometry::new(200, One, 8, 512),                    [4, 2048, 256],  Plain),
    Layout::new("wbw_fd360",   Geometry::new(80, Alternating, 9, 512),             [4, 2048, 128],  Plain),
    Layout::new("wbw_fd720",   Geometry::new(160, Alternating, 9, 512),            [4, 2048, 128],  Plain),
    Layout::new("wbw_fd120",   Geometry::new(160, Alternating, 15, 512),           [2, 2048, 256],  Plain),
    Layout::new("wbw_fd144",   Geometry::new(160, Alternating, 18, 512),           [2, 2048, 256],  Plain),
    Layout::new("wbw_hd1k",    Geometry::new(1024, One, 16, 512),                  [2, 4096, 1024], Slice),
    Layout::new("wbw_hd512",   Geometry::new(1040, One, 16, 512),                  [16, 4096, 512], Slice),
    Layout::new("wbw_rom256",  Geometry::new(4, One, 64, 512),                     [0, 2048, 256],  Plain),
    Layout::new("wbw_rom512",  Geometry::new(12, One, 64, 512),                    [0, 2048, 256],  Plain),
    Layout::new("wbw_rom1024", Geometry::new(28, One, 64, 512),                    [0, 2048, 256],  Plain),
    Layout::new("z80pack-hd",  Geometry::new(255, One, 128, 128),                  [0, 2048, 1024], Plain),
];
