//! InterScript: text, with commands in braces.
//!
//! [`source`] decodes the file, [`translate`] applies what it has redefined, and [`commands`] carries
//! out the commands. This module passes the text on.

mod commands;
mod detect;
mod fonts;
mod source;
mod translate;

use std::fmt;

pub(super) use detect::bid;

use self::commands::Settings;
use self::source::{Offsets, Source};
use super::input::Input;
use crate::blob::printable_start;
use crate::charset::overstrike;
use crate::document::{Builder, Field};
use crate::interscript_syntax::{Item, Lexer, Translations, values};
use crate::limits;

struct Reader<'a> {
    builder: &'a mut Builder,
    settings: Settings,
    translations: Translations,
    /// How many more bytes of replacements may be expanded. Nothing, once the limit has been hit.
    allowance: Option<usize>,
    offsets: Offsets<'a>,
    /// What a skipped command has left between the text before it and the text to come.
    gap: Option<Gap>,
    /// Whether anything has ended a line or a paragraph.
    has_lines: bool,
}

/// A command that cannot be carried out may have been all that parted two words.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    /// After a switch, which may well stand inside a word.
    BeforeCapital,
    BeforeWord,
}

pub(super) fn read(input: Input, builder: &mut Builder) {
    let source = Source::decode(input, builder);
    let growth = (source.text.len() * limits::TRANSLATION_GROWTH).min(limits::DOCUMENT_BYTES as usize);
    let mut reader = Reader {
        builder,
        settings: Settings::default(),
        translations: Translations::default(),
        allowance: Some(limits::TRANSLATION_ALLOWANCE + growth),
        offsets: source.offsets(),
        gap: None,
        has_lines: false,
    };
    for (offset, item) in Lexer::new(&source.text) {
        reader.offsets.current = offset;
        reader.item(item);
    }
    if reader.builder.in_aside() {
        reader.warn("a header or footer is not closed");
    }
    let ignores_line_ends = ['\r', '\n'].iter().all(|&end| reader.translations.character(end).is_none());
    if !reader.has_lines
        && ignores_line_ends
        && let Some(line_end) = first_line_end_in_text(&source.text)
    {
        reader.offsets = source.offsets();
        reader.offsets.current = line_end;
        reader.warn("the file has line ends but no {epara}: in InterScript a line end is not even a space");
    }
}

/// The place of the first line end that has text both before and after it.
fn first_line_end_in_text(source: &str) -> Option<usize> {
    let texts = Lexer::new(source).filter_map(|(start, item)| match item {
        Item::Text(text) => Some(text.bytes().zip(start..)),
        _ => None,
    });
    let mut bytes = texts.flatten();
    bytes.find(|&(byte, _)| byte > b' ')?;
    let (_, at) = bytes.find(|(byte, _)| b"\r\n".contains(byte))?;
    bytes.any(|(byte, _)| byte > b' ').then_some(at)
}

impl Reader<'_> {
    /// An item to which no translation applies.
    fn plain_item(&mut self, item: Item) {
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

    fn char(&mut self, character: char) {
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

    fn unknown_command(&mut self, words: &str) {
        self.warn(format_args!("skipped the unknown command {{{words}}}"));
        let name = words.split_ascii_whitespace().next().unwrap_or_default();
        let gap = if name.ends_with(['+', '-']) { Gap::BeforeCapital } else { Gap::BeforeWord };
        // No command has a digit in its name, so such a word is a stray argument.
        if !name.contains(|c: char| c.is_ascii_digit()) {
            self.gap = self.gap.max(Some(gap));
        }
    }

    fn character(&self, word: &str) -> Option<char> {
        values::character(word, &self.settings.fonts.body_name)
    }

    fn unknown_character(&mut self, word: &str) {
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

    fn warn(&mut self, message: impl fmt::Display) {
        self.builder.warn_once(self.offsets.in_file(), message);
    }
}

/// Line ends, tabs and the other controls mean nothing in the text.
fn is_significant(character: char) -> bool {
    !character.is_ascii_control() && character != '\u{FEFF}'
}
