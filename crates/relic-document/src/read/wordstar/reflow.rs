//! Undoing word wrap and justification, without undoing tables.
//!
//! A soft return usually is a wrap, and a soft space usually is padding. But editing leaves soft
//! returns at the ends of table rows and headings, and soft spaces between their columns.

use super::codes::*;
use super::lines::{DEFAULT_COLUMNS, Ending, Line, Lines};
use super::token::{Token, Tokens};
use super::{block, controls};
use crate::model::TERMINAL_TAB;
use crate::vectors::{any_of, len_before};

/// A longer line has more print controls than text, and does not show where the margin is.
const SCREEN_COLUMNS: usize = 80;
/// This many typed spaces separate two columns. So do this many soft spaces with no typed one among them.
const TYPED_GUTTER: usize = 3;
const SOFT_GUTTER: usize = 4;

/// How a line is joined to the next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Join {
    /// The line ends its paragraph.
    None,
    WithSpace,
    /// No space comes between the lines, as after a typed hyphen or in Japanese.
    Directly,
    /// The line ends at a soft hyphen in the middle of a word.
    Hyphenated,
}

/// What the soft spaces of a line are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    /// They are all padding.
    Prose,
    /// They are padding, except for those in the wide gap after a hanging label.
    Labelled,
    /// They hold columns apart.
    Table,
}

impl Spacing {
    /// Returns how many spaces to write for a gap, given the text before it and the tokens after it.
    #[inline]
    pub fn spaces(self, soft: usize, hard: usize, before: &[u8], after: &Tokens) -> usize {
        let typed =
            || hard + before.iter().rev().take(TYPED_GUTTER).take_while(|&&byte| byte == b' ').count();
        match self {
            Spacing::Table if !after.is_empty() => soft + hard,
            Spacing::Labelled if !after.is_empty() && is_column_gap(soft, typed()) => soft + hard,
            _ if hard > 0 || matches!(before.last(), None | Some(b' ' | b'\t')) => hard,
            // A soft space can be all that parts two words.
            _ => usize::from(!after.is_empty() && !after.space_follows()),
        }
    }
}

/// Justification adds to the one or two spaces that were typed. It does not make gaps like these.
fn is_column_gap(soft: usize, hard: usize) -> bool {
    hard >= TYPED_GUTTER || hard == 0 && soft >= SOFT_GUTTER
}

pub struct Reflow {
    /// The length of the last line that was certainly wrapped.
    measure: usize,
}

impl Default for Reflow {
    fn default() -> Self {
        Reflow { measure: DEFAULT_COLUMNS }
    }
}

impl Reflow {
    /// Records that a line of this length was certainly wrapped.
    pub fn note_wrap(&mut self, len: usize) {
        self.measure = len;
    }

    /// Decides how `line` joins the next, and what its soft spaces are for. `later` holds the lines after
    /// it.
    #[inline(always)]
    pub fn decide(&mut self, line: Line, later: Lines, previous: Join) -> (Join, Spacing) {
        let first = previous == Join::None;
        if !(line.ending == Ending::Soft && later.has_next() || breaks_word(line, later)) {
            let is_row = first
                && block::has_inner_soft_space(line.onward, line.bytes.len())
                && !LineShape::of(line).is_justified;
            return (Join::None, if is_row { Spacing::Table } else { Spacing::Prose });
        }
        let has_gap = first && block::has_wide_gap(line.onward, line.bytes.len());
        let spacing = if has_gap { Spacing::Labelled } else { Spacing::Prose };
        let join = match last_printed(line.bytes) {
            [_, ACTIVE_SOFT_HYPHEN] => return (Join::Hyphenated, spacing),
            [_, b' '] => Some(Join::WithSpace),
            [before, b'-'] if before != b'-' => Some(Join::Directly),
            _ => None,
        };
        if first && line.bytes.len() < self.measure / 2 && opens_short_rows(line) {
            return (Join::None, Spacing::Table);
        }
        // Most lines are settled here, without measuring anything.
        if let Some(join) = join.filter(|_| !has_gap && later.next_has_text()) {
            self.note_wrap(line.bytes.len());
            return (join, spacing);
        }
        match later.peek().map_or(Join::None, |next| self.join_by_shape(join, line, next)) {
            Join::None if first => (Join::None, Spacing::Table),
            join => (join, spacing),
        }
    }

