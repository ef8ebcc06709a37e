//! A floppy as a drive read it, track by track, and the images that keep it so.

use super::super::{padded, put, words};

#[derive(Clone)]
pub struct Sector {
    pub cylinder: u8,
    pub id: u8,
    pub bytes: Vec<u8>,
    pub is_bad: bool,
}

#[derive(Clone)]
pub struct Floppy {
    pub sides: usize,
    /// Both sides of a cylinder, and then the next.
    pub tracks: Vec<Vec<Sector>>,
}

impl Floppy {
    /// With its sectors numbered from 1, and interleaved as a drive would have them.
    pub fn new(raw: &[u8], sides: usize, sectors: usize, sector_bytes: usize) -> Floppy {
        let track = |(index, track): (usize, &[u8])| {
            let sector = |(id, bytes): (u8, &[u8])| Sector {
                cylinder: (index / sides) as u8,
                id,
                bytes: bytes.into(),
                is_bad: false,
            };
            let mut track: Vec<Sector> = (1..).zip(track.chunks(sector_bytes)).map(sector).collect();
            track.sort_by_key(|sector| usize::from(sector.id - 1) % sectors.div_ceil(2));
            track
        };
        Floppy { sides, tracks: raw.chunks(sectors * sector_bytes).enumerate().map(track).collect() }
    }

    /// With the sectors of each side numbered from another value.
    pub fn numbered_from(mut self, first: [u8; 2]) -> Floppy {
        for (index, track) in self.tracks.iter_mut().enumerate() {
            track.iter_mut().for_each(|sector| sector.id = sector.id - 1 + first[index % self.sides]);
        }
        self
    }

    /// As a drive with twice the cylinders reads it: between two it finds the first again, or nothing.
    pub fn double_stepped(self, repeats: bool) -> Floppy {
        let between =
            |cylinder: &[Vec<Sector>]| if repeats { cylinder.to_vec() } else { vec![Vec::new(); self.sides] };
        let tracks = self
            .tracks
            .chunks(self.sides)
            .flat_map(|cylinder| [cylinder.to_vec(), between(cylinder)].concat());
        Floppy { tracks: tracks.collect(), ..self }
    }

    pub fn sector(&mut self, track: usize, id: u8) -> &mut Sector {
        self.tracks[track].iter_mut().find(|sector| sector.id == id).unwrap()
    }

    /// Gives a sector a wrong byte, and the flag that says so.
    pub fn spoil(&mut self, track: usize, id: u8) {
        let sector = self.sector(track, id);
        (sector.bytes[7], sector.is_bad) = (!sector.bytes[7], true);
    }

    /// The tracks that have sectors, each with its cylinder, side and the code for its size of sector.
    fn formatted(&self) -> impl Iterator<Item = ([u8; 3], &[Sector])> {
        let tracks = self.tracks.iter().enumerate().filter(|(_, track)| !track.is_empty());
        tracks.map(|(index, track)| {
            let shift = (track[0].bytes.len() / 128).ilog2() as usize;
            ([index / self.sides, index % self.sides, shift].map(|number| number as u8), &track[..])
        })
    }

    pub fn dsk(&self, extended: bool) -> Vec<u8> {
        let magic: &[u8] = if extended {
            b"EXTENDED CPC DSK File\r\nDisk-Info\r\n"
        } else {
            b"MV - CPCEMU Disk-File\r\nDisk-Info\r\n"
        };
        let mut image = padded(magic.to_vec(), 256, 0);
        put(&mut image, 0x30, &[(self.tracks.len() / self.sides) as u8, self.sides as u8]);
        for ([cylinder, side, shift], sectors) in self.formatted() {
            let mut track = [
                &b"Track-Info\r\n\0\0\0\0"[..],
                &[cylinder, side, 0, 0, shift, sectors.len() as u8, 0x52, 0xE5],
            ]
            .concat();
            for sector in sectors {
                let status = if sector.is_bad { 0x20 } else { 0 };
                track.extend([sector.cylinder, side, sector.id, shift, status, status]);
                track.extend(words(&[sector.bytes.len() as u16]));
            }
            track = padded(track, 256, 0);
            track.extend(sectors.iter().flat_map(|sector| &sector.bytes));
            track = padded(track, 256, 0);
            let size_at =
                if extended { 0x34 + usize::from(cylinder) * self.sides + usize::from(side) } else { 0x33 };
            image[size_at] = (track.len() / 256) as u8;
            image.extend(track);
        }
        image
    }

