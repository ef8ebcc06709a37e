//! The geometry of paragraphs, cells and pages.

use serde::Serialize;

use super::pool::Id;
use super::style::Colour;
use super::twips::Twips;

/// The tab of a terminal or a printer goes to the next multiple of this many columns.
pub(crate) const TERMINAL_TAB: usize = 8;

/// Everything about how a paragraph is set. Indents are measured from the page's margins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Layout {
    pub alignment: Alignment,
    pub left: Twips,
    pub right: Twips,
    /// This is added to `left` for the first line, so it is negative for a hanging indent.
    pub first_line: Twips,
    /// The distance between lines, in percent of a line.
    pub line_spacing: u16,
    pub line_height: Option<Twips>,
    /// The space above the paragraph, in percent of a line.
    pub space_before: u16,
    /// The space below the paragraph, in percent of a line.
    pub space_after: u16,
    pub ruler: Option<Id<Vec<TabStop>>>,
    /// The level of a heading, counted from 1. It is 0 for any other paragraph.
    pub heading: u8,
    pub style_name: Option<Id<String>>,
    /// Whether the paragraph must not be split across pages.
    pub keep_together: bool,
    /// The number of newspaper columns that the paragraph flows through.
    pub columns: u8,
    pub background: Option<Colour>,
    pub borders: Borders,
}

impl Layout {
    /// Where the first line starts.
    pub fn start(&self) -> Twips {
        self.left + self.first_line
    }

    /// Indents the first line to `start`, and the others to `left`.
    pub fn indent(&mut self, start: Twips, left: Twips) {
        self.left = left;
        self.first_line = start - left;
    }
}

impl Default for Layout {
    fn default() -> Self {
        Layout {
            alignment: Alignment::Left,
            left: Twips::ZERO,
            right: Twips::ZERO,
            first_line: Twips::ZERO,
            line_spacing: 100,
            line_height: None,
            space_before: 0,
            space_after: 0,
            ruler: None,
            heading: 0,
            style_name: None,
            keep_together: false,
            columns: 1,
            background: None,
            borders: Borders::default(),
        }
    }
}

/// What a cell has besides its text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CellFormat {
    pub alignment: Alignment,
    /// What the text was computed from, in the program's own notation.
    pub formula: Option<String>,
    /// How many columns the cell takes up, from 1.
    pub column_span: u16,
    /// How many rows the cell takes up, from 1. The rows below list no cell for the place it covers.
    pub row_span: u16,
}

impl CellFormat {
    /// Whether a cell of this format is worth keeping even if it is empty and ends its row.
    pub fn matters_without_text(&self) -> bool {
        self.formula.is_some() || self.column_span > 1 || self.row_span > 1
    }
}

impl Default for CellFormat {
    fn default() -> Self {
        CellFormat { alignment: Alignment::Left, formula: None, column_span: 1, row_span: 1 }
    }
}

/// How the lines of a paragraph or a cell lie between its margins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Alignment {
    /// Lines start at the left margin.
    #[default]
    Left,
    /// Lines lie in the middle.
    Centre,
    /// Lines end at the right margin.
    Right,
    /// Lines are spread to reach both margins.
    Justify,
}

impl Alignment {
    /// Whether lines start at the left indent.
    pub(crate) fn is_flush_left(self) -> bool {
        matches!(self, Alignment::Left | Alignment::Justify)
    }
}

/// The number of rules on each side of a paragraph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Borders {
    pub top: u8,
    pub right: u8,
    pub bottom: u8,
    pub left: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct TabStop {
    /// The distance from the page's left margin.
    pub position: Twips,
    pub alignment: TabAlignment,
    /// The character that fills the gap.
    pub leader: Option<char>,
    /// What a decimal stop lines up, if that is not the full stop.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub point: Option<char>,
}

impl TabStop {
    pub fn new(position: Twips, alignment: TabAlignment) -> Self {
        TabStop { position, alignment, leader: None, point: None }
    }

    /// Makes a decimal stop line up on the character `point`. Other stops stay as they are.
    pub fn with_point(self, point: char) -> Self {
        let is_special = self.alignment == TabAlignment::Decimal && point != '.';
        TabStop { point: is_special.then_some(point), ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum TabAlignment {
    Left,
    Centre,
    Right,
    Decimal,
}

/// The paper, and the margins from each of its edges to the body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Page {
    pub width: Twips,
    pub height: Twips,
    pub left: Twips,
    pub right: Twips,
    pub top: Twips,
    pub bottom: Twips,
    pub first_number: u16,
}

impl Page {
    pub fn text_width(&self) -> Twips {
        self.width - self.left - self.right
    }
}

impl Default for Page {
    /// US Letter, with margins of an inch.
    fn default() -> Self {
        Page {
            width: Twips::new(12_240),
            height: Twips::new(15_840),
            left: Twips::INCH,
            right: Twips::INCH,
            top: Twips::INCH,
            bottom: Twips::INCH,
            first_number: 1,
        }
    }
}
