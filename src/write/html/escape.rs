//! The only two ways by which a document's text gets into a page.

use crate::write::output::Output;

/// As the content of an element. No attribute ever holds a document's text.
pub fn text(mut text: &str, out: &mut Output) {
    while let Some(at) = memchr::memchr3(b'<', b'>', b'&', text.as_bytes()) {
        out.push(&text[..at]);
        out.push(match text.as_bytes()[at] {
            b'<' => "&lt;",
            b'>' => "&gt;",
            _ => "&amp;",
        });
        text = &text[at + 1..];
    }
    out.push(text);
}

/// As a CSS string, in which nothing can end the string or the style element.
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
