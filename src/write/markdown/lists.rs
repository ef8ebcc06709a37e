//! Nesting items by their indents, and keeping the author's numbers.

use super::{Place, Writer};
use crate::typing::{Marker, Space};

/// Items that are indented further still stay at this depth.
const DEEPEST: usize = 6;
/// Numbers that are set to the right start a column apart, and are on one level all the same.
const SAME_LEVEL: usize = 1;

/// The last item of each list that is open, from the outermost.
#[derive(Default)]
pub struct Lists(Vec<Item>);

struct Item {
    marker: Marker,
    /// The column in which the typist put it.
    start: usize,
    /// That of its marker in Markdown, with the space after it.
    width: usize,
}

impl Lists {
    /// Where the text of the innermost item starts.
    pub fn indent(&self) -> usize {
        self.0.iter().map(|item| item.width).sum()
    }

    /// Whether a line that starts in this column lies inside the innermost item.
    pub fn holds(&self, start: usize) -> bool {
        self.0.last().is_some_and(|item| start > item.start)
    }

    /// Closes the items that one in this column is not inside, and gives the last of them.
    fn close_to(&mut self, start: usize) -> Option<Item> {
        let outer = self.0.iter().take_while(|item| item.start + SAME_LEVEL < start).count();
        self.0.drain(outer.min(DEEPEST - 1)..).next()
    }
}

/// Markdown has no lists with letters or section numbers. Those stay text.
pub fn can_mark(marker: Marker) -> bool {
    marker != Marker::Other
}

impl Writer<'_, '_> {
    pub(super) fn open_item(&mut self, marker: Marker, start: usize, space: Space) {
        let sibling = self.lists.close_to(start).map(|item| item.marker);
        let (goes_on, is_renumbered) = match (sibling, marker) {
            (Some(Marker::Number(last, _)), Marker::Number(number, _)) => {
                (number == last + 1, number != last + 1)
            }
            // Only a list that starts at 1 may follow a line of text directly.
            (_, Marker::Number(number, _)) => (number == 1, false),
            _ => (true, false),
        };
        if self.place == Place::Item && space < Space::BlankLine && goes_on {
            self.new_line();
        } else {
            self.blank_line();
        }
        if is_renumbered {
            // A renderer counts on from a list's first number, unless something ends the list.
            self.out.push("<!-- -->");
            self.blank_line();
        }
        let written = match marker {
            Marker::Number(number, stop) => format!("{number}{stop} "),
            Marker::Bullet(_) | Marker::Other => "- ".into(),
        };
        self.out.push(&written);
        self.lists.0.push(Item { marker, start, width: written.len() });
        self.place = Place::Item;
    }
}
