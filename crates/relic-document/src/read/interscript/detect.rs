//! Recognising InterScript, which has no signature, among all the other languages with braces.

use relic_common::census::is_one_in;
use relic_common::end_of_file::{END_OF_FILE, is_slack};
use relic_common::evidence::Confidence;
use relic_common::text::{BYTES_TO_A_CONTROL, Census};
use relic_common::unicode::{decode_unicode, utf16_encoding};

use crate::interscript_syntax::{Call, Command, Item, Lexer};
use crate::read::input::Sample;

/// Documentation that quotes a command or two has more text than this for each.
const MOST_BYTES_A_COMMAND: usize = 2000;
/// So many telling commands are no accident.
const ENOUGH_COMMANDS: usize = 2;
/// A list of settings shows itself within so many lines.
const JUDGED_LINES: usize = 40;
/// A longer sample is only the head of its file.
const LONGEST_WHOLE_SAMPLE: usize = 60_000;
/// A semicolon after a closing brace, at the end of a line, counts as so many statements.
const WEIGHT_OF_BLOCK_END: usize = 5;
/// A file with more NULs than this in its start is binary, unless it is UTF-16.
const MOST_NULS: usize = 2;

pub fn bid(sample: &Sample) -> Option<Confidence> {
    let named = sample.has_extension(&["is"]);
    let start = sample.start();
    let is_binary = utf16_encoding(start).is_none() && Census::of(start).occurrences(0) > MOST_NULS;
    if is_binary || !named && !start.contains(&b'{') {
        return None;
    }
    let head = sample.head();
    let text = decode_unicode(head).unwrap_or_else(|| String::from_utf8_lossy(head));
    if is_json(&text) || is_settings(&text) {
        return None;
    }
    let BraceCounts { telling, possible, against } = BraceCounts::of(&text);
    let commands = telling + possible;
    let is_dense = telling * MOST_BYTES_A_COMMAND >= text.len() || text.starts_with('{');
    if telling > 0 && commands >= 2 * against && (named || is_dense) {
        Some(if named || telling >= ENOUGH_COMMANDS { Confidence::Sure } else { Confidence::Likely })
    } else {
        let may_be = commands > 0 && 2 * commands >= against || is_prose_with_commands(&text, against);
        (named && may_be).then_some(Confidence::Slight)
    }
}

/// Whether the file is text to its end, and commands outweigh other braces there as they do in its head.
pub fn explains(file: &[u8]) -> bool {
    let text = decode_unicode(file).unwrap_or_else(|| String::from_utf8_lossy(file));
    let (body, after) = text.as_bytes().split_at(text.find(['\0', END_OF_FILE.into()]).unwrap_or(text.len()));
    let controls = Census::of(body).controls_and_terminal_codes();
    let has_commands_throughout = || {
        let BraceCounts { telling, possible, against } = BraceCounts::of(&text);
        telling + possible >= 2 * against
    };
    is_slack(after)
        && is_one_in(BYTES_TO_A_CONTROL, controls, body.len())
        && (file.len() <= LONGEST_WHOLE_SAMPLE || has_commands_throughout())
}

#[derive(Default)]
struct BraceCounts {
    /// Commands that no other language would write so.
    telling: usize,
    /// Commands that could as well be names in a template or a format string.
    possible: usize,
    against: usize,
}

impl BraceCounts {
    fn of(text: &str) -> BraceCounts {
        let mut counts = BraceCounts::default();
        let mut is_foreign = false;
        for (_, item) in Lexer::new(text) {
            match &item {
                Item::Text(text) => {
                    counts.against += text.matches('}').count() + count_macros(text) + count_statements(text)
                }
                _ if is_foreign => counts.against += 1,
                Item::Call(call) if is_telling(call) => counts.telling += 1,
                Item::Translation { name, .. } if Command::named(name).is_some() => counts.telling += 1,
                Item::Character(word) if word.starts_with("#u:") => counts.telling += 1,
                Item::Call(_) | Item::Character(_) => counts.possible += 1,
                Item::Unknown(_) | Item::Translation { .. } | Item::Unclosed => counts.against += 1,
            }
            is_foreign = matches!(item, Item::Text(text) if ends_in_macro(text));
        }
        counts
    }
}

/// A bare word in braces may be a variable. A switch, a measure or a paragraph's end is none.
fn is_telling(call: &Call) -> bool {
    let has_argument = !call.arguments[0].is_empty() && !is_common_word(call.command);
    has_argument
        || call.command.name().ends_with(['+', '-'])
        || matches!(call.command.name(), "epara" | "cepara")
}

/// Whether the text is a list of settings or messages, whose braces are placeholders. `.is` also stands for
/// Icelandic, and for an installer's script.
fn is_settings(text: &str) -> bool {
    let is_name = |name: &str| {
        !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
    };
    let is_setting = |line: &&str| {
        let section = line.strip_prefix('[').and_then(|line| line.strip_suffix(']'));
        section.or_else(|| Some(line.split_once('=')?.0.trim_end())).is_some_and(is_name)
    };
    let lines: Vec<&str> = text
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with(['#', ';']))
        .take(JUDGED_LINES)
        .collect();
    lines.len() > 1 && lines.iter().copied().filter(is_setting).count() * 2 > lines.len()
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

/// Whether a command's name is also a likely name in a template or a format string.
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
    opens
        && values.all(|value| {
            value.map_or_else(|error| error.is_eof() && text.len() > LONGEST_WHOLE_SAMPLE, |_| true)
        })
}

/// Weighs the ends of statements, which mark C and its kin.
fn count_statements(text: &str) -> usize {
    let ends = memchr::memmem::find_iter(text.as_bytes(), b");")
        .filter(|&at| text[at + 2..].starts_with(['\n', '\r']));
    ends.count() + if text.starts_with(";\n") || text.starts_with(";\r") { WEIGHT_OF_BLOCK_END } else { 0 }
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
