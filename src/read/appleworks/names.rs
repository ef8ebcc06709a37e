//! What ProDOS knew about a file, as it survives elsewhere: in a `#1aee7b` name, or in an
//! AppleSingle wrapper.

use crate::blob::Fields;
use crate::evidence::AppleType;
use crate::read::origin::type_in_name;

/// The ProDOS type of a word processor's file.
pub const FILE_TYPE: u8 = 0x1A;

const APPLE_SINGLE: [u8; 4] = [0x00, 0x05, 0x16, 0x00];
const ENTRY_COUNT: usize = 24;
const DATA_FORK: u32 = 1;
const REAL_NAME: u32 = 3;
const PRODOS_INFO: u32 = 11;

/// A name as AppleWorks shows it. Each bit of the auxiliary type, from the top of its low byte,
/// makes a letter small or a full stop a space.
pub(crate) fn restore_case(name: &[u8], aux_type: u16) -> Vec<u8> {
    let bits = u32::from(aux_type.swap_bytes());
    let restore = |(index, &byte): (usize, &u8)| match byte {
        _ if index >= 15 || bits << index & 0x8000 == 0 => byte,
        b'.' => b' ',
        _ => byte.to_ascii_lowercase(),
    };
    name.iter().enumerate().map(restore).collect()
}

pub struct Unwrapped {
    /// Where the document lies in the file.
    pub offset: usize,
    pub len: usize,
    pub file_type: Option<u8>,
    pub title: Option<String>,
}

pub fn unwrap(bytes: &[u8], name: &[u8]) -> Unwrapped {
    let mut named = type_in_name(name);
    let (mut offset, mut len) = (0, bytes.len());
    if bytes.starts_with(&APPLE_SINGLE) {
        let count = u16::from_be_bytes(bytes.array(ENTRY_COUNT));
        let entry = |id| {
            let mut entries = bytes.rest(ENTRY_COUNT + 2).chunks_exact(12).take(count.into());
            entries
                .find(|entry| entry.be32(0) == id)
                .map(|entry| (entry.be32(4) as usize, entry.be32(8) as usize))
        };
        let contents = |id| entry(id).map_or(&[][..], |(offset, len)| bytes.part(offset, len));
        (offset, len) = entry(DATA_FORK).unwrap_or((0, 0));
        let info = contents(PRODOS_INFO);
        let file_type = if info.is_empty() { FILE_TYPE } else { info.byte(3) };
        let apple_type = AppleType { file_type, aux_type: info.be32(4) as u16 };
        named = Some((contents(REAL_NAME).part(0, 255), apple_type));
    }
    let title = named.filter(|(name, _)| !name.is_empty());
    Unwrapped {
        offset,
        len,
        title: title
            .map(|(name, apple)| String::from_utf8_lossy(&restore_case(name, apple.aux_type)).into_owned()),
        file_type: named.map(|(_, apple)| apple.file_type),
    }
}
