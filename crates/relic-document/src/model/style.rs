//! The appearance of a run of text.

use std::fmt;

use serde::{Serialize, Serializer};

use super::pool::Id;
use super::twips::Twips;

/// Everything about how a run looks. The default is the plain text of its document.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Style {
    pub bold: bool,
    pub italic: bool,
    /// The text is printed twice, without the offset that makes bold.
    pub double_strike: bool,
    pub strikeout: bool,
    pub overline: bool,
    pub outline: bool,
    pub shadow: bool,
    /// The text is light on a dark ground.
    pub reverse: bool,
    pub underline: Option<Underline>,
    /// 1 is superscript, -1 subscript, and 2 a superscript on a superscript.
    pub script: i8,
    pub font: Option<Id<Font>>,
    pub size: Option<Twips>,
    /// The width of a character, where the document sets a fixed one.
    pub pitch: Option<Twips>,
    pub colour: Option<Colour>,
    pub highlight: Option<Colour>,
}

impl Style {
    /// Turns superscript (`level` 1) or subscript (-1) on or off. Ending one leaves the other alone.
    pub fn set_script(&mut self, level: i8, on: bool) {
        if on {
            self.script = level;
        } else if self.script.signum() == level {
            self.script = 0;
        }
    }

    pub fn toggle_script(&mut self, level: i8) {
        self.set_script(level, self.script.signum() != level);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Underline {
    Single,
    /// The words are underlined, and the spaces between them are not.
    Words,
    Double,
    Thick,
    Dotted,
    Dashed,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Font {
    pub name: String,
    /// What to use where the named font is missing.
    pub family: Option<FontFamily>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum FontFamily {
    Serif,
    SansSerif,
    Monospace,
    Script,
    Display,
}

/// A colour, as its red, green and blue parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Colour(pub u8, pub u8, pub u8);

impl Colour {
    pub const BLACK: Colour = Colour(0, 0, 0);
}

impl fmt::Display for Colour {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "#{:02x}{:02x}{:02x}", self.0, self.1, self.2)
    }
}

impl Serialize for Colour {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
