//! Finding the web addresses in a text.
//!
//! GitHub makes a link of a bare address, and takes into it everything up to the next space or `<`.
//! That includes our backslashes, so the address is garbled and a `<` loses its escape. The writer
//! therefore marks each address as a link itself, and leaves none for a renderer to find.
//!
//! E-mail addresses, with or without `mailto:` and `xmpp:`, stay bare. GitHub looks for them
//! only after it has read the escapes.

use std::ops::Range;

const SCHEMES: [&str; 3] = ["http://", "https://", "ftp://"];
const WITHOUT_SCHEME: &str = "www.";
/// The signs that an address may hold. A `;` is left out, because it could end an HTML entity.
const SIGNS: &str = "-._~:/?#@!$&'()*+,=%";
/// At the end of an address, these signs belong to the sentence.
const PUNCTUATION: [char; 8] = ['.', ',', ':', '?', '!', '\'', '*', '('];

/// Where the first web address lies in the text.
pub fn first_address(text: &str) -> Option<Range<usize>> {
    // Every prefix ends in one of these, and they are rarer than its first letter.
    memchr::memchr2_iter(b'/', b'.', text.as_bytes()).find_map(|last| {
        let (before, after) = text.split_at(last + 1);
        let prefix = SCHEMES.into_iter().chain([WITHOUT_SCHEME]).find(|prefix| ends_with(before, prefix))?;
        let start = before.len() - prefix.len();
        let opens_word = text[..start].chars().next_back().is_none_or(|c| " (<\"'“‘".contains(c));
        let has_host = after.starts_with(char::is_alphanumeric);
        (opens_word && has_host).then(|| start..before.len() + address_len(after))
    })
}

/// Whether an address names its scheme, as `http://example.org` does and `www.example.org` does not.
pub fn has_scheme(address: &str) -> bool {
    !address.starts_with(['w', 'W'])
}

/// Whether a renderer would take the sign that starts `rest` as the mark of a bare address.
pub fn is_address_mark(before: &str, rest: &str) -> bool {
    rest.starts_with("://") || rest.starts_with('.') && ends_with(before, "www")
}

/// Whether `rest` starts with an underscore inside the name of an e-mail address. Between two letters
/// it is never markup, and pandoc would link only the part of the address after a backslash.
pub fn is_underscore_of_email(before: &str, rest: &str) -> bool {
    const LONGEST_NAME: usize = 64;
    let Some(after) = rest.strip_prefix('_') else { return false };
    let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"._+-".contains(byte);
    before.ends_with(char::is_alphanumeric)
        && after.starts_with(char::is_alphanumeric)
        && after.bytes().take(LONGEST_NAME).find(|byte| !is_in_name(byte)) == Some(b'@')
}

/// How much of the text, which starts with a host's name, is the address.
fn address_len(text: &str) -> usize {
    let mut open_brackets = 0;
    let end = text.find(|character: char| match character {
        '(' => {
            open_brackets += 1;
            false
        }
        ')' => {
            open_brackets -= 1;
            open_brackets < 0
        }
        _ => !character.is_alphanumeric() && !SIGNS.contains(character),
    });
    text[..end.unwrap_or(text.len())].trim_end_matches(PUNCTUATION).len()
}

/// Whether the text has this ending, in capitals or small letters.
fn ends_with(text: &str, ending: &str) -> bool {
    let start = text.len().saturating_sub(ending.len());
    text.as_bytes()[start..].eq_ignore_ascii_case(ending.as_bytes())
}
