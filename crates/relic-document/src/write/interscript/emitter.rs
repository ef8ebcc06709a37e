//! Putting text and commands into lines of readable length, through the user's translations.
//!
//! A line end means nothing in InterScript. Lines are broken before a space, which then opens the
//! next line: there, an editor that trims lines cannot lose it.

use std::fmt::{self, Write};
use std::io;

use crate::interscript_syntax::{Command, Profile, Translations};
use crate::vectors::len_within;
use crate::write::output::Output;

const WIDTH: usize = 78;
/// A line that has no space to break at is broken anyway at this length.
const WIDEST: usize = 100;

pub struct Emitter<'a, 'o> {
    out: &'a mut Output<'o>,
    translations: Option<&'a Translations>,
    column: usize,
    /// Whether a brace is open. Commands in a row share one pair of braces.
    in_braces: bool,
    scratch: String,
}

impl<'a, 'o> Emitter<'a, 'o> {
    pub fn new(out: &'a mut Output<'o>, profile: Option<&'a Profile>) -> Self {
        let translations = profile.map(|profile| &profile.0);
        Emitter { out, translations, column: 0, in_braces: false, scratch: String::new() }
    }

    pub fn drain(&mut self) -> io::Result<()> {
        self.out.drain()
    }

    #[inline]
    pub fn command(&mut self, command: Command) {
        match self.translations.and_then(|translations| translations.command(command)) {
            Some(replacement) => self.replacement(replacement, ""),
            None => self.braced(command.name()),
        }
    }

    /// Writes a `command` that is short for `long` with `argument`. If the profile translates only the
    /// long form, that is written instead.
    pub fn shorthand(&mut self, command: Command, long: Command, argument: impl fmt::Display) {
        let is_translated = |command| self.translations.is_some_and(|all| all.command(command).is_some());
        if is_translated(long) && !is_translated(command) {
            self.set(long, argument)
        } else {
            self.command(command)
        }
    }

    pub fn set(&mut self, command: Command, argument: impl fmt::Display) {
        let mut words = std::mem::take(&mut self.scratch);
        words.clear();
        words.extend([command.name(), " "]);
        write!(words, "{argument}").expect("a string takes any text");
        match self.translations.and_then(|translations| translations.command(command)) {
            Some(replacement) => self.replacement(replacement, &words[command.name().len()..]),
            None => self.braced(&words),
        }
        self.scratch = words;
    }

    /// Writes a command that ends a line of the document, and ends the line of the file there too. The
    /// command has braces to itself, which makes it easy to find.
    #[inline]
    pub fn end_with(&mut self, command: Command) -> io::Result<()> {
        self.close_braces();
        self.command(command);
        self.end_line();
        self.drain()
    }

    #[inline]
    pub fn end_line(&mut self) {
        self.close_braces();
        if self.column > 0 {
            self.out.push("\n");
            self.column = 0;
        }
    }

    pub fn text(&mut self, mut text: &str) -> io::Result<()> {
        let translations = self.translations.filter(|translations| translations.has_characters());
        let is_plain = |byte: u8| matches!(byte, b' '..=b'z');
        while !text.is_empty() {
            let len = match translations {
                Some(all) => text
                    .bytes()
                    .take_while(|&byte| is_plain(byte) && all.character(byte.into()).is_none())
                    .count(),
                None => len_within(text.as_bytes(), b' '..=b'z'),
            };
            self.plain(&text[..len])?;
            let mut rest = text[len..].chars();
            if let Some(character) = rest.next() {
                self.special(character)?;
            }
            text = rest.as_str();
            self.drain()?;
        }
        Ok(())
    }

    fn special(&mut self, character: char) -> io::Result<()> {
        if let Some(replacement) =
            self.translations.and_then(|translations| translations.character(character))
        {
            self.replacement(replacement, "");
            return Ok(());
        }
        self.close_braces();
        match character {
            '\t' => self.set(Command::ToTab, 0),
            '\u{A0}' => self.command(Command::HardSpace),
            '\u{2011}' => self.command(Command::HardHyphen),
            '|' | '~' => self.plain(character.encode_utf8(&mut [0; 4]))?,
            '{' | '}' => self.braced(&format!("#{}", u32::from(character))),
            _ => self.braced(&format!("#u:{}", u32::from(character))),
        }
        self.close_braces();
        Ok(())
    }

    #[inline]
    fn plain(&mut self, text: &str) -> io::Result<()> {
        if !text.is_empty() {
            self.close_braces();
        }
        let rest = if self.column + text.len() > WIDTH { self.fill_lines(text)? } else { text };
        self.put(rest);
        Ok(())
    }

    /// Writes whole lines of the text, and gives what is left.
    fn fill_lines<'t>(&mut self, mut text: &'t str) -> io::Result<&'t str> {
        while self.column + text.len() > WIDTH && !text.is_empty() {
            let room = WIDTH.saturating_sub(self.column);
            let fitting =
                text[..=room].bytes().rposition(|byte| byte == b' ').filter(|&at| at > 0 || self.column > 0);
            let later = || text[1..].bytes().take(WIDEST).position(|byte| byte == b' ').map(|at| at + 1);
            let limit = WIDEST.saturating_sub(self.column);
            let len = match fitting.or_else(later) {
                Some(len) if len <= limit || self.translations.is_some() => len,
                _ if text.len() <= limit || self.translations.is_some() => break,
                _ => limit,
            };
            // Spaces at the end of this line go to the next, unless that leaves nothing to write.
            let trimmed = text[..len].trim_ascii_end().len();
            let len = if trimmed == 0 && self.column == 0 { len } else { trimmed };
            self.put(&text[..len]);
            self.end_line();
            self.drain()?;
            text = &text[len..];
        }
        Ok(text)
    }

    /// Writes a translation, which alternates between commands and literal text.
    fn replacement(&mut self, replacement: &str, arguments: &str) {
        for (index, piece) in replacement.split(['{', '}']).enumerate() {
            let words = piece.trim();
            if index % 2 == 1 {
                if !piece.is_empty() {
                    self.close_braces();
                }
                self.put(piece);
                self.column = piece.rfind(['\n', '\r']).map_or(self.column, |at| piece.len() - at - 1);
            } else if !words.is_empty() {
                self.braced(&with_arguments(words, arguments));
            }
        }
    }

    #[inline]
    fn braced(&mut self, words: &str) {
        // In a customized file a line end may count as a space, so there only spaces are broken at.
        let is_full = self.column + words.len() + 2 > if self.in_braces { WIDTH } else { WIDEST };
        if is_full && self.translations.is_none() {
            self.end_line();
        }
        if std::mem::replace(&mut self.in_braces, true) {
            self.put(" ")
        } else {
            self.put("{")
        }
        self.put(words);
    }

    #[inline]
    fn close_braces(&mut self) {
        if std::mem::take(&mut self.in_braces) {
            self.put("}");
        }
    }

    #[inline]
    fn put(&mut self, text: &str) {
        self.out.push(text);
        self.column += text.len();
    }
}

/// Gives `arguments` to each command in `words` that lacks its own, as the reader does. A single
/// word that is no command is a new name for the original, and gets them too.
fn with_arguments(words: &str, arguments: &str) -> String {
    let mut result = String::new();
    let mut all = words.split(' ').peekable();
    while let Some(word) = all.next() {
        let is_bare = all.peek().is_none_or(|next| next.len() > 1 && Command::named(next).is_some());
        let takes_some =
            Command::named(word).map_or(word == words, |command| !command.arguments().is_empty());
        result.extend([word, if is_bare && takes_some { arguments } else { "" }, " "]);
    }
    result.pop();
    result
}
