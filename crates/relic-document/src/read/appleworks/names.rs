//! What ProDOS knew about a file, as it survives elsewhere: in a `#1aee7b` name, or in an
//! AppleSingle wrapper.

use relic_common::apple_single::{self, Header, Part};
use relic_common::blob::Fields;
use relic_common::evidence::{AppleType, restore_case};

use crate::read::origin::type_in_name;

/// The ProDOS type of a word processor's file.
pub const FILE_TYPE: u8 = 0x1A;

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
    if let Some(header) = Header::of(bytes) {
        let contents = |part: Part| bytes.part(part.offset as usize, part.len as usize);
        let data = header.part(apple_single::DATA_FORK);
        (offset, len) = (data.offset as usize, data.len as usize);
        let stated = apple_single::prodos_type(contents(header.prodos_info()));
        let name = contents(header.part(apple_single::NAME)).part(0, u8::MAX.into());
        named = Some((name, stated.unwrap_or(AppleType { file_type: FILE_TYPE, aux_type: 0 })));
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
