//! The wide gaps in a line: are they padding, or do they hold columns apart?

use std::ops::Range;

use wide::u8x16;

use super::ending::ends_sentence;
use super::width;
use crate::blob::Fields;

/// Justification seldom makes a wider gap, unless it widens all of them alike.
const WIDEST_PADDING: usize = 4;
/// A line of a few long words may be stretched this far.
const WIDEST_EVEN_PADDING: usize = 7;
/// Typists put two spaces after a sentence, and between words by mistake.
pub const NARROWEST_GUTTER: usize = 3;

/// Each stretch of white space that is anything but one space.
pub fn gaps(text: &str) -> impl Iterator<Item = Range<usize>> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    std::iter::from_fn(move || {
        let start = at + find_gap(&bytes[at..])?;
        at = bytes.len() - bytes[start..].trim_ascii_start().len();
        Some(start..at)
    })
}

/// Every paragraph of every document passes through here, so it looks at 16 bytes at a time.
#[inline]
fn find_gap(bytes: &[u8]) -> Option<usize> {
    let (space, tab) = (u8x16::splat(b' '), u8x16::splat(b'\t'));
    (0..bytes.len()).step_by(16).find_map(|start| {
        let [here, next] = [start, start + 1].map(|at| u8x16::from_array(bytes.array(at)));
        let opens_gap = here.simd_eq(tab) | here.simd_eq(space) & (next.simd_eq(space) | next.simd_eq(tab));
        let found = opens_gap.to_bitmask();
        (found != 0).then(|| start + found.trailing_zeros() as usize)
    })
}

/// Whether prose has spaces that fitted it to a width, beyond the two that may follow a sentence.
pub fn has_padding(text: &str) -> bool {
    gaps(text).any(|gap| {
        let usual = if ends_sentence(&text[..gap.start]) || text[..gap.start].ends_with(':') { 2 } else { 1 };
        (usual + 1..=WIDEST_PADDING).contains(&gap.len())
    })
}

/// The gaps of a line that may be prose. Each set has a bit for each column in which a gap ends.
#[derive(Clone, Copy, Default)]
pub struct Spacing {
    all: u128,
    /// Those that could part the columns of a table.
    gutters: u128,
    /// Whether so many of its spaces are widened that it must have been justified.
    is_justified: bool,
}

impl Spacing {
    /// Nothing if a gap is too wide for prose. `text` starts in `column`.
    pub fn of(text: &str, mut column: usize) -> Option<Spacing> {
        let (mut spacing, mut measured, mut count) = (Spacing::default(), 0, 0);
        let (mut narrowest, mut widest) = (usize::MAX, 0);
        for gap in gaps(text) {
            let from = width::advance(column, &text[measured..gap.start]);
            (column, measured) = (width::advance(from, &text[gap.clone()]), gap.end);
            let width = column - from - usize::from(text[..gap.start].ends_with(['.', '?', '!', ':']));
            if width > WIDEST_EVEN_PADDING {
                return None;
            }
            let bit = 1u128.checked_shl(column as u32).unwrap_or(0);
            if width >= NARROWEST_GUTTER || text[gap].contains('\t') {
                spacing.gutters |= bit;
            } else if width < 2 {
                continue;
            }
            spacing.all |= bit;
            (count, narrowest, widest) = (count + 1, narrowest.min(width), widest.max(width));
        }
        if count == 0 {
            return Some(spacing);
        }
        let spaces = text.split_ascii_whitespace().count().saturating_sub(1);
        spacing.is_justified = count >= 3 && 2 * count >= spaces;
        let is_even = spacing.is_justified && count == spaces && widest <= narrowest + 1;
        (widest <= WIDEST_PADDING || is_even).then_some(spacing)
    }

    /// Whether two lines have their gaps one above the other, as the rows of a table do.
    pub fn lines_up_with(self, other: Spacing) -> bool {
        let share_a_gutter = self.gutters & other.all | self.all & other.gutters != 0;
        self.all != 0 && self.all == other.all || share_a_gutter && !(self.is_justified || other.is_justified)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gaps_are_found_at_every_offset() {
        for gap in ["  ", "\t", " \t", "\t  "] {
            for at in 0..40 {
                let text = format!("{}{gap}b c", "a".repeat(at));
                assert_eq!(
                    gaps(&text).map(|gap| (gap.start, gap.len())).collect::<Vec<_>>(),
                    [(at, gap.len())]
                );
            }
        }
    }
}
