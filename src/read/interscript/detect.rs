//! Recognising InterScript, which has no signature, among all the other languages with braces.

use crate::read::identify::Sample;
use crate::script::{self, Command, Item, Lexer};

pub fn detect(sample: &Sample) -> bool {
    let named = sample.has_extension(&["is"]);
    let start = sample.start();
    let is_binary =
        script::utf16_encoding(start).is_none() && start.iter().filter(|&&byte| byte == 0).count() > 2;
    if is_binary || !named && !start.contains(&b'{') {
        return false;
    }
    let head = sample.head();
    let text = script::decode_unicode(head).unwrap_or_else(|| String::from_utf8_lossy(head));
    if is_json(&text) {
        return false;
    }
    let (mut sure, mut possible, mut against) = (0, 0, 0);
    let mut after_macro = false;
    for (_, item) in Lexer::new(&text) {
        match &item {
            Item::Text(text) => {
                against += text.matches('}').count() + count_macros(text) + count_statements(text)
            }
            _ if after_macro => against += 1,
            Item::Call(call) if is_common_word(call.command) => possible += 1,
            Item::Call(_) => sure += 1,
            Item::Translation { name, .. } if Command::named(name).is_some() => sure += 1,
            Item::Character(word) if word.starts_with("#u:") => sure += 1,
            Item::Character(_) => possible += 1,
            Item::Unknown(_) | Item::Translation { .. } | Item::Unclosed => against += 1,
        }
        after_macro = matches!(item, Item::Text(text) if ends_in_macro(text));
    }
    if named {
        sure + possible > 0 && 2 * (sure + possible) >= against || is_prose_with_commands(&text, against)
    } else {
        // Documentation that quotes a command or two is far more text than commands.
        sure > 0 && sure + possible >= 2 * against && (sure * 2000 >= text.len() || text.starts_with('{'))
    }
}

/// Whether every pair of braces is at least shaped like a command that the specification lost.
fn is_prose_with_commands(text: &str, against: usize) -> bool {
    let is_shaped =
        |words: &str| words.bytes().all(|byte| byte.is_ascii_alphanumeric() || b" _+-.\"".contains(&byte));
    against > 0
        && Lexer::new(text)
            .filter(|(_, item)| matches!(item, Item::Unknown(words) if is_shaped(words)))
            .count()
            == against
}

/// Commands that are also likely names in a template or a format string.
fn is_common_word(command: Command) -> bool {
    use Command::*;
    matches!(
        command,
        ShortLeft | ShortCentre | ShortRight | Font | SetTab | Position | Superscript | Subscript | Pitch
    )
}

fn is_json(text: &str) -> bool {
    let opens = text.trim_start().starts_with(['{', '[', '"']);
    // A sample may end in the middle, and a file of JSON lines has more than one value.
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<serde::de::IgnoredAny>();
    opens && values.all(|value| value.map_or_else(|error| error.is_eof() && text.len() > 60_000, |_| true))
}

/// Weighs the ends of statements, which mark C and its kin.
fn count_statements(text: &str) -> usize {
    let ends = memchr::memmem::find_iter(text.as_bytes(), b");")
        .filter(|&at| text[at + 2..].starts_with(['\n', '\r']));
    ends.count() + if text.starts_with(";\n") || text.starts_with(";\r") { 5 } else { 0 }
}

/// Counts the likes of `\section`, which mark TeX.
fn count_macros(text: &str) -> usize {
    let opens_macro = |at: usize| {
        text.as_bytes().get(at + 1..at + 4).is_some_and(|name| name.iter().all(u8::is_ascii_lowercase))
    };
    let follows_space = |at: usize| at == 0 || text.as_bytes()[at - 1] <= b' ';
    memchr::memchr_iter(b'\\', text.as_bytes()).filter(|&at| opens_macro(at) && follows_space(at)).count()
}

/// Whether a brace after this text is an argument in TeX.
fn ends_in_macro(text: &str) -> bool {
    let name = text.trim_end_matches(|c: char| c.is_ascii_lowercase());
    name.len() < text.len() && name.ends_with('\\')
}
