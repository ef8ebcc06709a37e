//! The characters that a printer makes by striking two in one place.

use unicode_normalization::char::compose;

/// The single character that `first` and `second` make, in either order.
pub(crate) fn combine(first: char, second: char) -> Option<char> {
    accented(first, second).or_else(|| accented(second, first))
}

/// `letter` with the accent that the spacing character `accent` draws.
pub(crate) fn accented(letter: char, accent: char) -> Option<char> {
    match (letter, accent) {
        ('o', '/') => Some('ø'),
        ('O', '/') => Some('Ø'),
        ('l', '/') => Some('ł'),
        ('L', '/') => Some('Ł'),
        ('d', '/' | '-') => Some('đ'),
        ('D', '/' | '-') => Some('Đ'),
        ('0', '/') => Some('0'),
        ('c', '/' | '|') => Some('¢'),
        ('L', '-' | '=') => Some('£'),
        ('Y', '=') => Some('¥'),
        ('=', '/') => Some('≠'),
        (':', '-') => Some('÷'),
        ('a' | 'A' | 'u' | 'U', 'o') => compose(letter, '\u{30A}'),
        _ if letter.is_alphabetic() => compose(letter, combining(accent)?),
        _ => None,
    }
}

/// The combining form of a spacing accent.
pub(crate) fn combining(accent: char) -> Option<char> {
    Some(match accent {
        '`' => '\u{300}',
        '\'' | '´' => '\u{301}',
        '^' | 'ˆ' => '\u{302}',
        '~' => '\u{303}',
        '"' | '¨' => '\u{308}',
        '°' => '\u{30A}',
        ',' | '¸' => '\u{327}',
        _ => return None,
    })
}
