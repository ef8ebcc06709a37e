//! Applying the translations that a file defines for its own commands and characters.

use std::borrow::Cow;
use std::sync::Arc;

use relic_common::limits;

use super::reader::{InterScriptReader, is_significant};
use crate::interscript_syntax::{Call, Command, Item, Lexer, values};

impl InterScriptReader<'_> {
    /// Reads an item of the document itself, to which translations apply.
    pub(super) fn item(&mut self, item: Item) {
        match item {
            Item::Text(text) if self.translations.has_characters() => {
                for character in text.chars() {
                    if is_significant(character) || self.translations.character(character).is_some() {
                        self.translated_char(character);
                    }
                }
            }
            Item::Character(word) if self.translations.has_characters() => match self.character(&word) {
                Some(character) => self.translated_char(character),
                None => self.unknown_character(&word),
            },
            Item::Call(call) if self.translations.has_commands() => self.translated_call(&call),
            Item::Unknown(words) => self.translated_words(words),
            item => self.plain_item(item),
        }
    }

    pub(super) fn define(&mut self, name: &str, replacement: &str) {
        match Command::named(name) {
            Some(command) => self.translations.translate_command(command, replacement),
            None => self.translations.translate_other(name, replacement),
        }
    }

    pub(super) fn define_character(&mut self, name: &str, replacement: &str) -> Option<()> {
        self.translations.translate_character(values::named_character(name)?, replacement);
        // A low number names both a small picture and the control code itself.
        if let Ok(code @ 1..b' ') = name.trim_start_matches('#').parse() {
            self.translations.translate_character(char::from(code), replacement);
        }
        Some(())
    }

    fn translated_char(&mut self, character: char) {
        match self.within_allowance(self.translations.character(character).cloned()) {
            Some(replacement) => self.expand(&replacement, None),
            None => self.char(character),
        }
    }

    fn translated_call(&mut self, call: &Call) {
        if let Some(replacement) = self.within_allowance(self.translations.command(call.command).cloned()) {
            return self.expand(&replacement, Some(call));
        }
        let long_form = self.long_form(call);
        if long_form.iter().any(|call| self.translations.command(call.command).is_some()) {
            long_form.iter().for_each(|call| self.translated_call(call));
        } else {
            self.call(call);
        }
    }

    /// The commands that `call` is short for, whose translations hold for it too.
    fn long_form(&self, Call { command, arguments: [name, size, colour] }: &Call) -> Vec<Call<'static>> {
        use Command::*;
        let call = |command, argument: &str| Call {
            command,
            arguments: [Cow::Owned(argument.into()), Cow::Borrowed(""), Cow::Borrowed("")],
        };
        let font = |commands: [Command; 3]| {
            // Here alone a size with no unit is in points.
            let unit = if size.ends_with(|c: char| c.is_ascii_digit()) { "p" } else { "" };
            let given = commands.into_iter().zip([(name, ""), (size, unit), (colour, "")]);
            let given = given.filter(|(_, (argument, _))| values::is_given(argument));
            given.map(|(command, (argument, unit))| call(command, &format!("{argument}{unit}"))).collect()
        };
        match command {
            AlignLeft | ShortLeft => vec![call(Align, "l")],
            AlignCentre | ShortCentre => vec![call(Align, "c")],
            AlignRight | ShortRight => vec![call(Align, "r")],
            EndOpenParagraph if !self.builder.at_paragraph_start() => vec![call(EndParagraph, "")],
            Font => font([FontName, FontSize, FontColour]),
            HeaderFont => font([HeaderFontName, HeaderFontSize, HeaderFontColour]),
            FooterFont => font([FooterFontName, FooterFontSize, FooterFontColour]),
            _ => {
                Vec::from_iter(self.script_level(*command).map(|level| call(ScriptLevel, &level.to_string())))
            }
        }
    }

    /// Reads words that are not in the vocabulary, but may be commands that the file has defined.
    fn translated_words(&mut self, mut words: &str) {
        while !words.is_empty() {
            let (name, rest) = words.split_once(|c| c <= ' ').unwrap_or((words, ""));
            let Some(replacement) = self.within_allowance(self.translations.other(name).cloned()) else {
                return self.unknown_command(words);
            };
            self.expand(&replacement, None);
            words = rest.trim_start();
        }
    }

    fn within_allowance(&mut self, replacement: Option<Arc<str>>) -> Option<Arc<str>> {
        replacement.filter(|replacement| self.spend(replacement.len()))
    }

    /// Takes from the allowance for expansion, and says whether there was enough.
    pub(super) fn spend(&mut self, bytes: usize) -> bool {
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
                        _ => self.char(character),
                    })
                }
                (item, _) => self.plain_item(item),
            }
        }
    }
}
