//! Nesting items by their indents.

use crate::typing::Marker;

/// Items that are indented further still stay at this depth.
const DEEPEST: usize = 6;
/// Numbers that are set to the right start a column apart, and are on one level all the same.
const SAME_LEVEL: usize = 1;

/// The last item of each list that is open, from the outermost.
#[derive(Default)]
pub struct Lists(pub Vec<Item>);

pub struct Item {
    pub marker: Marker,
    /// The column in which the typist put it.
    pub start: usize,
    /// That of its marker in Markdown, with the space after it.
    pub width: usize,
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
    pub fn close_to(&mut self, start: usize) -> Option<Item> {
        let outer = self.0.iter().take_while(|item| item.start + SAME_LEVEL < start).count();
        self.0.drain(outer.min(DEEPEST - 1)..).next()
    }
}
