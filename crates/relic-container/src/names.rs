//! Decodes the file names that archives and packed files store.

use relic_common::code_page::CodePage;

/// Decodes a name whose character set is not stated. It is taken as UTF-8 if it is valid as that, which
/// almost never happens by chance, and otherwise as code page 437.
pub fn utf8_or_dos(name: &[u8]) -> String {
    str::from_utf8(name).map_or_else(|_| CodePage::CP437.string(name), String::from)
}

pub fn mac_roman(name: &[u8]) -> String {
    CodePage::MAC_ROMAN.string(name)
}

/// CP/M keeps a file's attributes in the high bits of its name.
pub fn without_attributes(name: &[u8]) -> String {
    name.iter().map(|byte| char::from(byte & 0x7F)).collect()
}

/// Returns the bytes of a field up to its first NUL.
pub fn terminated(field: &[u8]) -> &[u8] {
    &field[..memchr::memchr(0, field).unwrap_or(field.len())]
}
