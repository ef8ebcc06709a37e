//! The wide gaps in a line: are they padding, or do they hold columns apart?

use std::ops::Range;

use super::line::ends_sentence;
use crate::width;

/// Typists put two spaces after a sentence, and between words by mistake.
pub const NARROWEST_GUTTER: usize = 3;
/// A wider gap is no slip, and no pause after a stop.
const WIDEST_PADDING: usize = 4;
/// Justification may stretch a line of a few long words this far.
const WIDEST_STRETCH: usize = 7;

/// Each stretch of white space that is anything but one space.
pub fn gaps(text: &str) -> impl Iterator<Item = Range<usize>> {
    let (bytes, mut end) = (text.as_bytes(), 0);
    // Most lines have none, and a test that never stops early is the quickest way to learn that.
    let pairs = bytes.iter().zip(bytes.get(1..).unwrap_or_default());
    let has_any = pairs.fold(false, |any, (&a, &b)| any | (a.max(b) <= b' ') | (a.min(b) == b'\t'));
    std::iter::from_fn(move || {
        let opens_gap = |&at: &usize| {
            bytes[at] == b'\t' || bytes[at] == b' ' && bytes.get(at + 1).is_some_and(|&b| b <= b' ')
        };
        let start = has_any.then(|| (end..bytes.len()).find(opens_gap))??;
        end = text.len() - text[start..].trim_ascii_start().len();
        Some(start..end)
    })
}

/// Whether prose has spaces that fitted it to a width, beyond the two that may follow a sentence.
pub fn has_padding(text: &str) -> bool {
    /// So much text with no gap in it is not the first cell of a row.
    const LONGEST_CELL: usize = 40;
    gaps(text).any(|gap| match (gap.len(), &text[..gap.start], &text[gap.end..]) {
        (1, ..) => false,
        (2, before, _) => !ends_sentence(before),
        (..=WIDEST_PADDING, ..) => true,
        // The indent of a line, left in mid-sentence when the paragraph was wrapped anew.
        (_, before, after) => {
            before.len() >= LONGEST_CELL
                && before.ends_with(char::is_lowercase)
                && after.starts_with(char::is_lowercase)
        }
    })
}

/// The gaps of a line that could part columns, as a bit for each column in which one ends. It gives
/// nothing if a gap is too wide for prose. The text starts in `column`.
pub fn gutters(text: &str, mut column: usize) -> Option<u128> {
    let (mut gutters, mut measured, mut count, mut narrowest, mut widest) = (0, 0, 0, usize::MAX, 0);
    for gap in gaps(text) {
        let from = width::advance(column, &text[measured..gap.start]);
        (column, measured) = (width::advance(from, &text[gap.clone()]), gap.end);
        let follows_stop = text[..gap.start].ends_with(['.', '?', '!', ':', ',', ';']);
        let len = column - from - usize::from(follows_stop);
        (count, narrowest, widest) = (count + 1, narrowest.min(len), widest.max(len));
        if widest > WIDEST_STRETCH {
            return None;
        } else if len >= NARROWEST_GUTTER + usize::from(follows_stop) || len > 1 && text[gap].contains('\t') {
            gutters |= 1 << column.min(u128::BITS as usize - 1);
        }
    }
    // Justification widens many of the spaces in a line, and all by about as much.
    let is_even = gutters != 0 && count >= 4 && widest <= narrowest + 2 && !text.contains('\t');
    let is_justified = is_even && 2 * count >= text.split_ascii_whitespace().count();
    if is_justified { Some(0) } else { (widest <= WIDEST_PADDING).then_some(gutters) }
}
