//! The framing of symmetrical sequences, and the layout of a tab, which is one of them.

use relic_common::blob::Fields;

use super::codes::*;
use crate::model::{TabAlignment, TabStop, Twips};

/// The end of a note is looked for this far from its stated place.
const NOTE_DRIFT: usize = 64;
/// Only a note is a longer sequence than this.
const LONGEST_SETTING: usize = 256;

/// A symmetrical sequence: `1D count type … count 1D`.
#[derive(Clone, Copy)]
pub struct Sequence<'a> {
    pub kind: u8,
    pub data: &'a [u8],
    /// The offset of the sequence in the file.
    pub offset: usize,
    pub len: usize,
    pub fault: Option<Fault>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    /// The file ends inside the sequence.
    Cut,
    /// One of its two counts is wrong, and the other has been believed.
    Miscounted,
}

impl<'a> Sequence<'a> {
    /// The number of bytes before `data`.
    pub const OPENING: usize = 4;

    /// The number of bytes after `data`.
    const CLOSING: usize = 3;

    /// Parses the sequence that `bytes` start with, if there is one. `offset` is its place in the file.
    pub fn parse(bytes: &'a [u8], offset: usize) -> Option<Self> {
        // A note's data opens with a word that counts its lines.
        let [_, low, high, kind, _, many_lines] = bytes.array(0);
        let (count, closing) = (usize::from(u16::from_le_bytes([low, high])), [low, high, SEQUENCE]);
        let is_note = (kind::FOOTNOTE..=kind::COMMENT).contains(&kind) && many_lines == 0;
        let ending_at = |end: usize, fault| {
            let data = bytes.get(Self::OPENING..end)?;
            Some(Sequence { kind, data, offset, len: end + Self::CLOSING, fault })
        };
        if bytes.part(count, Self::CLOSING) == closing {
            return ending_at(count, None);
        } else if kind > kind::JAPANESE {
            // A stray 1D in text is followed by letters, which make an unknown type.
            return None;
        }
        // A transfer that changes line ends makes a note a little shorter or longer than it says.
        let from = count.saturating_sub(NOTE_DRIFT).max(Self::OPENING);
        let moved = || memchr::memmem::find(bytes.part(from, 2 * NOTE_DRIFT), &closing);
        if let Some(moved) = is_note.then(moved).flatten() {
            return ending_at(from + moved, None);
        }
        let is_plausible = is_note || count < LONGEST_SETTING;
        let by_opening = (is_plausible && bytes.byte(count + 2) == SEQUENCE).then_some(count);
        if let Some(end) = Self::end_by_closing_count(bytes).or(by_opening) {
            return ending_at(end, Some(Fault::Miscounted));
        }
        let data = bytes.part(Self::OPENING, count.saturating_sub(Self::OPENING));
        let is_cut = is_plausible && bytes.len() < count + Self::CLOSING;
        is_cut.then_some(Sequence { kind, data, offset, len: bytes.len(), fault: Some(Fault::Cut) })
    }

    /// Finds a closing count that leads back to the start of `bytes`, and has a 1D after it.
    #[cold]
    fn end_by_closing_count(bytes: &[u8]) -> Option<usize> {
        /// A note has a few sequences of its own. Looking further would be slow in binary data.
        const MOST_MARKS: usize = 8;
        const MOST_BYTES: usize = 1024;
        let after_data = bytes.part(Self::OPENING + 2, MOST_BYTES);
        let ends = memchr::memchr_iter(SEQUENCE, after_data).map(|mark| Self::OPENING + mark);
        ends.take(MOST_MARKS).find(|&end| usize::from(bytes.le16(end)) == end)
    }

    pub fn is_cut(&self) -> bool {
        self.fault == Some(Fault::Cut)
    }

    /// Whether it takes no room on the line.
    pub fn is_formatting(&self) -> bool {
        use kind::*;
        matches!(self.kind, HEADER | COLOUR | FONT | END_OF_PAGE | PAGE_OFFSET | STYLE | ALTERNATE_FONT)
    }

    /// Returns `true` for a shift into Japanese, `false` for a shift out of it, and `None` for any other
    /// sequence.
    pub fn shift(&self) -> Option<bool> {
        (self.kind == kind::JAPANESE).then(|| self.data.byte(0) != 0)
    }

    pub fn tab(&self) -> Option<Tab> {
        (self.kind == kind::TAB).then(|| Tab {
            width: horizontal_units(self.data.le16(0)),
            end: horizontal_units(self.data.le16(2)),
            style: self.data.byte(4),
        })
    }
}

/// WordStar's horizontal unit is an 1800th of an inch.
pub fn horizontal_units(count: u16) -> Twips {
    Twips::new(i64::from(count) * 4 / 5)
}

#[derive(Clone, Copy)]
pub struct Tab {
    pub width: Twips,
    /// Where the text after it starts, however that text is aligned.
    pub end: Twips,
    style: u8,
}

impl Tab {
    /// Whether the program put it there, for a margin or to justify.
    pub fn is_soft(self) -> bool {
        self.style == SOFT_SPACE
    }

    pub fn alignment(self) -> TabAlignment {
        match self.style {
            b'!' => TabAlignment::Centre,
            b'[' | b']' => TabAlignment::Right,
            b'#' => TabAlignment::Decimal,
            _ => TabAlignment::Left,
        }
    }

    /// The file keeps where the text starts. The stop follows from the width of that text.
    pub fn stop(self, after: &[u8]) -> TabStop {
        let alignment = self.alignment();
        let field = after.iter().map(|byte| byte & !HIGH_BIT).take_while(|&byte| byte != SEQUENCE);
        let field = field.filter(|&byte| byte >= b' ');
        let columns = match alignment {
            TabAlignment::Left => 0,
            TabAlignment::Centre => field.count() / 2,
            TabAlignment::Right => field.count(),
            TabAlignment::Decimal => field.take_while(|byte| !b". ".contains(byte)).count(),
        };
        let is_leader = alignment == TabAlignment::Left && self.style.is_ascii_graphic();
        let position = self.end + Twips::from_columns(columns);
        TabStop { leader: is_leader.then_some(self.style.into()), ..TabStop::new(position, alignment) }
    }
}
