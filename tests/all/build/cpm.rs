//! Amstrad PCW discs.

use super::{eight_dot_three, padded, put, words};

const TRACK_BYTES: usize = 9 * 512;

#[derive(Clone, Copy, PartialEq)]
pub enum Size {
    K180,
    K720,
}

/// The raw sectors of a disc with these files, each with its user number.
pub fn raw(size: Size, files: &[(u8, &str, &[u8])]) -> Vec<u8> {
    let (specification, tracks, block_bytes, pointer_bytes) = match size {
        Size::K180 => ([0, 0, 40, 9, 2, 1, 3, 2], 40, 1024, 1),
        Size::K720 => ([3, 0x81, 80, 9, 2, 1, 4, 4], 160, 2048, 2),
    };
    let mut disc = vec![0xE5; tracks * TRACK_BYTES];
    put(&mut disc, 0, &specification);
    let (mut entry_at, mut block) = (TRACK_BYTES, usize::from(specification[7]));
    for &(user, name, contents) in files {
        let extents: Vec<&[u8]> =
            if contents.is_empty() { vec![b""] } else { contents.chunks(16 * 1024).collect() };
        for (number, extent) in extents.into_iter().enumerate() {
            // LocoScript leaves junk in the extent number of a group's name.
            let number = if name.ends_with(".GRP") { 0x29 } else { number as u8 };
            let counts = [number, (extent.len() % 128) as u8, 0, extent.len().div_ceil(128) as u8];
            let mut entry = [&[user], &eight_dot_three(name)[..], &counts].concat();
            for piece in extent.chunks(block_bytes) {
                put(&mut disc, TRACK_BYTES + block * block_bytes, piece);
                entry.extend(&block.to_le_bytes()[..pointer_bytes]);
                block += 1;
            }
            put(&mut disc, entry_at, &padded(entry, 32, 0));
            entry_at += 32;
        }
    }
    disc
}

/// A `.dsk` of raw sectors, with each track interleaved as a drive would have it.
pub fn dsk(raw: &[u8], extended: bool) -> Vec<u8> {
    let tracks = raw.len() / TRACK_BYTES;
    let sides = if tracks > 80 { 2 } else { 1 };
    let magic: &[u8] = if extended {
        b"EXTENDED CPC DSK File\r\nDisk-Info\r\n"
    } else {
        b"MV - CPCEMU Disk-File\r\nDisk-Info\r\n"
    };
    let mut image = padded(magic.to_vec(), 256, 0);
    put(&mut image, 0x30, &[(tracks / sides) as u8, sides as u8]);
    if extended {
        put(&mut image, 0x34, &vec![0x13; tracks])
    } else {
        put(&mut image, 0x32, &words(&[0x1300]))
    }
    for (index, track) in raw.chunks(TRACK_BYTES).enumerate() {
        let (cylinder, side, order) =
            ((index / sides) as u8, (index % sides) as u8, [1, 6, 2, 7, 3, 8, 4, 9, 5]);
        let mut header = [&b"Track-Info\r\n\0\0\0\0"[..], &[cylinder, side, 0, 0, 2, 9, 0x52, 0xE5]].concat();
        header.extend(order.iter().flat_map(|&id| [cylinder, side, id, 2, 0, 0, 0, 2]));
        image.extend(padded(header, 256, 0));
        image.extend(order.iter().flat_map(|&id| &track[usize::from(id - 1) * 512..][..512]));
    }
    image
}
