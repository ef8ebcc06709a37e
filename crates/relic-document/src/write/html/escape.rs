//! The only two ways by which a document's text gets into a page.

use crate::write::output::Output;

/// Writes text as the content of an element. No attribute ever holds a document's text.
pub fn text(text: &str, out: &mut Output) {
    out.escaped(text, b"<>&", ["&lt;", "&gt;", "&amp;"]);
}

/// Writes text as a CSS string, in which nothing can end the string or the style element.
pub fn css_string(text: &str, out: &mut Output) {
    out.push("\"");
    for character in text.chars() {
        match character {
            'a'..='z' | 'A'..='Z' | '0'..='9' | ' ' | '-' => out.repeat(character, 1),
            _ => write!(out, "\\{:x} ", u32::from(character)),
        }
    }
    out.push("\"");
}
