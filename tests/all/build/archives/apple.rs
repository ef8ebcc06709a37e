//! ShrinkIt, Binary II, AppleSingle and MacBinary.

use super::super::{padded, put, words};
use super::{crc_xmodem, huffman, lzw, runs, unix};

fn longs(values: &[usize]) -> Vec<u8> {
    values.iter().flat_map(|&value| (value as u32).to_le_bytes()).collect()
}

fn backwards(values: &[usize]) -> Vec<u8> {
    values.iter().flat_map(|&value| (value as u32).to_be_bytes()).collect()
}

#[derive(Clone, Copy, Default)]
pub struct File<'a> {
    /// With colons between its parts.
    pub path: &'a str,
    pub file_type: u8,
    pub aux_type: u16,
    pub data: &'a [u8],
    pub resource: &'a [u8],
}

impl<'a> File<'a> {
    pub fn new(path: &'a str, data: &'a [u8]) -> Self {
        File { path, data, file_type: 6, ..File::default() }
    }

    /// A ShrinkIt record, in a format from 0 to 4: stored, squeezed, LZW/1, LZW/2 or `compress`.
    pub fn record(self, format: u16) -> Vec<u8> {
        let forks = [(0, self.data), (2, self.resource)].into_iter().filter(|(_, bytes)| !bytes.is_empty());
        self.with_threads(1, forks.map(|(kind, bytes)| thread(2, kind, format, bytes)).collect())
    }

    /// The same for a disk, with no length in its thread.
    pub fn disk_record(self, format: u16) -> Vec<u8> {
        let (mut header, data) = thread(2, 1, format, self.data);
        put(&mut header, 8, &[0; 4]);
        File { aux_type: (self.data.len() / 512) as u16, ..self }.with_threads(512, vec![(header, data)])
    }

    fn with_threads(self, storage: u16, mut threads: Vec<(Vec<u8>, Vec<u8>)>) -> Vec<u8> {
        threads.insert(0, thread(3, 0, 0, self.path.as_bytes()));
        let (headers, data): (Vec<_>, Vec<_>) = threads.into_iter().unzip();
        let moment = [0, 0, 12, 84, 3, 6, 0, 4];
        let header = [
            words(&[60, 3, headers.len() as u16, 0, 1, b':'.into()]),
            longs(&[0xC3, self.file_type.into(), self.aux_type.into()]),
            words(&[storage]),
            moment.repeat(3),
            words(&[0, 0]),
            headers.concat(),
        ]
        .concat();
        [b"N\xF5F\xD8".into(), words(&[crc_xmodem(&header)]), header, data.concat()].concat()
    }

    pub fn apple_single(self, version: usize) -> Vec<u8> {
        let info = [vec![0, 0xC3, 0, self.file_type], backwards(&[self.aux_type.into()])].concat();
        let (home, info) = if version == 1 {
            ("ProDOS          ", (7, [vec![0; 8], info].concat()))
        } else {
            ("\0", (11, info))
        };
        let entries = [(3, self.path.into()), info, (2, self.resource.into()), (1, self.data.into())];
        let mut file =
            [backwards(&[0x0005_1600, version << 16]), padded(home.into(), 16, 0), vec![0, 4]].concat();
        let mut offset = file.len() + 12 * entries.len();
        for (id, bytes) in &entries {
            file.extend(backwards(&[*id, offset, bytes.len()]));
            offset += bytes.len();
        }
        [file, entries.map(|(_, bytes)| bytes).concat()].concat()
    }

    pub fn mac_binary(self, version: u8) -> Vec<u8> {
        let mut header = vec![0; 128];
        put(&mut header, 1, &[&[self.path.len() as u8], self.path.as_bytes()].concat());
        put(&mut header, 65, &[&[b'p', self.file_type][..], &self.aux_type.to_be_bytes(), b"pdos"].concat());
        put(&mut header, 83, &backwards(&[self.data.len(), self.resource.len()]));
        if version == 2 {
            put(&mut header, 122, &[129, 129]);
            let crc = crc_xmodem(&header[..124]);
            put(&mut header, 124, &crc.to_be_bytes());
        }
        [header, padded(self.data.into(), 128, 0), padded(self.resource.into(), 128, 0)].concat()
    }
}

/// Its entry in the record's list, and its data.
fn thread(class: u16, kind: u16, format: u16, bytes: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let data = match format {
        1 => huffman::squeeze(&runs(bytes)),
        2 | 3 => lzw::shrinkit(bytes, format as u8 - 1),
        4 => unix::compressed(bytes),
        _ => bytes.to_vec(),
    };
    let crc = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740).checksum(bytes);
    ([words(&[class, format, kind, crc]), longs(&[bytes.len(), data.len()])].concat(), data)
}

pub fn shrinkit(records: &[Vec<u8>]) -> Vec<u8> {
    let data = records.concat();
    let master =
        [longs(&[records.len(), 0, 0, 0, 0]), words(&[2]), longs(&[0, 0, 48 + data.len()]), vec![0; 6]]
            .concat();
    [b"N\xF5F\xE9l\xE5".into(), words(&[crc_xmodem(&master)]), master, data].concat()
}

/// With zeros in place of the program.
pub fn self_extracting(archive: &[u8]) -> Vec<u8> {
    [&padded(b"\xA2\x2E".into(), 12_005, 0), archive, &[0]].concat()
}

pub fn binary2(files: &[File]) -> Vec<u8> {
    let member = |(index, file): (usize, &File)| {
        let (mut header, path) = (padded(b"\x0AGL\xC3".into(), 128, 0), file.path.replace(':', "/"));
        put(&mut header, 4, &[vec![file.file_type], words(&[file.aux_type])].concat());
        put(&mut header, 10, &words(&[84 << 9 | 7 << 5 | 4, 12 << 8]));
        put(&mut header, 20, &longs(&[file.data.len()]));
        put(&mut header, 23, &[&[path.len() as u8], path.as_bytes()].concat());
        (header[18], header[127]) = (2, (files.len() - 1 - index) as u8);
        [header, padded(file.data.into(), 128, 0)].concat()
    };
    files.iter().enumerate().flat_map(member).collect()
}
