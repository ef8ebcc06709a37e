//! What is known while a file is read, and the passing on of its text.

use std::fmt;

use super::source::Offsets;
use crate::charset::overstrike;
use crate::interscript_syntax::{Item, Translations, values};
use crate::model::{Builder, Colour, Field, Style, Twips};
use crate::vectors::printable_start;

pub struct InterScriptReader<'a> {
    pub builder: &'a mut Builder,
    pub settings: Settings,
    pub translations: Translations,
    /// How many more bytes of replacements may be expanded. It is `None` once the limit has been reached.
    pub allowance: Option<usize>,
    pub offsets: Offsets<'a>,
    /// What a skipped command has left between the text before it and the text to come.
    pub gap: Option<Gap>,
    /// Whether anything has ended a line or a paragraph.
    pub has_lines: bool,
}

/// A command that cannot be carried out may have been all that parted two words.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    /// A space is needed only before a capital. A switch leaves this gap, since it may well stand inside a
    /// word.
    BeforeCapital,
    BeforeWord,
}

/// What became of a command that was offered to a group of them.
#[derive(PartialEq, Eq)]
pub enum Outcome {
    Done,
    NotMine,
}

impl InterScriptReader<'_> {
    /// Reads an item to which no translation applies.
    pub(super) fn plain_item(&mut self, item: Item) {
        match item {
            Item::Text(text) => self.text(text),
            Item::Call(call) => self.call(&call),
            Item::Character(word) => match self.character(&word) {
                Some(character) => self.char(character),
                None => self.unknown_character(&word),
            },
            Item::Translation { name, replacement } => self.define(&name, &replacement.unwrap_or_default()),
            Item::Unknown(words) => self.unknown_command(words),
            Item::Unclosed => {
                self.warn("a brace is not closed; what follows it is read as text");
                self.char('{');
            }
        }
    }

    fn text(&mut self, mut text: &str) {
        while !text.is_empty() {
            let plain = if self.gap.is_some() { &[] } else { printable_start(text.as_bytes()) };
            self.builder.ascii(plain);
            let mut rest = text[plain.len()..].chars();
            rest.next().into_iter().filter(|&c| is_significant(c)).for_each(|character| self.char(character));
            text = rest.as_str();
        }
    }

    pub(super) fn char(&mut self, character: char) {
        let last = || self.builder.open_text().last().copied().unwrap_or(b' ');
        let parts_words = match self.gap.take() {
            None => false,
            Some(Gap::BeforeCapital) => {
                character.is_uppercase() && (last().is_ascii_lowercase() || last() == b'.')
            }
            Some(Gap::BeforeWord) => character.is_alphanumeric() && !b"([\"'-".contains(&last()),
        };
        if parts_words {
            self.builder.part_words();
        }
        self.builder.char(character);
    }

    pub(super) fn unknown_command(&mut self, words: &str) {
        self.warn(format_args!("skipped the unknown command {{{words}}}"));
        let name = words.split_ascii_whitespace().next().unwrap_or_default();
        let gap = if name.ends_with(['+', '-']) { Gap::BeforeCapital } else { Gap::BeforeWord };
        // No command has a digit in its name, so such a word is a stray argument.
        if !name.contains(|c: char| c.is_ascii_digit()) {
            self.gap = self.gap.max(Some(gap));
        }
    }

    pub(super) fn character(&self, word: &str) -> Option<char> {
        values::character(word, &self.settings.fonts.body_name)
    }

    pub(super) fn unknown_character(&mut self, word: &str) {
        const COMBINING_STROKE: char = '\u{338}';
        if let Some(name) = word.strip_prefix('#') {
            self.warn(format_args!("{{{word}}} is not a known character"));
            return self.builder.field(Field::Symbol(name.into()));
        }
        // Unicode has no one character for this letter with this accent.
        let mut chars = word.chars();
        let mark = chars.next().and_then(overstrike::combining).unwrap_or(COMBINING_STROKE);
        chars.chain([mark]).for_each(|character| self.char(character));
    }

    pub(super) fn warn(&mut self, message: impl fmt::Display) {
        self.builder.warn_once(self.offsets.in_file(), message);
    }
}

/// Line ends, tabs and the other controls mean nothing in the text.
pub fn is_significant(character: char) -> bool {
    !character.is_ascii_control() && character != '\u{FEFF}'
}

/// What commands have set for later commands to use.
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
