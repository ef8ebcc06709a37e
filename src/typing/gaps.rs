//! The wide gaps in a line: are they padding, or do they hold columns apart?

use std::ops::Range;

use super::ending::ends_sentence;
use super::line::Line;
use crate::blob::Fields;
use crate::vectors::{LANES, Vector, any_of, count_in_line, len_within, padded, within};

/// Justification seldom makes a wider gap, unless it widens all of them alike.
const WIDEST_PADDING: usize = 4;
/// A line of a few long words may be stretched this far.
const WIDEST_EVEN_PADDING: usize = 7;
/// So much text with no gap in it is not the first cell of a row.
const LONGEST_CELL: usize = 40;
/// Typists put two spaces after a sentence, and between words by mistake.
pub const NARROWEST_GUTTER: usize = 3;

/// Each stretch of white space that is anything but one space.
#[inline]
pub fn gaps(text: &str) -> impl Iterator<Item = Range<usize>> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    std::iter::from_fn(move || {
        let start = find_gap(bytes, at)?;
        at = start + len_within(&bytes[start..], 0..=b' ');
        Some(start..at)
    })
}

/// Every paragraph of every document passes through here.
#[inline(always)]
fn find_gap(bytes: &[u8], from: usize) -> Option<usize> {
    let mut rest = &bytes[from..];
    let found = loop {
        let Some(window) = rest.first_chunk::<{ LANES + 1 }>() else {
            let last = padded(rest);
            let white = is_white(last).to_bitmask();
            break any_of(last, b"\t").to_bitmask() | white & white >> 1;
        };
        let [here, next] = [0, 1].map(|at| Vector::from_array(window.array(at)));
        match (any_of(here, b"\t") | is_white(here.max(next))).to_bitmask() {
            0 => rest = &rest[LANES..],
            found => break found,
        }
    };
    (found != 0).then(|| bytes.len() - rest.len() + found.trailing_zeros() as usize)
}

/// Nothing in a document is below a space but a tab.
#[inline(always)]
fn is_white(bytes: Vector) -> Vector {
    within(bytes, b'\t'..=b' ')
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
        let spaces = count_in_line(text.trim_ascii_start().as_bytes(), is_white).saturating_sub(surplus);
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
