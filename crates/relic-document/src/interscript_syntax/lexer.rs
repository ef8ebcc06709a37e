//! Cutting InterScript into text and commands.

use std::borrow::Cow;

use memchr::memchr2;

use super::vocabulary::{Argument, Command};

/// A quoted string that is not closed within these lengths has lost its closing quote.
const LONGEST_WORD: usize = 256;
const LONGEST_TEXT: usize = 8192;
/// An unknown command with more words than this is text in braces. A warning can quote so much.
const LONGEST_UNKNOWN: usize = 200;

#[derive(Debug)]
pub(crate) enum Item<'a> {
    /// Text as it stands in the file, including the control characters that mean nothing.
    Text(&'a str),
    Call(Call<'a>),
    /// A `#…` form, or an accent and a letter.
    Character(Cow<'a, str>),
    /// `name> replacement`. The replacement is missing if the braces close first.
    Translation {
        name: Cow<'a, str>,
        replacement: Option<Cow<'a, str>>,
    },
    /// A word that is no command, with any that may be its arguments.
    Unknown(&'a str),
    /// A brace that was opened and not closed. It and what follows are taken as text.
    Unclosed,
}

#[derive(Clone, Debug)]
pub(crate) struct Call<'a> {
    pub command: Command,
    /// An argument that was left out is empty.
    pub arguments: [Cow<'a, str>; 3],
}

pub(crate) struct Lexer<'a> {
    source: &'a str,
    at: usize,
    in_braces: bool,
    /// A replacement opens inside braces, and ends without closing them.
    is_replacement: bool,
    /// The place of the next brace, so that a long pair is searched only once.
    next_brace: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a str) -> Self {
        Lexer { source, at: 0, in_braces: false, is_replacement: false, next_brace: 0 }
    }

    /// Makes a lexer for the replacement string of a command translation.
    pub fn for_replacement(source: &'a str) -> Self {
        Lexer { in_braces: true, is_replacement: true, ..Lexer::new(source) }
    }

    fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    fn peek(&self) -> Option<u8> {
        self.source.as_bytes().get(self.at).copied()
    }

    fn skip_space(&mut self) {
        self.at += self.rest().bytes().take_while(|&byte| byte <= b' ').count();
    }

    /// Whether the next brace closes the open pair.
    fn closes(&mut self) -> bool {
        if self.next_brace <= self.at {
            self.next_brace =
                self.at + memchr2(b'{', b'}', self.rest().as_bytes()).unwrap_or(self.rest().len());
        }
        self.source.as_bytes().get(self.next_brace).map_or(self.is_replacement, |&brace| brace == b'}')
    }

    fn text(&mut self) -> Item<'a> {
        let rest = self.rest();
        let len = memchr::memchr(b'{', &rest.as_bytes()[1..]).map_or(rest.len(), |len| len + 1);
        self.at += len;
        Item::Text(&rest[..len])
    }

    /// Reads up to a space or a brace. A line end inside a word means nothing, but people also
    /// break lines between commands: it parts two words if either is a command and both are not.
    fn word(&mut self) -> Cow<'a, str> {
        let piece = |text: &'a str| {
            &text[..text.bytes().take_while(|&byte| byte > b' ' && byte != b'{' && byte != b'}').count()]
        };
        let mut word = Cow::Borrowed(piece(self.rest()));
        self.at += word.len();
        while self.peek().is_some_and(|byte| byte < b' ') && word.len() < LONGEST_WORD {
            let after = self.rest().trim_start_matches(|c| c < ' ');
            let next = piece(after);
            let is_command = |word: &str| Command::named(word.strip_suffix('>').unwrap_or(word)).is_some();
            let joined = format!("{word}{next}");
            if next.is_empty() || !is_command(&joined) && (is_command(&word) || is_command(next)) {
                break;
            }
            word = joined.into();
            self.at = self.source.len() - after.len() + next.len();
        }
        word
    }

    fn argument(&mut self, kind: Argument) -> Option<Cow<'a, str>> {
        self.skip_space();
        match (kind, self.peek()?) {
            (Argument::Number, b'0'..=b'9' | b'.' | b'-' | b'+' | b'*') => Some(self.word()),
            (Argument::Number, _) | (_, b'{' | b'}') => None,
            _ => {
                let longest = if kind == Argument::Text { LONGEST_TEXT } else { LONGEST_WORD };
                Some(self.quoted(kind, longest).map_or_else(|| self.bare_string(), Cow::Owned))
            }
        }
    }

    fn bare_string(&mut self) -> Cow<'a, str> {
        if let Some(literal) = self.rest().strip_prefix('\\').and_then(|rest| rest.chars().next()) {
            self.at += 1 + literal.len_utf8();
            return format!("{literal}{}", unescape(&self.word())).into();
        }
        let word = self.word();
        if word.len() > 1 && word.contains('`') { unescape(&word).into() } else { word }
    }

    /// Reads a string in quotes, if there is one.
    fn quoted(&mut self, kind: Argument, longest: usize) -> Option<String> {
        let mut chars = self.rest().char_indices().take(longest).filter(|(_, c)| *c >= ' ').peekable();
        let (_, quote) = chars.next().filter(|(_, c)| matches!(c, '"' | '\''))?;
        let mut text = String::new();
        if kind == Argument::Word && chars.peek().is_some_and(|(_, c)| *c == '}') {
            // The quote is itself the argument, as in `{ldrfchr '}`.
            return None;
        }
        if chars.next_if(|(_, c)| *c == '\\').is_some() {
            text.push(chars.next()?.1);
        }
        loop {
            match chars.next()? {
                (_, '`') => text.push(escaped(chars.next()?.1)),
                (at, c) if c == quote && chars.next_if(|(_, c)| *c == quote).is_none() => {
                    if self.has_run_away(at, kind) {
                        return None;
                    }
                    self.at += at + 1;
                    return Some(text);
                }
                (_, c) => text.push(c),
            }
        }
    }

    /// Whether the string that seems to close after `len` bytes has really lost its closing quote, and
    /// has taken in the text up to some later one.
    fn has_run_away(&self, len: usize, kind: Argument) -> bool {
        let (string, after) = (&self.rest()[..len], &self.rest()[len + 1..]);
        let Some((before_brace, text)) = string.split_once('}') else { return false };
        // Only a translation has text between reversed braces.
        let has_text = !before_brace.contains(['{', '`']) && text.contains(char::is_alphanumeric);
        let opens_translation =
            text.rsplit_once('{').is_some_and(|(_, words)| words.ends_with("> ") && !words.contains('}'));
        let next_sign = after.bytes().find(|byte| b"{}\"'".contains(byte));
        kind == Argument::Word && has_text
            || opens_translation
            || after.starts_with(|c| c > ' ' && c != '}')
            || next_sign.map_or(!self.is_replacement, |sign| sign == b'{')
    }

    /// Reads one command, from its first character.
    fn command(&mut self) -> Item<'a> {
        let start = self.at;
        let word = self.word();
        if let Some(command) = Command::named(&word) {
            let mut arguments = [const { Cow::Borrowed("") }; 3];
            for (argument, &kind) in arguments.iter_mut().zip(command.arguments()) {
                *argument = self.argument(kind).unwrap_or_default();
            }
            return Item::Call(Call { command, arguments });
        }
        if is_character(&word) {
            return Item::Character(word);
        }
        if let Some(name) = word.strip_suffix('>').filter(|name| !name.is_empty()) {
            return Item::Translation {
                name: name.to_owned().into(),
                replacement: self.argument(Argument::Text),
            };
        }
        let end = self.at;
        self.at = start;
        if word.is_empty() || !self.closes() {
            return self.unclosed();
        }
        self.at = end;
        self.skip_unknown_arguments(start + LONGEST_UNKNOWN);
        if self.at > start + LONGEST_UNKNOWN {
            self.at = start;
            return self.unclosed();
        }
        Item::Unknown(self.source[start..self.at].trim_end())
    }

    fn unclosed(&mut self) -> Item<'a> {
        self.in_braces = false;
        let before = self.source[..self.at].trim_end_matches(|c| c <= ' ');
        // If no command came after the brace, the spaces there are text too.
        if before.ends_with('{') {
            self.at = before.len();
        }
        Item::Unclosed
    }

    /// Skips to the next command, or past `limit`. `l`, `c` and `r` are more likely arguments than commands.
    fn skip_unknown_arguments(&mut self, limit: usize) {
        while self.at <= limit {
            self.skip_space();
            let start = self.at;
            if self.quoted(Argument::Word, LONGEST_WORD).is_none() {
                let word = self.word();
                if word.is_empty()
                    || word.len() > 1
                        && (Command::named(&word).is_some() || is_character(&word) || word.ends_with('>'))
                {
                    self.at = start;
                    return;
                }
            }
        }
    }
}

