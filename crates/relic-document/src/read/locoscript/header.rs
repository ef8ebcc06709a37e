//! The first record of a file, and the layouts that follow it.

use relic_common::blob::Fields;
use relic_common::code_tables::PCW;

use crate::model::{AsideKind, Builder, Pages, TabAlignment, TabStop, Twips};
use crate::read::transfer;

pub const RECORD: usize = 128;

const IDENTITY: usize = 0x05;
const IDENTITY_LINE: usize = 30;
const LAYOUT_COUNT: usize = 0x5F;
const TABS_PER_LAYOUT: usize = 0x60;
const DECIMAL_POINT: usize = 0x61;
const KEEP_PARAGRAPHS: usize = 0x64;
const PAGE_LENGTH: usize = 0x69;
const RUNNING_TEXT_RECORD: usize = 0x6A;
const FIRST_PAGE: usize = 0x6B;
const LAST_PAGE: usize = 0x6D;
const SCHEME: usize = 0x6F;
/// The header and the footer each have the height of their zone, a position, flags, and the offsets of two
/// texts.
const HEADER_ZONE: usize = 0x70;
const FOOTER_ZONE: usize = 0x77;
const ZONE_FLAGS: usize = 2;
const ZONE_TEXTS: usize = 3;
const FIRST_CHUNK_RECORD: usize = 0x7E;
const CHECKSUM: usize = 0x7F;

/// Offsets in a layout, which opens with its pitch. Its tab stops follow the count of each kind.
const STYLE: usize = 3;
const LEFT_MARGIN: usize = 4;
const RIGHT_MARGIN: usize = 5;
const TAB_COUNTS: usize = 6;
const LAYOUT_FIXED_BYTES: usize = 10;
/// Bits of the flags of a zone, of the style of a layout, and of a pitch.
const ON_FIRST_PAGE: u8 = 0x80;
const ON_LAST_PAGE: u8 = 0x01;
const JUSTIFIED: u8 = 0x80;
const DOUBLE_WIDTH: u8 = 0x40;
/// So many of the units of a pitch, and of a position on the line, make an inch.
pub const WIDTH_UNITS: u8 = 240;

pub struct Header<'a> {
    file: &'a [u8],
    /// The left margin of the base layout, from the edge of the paper.
    pub margin: Twips,
    /// Whether the checksum is right, so that the header's pointers can be believed.
    pub is_sound: bool,
}

impl<'a> Header<'a> {
    pub fn new(file: &'a [u8]) -> Self {
        let sum = file.part(0, CHECKSUM).iter().fold(0u8, |sum, &byte| sum.wrapping_add(byte));
        let is_sound = file.get(CHECKSUM).is_none_or(|&stored| stored == sum);
        let mut header = Header { file, margin: Twips::ZERO, is_sound };
        header.margin = header.layout(0).left();
        header
    }

    /// Gives the builder what the header says of the document.
    pub fn read(file: &'a [u8], builder: &mut Builder) -> Self {
        let header = Header::new(file);
        if !header.is_sound {
            builder.warn(CHECKSUM, "the header's checksum is wrong: the header may be damaged");
        }
        builder.metadata.program = Some("LocoScript 1".into());
        builder.metadata.charset = "pcw";
        builder.metadata.description = identity(file.part(IDENTITY, 3 * IDENTITY_LINE));
        let base = header.layout(0);
        let half_lines = |at| Twips::from_units(file.byte(at), 12);
        let page = &mut builder.page;
        (page.left, page.width) = (base.left(), page.width.max(base.right()));
        page.right = page.width - base.right();
        (page.height, page.top, page.bottom) =
            (half_lines(PAGE_LENGTH), half_lines(HEADER_ZONE), half_lines(FOOTER_ZONE));
        page.first_number = file.le16(FIRST_PAGE);
        builder.layout_mut().keep_together = file.byte(KEEP_PARAGRAPHS) != 0;
        header
    }

    /// Whether a text transfer may have turned every 0D in the file into 0A.
    pub fn may_have_lost_returns(&self) -> bool {
        transfer::may_have_lost_returns(self.file)
    }

    pub fn first_chunk(&self) -> usize {
        usize::from(self.file.byte(FIRST_CHUNK_RECORD).max(1)) * RECORD
    }

    /// Returns the character that decimal tabs line up.
    pub fn decimal_point(&self) -> char {
        Some(PCW.get(self.file.byte(DECIMAL_POINT))).filter(|point| ",·".contains(*point)).unwrap_or('.')
    }

    /// Where the headers and footers start, if there are any.
    pub fn running_texts(&self) -> Option<usize> {
        Some(usize::from(self.file.byte(RUNNING_TEXT_RECORD)) * RECORD).filter(|&start| start > 0)
    }

