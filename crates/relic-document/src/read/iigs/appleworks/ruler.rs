//! Rulers, which give paragraphs their margins, alignment, spacing and tabs.

use relic_common::blob::Fields;

use crate::model::{Alignment, Builder, Layout, Page, TabAlignment, TabStop, Twips};

pub const RULER_BYTES: usize = 52;
const FLAGS: usize = 2;
const LEFT: usize = 4;
const FIRST_LINE: usize = 6;
const RIGHT: usize = 8;
const TAB_COUNT: usize = 10;
/// Each tab stop is a position and a kind.
const TABS: usize = 12;
const TAB_BYTES: usize = 4;

const ALIGNMENTS: [(u8, Alignment); 3] =
    [(0x20, Alignment::Centre), (0x40, Alignment::Right), (0x80, Alignment::Justify)];
const SPACINGS: [(u8, u16); 2] = [(0x02, 150), (0x04, 200)];
const KEEP_TOGETHER: u8 = 0x08;

const PIXELS_PER_INCH: u16 = 80;
/// A ruler starts this many pixels from the edge of the paper.
const UNPRINTED: u16 = 40;

#[derive(Clone, Copy)]
pub struct Ruler<'a>(pub &'a [u8]);

impl Ruler<'_> {
    /// The distance from the left edge of the paper that a field gives.
    fn position(self, at: usize) -> Twips {
        Twips::from_units(self.0.le16(at).saturating_add(UNPRINTED), PIXELS_PER_INCH)
    }

    pub fn layout(self, margins: Margins, builder: &mut Builder) -> Layout {
        let flags = self.0.byte(FLAGS);
        let tabs = (TABS..RULER_BYTES).step_by(TAB_BYTES).take(self.0.le16(TAB_COUNT).into()).map(|at| {
            let alignment = match self.0.le16(at + 2) as i16 {
                1 => TabAlignment::Right,
                -1 => TabAlignment::Decimal,
                _ => TabAlignment::Left,
            };
            TabStop::new(self.position(at) - margins.left, alignment)
        });
        let mut layout = Layout {
            alignment: chosen(flags, &ALIGNMENTS).unwrap_or_default(),
            line_spacing: chosen(flags, &SPACINGS).unwrap_or(100),
            keep_together: flags & KEEP_TOGETHER != 0,
            right: margins.right - self.position(RIGHT),
            ruler: builder.ruler(tabs),
            ..Layout::default()
        };
        layout.indent(self.position(FIRST_LINE) - margins.left, self.position(LEFT) - margins.left);
        layout
    }
}

fn chosen<T: Copy>(flags: u8, choices: &[(u8, T)]) -> Option<T> {
    choices.iter().find(|(bit, _)| flags & bit != 0).map(|&(_, choice)| choice)
}

/// The edges of the text, both from the left edge of the paper.
#[derive(Clone, Copy)]
pub struct Margins {
    left: Twips,
    right: Twips,
}

impl Margins {
    /// Gives the page the margins that hold all the rulers, since a document has no margins of its own.
    pub fn around<'a>(rulers: impl Iterator<Item = Ruler<'a>> + Clone, page: &mut Page) -> Self {
        let starts = rulers.clone().flat_map(|ruler| [LEFT, FIRST_LINE].map(|at| ruler.position(at)));
        let left = starts.min().unwrap_or(page.left);
        let right = rulers.map(|ruler| ruler.position(RIGHT)).max().unwrap_or(page.width - page.right);
        page.width = page.width.max(right);
        (page.left, page.right) = (left, page.width - right);
        Margins { left, right }
    }
}
