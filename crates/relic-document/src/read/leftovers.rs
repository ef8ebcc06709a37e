//! Setting aside the text that follows the end mark of a file, such as the rest of an earlier draft.

use std::borrow::Cow;

use relic_common::census::count;
use relic_common::code_page::CodePage;
use relic_common::end_of_file::{BUFFER, FORMAT_FILL, is_padding, is_slack, leftovers};

use crate::model::{AsideKind, Builder};

/// Sets aside any text after `end`. Without a code page, its high bits are taken for WordStar's.
pub(super) fn keep_leftovers(bytes: &[u8], end: usize, code_page: Option<CodePage>, builder: &mut Builder) {
    warn_of_much_binary(bytes, end, builder);
    let mut leftovers = leftovers(&bytes[end..]).peekable();
    if leftovers.peek().is_none() {
        return;
    }
    builder.end_aside();
    builder.end_open_paragraph();
    builder.begin_aside(AsideKind::Leftover, "");
    for piece in leftovers {
        let text = match (str::from_utf8(piece), code_page) {
            (Ok(text), _) => Cow::Borrowed(text),
            (_, Some(code_page)) => code_page.string(piece).into(),
            (_, None) => without_marks(piece).into(),
        };
        for line in text.split(['\r', '\n']) {
            line.chars().filter(|&c| c == '\t' || !c.is_control()).for_each(|c| builder.char(c));
            builder.end_open_paragraph();
        }
    }
    builder.end_aside();
}

/// Warns if the views leave out more binary data than slack would explain, because someone should look at
/// it.
fn warn_of_much_binary(bytes: &[u8], end: usize, builder: &mut Builder) {
    let after = &bytes[end..];
    if is_slack(after) {
        return;
    }
    let data = |bytes: &[u8]| count(bytes, |byte| !is_padding(byte) && byte != FORMAT_FILL);
    let left_out = data(after) - leftovers(after).map(data).sum::<usize>();
    if left_out > BUFFER {
        builder.warn(end, format_args!("left out {left_out} bytes of binary data after the end of the text"));
    }
}

/// Clears the high bits, and with them the returns and spaces that only fitted lines to a margin.
fn without_marks(bytes: &[u8]) -> String {
    let mut text = String::new();
    let mut rest = bytes;
    loop {
        rest = match rest {
            [] => return text,
            [0x8D, b'\n' | 0x8A, after @ ..] if text.ends_with([' ', '-', '\x1F']) => after,
            [0xA0, after @ ..] if text.ends_with(' ') || after.starts_with(b" ") => after,
            [byte, after @ ..] => {
                text.push((byte & 0x7F).into());
                after
            }
        }
    }
}
