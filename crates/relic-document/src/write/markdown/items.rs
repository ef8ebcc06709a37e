//! Opening an item of a list, and keeping the author's numbers.

use super::lists::Item;
use super::writer::{Place, Writer};
use crate::typing::{Marker, Space};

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
