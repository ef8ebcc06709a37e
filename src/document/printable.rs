//! The characters that the model may hold.

/// Keeps control characters and non-characters out of the model, and so out of every view.
pub(super) fn printable(character: char) -> char {
    let code = u32::from(character);
    match character {
        '\t' => ' ',
        '\u{AD}' => '-',
        '\u{FDD0}'..='\u{FDEF}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() || code & 0xFFFE == 0xFFFE => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}
