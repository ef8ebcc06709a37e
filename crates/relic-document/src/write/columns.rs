//! Lining up tabbed rows in a fixed-pitch font.
//!
//! The original's tab stops were anywhere, and its type of any width. So each column is put where
//! the widest cell before it allows, and the rows are padded to meet there.

use std::collections::{BTreeMap, VecDeque};

use super::sections::Markers;
use crate::model::{Break, Document, Inline, Paragraph, TERMINAL_TAB, TabAlignment, TabStop, Twips};
use crate::width::{WIDEST, advance, indent};

const MOST_TABS: usize = 64;
/// In small type, the text before a stop can have twice as many characters as the stop's column, and this
/// many more.
const OVERRUN: usize = 48;

/// How the view moves to a column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PadWith {
    /// It writes one tab, so that columns lie at multiples of eight.
    Tabs,
    /// It writes spaces, so that columns can lie where the original had them.
    Spaces,
}

/// What to write for a tab: `before` times the `fill`, then a tab if `tab` is set, then `after` spaces.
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
struct TabbedText {
    stop: TabStop,
    /// The key that sorts it into a column. It is the position of its stop, raised if need be to come
    /// after the tab before it.
    order: i32,
    row: usize,
    width: usize,
    /// The width before the decimal point, once one has been seen.
    point: Option<usize>,
}

impl TabbedText {
    fn new(stop: TabStop, order: i32, row: usize) -> Self {
        TabbedText { stop, order, row, width: 0, point: None }
    }

    fn add(&mut self, text: &str) {
        let point = text.find(self.stop.point.unwrap_or('.'));
        self.point = self.point.or(point.map(|at| advance(self.width, &text[..at])));
        self.width = advance(self.width, text);
    }

    /// How many columns of the text lie left of the stop.
    fn width_before_stop(&self) -> usize {
        let width_before_stop = match self.stop.alignment {
            TabAlignment::Left => 0,
            TabAlignment::Centre => self.width / 2,
            TabAlignment::Right => self.width,
            TabAlignment::Decimal => self.point.unwrap_or(self.width),
        };
        if width_before_stop < WIDEST { width_before_stop } else { 0 }
    }
}

/// Returns the padding of each tab in `paragraphs`, in order. A tab that is not part of a table gets `None`.
pub(super) fn line_up(
    document: &Document,
    markers: Markers,
    paragraphs: &[Paragraph],
    pad_with: PadWith,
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
        let column: Vec<(usize, &TabbedText)> = (indexes.into_iter())
            .filter_map(|index| Some((index, cells[index].as_ref()?)))
            // Text that cannot have fitted before the stop is prose, which has wrapped.
            .filter(|(_, cell)| ends[cell.row] < WIDEST.min(2 * position.columns() + OVERRUN))
            .collect();
        let tab = pad_with == PadWith::Tabs && column.iter().all(|(_, cell)| cell.stop.leader.is_none());
        let start =
            if tab { tabbed_start(&column, &ends, previous) } else { spaced_start(&column, &ends, position) };
        let width_before_stop = column.iter().map(|(_, cell)| cell.width_before_stop()).max().unwrap_or(0);
        for (index, cell) in column {
            let end = &mut ends[cell.row];
            let (before, after) = match tab {
                true => (
                    (start - TERMINAL_TAB).saturating_sub(*end),
                    width_before_stop - cell.width_before_stop(),
                ),
                false => (start - cell.width_before_stop() - *end, 0),
            };
            *end = if tab { start + after } else { start - cell.width_before_stop() } + cell.width;
            paddings[index] = Some(Padding { fill: cell.stop.leader.unwrap_or(' '), before, tab, after });
        }
        previous = if tab { start } else { 0 };
    }
    paddings
}

/// The first place that a tab reaches from the end of every row, and not left of the `previous` column.
fn tabbed_start(column: &[(usize, &TabbedText)], ends: &[usize], previous: usize) -> usize {
    let needed = column.iter().map(|(_, cell)| ends[cell.row] + 1).fold(previous, usize::max);
    needed.next_multiple_of(TERMINAL_TAB)
}

/// The place of the stop, or further right if a cell would then touch the one before it.
fn spaced_start(column: &[(usize, &TabbedText)], ends: &[usize], position: Twips) -> usize {
    let needed = column.iter().map(|(_, cell)| ends[cell.row] + 1 + cell.width_before_stop());
    needed.fold(position.columns().min(WIDEST), usize::max)
}

/// Returns the width of each row before its first tab, and the text after each tab.
fn measure(
    document: &Document,
    markers: Markers,
    paragraphs: &[Paragraph],
) -> (Vec<usize>, Vec<Option<TabbedText>>) {
    let (mut ends, mut cells) = (Vec::new(), Vec::<Option<TabbedText>>::new());
    for &paragraph in paragraphs {
        ends.push(indent(document, paragraph));
        // This holds the number of tabs in the row so far, and the position of the last. A wrap ends the row.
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
                        .filter(|(count, _)| *count < MOST_TABS)
                        .map(|(count, last)| (count + 1, stop.position.get().max(last + 1)));
                    cells.push(row.map(|(_, order)| TabbedText::new(stop, order, ends.len() - 1)));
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
