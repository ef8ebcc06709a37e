//! The text files of Apple Pascal, and of the UCSD system that it comes from.
//!
//! A file is made of pages of 1 KiB. The first holds the editor's settings. Each of the others holds
//! whole lines, and is filled out with NULs. A line may open with a code and a count for its indent.

use relic_common::blob::Fields;
use relic_common::census::{count, is_one_in};
use relic_common::evidence::Confidence;
use relic_common::limits;

use super::input::{Input, Sample};
use super::transfer;
use crate::model::Builder;
use crate::vectors::len_within;

const FILE_TYPE: u8 = 0x03;
const PAGE_BYTES: usize = 1024;
const INDENT: u8 = 0x10;
/// This is added to the count of an indent, to make it printable.
const INDENT_BIAS: u8 = 32;
const FORM_FEED: u8 = 0x0C;
/// The settings open with small numbers, so there is a NUL within this many bytes.
const SETTINGS_START: usize = 16;
/// A damaged page has at most one byte in this many that is not text.
const FEW_STRAYS: usize = 10;

pub(super) fn bid(sample: &Sample) -> Option<Confidence> {
    let page = sample.start().part(PAGE_BYTES, PAGE_BYTES);
    if !has_settings(sample.start()) || !page.contains(&b'\r') {
        return None;
    }
    let lines = &page[..len_within(page, 1..=0xFF)];
    let is_sound = lines.ends_with(b"\r")
        && strays(lines) == 0
        && lines.len() < page.len()
        && is_padding(&page[lines.len()..]);
    if sample.origin.file_type() == Some(FILE_TYPE) {
        let is_text = is_one_in(FEW_STRAYS, strays(page), page.len());
        return is_text.then_some(if is_sound { Confidence::Sure } else { Confidence::Likely });
    }
    // A file without a type must have whole pages, and settings that are mostly empty as the editor's are.
    let settings = &sample.start()[..PAGE_BYTES];
    let fits = sample.len().is_multiple_of(PAGE_BYTES as u64)
        && is_one_in(4, count(settings, |byte| byte != 0), PAGE_BYTES)
        && lines.iter().any(u8::is_ascii_alphabetic)
        && strays(sample.start().rest(PAGE_BYTES)) == 0;
    (is_sound && fits).then_some(Confidence::Likely)
}

/// Whether every page after the settings is text, apart from an accent here and there.
pub(super) fn explains(file: &[u8]) -> bool {
    file.chunks(PAGE_BYTES).skip(1).all(|page| is_one_in(FEW_STRAYS, strays(page), PAGE_BYTES))
}

fn has_settings(file: &[u8]) -> bool {
    file.part(0, SETTINGS_START).contains(&0)
}

fn is_padding(bytes: &[u8]) -> bool {
    len_within(bytes, 0..=0) == bytes.len()
}

/// Counts the bytes that are neither text, padding nor part of an indent.
fn strays(bytes: &[u8]) -> usize {
    let is_known = |byte| matches!(byte, b' '..=b'~' | 0 | b'\t' | b'\r' | FORM_FEED | INDENT);
    let before = std::iter::once(&0).chain(bytes);
    bytes.iter().zip(before).filter(|&(&byte, &before)| !is_known(byte) && before != INDENT).count()
}

pub(super) fn read(input: Input, builder: &mut Builder) {
    let bytes =
        &*transfer::mended_with_returns(input.bytes, |file| file.len().is_multiple_of(PAGE_BYTES), builder);
    let input = Input { bytes, ..input };
    let mut at = if has_settings(bytes) { PAGE_BYTES } else { 0 };
    let mut spaces_left = limits::INDENT_GROWTH * bytes.len();
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b' '..=b'~' | b'\t' => builder.char(byte.into()),
            b'\r' => builder.end_paragraph(),
            b'\n' if at > 0 && bytes[at - 1] == b'\r' => {}
            b'\n' => builder.end_paragraph(),
            FORM_FEED => builder.page_break(),
            INDENT if is_indent(bytes.byte(at + 1), builder) => {
                at += 1;
                indent(bytes[at], at, &mut spaces_left, builder);
            }
            0 => at += skip_padding(bytes, at, builder) - 1,
            0x80.. => high_byte(input, at, builder),
            _ => builder.warn_once(at, format_args!("dropped the control code {byte:02X}")),
        }
        at += 1;
    }
    if !builder.at_paragraph_start() || bytes.len() < PAGE_BYTES {
        builder.warn(bytes.len(), "the file is cut short: its last line has no end");
    }
}

/// Whether an indent code is real. Next to a word it is damage, and the byte after it is a letter rather
/// than a count.
fn is_indent(count: u8, builder: &Builder) -> bool {
    count >= INDENT_BIAS && builder.open_text().last().is_none_or(|&last| last == b' ')
}

fn indent(count: u8, at: usize, spaces_left: &mut usize, builder: &mut Builder) {
    let spaces = usize::from(count - INDENT_BIAS);
    if let Some(left) = spaces_left.checked_sub(spaces) {
        *spaces_left = left;
        builder.spaces(spaces);
    } else {
        let limit = limits::INDENT_GROWTH;
        builder.warn_once(at, format_args!("dropped indents, past the limit of {limit} times the file"));
    }
}

/// Gives the length of the run of NULs at `at`. One that does not end its page stands for lost text.
fn skip_padding(bytes: &[u8], at: usize, builder: &mut Builder) -> usize {
    let len = len_within(&bytes[at..], 0..=0);
    let ends_page = (at + len).is_multiple_of(PAGE_BYTES) || at + len == bytes.len();
    if !ends_page || !builder.at_paragraph_start() {
        builder.warn(at, "a page of text is damaged");
        builder.end_open_paragraph();
    }
    len
}

fn high_byte(input: Input, at: usize, builder: &mut Builder) {
    if let Some(code_page) = input.charset.code_page() {
        builder.metadata.charset = code_page.name;
        builder.char(code_page.char(input.bytes[at]));
    } else {
        builder.warn_once(at, "some bytes are no characters; name the code page with --charset");
        builder.char(char::REPLACEMENT_CHARACTER);
    }
}
