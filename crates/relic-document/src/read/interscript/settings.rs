//! What commands have set, and only later ones use.

use crate::model::{Colour, Style, Twips};

pub struct Settings {
    pub fonts: Fonts,
    pub underline_count: u8,
    pub underline_spaces: bool,
    pub highlight: Option<Colour>,
    pub leader_on: bool,
    pub leader: char,
    /// The character that decimal tabs line up.
    pub point: char,
    pub tab_interval: Option<Twips>,
    /// Until the first paragraph ends, margins are those of the page. After it, they are indents.
    pub has_text: bool,
    pub margin_shift: Twips,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            fonts: Fonts::default(),
            underline_count: 1,
            underline_spaces: true,
            // Yellow, half opaque.
            highlight: Some(Colour(255, 255, 128)),
            leader_on: false,
            leader: '.',
            point: '.',
            tab_interval: None,
            has_text: false,
            margin_shift: Twips::ZERO,
        }
    }
}

pub struct Fonts {
    pub body_name: String,
    pub header: Style,
    pub footer: Style,
    /// The factor for all font sizes, in percent.
    pub scale: f64,
}

impl Default for Fonts {
    fn default() -> Self {
        Fonts { body_name: String::new(), header: Style::default(), footer: Style::default(), scale: 100.0 }
    }
}