    pub fn pages(&self) -> usize {
        (usize::from(self.file.le16(LAST_PAGE)) + 1).saturating_sub(self.file.le16(FIRST_PAGE).max(1).into())
    }

    /// Returns a layout by its number. The base layout stands in for one that does not exist, or was never
    /// set up.
    pub fn layout(&self, number: u8) -> Layout<'a> {
        let len = LAYOUT_FIXED_BYTES + usize::from(self.file.byte(TABS_PER_LAYOUT));
        let layout = Layout(self.file.part(RECORD + usize::from(number) * len, len));
        let exists = number < self.file.byte(LAYOUT_COUNT) && layout.right() > Twips::ZERO;
        if exists || number == 0 { layout } else { self.layout(0) }
    }

    /// The kind and place of each header and footer.
    pub fn headers_and_footers(&self) -> Vec<(AsideKind, usize)> {
        let Some(area) = self.running_texts() else { return Vec::new() };
        let pairs = match self.file.byte(SCHEME) {
            0 => [Pages::ODD, Pages::EVEN],
            1 => [Pages { first: true, ..Pages::NONE }, Pages { first: false, ..Pages::ALL }],
            2 => [Pages { last: false, ..Pages::ALL }, Pages { last: true, ..Pages::NONE }],
            _ => [Pages::ALL, Pages::NONE],
        };
        let mut found = Vec::new();
        for (pair, pages) in pairs.into_iter().enumerate() {
            for zone in [HEADER_ZONE, FOOTER_ZONE] {
                let enabled = self.file.byte(zone + ZONE_FLAGS);
                let pages = Pages {
                    first: pages.first && enabled & ON_FIRST_PAGE != 0,
                    last: pages.last && enabled & ON_LAST_PAGE != 0,
                    ..pages
                };
                let kind =
                    if zone == HEADER_ZONE { AsideKind::Header(pages) } else { AsideKind::Footer(pages) };
                found.push((kind, area + usize::from(self.file.le16(zone + ZONE_TEXTS + 2 * pair))));
            }
        }
        found
    }
}

/// Returns the three lines of the identity text, as LocoScript shows them. Nothing separates a full line
/// from the next, but in real files it ends with a whole word.
fn identity(bytes: &[u8]) -> Vec<String> {
    let character = |&byte: &u8| if matches!(byte, 0 | 0x81) { ' ' } else { PCW.get(byte) };
    let lines = bytes.chunks(IDENTITY_LINE).map(|line| line.iter().map(character).collect::<String>());
    lines.map(|line| line.trim().to_owned()).filter(|line| !line.is_empty()).collect()
}

#[derive(Clone, Copy)]
pub struct Layout<'a>(&'a [u8]);

impl Layout<'_> {
    /// The pitch, line pitch, line spacing and style, as a chunk's state also has them.
    pub fn settings(self) -> [u8; 4] {
        self.0.array(0)
    }

    pub fn is_justified(self) -> bool {
        self.0.byte(STYLE) & JUSTIFIED != 0
    }

    /// Returns the left margin. Like the right margin and the tabs, it is measured from the edge of the
    /// paper.
    pub fn left(self) -> Twips {
        self.column(self.0.byte(LEFT_MARGIN))
    }

    pub fn right(self) -> Twips {
        self.column(self.0.byte(RIGHT_MARGIN))
    }

    /// The tab stops, measured from `margin`.
    pub fn tabs(self, margin: Twips) -> impl Iterator<Item = TabStop> {
        let kinds = [TabAlignment::Left, TabAlignment::Right, TabAlignment::Centre, TabAlignment::Decimal];
        let counts: [u8; 4] = self.0.array(TAB_COUNTS);
        let kinds =
            kinds.into_iter().zip(counts).flat_map(|(kind, count)| std::iter::repeat_n(kind, count.into()));
        let columns = self.0.rest(LAYOUT_FIXED_BYTES).iter();
        columns.zip(kinds).map(move |(&column, kind)| TabStop::new(self.column(column) - margin, kind))
    }

    /// Proportional text counts its columns at twelve to the inch.
    fn column(self, column: u8) -> Twips {
        character_width(self.0.byte(0) & !DOUBLE_WIDTH).unwrap_or(Twips::from_units(1, 12)).times(column)
    }
}

/// The width that a pitch byte sets, or nothing for proportional spacing.
pub fn character_width(pitch: u8) -> Option<Twips> {
    let width =
        Twips::from_units(pitch & 0x3F, WIDTH_UNITS).times(if pitch & DOUBLE_WIDTH == 0 { 1 } else { 2 });
    (width != Twips::ZERO).then_some(width)
}
