//! The wide gaps in a line: are they padding, or do they hold columns apart?

use std::ops::Range;

use wide::u8x16;

use super::ending::ends_sentence;
use super::line::Line;
use crate::read::census;

/// Justification seldom makes a wider gap, unless it widens all of them alike.
const WIDEST_PADDING: usize = 4;
/// A line of a few long words may be stretched this far.
const WIDEST_EVEN_PADDING: usize = 7;
/// So much text with no gap in it is not the first cell of a row.
const LONGEST_CELL: usize = 40;
/// Typists put two spaces after a sentence, and between words by mistake.
pub const NARROWEST_GUTTER: usize = 3;

/// Each stretch of white space that is anything but one space.
pub fn gaps(text: &str) -> impl Iterator<Item = Range<usize>> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    std::iter::from_fn(move || {
        let start = find_gap(bytes, at)?;
        at = bytes.len() - bytes[start..].trim_ascii_start().len();
        Some(start..at)
    })
}

/// Every paragraph of every document passes through here, so it looks at 16 bytes at a time.
#[inline]
fn find_gap(bytes: &[u8], mut from: usize) -> Option<usize> {
    const STEP: usize = 16;
    let Some(last_window) = bytes.len().checked_sub(STEP + 1) else {
        return (from..bytes.len()).find(|&at| matches!(bytes[at..], [b'\t', ..] | [b' ', b' ' | b'\t', ..]));
    };
    let (space, tab) = (u8x16::splat(b' '), u8x16::splat(b'\t'));
    while from + 1 < bytes.len() {
        // The last window overlaps the one before it.
        let start = from.min(last_window);
        let window = bytes[start..].first_chunk::<{ STEP + 1 }>()?;
        let (here, next) =
            (u8x16::from_array(*window.first_chunk()?), u8x16::from_array(*window.last_chunk()?));
        // Nothing in a document is below a space but a tab.
        let found = (here.simd_eq(tab) | here.max(next).max(space).simd_eq(space)).to_bitmask();
        if found != 0 && found >> (from - start) != 0 {
            return Some(from + (found >> (from - start)).trailing_zeros() as usize);
        }
        from = start + STEP;
    }
    (bytes.get(from) == Some(&b'\t')).then_some(from)
}

/// Whether prose has spaces that fitted it to a width, beyond the two that may follow a sentence.
pub fn has_padding(text: &str) -> bool {
    gaps(text).any(|gap| {
        let before = &text[..gap.start];
        match gap.len() {
            2 => !ends_sentence(before) && !before.ends_with(':'),
            NARROWEST_GUTTER..=WIDEST_PADDING => true,
            // The indent of a line, left in mid-sentence when the paragraph was wrapped anew.
            len => {
                let is_in_sentence =
                    before.ends_with(char::is_lowercase) && text[gap.end..].starts_with(char::is_lowercase);
                len > WIDEST_PADDING && gap.start >= LONGEST_CELL && is_in_sentence
            }
        }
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
    /// That of a line after its first `label` bytes, or nothing if a gap there is too wide for prose.
    pub fn of(line: &Line, label: usize) -> Option<Spacing> {
        let mut spacing = Spacing::default();
        if line.flows() {
            // Its gaps are in no known column.
            return Some(spacing);
        }
        let (label, text) = line.text.split_at(label);
        let (mut reached, mut measured, mut count) = (None, 0, 0);
        let (mut narrowest, mut widest) = (usize::MAX, 0);
        let mut surplus = 0;
        for gap in gaps(text) {
            surplus += gap.len() - 1;
            // Most rows are told here, with nothing measured.
            if gap.len() > WIDEST_EVEN_PADDING + 1 {
                return None;
            }
            let column = reached.unwrap_or_else(|| line.advance(line.start(), label));
            let from = line.advance(column, &text[measured..gap.start]);
            let column = line.advance(from, &text[gap.clone()]);
            (reached, measured) = (Some(column), gap.end);
            let width = column - from - usize::from(text[..gap.start].ends_with(['.', '?', '!', ':']));
            if width > WIDEST_EVEN_PADDING {
                return None;
            }
            let bit = 1u128.checked_shl(column as u32).unwrap_or(0);
            if width >= NARROWEST_GUTTER || text[gap].bytes().any(|byte| byte == b'\t') {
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
        let spaces =
            census::count(text.trim_ascii_start().as_bytes(), |byte| byte <= b' ').saturating_sub(surplus);
        spacing.is_justified = count >= 3 && 2 * count >= spaces;
        let is_even = spacing.is_justified && count == spaces && widest <= narrowest + 1;
        (widest <= WIDEST_PADDING || is_even).then_some(spacing)
    }

    /// Whether it has no gutter, and no gap at all before `column`.
    pub fn is_slight_from(self, column: usize) -> bool {
        self.gutters == 0 && self.all.trailing_zeros() as usize >= column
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
                for text in ["", "b c"].map(|end| format!("{}{gap}{end}", "a".repeat(at))) {
                    assert_eq!(
                        Vec::from_iter(gaps(&text).map(|gap| (gap.start, gap.len()))),
                        [(at, gap.len())]
                    );
                }
            }
        }
    }
}