    /// Decides how two lines join from the way they look on the page. `join` is what the end of the first
    /// suggests, if anything.
    fn join_by_shape(&self, join: Option<Join>, line: Line, next: Line) -> Join {
        let (this, following) = (LineShape::of(line), LineShape::of(next));
        if this.width == 0 || following.width == 0 && (next.ending != Ending::Soft || join.is_none()) {
            return Join::None;
        }
        let had_room = this.width + 1 + following.first_word < self.measure.min(SCREEN_COLUMNS);
        let is_last_row = this.cells != 0 && this.ends_in_gap && had_room;
        if this.cells & following.cells != 0 || is_last_row {
            return Join::None;
        }
        if let Some(join) = join {
            return join;
        }
        if this.ends_in_japanese {
            return Join::Directly;
        }
        let starts_afresh = following.first_byte == b'.' || following.first_byte == b':';
        if this.cells != 0
            || this.is_rule
            || starts_afresh
            || had_room && !following.first_byte.is_ascii_lowercase()
        {
            Join::None
        } else if last_printed(line.bytes)[1] == b'-' {
            Join::Directly
        } else {
            Join::WithSpace
        }
    }
}

/// Whether a hard return fell inside a hyphenated word, as it does in a file saved for other programs.
#[inline]
fn breaks_word(line: Line, later: Lines) -> bool {
    line.bytes.ends_with(&[ACTIVE_SOFT_HYPHEN])
        && later.peek().is_some_and(|next| LineShape::of(next).first_byte.is_ascii_alphabetic())
}

/// Whether a short line and those after it, up to a hard return, are the rows of a list. They are if
/// none opens with a small letter, and all stand at one indent, or open with keys of one length.
/// Prose in a narrow column is not so regular.
#[cold]
fn opens_short_rows(line: Line) -> bool {
    const ROWS_COMPARED: usize = 4;
    const LONGEST_KEY: usize = 4;
    let first = LineShape::of(line);
    let mut rows = 0;
    for row in Lines::new(line.onward, line.offset).take(ROWS_COMPARED) {
        let shape = LineShape::of(row);
        let is_row = shape.width > 0
            && shape.indent == first.indent
            && !shape.first_byte.is_ascii_lowercase()
            && (shape.first_word == first.first_word && shape.first_word <= LONGEST_KEY || first.indent > 0);
        if !is_row || last_printed(row.bytes)[1] == ACTIVE_SOFT_HYPHEN {
            return false;
        }
        rows += 1;
        if row.ending != Ending::Soft {
            break;
        }
    }
    rows > 1
}

/// The last two bytes of a line without their high bits, overlooking print controls.
#[inline]
fn last_printed(mut bytes: &[u8]) -> [u8; 2] {
    loop {
        bytes = match bytes {
            [rest @ .., last] if controls::is_toggle(last & !HIGH_BIT) => rest,
            [.., low, high, SEQUENCE] => {
                match bytes.len().checked_sub(usize::from(u16::from_le_bytes([*low, *high])) + 3) {
                    Some(start) if bytes[start] == SEQUENCE => &bytes[..start],
                    _ => return [0, 0],
                }
            }
            [.., before, last] => return [before & !HIGH_BIT, last & !HIGH_BIT],
            [last] => return [0, last & !HIGH_BIT],
            [] => return [0, 0],
        };
    }
}

/// How a line looks on the page.
#[derive(Default)]
struct LineShape {
    /// The column of the first printed character.
    indent: usize,
    /// The column after the last printed character.
    width: usize,
    /// One bit for each column at which text starts after a column gap.
    cells: u128,
    first_byte: u8,
    first_word: usize,
    /// Whether the line is all one repeated character.
    is_rule: bool,
    /// Whether its soft spaces are all where justification would put them.
    is_justified: bool,
    /// Whether more spaces were typed at its end than a wrap leaves there.
    ends_in_gap: bool,
    ends_in_japanese: bool,
}

