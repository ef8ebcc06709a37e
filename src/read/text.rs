//! Plain text that modern tools mishandle: with ^Z padding, with the high bit set throughout as on
//! the Apple II, with CR for line ends, or in a code page that the user has named.

use memchr::memchr;

use super::Input;
use super::end_of_file::{self, END_OF_FILE};
use super::identify::{Sample, is_utf8};
use super::overprint::Overprint;
use crate::blob::len_within;
use crate::charset::CodePage;
use crate::document::Builder;
use crate::limits;

const BACKSPACE: u8 = 0x08;
const FORM_FEED: u8 = 0x0C;

pub(super) fn detect(sample: &Sample) -> bool {
    let start = before_end(sample.start());
    if !is_clean(start, is_high_bit(start)) {
        return false;
    }
    // What lies between the head and the tail can only speak against legacy text.
    let tail = sample.range(sample.len().saturating_sub(1024), 1024);
    let may_be_legacy = |text: &[u8]| is_high_bit(text) || has_cr_line_ends(text);
    let is_padded = tail.contains(&END_OF_FILE);
    let has_code_page = sample.charset.code_page().is_some();
    if !(is_padded || may_be_legacy(start) || has_code_page || !start.contains(&b'\n')) {
        return false;
    }
    if sample.len() > limits::DOCUMENT_BYTES {
        return !start.is_empty() && may_be_legacy(start);
    }
    let whole = sample.range(0, sample.len());
    let text = before_end(&whole);
    // Leftovers fill at most a cluster. More than that after a ^Z is a binary file with a banner.
    let leftovers = whole[text.len()..].iter().filter(|&&byte| byte != END_OF_FILE && byte != 0).count();
    let last_record = if sample.len().is_multiple_of(128) { 128 } else { 0 };
    let has_lines = text.iter().any(|byte| matches!(byte & 0x7F, b'\r' | b'\n'));
    if leftovers > if has_lines { text.len().clamp(last_record, 1024) } else { last_record }
        || text.is_empty() && (leftovers > 0 || !whole.starts_with(&[END_OF_FILE]))
    {
        return false;
    }
    let high_bit = is_high_bit(text);
    is_clean(text, high_bit)
        && if high_bit || is_utf8(text) { is_padded || may_be_legacy(text) } else { has_code_page }
}

/// The text without its padding.
fn before_end(bytes: &[u8]) -> &[u8] {
    let mut from = 0;
    while let Some(found) = memchr(END_OF_FILE, &bytes[from..]) {
        match end_of_file::resumption(bytes, from + found) {
            Some(next) => from = next,
            None => return &bytes[..from + found],
        }
    }
    &bytes[..bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]
}

fn count(text: &[u8], wanted: impl Fn(u8) -> bool) -> usize {
    text.chunks(255)
        .map(|chunk| usize::from(chunk.iter().map(|&byte| u8::from(wanted(byte))).sum::<u8>()))
        .sum()
}

/// Whether it has no more control codes than text for a printer would.
fn is_clean(text: &[u8], high_bit: bool) -> bool {
    let mask = if high_bit { 0x7F } else { 0xFF };
    count(text, |byte| matches!(byte & mask, 0..BACKSPACE | 0x0E..=0x19 | 0x1B..0x20)) * 50 <= text.len()
}

/// Whether even its spaces and line ends have the high bit, which no code page does.
fn is_high_bit(text: &[u8]) -> bool {
    text.len() >= 4
        && count(text, |byte| byte < 0x80) * 50 <= text.len()
        && count(text, |byte| matches!(byte, 0xA0 | 0x8D)) * 40 >= text.len()
        && !is_utf8(text)
}

fn has_cr_line_ends(text: &[u8]) -> bool {
    memchr(b'\n', text).is_none() && memchr(b'\r', text).is_some()
}

pub(super) fn read(input: Input, builder: &mut Builder) {
    let text = before_end(input.bytes);
    let masked: Vec<u8>;
    let (bytes, code_page) = if is_high_bit(text) {
        masked = input.bytes.iter().map(|byte| byte & 0x7F).collect();
        (masked.as_slice(), None)
    } else if is_utf8(text) {
        (input.bytes, None)
    } else {
        (input.bytes, input.charset.code_page())
    };
    let bytes = if memchr(END_OF_FILE, bytes).is_some() { bytes } else { &bytes[..text.len()] };
    let mut overprint = Overprint::default();
    let mut at = if bytes.starts_with("\u{FEFF}".as_bytes()) { 3 } else { 0 };
    let mut after_form_feed = false;
    while at < bytes.len() {
        let len = if bytes[at] == b'\t' {
            1
        } else {
            len_within(&bytes[at..], b' '..=b'~').max(len_within(&bytes[at..], 0x80..=0xFF))
        };
        if len > 0 {
            print(&bytes[at..at + len], at, code_page, &mut overprint, builder);
            (at, after_form_feed) = (at + len, false);
            continue;
        }
        let control = bytes[at];
        if control != BACKSPACE {
            overprint.finish(builder);
        }
        match control {
            BACKSPACE => overprint.backspace(builder),
            b'\r' if bytes.get(at + 1) == Some(&b'\n') => {}
            b'\r' | b'\n' if std::mem::take(&mut after_form_feed) => {}
            b'\r' | b'\n' => builder.end_paragraph(),
            FORM_FEED => {
                builder.page_break();
                after_form_feed = true;
            }
            END_OF_FILE => {
                at = end_of_file::examine(bytes, at, builder).unwrap_or(bytes.len());
                continue;
            }
            _ => builder.warn_once(at, format_args!("dropped the control code {control:02X}")),
        }
        at += 1;
    }
    overprint.finish(builder);
}

fn print(
    bytes: &[u8],
    at: usize,
    code_page: Option<CodePage>,
    overprint: &mut Overprint,
    builder: &mut Builder,
) {
    if bytes.is_ascii() {
        if !overprint.is_active() {
            return builder.ascii(bytes);
        }
    } else {
        builder.metadata.charset = code_page.map_or("utf-8", |code_page| code_page.name);
    }
    let text = code_page.map_or_else(|| String::from_utf8_lossy(bytes), |page| page.string(bytes).into());
    if text.contains(|c: char| c == char::REPLACEMENT_CHARACTER || c.is_control() && c != '\t') {
        builder.warn_once(at, "some bytes are no characters; name the code page with --charset");
    }
    text.chars().for_each(|character| overprint.strike(character, builder));
}
