//! Binary files that were spelt out in letters to be sent by mail: BinHex, uuencode, BinSCII and base64.

/// The encodings fill lines of 60 to 76 characters.
const SHORTEST_LINE: usize = 60;
/// A text may have a few long names or numbers in a row, but not so many of one length.
const FEWEST_LINES: usize = 4;

/// Whether a text holds such a file, which its views would not give back.
pub fn has_encoded_file(text: &[u8]) -> bool {
    let (mut start, mut width, mut lines) = (0, 0, 0);
    for end in memchr::memchr3_iter(b'\r', b'\n', b'\r' | 0x80, text) {
        let line = &text[start..end];
        start = end + 1;
        if line.is_empty() {
            continue;
        }
        lines = if line.len() == width && is_encoded(line) { lines + 1 } else { 1 };
        width = line.len();
        if lines >= FEWEST_LINES {
            return true;
        }
    }
    false
}

/// Whether a line has letters and no spaces. Only uuencode has spaces, in lines that open with `M` for
/// their length.
fn is_encoded(line: &[u8]) -> bool {
    let has = |wanted: fn(&u8) -> bool| line.iter().any(|byte| wanted(&(byte & 0x7F)));
    let is_uuencoded = || line[0] == b'M' && line.len() <= SHORTEST_LINE + 2 && !has(u8::is_ascii_lowercase);
    line.len() >= SHORTEST_LINE
        && (!has(u8::is_ascii_whitespace) && has(u8::is_ascii_alphabetic) || is_uuencoded())
}
