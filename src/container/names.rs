//! The names that archives and packed files store.

use crate::charset::{Charset, CodePage};

/// A name that does not say what it is in. Bytes above ASCII are almost never UTF-8 by chance.
pub fn utf8_or_dos(name: &[u8]) -> String {
    str::from_utf8(name).map_or_else(|_| CodePage::CP437.string(name), String::from)
}

pub fn mac_roman(name: &[u8]) -> String {
    Charset::MacRoman.code_page().expect("Mac Roman is a code page").string(name)
}

/// CP/M keeps a file's attributes in the high bits of its name.
pub fn without_attributes(name: &[u8]) -> String {
    name.iter().map(|byte| char::from(byte & 0x7F)).collect()
}

/// Up to the first NUL.
pub fn terminated(field: &[u8]) -> &[u8] {
    &field[..memchr::memchr(0, field).unwrap_or(field.len())]
}