impl LineShape {
    fn of(line: Line) -> LineShape {
        let mut builder = ShapeBuilder::default();
        builder.shape.is_rule = true;
        builder.shape.is_justified = true;
        for token in Tokens::new(line) {
            match token {
                Token::Text(bytes) => builder.text(bytes),
                Token::Gap { soft, hard } => builder.gap(soft, hard),
                Token::Control(TAB) => builder.tab(TERMINAL_TAB - builder.column % TERMINAL_TAB),
                Token::Control(BINDING_SPACE) => builder.byte(b'_'),
                Token::Extended(byte) => builder.byte(byte | HIGH_BIT),
                Token::Japanese(bytes) => bytes.iter().for_each(|&byte| builder.byte(byte | HIGH_BIT)),
                Token::Sequence(sequence) => match sequence.tab() {
                    Some(tab) => builder.tab(tab.width.columns()),
                    None if sequence.is_formatting() || sequence.shift().is_some() => continue,
                    None => builder.byte(b'*'),
                },
                Token::Control(_) | Token::Damage(_) => continue,
            }
            builder.shape.ends_in_japanese = matches!(token, Token::Japanese([.., _, _]));
        }
        if builder.is_padded_by_hand() {
            builder.shape.cells = 0;
        }
        builder.shape.is_rule &= builder.shape.first_word >= 3;
        builder.shape.ends_in_gap = is_column_gap(0, builder.hard);
        builder.shape
    }
}

#[derive(Default)]
struct ShapeBuilder {
    shape: LineShape,
    column: usize,
    words: usize,
    /// How many gaps have two typed spaces.
    doubled_spaces: usize,
    widest_gap: usize,
    /// The white space since the last printed character.
    soft: usize,
    hard: usize,
}

impl ShapeBuilder {
    /// Whether typed spaces justify the line, so that its few wider gaps part no columns.
    fn is_padded_by_hand(&self) -> bool {
        const WIDEST_PADDING: usize = 4;
        const FEWEST_DOUBLED: usize = 3;
        self.widest_gap <= WIDEST_PADDING && self.doubled_spaces >= FEWEST_DOUBLED.max(self.words / 3)
    }

    fn gap(&mut self, soft: usize, hard: usize) {
        self.soft += soft;
        self.hard += hard;
        self.column += soft + hard;
    }

    fn tab(&mut self, width: usize) {
        self.hard += TYPED_GUTTER;
        self.column += width;
    }

    fn text(&mut self, mut bytes: &[u8]) {
        while let Some(byte) = bytes.split_off_first().map(|byte| byte & !HIGH_BIT) {
            self.byte(byte);
            // The rest of a later word does nothing but take columns.
            if byte != b' ' && self.words > 1 && !self.shape.is_rule {
                let len = len_before(bytes, |bytes| any_of(bytes, b" "));
                self.column += len;
                (self.shape.width, bytes) = (self.column, &bytes[len..]);
            }
        }
    }

    #[inline(always)]
    fn byte(&mut self, byte: u8) {
        if byte == b' ' {
            return self.gap(0, 1);
        }
        let (soft, hard) = (std::mem::take(&mut self.soft), std::mem::take(&mut self.hard));
        let shape = &mut self.shape;
        if self.words == 0 {
            (self.words, shape.first_byte, shape.indent) = (1, byte, self.column);
            shape.is_justified = hard == 0 || soft == 0;
        } else if soft + hard > 0 {
            self.words += 1;
            shape.is_justified &= (1..TYPED_GUTTER).contains(&hard) || hard == 0 && soft == 1;
            self.doubled_spaces += usize::from(hard == 2);
            self.widest_gap = self.widest_gap.max(soft + hard);
            if is_column_gap(soft, hard) {
                shape.cells |= 1u128.checked_shl(self.column as u32).unwrap_or(0);
            }
        }
        shape.first_word += usize::from(self.words == 1);
        shape.is_rule &= byte == shape.first_byte && !byte.is_ascii_alphanumeric();
        self.column += 1;
        shape.width = self.column;
    }
}
