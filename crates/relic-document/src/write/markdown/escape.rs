//! Keeping a document's text from being read as markup.

use super::links;
use crate::write::output::Output;
use crate::write::text::in_modern_characters;

/// These are markup anywhere: in CommonMark, in GitHub's tables and formulas, or at a heading's end.
const MARKUP: [char; 13] = ['\\', '`', '*', '_', '[', ']', '<', '>', '#', '|', '~', '&', '$'];
/// These open a list, underline a heading or shape a table, at the start of a line.
const OPENERS: [char; 4] = ['-', '+', '=', ':'];
const SHORTEST_FENCE: usize = 3;

/// What comes directly before a text, since that decides which of its first signs are markup.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum After {
    LineStart,
    /// A reference to a footnote, such as `[^1]`.
    Note,
    Other,
}

/// Writes the author's text so that a renderer shows exactly that, with its web addresses as links.
pub fn text(text: &str, mut after: After, out: &mut Output) {
    let text =
        if text.is_ascii() { text.into() } else { std::borrow::Cow::Owned(in_modern_characters(text)) };
    let mut rest = &*text;
    while let Some(address) = links::first_address(rest) {
        escaped(&rest[..address.start], after, out);
        link(&rest[address.clone()], if address.start == 0 { after } else { After::Other }, out);
        (rest, after) = (&rest[address.end..], After::Other);
    }
    escaped(rest, after, out);
}

fn link(address: &str, after: After, out: &mut Output) {
    if links::has_scheme(address) {
        write!(out, "<{address}>");
    } else if after == After::Note {
        // The brackets of a link would be read together with those of the reference.
        escaped(address, after, out);
    } else {
        out.push("[");
        escaped(address, After::Other, out);
        write!(out, "](<http://{address}>)");
    }
}

/// Writes the text with a backslash before each sign that would be markup.
fn escaped(text: &str, after: After, out: &mut Output) {
    let opener = opening_markup(text, after);
    let mut written = 0;
    for (at, character) in text.char_indices().filter(|(_, character)| character.is_ascii_punctuation()) {
        let (before, rest) = text.split_at(at);
        let is_markup = MARKUP.contains(&character) && !links::is_underscore_of_email(before, rest);
        if is_markup || opener == Some(at) || links::is_address_mark(before, rest) {
            write!(out, "{}\\", &text[written..at]);
            written = at;
        }
    }
    out.push(&text[written..]);
}

/// The offset of a sign that is markup only because of what the text comes after.
fn opening_markup(text: &str, after: After) -> Option<usize> {
    match after {
        After::LineStart if text.starts_with(OPENERS) => Some(0),
        After::LineStart => {
            let digits = text.bytes().take_while(u8::is_ascii_digit).count();
            let item = text[digits..].strip_prefix(['.', ')'])?;
            (digits > 0 && !item.starts_with(char::is_alphanumeric)).then_some(digits)
        }
        // These would make a link or a definition of the reference.
        After::Note => text.starts_with(['(', ':']).then_some(0),
        After::Other => None,
    }
}

/// Returns a fence of backticks that no line of these texts can close.
pub fn fence<'a>(texts: impl Iterator<Item = &'a str>) -> String {
    // Normalising makes a backtick of the Greek grave accent.
    let runs = texts.flat_map(|text| text.split(|c| !matches!(c, '`' | '\u{1FEF}')));
    "`".repeat(runs.map(|run| run.len() + 1).fold(SHORTEST_FENCE, usize::max))
}
