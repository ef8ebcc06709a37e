//! InterScript: text, with commands in braces.
//!
//! This module expands translations and passes text on. [`commands`] carries out the commands.

mod commands;
mod detect;
mod fonts;

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

pub(super) use detect::bid;

use self::commands::Settings;
use super::input::Input;
use crate::blob::printable_start;
use crate::charset::{CodePage, overstrike};
use crate::document::{Builder, Field};
use crate::interscript_syntax::{self, Call, Command, Item, Lexer, Translations, values};
use crate::limits;

struct Reader<'a> {
    builder: &'a mut Builder,
    settings: Settings,
    translations: Translations,
    /// How many more bytes of replacements may be expanded. Nothing, once the limit has been hit.
    allowance: Option<usize>,
    offsets: Offsets<'a>,
}

pub(super) fn read(input: Input, builder: &mut Builder) {
    let named = input.charset.code_page();
    let (source, width) = match interscript_syntax::decode_unicode(input.bytes) {
        Some(source) if interscript_syntax::utf16_encoding(input.bytes).is_some() => {
            builder.metadata.charset = "utf-16";
            (source, Width::Utf16)
        }
        Some(source) => (source, Width::Utf8),
        None if named.is_none() && is_damaged_utf8(input.bytes) => {
            let offset = str::from_utf8(input.bytes).err().map_or(0, |error| error.valid_up_to());
            builder.warn(offset, "some bytes are not valid UTF-8");
            (String::from_utf8_lossy(input.bytes), Width::Utf8)
        }
        None => {
            if named.is_none() {
                let offset = input.bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0);
                builder.warn(offset, "bytes above 127 are read as cp1252; --charset names another code page");
            }
            let code_page = named.unwrap_or(CodePage::CP1252);
            builder.metadata.charset = code_page.name;
            (Cow::Owned(code_page.string(input.bytes)), Width::Byte)
        }
    };
    if matches!(width, Width::Utf8) && !source.is_ascii() {
        builder.metadata.charset = "utf-8";
    }
    let marks: [&[u8]; 3] = [b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];
    let mark = marks.iter().find(|mark| input.bytes.starts_with(mark)).map_or(0, |mark| mark.len());
    let growth = (source.len() * limits::TRANSLATION_GROWTH).min(limits::DOCUMENT_BYTES as usize);
    let mut reader = Reader {
        builder,
        settings: Settings::default(),
        translations: Translations::default(),
        allowance: Some(limits::TRANSLATION_ALLOWANCE + growth),
        offsets: Offsets { source: &source, width, current: 0, counted: 0, in_file: mark },
    };
    for (offset, item) in Lexer::new(&source) {
        reader.offsets.current = offset;
        reader.item(item);
    }
    if reader.builder.in_aside() {
        reader.warn("a header or footer is not closed");
    }
}

/// Whether most of its non-ASCII bytes are sound UTF-8, as in a file that was cut.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let high = |text: &str| text.bytes().filter(|byte| !byte.is_ascii()).count();
    let (sound, broken) = (bytes.utf8_chunks())
        .fold((0, 0), |(sound, broken), chunk| (sound + high(chunk.valid()), broken + chunk.invalid().len()));
    sound > broken
}

