//! Finding the words among bytes that have lost their structure.

/// Binary data is full of single letters.
const FEWEST_LETTERS: usize = 2;

/// The stretches of text in `bytes`, with a space between them. `decode` knows which bytes are text.
pub(super) fn words(bytes: &[u8], decode: impl Fn(u8) -> Option<char>) -> String {
    let has_word = |stretch: &&[u8]| {
        stretch.windows(FEWEST_LETTERS).any(|letters| letters.iter().all(u8::is_ascii_alphanumeric))
    };
    let mut text = String::new();
    for stretch in bytes.split(|&byte| decode(byte).is_none()).filter(has_word) {
        text.extend((!text.is_empty()).then_some(' '));
        text.extend(stretch.iter().filter_map(|&byte| decode(byte)));
    }
    text
}

/// Does what [`words`] does, for a file in which only ASCII is likely to be text.
pub(super) fn ascii_words(bytes: &[u8]) -> String {
    words(bytes, |byte| matches!(byte, b' '..=b'~').then_some(byte.into()))
}