impl<'a> Iterator for Lexer<'a> {
    /// An item and its offset, which is never less than the one before.
    type Item = (usize, Item<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if self.in_braces {
                self.skip_space();
            }
            let start = self.at;
            let item = match (self.peek(), self.in_braces) {
                (None, true) if !self.is_replacement => self.unclosed(),
                (None, _) => return None,
                (Some(b'}'), true) | (Some(b'{'), false) => {
                    (self.at, self.in_braces) = (start + 1, !self.in_braces);
                    continue;
                }
                (Some(_), true) => self.command(),
                (Some(_), false) => self.text(),
            };
            // An unclosed brace gives back the spaces after it.
            return Some((start.min(self.at), item));
        }
    }
}

fn is_character(word: &str) -> bool {
    match word.as_bytes() {
        [b'#', _, ..] => true,
        [b'\'' | b',' | b'^' | b'`' | b'/' | b'~' | b'"', letter] => letter.is_ascii_alphabetic(),
        _ => false,
    }
}

/// The meaning of a character after a backquote.
fn escaped(character: char) -> char {
    match character {
        'r' => '\r',
        'n' => '\n',
        't' => '\t',
        'f' => '\x0C',
        other => other,
    }
}

fn unescape(word: &str) -> String {
    let mut chars = word.chars();
    std::iter::from_fn(|| chars.next().map(|c| if c == '`' { chars.next().map_or(c, escaped) } else { c }))
        .collect()
}