impl Reader<'_> {
    /// An item of the document itself, to which translations apply.
    fn item(&mut self, item: Item) {
        match item {
            Item::Text(text) if self.translations.has_characters() => {
                text.chars()
                    .filter(|&c| is_significant(c))
                    .for_each(|character| self.translated_char(character));
            }
            Item::Character(word) if self.translations.has_characters() => match self.character(&word) {
                Some(character) => self.translated_char(character),
                None => self.unknown_character(&word),
            },
            Item::Call(call) => match self.afford(self.translations.command(call.command).cloned()) {
                Some(replacement) => self.expand(&replacement, Some(&call)),
                None => self.call(&call),
            },
            item => self.plain_item(item),
        }
    }

    fn translated_char(&mut self, character: char) {
        match self.afford(self.translations.character(character).cloned()) {
            Some(replacement) => self.expand(&replacement, None),
            None => self.builder.char(character),
        }
    }

    fn afford(&mut self, replacement: Option<Arc<str>>) -> Option<Arc<str>> {
        replacement.filter(|replacement| self.spend(replacement.len()))
    }

    /// Takes from the allowance for expansion, and says whether there was enough.
    fn spend(&mut self, bytes: usize) -> bool {
        let Some(allowance) = self.allowance else { return false };
        self.allowance = allowance.checked_sub(bytes);
        if self.allowance.is_none() {
            let limit = limits::TRANSLATION_GROWTH;
            self.warn(format_args!(
                "expansion passed the limit of {limit} times the file's size; translations stop here"
            ));
        }
        self.allowance.is_some()
    }

    /// Reads a replacement, in which nothing is translated again. A command in it that lacks its
    /// arguments takes those of the `original`.
    fn expand(&mut self, replacement: &str, original: Option<&Call>) {
        for (_, item) in Lexer::for_replacement(replacement) {
            match (item, original) {
                (Item::Call(Call { command, arguments }), Some(original)) if arguments[0].is_empty() => {
                    self.call(&Call { command, arguments: original.arguments.clone() });
                }
                // Here a line end or a tab was asked for, with a backquote.
                (Item::Text(text), _) => {
                    text.replace("\r\n", "\n").chars().for_each(|character| match character {
                        '\r' | '\n' => self.end_paragraph(),
                        '\x0C' => self.builder.page_break(),
                        _ => self.builder.char(character),
                    })
                }
                (item, _) => self.plain_item(item),
            }
        }
    }

    fn plain_item(&mut self, item: Item) {
        match item {
            Item::Text(text) => self.text(text),
            Item::Call(call) => self.call(&call),
            Item::Character(word) => match self.character(&word) {
                Some(character) => self.builder.char(character),
                None => self.unknown_character(&word),
            },
            Item::Translation { name, replacement } => match Command::named(&name) {
                Some(command) => {
                    self.translations.translate_command(command, &replacement.unwrap_or_default())
                }
                None => self.warn(format_args!("skipped the translation of the unknown command {{{name}}}")),
            },
            Item::Unknown(words) => self.warn(format_args!("skipped the unknown command {{{words}}}")),
            Item::Unclosed => {
                self.warn("a brace is not closed; what follows it is read as text");
                self.builder.char('{');
            }
        }
    }

    fn text(&mut self, mut text: &str) {
        while !text.is_empty() {
            let plain = printable_start(text.as_bytes());
            self.builder.ascii(plain);
            let mut rest = text[plain.len()..].chars();
            rest.next()
                .into_iter()
                .filter(|&c| is_significant(c))
                .for_each(|character| self.builder.char(character));
            text = rest.as_str();
        }
    }

    fn character(&self, word: &str) -> Option<char> {
        values::character(word, &self.settings.fonts.body_name)
    }

    fn unknown_character(&mut self, word: &str) {
        if let Some(name) = word.strip_prefix('#') {
            self.warn(format_args!("{{{word}}} is not a known character"));
            return self.builder.field(Field::Symbol(name.into()));
        }
        // Unicode has no one character for this letter with this accent.
        let mut chars = word.chars();
        let mark = chars.next().and_then(overstrike::combining).unwrap_or('\u{338}');
        chars.chain([mark]).for_each(|character| self.builder.char(character));
    }

    fn warn(&mut self, message: impl fmt::Display) {
        self.builder.warn_once(self.offsets.in_file(), message);
    }
}

/// Line ends, tabs and the other controls mean nothing in the text.
fn is_significant(character: char) -> bool {
    !character.is_ascii_control() && character != '\u{FEFF}'
}

/// How many bytes of the file a character took.
#[derive(Clone, Copy)]
enum Width {
    Byte,
    Utf8,
    Utf16,
}

/// Turns the place of the current item in the decoded text into an offset in the file.
struct Offsets<'a> {
    source: &'a str,
    width: Width,
    current: usize,
    /// A place in `source`, and the same place in the file.
    counted: usize,
    in_file: usize,
}

impl Offsets<'_> {
    fn in_file(&mut self) -> usize {
        let since = &self.source[self.counted..self.current];
        self.counted = self.current;
        self.in_file += match self.width {
            Width::Byte => since.chars().count(),
            Width::Utf8 => since.len(),
            Width::Utf16 => 2 * since.encode_utf16().count(),
        };
        self.in_file
    }
}
