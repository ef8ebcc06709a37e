//! Lining up tabbed rows in a fixed-pitch font.
//!
//! The original's tab stops were anywhere, and its type of any width. So each column is put where
//! the widest cell before it allows, and the rows are padded to meet there.

use std::collections::{BTreeMap, VecDeque};

use super::sections::Markers;
use crate::model::{Break, Document, Inline, Paragraph, TERMINAL_TAB, TabAlignment, TabStop, Twips};
use crate::typing::width::{WIDEST, advance, indent};

const MOST_CELLS: usize = 64;
/// Small type fits twice as many characters before a stop as it has columns, and this many more.
const OVERRUN: usize = 48;

/// How the view moves to a column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grid {
    /// With one tab, so that columns lie at multiples of eight.
    Tabs,
    /// With spaces, so that they can lie where the original had them.
    Spaces,
}

/// What to write for a tab: `fill` so many times, perhaps a tab, and then spaces.
#[derive(Clone, Copy)]
pub(super) struct Padding {
    pub fill: char,
    pub before: usize,
    pub tab: bool,
    pub after: usize,
}

impl Padding {
    pub const PLAIN: Padding = Padding { fill: ' ', before: 0, tab: true, after: 0 };
}

/// The text after one tab.
struct Cell {
    stop: TabStop,
    /// The position of its stop, but always more than that of the cell before it.
    order: i32,
    row: usize,
    width: usize,
    /// The width before the decimal point, once one has been seen.
    point: Option<usize>,
}

impl Cell {
    fn new(stop: TabStop, order: i32, row: usize) -> Self {
        Cell { stop, order, row, width: 0, point: None }
    }

    fn add(&mut self, text: &str) {
        let point = text.find(self.stop.point.unwrap_or('.'));
        self.point = self.point.or(point.map(|at| advance(self.width, &text[..at])));
        self.width = advance(self.width, text);
    }

    /// How much of it lies left of the stop.
    fn lead(&self) -> usize {
        let lead = match self.stop.alignment {
            TabAlignment::Left => 0,
            TabAlignment::Centre => self.width / 2,
            TabAlignment::Right => self.width,
            TabAlignment::Decimal => self.point.unwrap_or(self.width),
        };
        if lead < WIDEST { lead } else { 0 }
    }
}

/// The padding of each tab in `paragraphs`, in order. A tab with none is not part of a table.
pub(super) fn line_up(
    document: &Document,
    markers: Markers,
    paragraphs: &[Paragraph],
    grid: Grid,
) -> VecDeque<Option<Padding>> {
    let (mut ends, cells) = measure(document, markers, paragraphs);
    let mut by_position: BTreeMap<i32, Vec<usize>> = BTreeMap::new();
    for (index, cell) in cells.iter().enumerate() {
        if let Some(cell) = cell {
            by_position.entry(cell.order).or_default().push(index);
        }
    }
    let mut paddings = VecDeque::from(vec![None; cells.len()]);
    let mut previous = 0;
    for (order, indexes) in by_position {
        let position = Twips::new(order.into());
        let column: Vec<(usize, &Cell)> = (indexes.into_iter())
            .filter_map(|index| Some((index, cells[index].as_ref()?)))
            // Text that cannot have fitted before the stop is prose, which has wrapped.
            .filter(|(_, cell)| ends[cell.row] < WIDEST.min(2 * position.columns() + OVERRUN))
            .collect();
        let tab = grid == Grid::Tabs && column.iter().all(|(_, cell)| cell.stop.leader.is_none());
        let start =
            if tab { tabbed_start(&column, &ends, previous) } else { spaced_start(&column, &ends, position) };
        let lead = column.iter().map(|(_, cell)| cell.lead()).max().unwrap_or(0);
        for (index, cell) in column {
            let end = &mut ends[cell.row];
            let (before, after) = match tab {
                true => ((start - TERMINAL_TAB).saturating_sub(*end), lead - cell.lead()),
                false => (start - cell.lead() - *end, 0),
            };
            *end = if tab { start + after } else { start - cell.lead() } + cell.width;
            paddings[index] = Some(Padding { fill: cell.stop.leader.unwrap_or(' '), before, tab, after });
        }
        previous = if tab { start } else { 0 };
    }
    paddings
}

/// The first place that a tab reaches from the end of every row, and not left of the `previous` column.
fn tabbed_start(column: &[(usize, &Cell)], ends: &[usize], previous: usize) -> usize {
    let needed = column.iter().map(|(_, cell)| ends[cell.row] + 1).fold(previous, usize::max);
    needed.next_multiple_of(TERMINAL_TAB)
}

/// The place of the stop, or further right if a cell would then touch the one before it.
fn spaced_start(column: &[(usize, &Cell)], ends: &[usize], position: Twips) -> usize {
    let needed = column.iter().map(|(_, cell)| ends[cell.row] + 1 + cell.lead());
    needed.fold(position.columns().min(WIDEST), usize::max)
}

/// The width of each row before its first tab, and the cell after each tab.
fn measure(
    document: &Document,
    markers: Markers,
    paragraphs: &[Paragraph],
) -> (Vec<usize>, Vec<Option<Cell>>) {
    let (mut ends, mut cells) = (Vec::new(), Vec::<Option<Cell>>::new());
    for &paragraph in paragraphs {
        ends.push(indent(document, paragraph));
        // The tabs of the row so far, and the position of the last. After a wrap there is no row.
        let mut row = Some((0, i32::MIN));
        for inline in paragraph.inlines_and_breaks() {
            let mut add = |text: &str| match (row, cells.last_mut(), ends.last_mut()) {
                (Some((0, _)), _, Some(end)) => *end = advance(*end, text),
                (Some(_), Some(Some(cell)), _) => cell.add(text),
                _ => {}
            };
            match inline {
                Inline::Text(text) => add(text),
                Inline::Field(field) => add(&document.pools.fields[field].to_string()),
                Inline::Anchor(index) => add(&markers.marker(index).unwrap_or_default()),
                Inline::Tab(stop) => {
                    let stop = document.pools.stops[stop];
                    row = row
                        .filter(|(count, _)| *count < MOST_CELLS)
                        .map(|(count, last)| (count + 1, stop.position.get().max(last + 1)));
                    cells.push(row.map(|(_, order)| Cell::new(stop, order, ends.len() - 1)));
                }
                Inline::LineBreak => {
                    ends.push(document.pools.layouts[paragraph.layout].left.columns().min(WIDEST));
                    row = Some((0, i32::MIN));
                }
                Inline::Break(Break::Wrap { .. }) => row = None,
                Inline::Style(_) | Inline::Break(_) => {}
            }
        }
    }
    (ends, cells)
}
