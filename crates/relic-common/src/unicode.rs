//! The forms of Unicode that an editor may have saved a file in.

/// Decodes a file if it is in UTF-8 or UTF-16, and takes off any byte-order mark.
pub fn decode_unicode(bytes: &[u8]) -> Option<std::borrow::Cow<'_, str>> {
    match utf16_encoding(bytes) {
        Some(encoding) => Some(encoding.decode_with_bom_removal(bytes).0),
        None => str::from_utf8(bytes).ok().map(|text| text.trim_start_matches('\u{FEFF}').into()),
    }
}

/// Recognises UTF-16 by its mark, or by the zero half of its ASCII characters.
pub fn utf16_encoding(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, 1..=0xFF, 0, ..] => Some(encoding_rs::UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, 1..=0xFF, ..] => Some(encoding_rs::UTF_16BE),
        _ => None,
    }
}
