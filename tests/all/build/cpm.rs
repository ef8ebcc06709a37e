//! CP/M disks: the Amstrad PCW's, and any other layout.

use super::disks::floppy::Floppy;
use super::{eight_dot_three, padded, put};

/// Each with its user number.
pub type Files<'a> = [(u8, &'a str, &'a [u8])];

#[derive(Clone, Copy, PartialEq)]
pub enum Size {
    K180,
    K720,
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub tracks: usize,
    pub sectors: usize,
    pub sector_bytes: usize,
    pub reserved_tracks: usize,
    pub block_bytes: usize,
    /// Those before it are the directory's, or are kept for the system.
    pub first_block: usize,
    /// How many sectors on the next one is.
    pub skew: usize,
}

impl Layout {
    pub const PCW: Layout = Layout::new([40, 9, 512], 1, 1024, 2);
    pub const PCW_720K: Layout = Layout::new([160, 9, 512], 1, 2048, 4);

    pub const fn new(
        [tracks, sectors, sector_bytes]: [usize; 3],
        reserved_tracks: usize,
        block_bytes: usize,
        first_block: usize,
    ) -> Layout {
        Layout { tracks, sectors, sector_bytes, reserved_tracks, block_bytes, first_block, skew: 1 }
    }

    /// The raw sectors of a disk with these files.
    pub fn raw(self, files: &Files) -> Vec<u8> {
        let track_bytes = self.sectors * self.sector_bytes;
        let mut disc = vec![0xE5; self.tracks * track_bytes];
        let (_, data) = disc.split_at_mut(self.reserved_tracks * track_bytes);
        let pointer_bytes = if data.len() / self.block_bytes > 256 { 2 } else { 1 };
        let entry_bytes = 16 / pointer_bytes * self.block_bytes;
        let (mut entry_at, mut block) = (0, self.first_block);
        for &(user, name, contents) in files {
            let parts: Vec<&[u8]> =
                if contents.is_empty() { vec![b""] } else { contents.chunks(entry_bytes).collect() };
            for (number, part) in parts.into_iter().enumerate() {
                let end = number * entry_bytes + part.len();
                let extent = end.saturating_sub(1) / 0x4000;
                let records = (end - extent * 0x4000).div_ceil(128);
                // LocoScript leaves junk in the extent number of a group's name.
                let extent = if name.ends_with(".GRP") { 0x29 } else { extent as u8 };
                let mut entry =
                    [&[user], &eight_dot_three(name)[..], &[extent, (end % 128) as u8, 0, records as u8]]
                        .concat();
                for piece in part.chunks(self.block_bytes) {
                    put(data, block * self.block_bytes, piece);
                    entry.extend(&block.to_le_bytes()[..pointer_bytes]);
                    block += 1;
                }
                put(data, entry_at, &padded(entry, 32, 0));
                entry_at += 32;
            }
        }
        disc.chunks(track_bytes).flat_map(|track| self.skewed(track)).collect()
    }

    fn skewed(self, track: &[u8]) -> Vec<u8> {
        let (mut places, mut place): (Vec<&[u8]>, _) = (vec![&[]; self.sectors], 0);
        for sector in track.chunks(self.sector_bytes) {
            while !places[place].is_empty() {
                place = (place + 1) % self.sectors;
            }
            places[place] = sector;
            place = (place + self.skew) % self.sectors;
        }
        places.concat()
    }
}

/// The raw sectors of a PCW disc, which open with its specification.
pub fn raw(size: Size, files: &Files) -> Vec<u8> {
    let (layout, specification) = match size {
        Size::K180 => (Layout::PCW, [0, 0, 40, 9, 2, 1, 3, 2]),
        Size::K720 => (Layout::PCW_720K, [3, 0x81, 80, 9, 2, 1, 4, 4]),
    };
    let mut disc = layout.raw(files);
    put(&mut disc, 0, &specification);
    disc
}

/// A `.dsk` of the raw sectors of a PCW disc.
pub fn dsk(raw: &[u8], extended: bool) -> Vec<u8> {
    Floppy::new(raw, if raw.len() > 80 * 9 * 512 { 2 } else { 1 }, 9, 512).dsk(extended)
}