    pub fn imagedisk(&self) -> Vec<u8> {
        let mut image = b"IMD 1.18: 01/02/1993 10:00:00\r\nA test\r\n\x1A".to_vec();
        for ([cylinder, side, shift], sectors) in self.formatted() {
            image.extend([5, cylinder, side | 0x80, sectors.len() as u8, shift]);
            image.extend(
                sectors.iter().map(|sector| sector.id).chain(sectors.iter().map(|sector| sector.cylinder)),
            );
            for Sector { bytes, is_bad, .. } in sectors {
                image.push(1 + u8::from(is_uniform(bytes)) + 4 * u8::from(*is_bad));
                image.extend(if is_uniform(bytes) { &bytes[..1] } else { bytes });
            }
        }
        image
    }

    pub fn teledisk(&self) -> Vec<u8> {
        [self.teledisk_header(b"TD", 21), self.teledisk_body()].concat()
    }

    /// As Teledisk 1 compresses it, but with a 12-bit code for each single byte.
    pub fn old_compressed_teledisk(&self) -> Vec<u8> {
        let mut image = self.teledisk_header(b"td", 11);
        for block in padded(self.teledisk_body(), 2, 0).chunks(2000) {
            image.extend(words(&[3 * block.len() as u16]));
            image.extend(block.chunks(2).flat_map(|pair| [pair[0], pair[1] << 4, pair[1] >> 4]));
        }
        image
    }

    pub fn teledisk_header(&self, signature: &[u8; 2], version: u8) -> Vec<u8> {
        let header = [&signature[..], &[0, 7, version, 0, 1, 0x80, 0, self.sides as u8]].concat();
        [header.clone(), words(&[teledisk_crc(&header)])].concat()
    }

    /// The sectors take turns among the ways of storing one.
    pub fn teledisk_body(&self) -> Vec<u8> {
        let comment = b"\x07\0\x5D\x01\x01\x0A\0\0A test\0";
        let mut body = [&words(&[teledisk_crc(comment)]), &comment[..]].concat();
        for ([cylinder, side, shift], sectors) in self.formatted() {
            let header = [sectors.len() as u8, cylinder, side];
            body.extend(header.into_iter().chain([teledisk_crc(&header) as u8]));
            for Sector { cylinder, id, bytes, is_bad } in sectors {
                let piece = |piece: &[u8]| {
                    if is_uniform(piece) {
                        vec![1, 16, piece[0], piece[0]]
                    } else {
                        [&[0, 32], piece].concat()
                    }
                };
                let stored = match id % 2 {
                    _ if is_uniform(bytes) => {
                        [&[1], &words(&[bytes.len() as u16 / 2])[..], &bytes[..2]].concat()
                    }
                    0 => [&[0], &bytes[..]].concat(),
                    _ => [2].into_iter().chain(bytes.chunks(32).flat_map(piece)).collect(),
                };
                body.extend([*cylinder, side, *id, shift, 2 * u8::from(*is_bad), teledisk_crc(bytes) as u8]);
                body.extend(words(&[stored.len() as u16]).into_iter().chain(stored));
            }
        }
        body.push(0xFF);
        body
    }
}

fn is_uniform(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == bytes[0])
}

fn teledisk_crc(bytes: &[u8]) -> u16 {
    let step = |crc: u16, _| if crc & 0x8000 == 0 { crc << 1 } else { crc << 1 ^ 0xA097 };
    bytes.iter().fold(0, |crc, &byte| (0..8).fold(crc ^ u16::from(byte) << 8, step))
}

/// A hard disk with these volumes: the first in a primary partition, and the rest as logical drives.
pub fn partitioned(volumes: &[(u8, &[u8])]) -> Vec<u8> {
    let table = |entries: &[(u8, usize, usize)]| {
        let mut sector = vec![0; 512];
        for (index, &(kind, start, len)) in entries.iter().enumerate() {
            let place = [start, len].map(|bytes| ((bytes / 512) as u32).to_le_bytes()).concat();
            put(&mut sector, 0x1BE + 16 * index, &[&[0, 0, 0, 0, kind, 0, 0, 0], &place[..]].concat());
        }
        put(&mut sector, 510, &[0x55, 0xAA]);
        sector
    };
    let (&(kind, first), logical) = volumes.split_first().unwrap();
    let mut extended = Vec::new();
    for (index, &(kind, volume)) in logical.iter().enumerate() {
        let link =
            logical.get(index + 1).map(|next| (5, extended.len() + 512 + volume.len(), 512 + next.1.len()));
        extended.extend(table(&[(kind, 512, volume.len())].into_iter().chain(link).collect::<Vec<_>>()));
        extended.extend(volume);
    }
    let entries = [(kind, 512, first.len()), (5, 512 + first.len(), extended.len())];
    [&table(&entries[..volumes.len().min(2)]), first, &extended].concat()
}
