//! Plain text that modern tools mishandle: with ^Z padding, with the high bit set as on the Apple II,
//! with CR for line ends, or in a code page that its origin implies or the user has named.

mod controls;
mod detect;
mod encoding;
mod spellbinder;

pub(super) use self::detect::bid;
pub(crate) use self::detect::needs_code_page;
pub(crate) use self::spellbinder::is_spellbinder;

use self::controls::{BACKSPACE, FORM_FEED};
use self::encoding::Encoding;
use super::end_of_file::{self, END_OF_FILE};
use super::input::Input;
use super::overprint::Overprint;
use crate::blob::len_within;
use crate::charset::CodePage;
use crate::document::Builder;

pub(super) fn read(input: Input, builder: &mut Builder) {
    let end = end_of_file::find(input.bytes);
    let body = &input.bytes[..end];
    let encoding = match Encoding::of(input.bytes, body, input.charset, input.origin) {
        // Spellbinder marks emphasis with the high bit.
        Encoding::Unknown | Encoding::StrayHighBits if is_spellbinder(input.bytes) => Encoding::HighBit,
        encoding => encoding,
    };
    let code_page = if let Encoding::CodePage(code_page) = encoding { Some(code_page) } else { None };
    if matches!(encoding, Encoding::StrayHighBits) {
        let first = body.iter().position(|byte| !byte.is_ascii()).unwrap_or_default();
        builder.warn(
            first,
            "cleared the high bit of a few letters; if they are accents, name the code page with --charset",
        );
    }
    if matches!(encoding, Encoding::HighBit | Encoding::StrayHighBits) {
        read_body(&body.iter().map(|byte| byte & 0x7F).collect::<Vec<u8>>(), input.bytes, None, builder);
    } else {
        read_body(body, input.bytes, code_page, builder);
    }
    end_of_file::keep_leftovers(input.bytes, end, code_page, builder);
}

/// Reads `bytes`, which are the start of `file`, or that without its high bits.
fn read_body(bytes: &[u8], file: &[u8], code_page: Option<CodePage>, builder: &mut Builder) {
    let has_wraps = is_spellbinder(file);
    if has_wraps {
        builder
            .warn(0, "a Spellbinder document, read as plain text: its commands and emphasis are not applied");
    }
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
            END_OF_FILE if file[at] == END_OF_FILE => {
                builder.warn(at, "text goes on after an end-of-file mark, and is kept");
                at = end_of_file::later_text(file, at).unwrap_or(bytes.len());
                continue;
            }
            spellbinder::WRAP if has_wraps => {
                builder.spaces(usize::from(!matches!(builder.open_text().last(), Some(b' ' | b'-'))));
            }
            0 => {
                at += skip_nuls(bytes, at, builder);
                continue;
            }
            _ => builder.warn_once(at, format_args!("dropped the control code {control:02X}")),
        }
        at += 1;
    }
    overprint.finish(builder);
}

/// Gives the length of the run of NULs at `at`. One that fills out no record may stand for lost text.
fn skip_nuls(bytes: &[u8], at: usize, builder: &mut Builder) -> usize {
    let len = len_within(&bytes[at..], 0..=0);
    if at > 0 && !controls::ends_record(bytes[at - 1]) {
        builder.warn_once(at, "dropped the control code 00");
        let next = bytes.get(at + len).copied().unwrap_or(b' ');
        let parts_words = next > b' ' && (len > 1 || !next.is_ascii_lowercase());
        builder.spaces(usize::from(parts_words && !builder.open_text().ends_with(b" ")));
    }
    len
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
        let unicode = str::from_utf8(bytes).is_ok().then_some("utf-8");
        builder.metadata.charset =
            code_page.map(|page| page.name).or(unicode).unwrap_or(builder.metadata.charset);
    }
    let text = code_page.map_or_else(|| String::from_utf8_lossy(bytes), |page| page.string(bytes).into());
    if text.contains(|c: char| c == char::REPLACEMENT_CHARACTER || c.is_control() && c != '\t') {
        match code_page {
            Some(page) => {
                builder.warn_once(at, format_args!("some bytes are no characters in {}", page.name))
            }
            None if bytes.is_ascii() || str::from_utf8(bytes).is_ok() => {
                builder.warn_once(at, "some bytes are no characters")
            }
            None => builder.warn_once(at, "some bytes are no characters; name the code page with --charset"),
        }
    }
    text.chars().for_each(|character| overprint.strike(character, builder));
}
