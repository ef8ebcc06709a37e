//! Apple II volumes besides ProDOS, and the images that are a header before a dump.

use super::super::{padded, put, words};

/// For each sector in a system's own order, its number on the disk.
pub type Order = [usize; 16];
pub const DOS_ORDER: Order = [0, 13, 11, 9, 7, 5, 3, 1, 14, 12, 10, 8, 6, 4, 2, 15];
pub const PRODOS_ORDER: Order = [0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15];
pub const DISK_ORDER: Order = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

pub fn reordered(dump: &[u8], from: Order, to: Order) -> Vec<u8> {
    let slots = to.map(|number| from.iter().position(|&other| other == number).unwrap());
    dump.chunks(4096).flat_map(|track| slots.map(|slot| &track[slot * 256..][..256]).concat()).collect()
}

/// Text as DOS 3.3 stores it.
pub fn high_text(text: &str) -> Vec<u8> {
    text.bytes().map(|byte| if byte == b'\n' { 0x8D } else { byte | 0x80 }).collect()
}

/// A DOS volume of 35 tracks in its own order. Each file has its kind, and all that its sectors hold;
/// they lie after the catalog's track, and sectors of zeros are left out.
pub fn dos(sectors: usize, files: &[(&str, u8, &[u8])]) -> Vec<u8> {
    let mut disk = vec![0; 35 * sectors * 256];
    let (contents, pair) =
        (17 * sectors, |number: usize| [(number / sectors) as u8, (number % sectors) as u8]);
    put(&mut disk, contents * 256 + 0x27, &[122]);
    put(&mut disk, contents * 256 + 0x34, &[35, sectors as u8, 0, 1]);
    let catalog: Vec<usize> = (contents + 1..contents + sectors).rev().collect();
    [contents]
        .iter()
        .chain(&catalog)
        .zip(&catalog)
        .for_each(|(from, &to)| put(&mut disk, from * 256 + 1, &pair(to)));
    let mut next = 18 * sectors;
    for (index, &(name, kind, bytes)) in files.iter().enumerate() {
        let (first, mut link_at) = (next, catalog[index / 7] * 256 + 0x0B + 35 * (index % 7));
        let entry = link_at;
        for part in bytes.chunks(122 * 256) {
            let list = next * 256;
            put(&mut disk, link_at, &pair(next));
            (link_at, next) = (list + 1, next + 1);
            for (slot, sector) in
                part.chunks(256).enumerate().filter(|(_, sector)| sector.iter().any(|&byte| byte != 0))
            {
                put(&mut disk, list + 0x0C + 2 * slot, &pair(next));
                put(&mut disk, next * 256, sector);
                next += 1;
            }
        }
        put(
            &mut disk,
            entry + 2,
            &[vec![kind], high_text(&format!("{name:30}")), words(&[(next - first) as u16])].concat(),
        );
    }
    disk
}

pub const PASCAL_MODIFIED: i64 = 395_539_200;

/// A Pascal volume of 140K in the order of blocks. Each file has its kind, and is dated 15 July 1982.
pub fn pascal(files: &[(&str, u16, &[u8])]) -> Vec<u8> {
    let named = |name: &str, room| padded([&[name.len() as u8], name.as_bytes()].concat(), room, 0);
    let mut directory =
        [words(&[0, 6, 0]), named("TEST", 8), words(&[280, files.len() as u16, 0, 0, 0, 0])].concat();
    let mut disk = vec![0; 6 * 512];
    for &(name, kind, bytes) in files {
        let first = disk.len() / 512;
        disk.extend(padded(bytes.to_vec(), 512, 0xAA));
        directory.extend(words(&[first as u16, (disk.len() / 512) as u16, kind]));
        directory.extend(named(name, 16));
        directory.extend(words(&[((bytes.len() - 1) % 512 + 1) as u16, 82 << 9 | 15 << 4 | 7]));
    }
    put(&mut disk, 1024, &directory);
    padded(disk, 143_360, 0)
}

/// The format is 0 for DOS order, 1 for ProDOS order and 2 for nibbles.
pub fn two_img(format: u8, data: &[u8]) -> Vec<u8> {
    let (mut header, comment) =
        (padded([&b"2IMGTEST\x40\0\x01\0"[..], &[format]].concat(), 64, 0), b"A test");
    put(
        &mut header,
        0x18,
        &[64, data.len(), 64 + data.len(), comment.len()].map(|field| (field as u32).to_le_bytes()).concat(),
    );
    [&header, data, comment].concat()
}

pub fn disk_copy(blocks: &[u8]) -> Vec<u8> {
    let sum = blocks.chunks(2).fold(0u32, |sum, pair| {
        sum.wrapping_add(u16::from_be_bytes([pair[0], pair[1]]).into()).rotate_right(1)
    });
    let sizes = [blocks.len() as u32, 0, sum, 0].map(u32::to_be_bytes).concat();
    [&padded(b"\x04TEST".to_vec(), 64, 0), &sizes, &[1, 0x24, 1, 0][..], blocks].concat()
}
