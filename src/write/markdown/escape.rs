//! Keeping a document's text from being read as markup.

use crate::write::output::Output;
use crate::write::text::modernised;

/// These are markup anywhere: in CommonMark, in GitHub's tables and formulas, or at a heading's end.
const MARKUP: [char; 13] = ['\\', '`', '*', '_', '[', ']', '<', '>', '#', '|', '~', '&', '$'];
/// These open a list, underline a heading or shape a table, at the start of a line.
const OPENERS: [char; 4] = ['-', '+', '=', ':'];
const SHORTEST_FENCE: usize = 3;

pub fn text(text: &str, opens_line: bool, out: &mut Output) {
    let text = if text.is_ascii() { text.into() } else { std::borrow::Cow::Owned(modernised(text)) };
    let mut rest = &*text;
    if opens_line {
        let after_digits = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        let (digits, is_number) = (&rest[..rest.len() - after_digits.len()], after_digits.len() < rest.len());
        let ends_marker = |after: &str| !after.starts_with(char::is_alphanumeric);
        if rest.starts_with(OPENERS)
            || is_number && after_digits.strip_prefix(['.', ')']).is_some_and(ends_marker)
        {
            write!(out, "{digits}\\");
            rest = after_digits;
        }
    }
    while let Some(at) = rest.find(MARKUP) {
        write!(out, "{}\\{}", &rest[..at], &rest[at..=at]);
        rest = &rest[at + 1..];
    }
    out.push(rest);
}

/// A fence that no line of these texts can close.
pub fn fence<'a>(texts: impl Iterator<Item = &'a str>) -> String {
    // Normalising makes a backtick of the Greek grave accent.
    let runs = texts.flat_map(|text| text.split(|c| !matches!(c, '`' | '\u{1FEF}')));
    "`".repeat(runs.map(|run| run.len() + 1).fold(SHORTEST_FENCE, usize::max))
}
