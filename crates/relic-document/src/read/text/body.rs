//! The characters and control codes of a plain text, once its encoding is known.

use std::cell::OnceCell;

use relic_common::blob::Fields;
use relic_common::code_page::CodePage;
use relic_common::end_of_file::{self, END_OF_FILE};

use super::controls::{self, BELL, FORM_FEED, SOFT_HYPHEN};
use super::encoding::may_have_code_page;
use super::spellbinder::{self, is_spellbinder};
use crate::model::{Builder, Twips};
use crate::read::escapes::{ESCAPE, Escapes};
use crate::read::overprint::{BACKSPACE, Overprint};
use crate::read::passes;
use crate::vectors::len_within;

const BYTE_ORDER_MARK: &str = "\u{FEFF}";

struct TextReader<'a> {
    builder: &'a mut Builder,
    bytes: &'a [u8],
    file: &'a [u8],
    code_page: Option<CodePage>,
    is_spellbinder: bool,
    /// Whether naming a code page might help. This is worked out at the first byte that is no character.
    may_have_code_page: OnceCell<bool>,
    escapes: Escapes<'a>,
    overprint: Overprint,
    /// Whether nothing has been printed since a form feed, so that a line end makes no blank line.
    after_form_feed: bool,
}

/// Reads `bytes`, which are the start of `file`, perhaps with their high bits cleared.
pub fn read(bytes: &[u8], file: &[u8], code_page: Option<CodePage>, builder: &mut Builder) {
    let is_spellbinder = is_spellbinder(file);
    if is_spellbinder {
        builder
            .warn(0, "a Spellbinder document, read as plain text: its commands and emphasis are not applied");
    }
    let mut reader = TextReader {
        builder,
        bytes,
        file,
        code_page,
        is_spellbinder,
        may_have_code_page: OnceCell::new(),
        escapes: Escapes::of(bytes),
        overprint: Overprint::default(),
        after_form_feed: false,
    };
    let mut at = if bytes.starts_with(BYTE_ORDER_MARK.as_bytes()) { BYTE_ORDER_MARK.len() } else { 0 };
    let may_be_overprinted = has_bare_return_among_feeds(bytes);
    while at < bytes.len() {
        if may_be_overprinted && opens_line(bytes, at) {
            at += reader.overprinted_line(at);
        }
        at += reader.piece(at);
    }
    reader.overprint.finish(reader.builder);
}

fn opens_line(bytes: &[u8], at: usize) -> bool {
    matches!(bytes[..at], [] | [.., b'\n' | FORM_FEED] | [.., b'\n', b'\r']) && bytes[at] != FORM_FEED
}

/// If the soft hyphen at `at` ends a line inside a word, returns the distance to the rest of that word.
fn break_in_word(bytes: &[u8], at: usize) -> Option<usize> {
    let after = &bytes[at + 1..];
    let rest = after.trim_ascii_start();
    let is_in_word = bytes[..at].last()?.is_ascii_alphabetic() && rest.first()?.is_ascii_alphabetic();
    (is_in_word && controls::ends_record(after[0])).then_some(1 + after.len() - rest.len())
}

/// Whether lines end in LF, and some CR has none after it. Few files are so, and the test is quick.
fn has_bare_return_among_feeds(bytes: &[u8]) -> bool {
    let pairs = bytes.iter().zip(bytes.rest(1));
    memchr::memchr(b'\n', bytes).is_some()
        && pairs.fold(false, |found, (&byte, &next)| found | (byte == b'\r') & (next != b'\n'))
}

impl TextReader<'_> {
    /// Reads the line at `at` if it was printed in several passes, and gives their length.
    fn overprinted_line(&mut self, at: usize) -> usize {
        let Some(line) = passes::overlay(&self.bytes[at..], u8::MAX, |_| false) else { return 0 };
        for byte in line.bytes {
            match byte {
                BACKSPACE => self.overprint.backspace(self.builder),
                _ => self.overprint.strike(byte.into(), self.builder),
            }
        }
        self.after_form_feed = false;
        line.len
    }

    /// Reads a control code or a stretch of characters, and gives its length.
    #[inline]
    fn piece(&mut self, at: usize) -> usize {
        let rest = &self.bytes[at..];
        let len = match rest[0] {
            b'\t' => 1,
            b' '..=b'~' => len_within(rest, b' '..=b'~'),
            0x80.. => len_within(rest, 0x80..=0xFF),
            _ => return self.control(at),
        };
        self.print(&rest[..len], at);
        self.after_form_feed = false;
        len
    }

    fn control(&mut self, at: usize) -> usize {
        let (code, builder) = (self.bytes[at], &mut *self.builder);
        if code != BACKSPACE {
            self.overprint.finish(builder);
        }
        match code {
            b'\r' | b'\n' => {
                if !std::mem::take(&mut self.after_form_feed) {
                    builder.end_paragraph();
                }
                return controls::line_end_len(&self.bytes[at..]);
            }
            BACKSPACE => self.overprint.backspace(builder),
            BELL => {}
            FORM_FEED => {
                builder.page_break();
                self.after_form_feed = true;
            }
            END_OF_FILE if self.file[at] == END_OF_FILE => {
                builder.warn(at, "text goes on after an end-of-file mark, and is kept");
                return end_of_file::later_text(self.file, at).unwrap_or(self.bytes.len()) - at;
            }
            spellbinder::WRAP if self.is_spellbinder => {
                builder.spaces(usize::from(!matches!(builder.open_text().last(), Some(b' ' | b'-'))));
            }
            SOFT_HYPHEN => match break_in_word(self.bytes, at) {
                Some(len) => {
                    builder.wrap(true, Twips::ZERO);
                    return len;
                }
                None => warn_of_dropped(code, at, builder),
            },
            0 => return self.skip_nuls(at),
            ESCAPE => match self.escapes.skip(&self.bytes[at + 1..], builder) {
                Some(len) => return 1 + len,
                None => warn_of_dropped(code, at, builder),
            },
            _ => warn_of_dropped(code, at, builder),
        }
        1
    }

    /// Gives the length of the run of NULs at `at`. One that fills out no record may stand for lost text.
    fn skip_nuls(&mut self, at: usize) -> usize {
        let len = len_within(&self.bytes[at..], 0..=0);
        if at > 0 && !controls::ends_record(self.bytes[at - 1]) {
            warn_of_dropped(0, at, self.builder);
            let next = self.bytes.get(at + len).copied().unwrap_or(b' ');
            if next > b' ' && (len > 1 || !next.is_ascii_lowercase()) {
                self.builder.part_words();
            }
        }
        len
    }

    fn print(&mut self, bytes: &[u8], at: usize) {
        let (code_page, builder) = (self.code_page, &mut *self.builder);
        if bytes.is_ascii() && !self.overprint.is_active() {
            return builder.ascii(bytes);
        }
        let is_unicode = str::from_utf8(bytes).is_ok();
        if !bytes.is_ascii() {
            let name = code_page.map(|page| page.name).or(is_unicode.then_some("utf-8"));
            builder.metadata.charset = name.unwrap_or(builder.metadata.charset);
        }
        let text = code_page.map_or_else(|| String::from_utf8_lossy(bytes), |page| page.string(bytes).into());
        if text.contains(|c: char| c == char::REPLACEMENT_CHARACTER || c.is_control() && c != '\t') {
            let advice = match code_page {
                Some(page) => format!(" in {}", page.name),
                None if is_unicode
                    || !self.may_have_code_page.get_or_init(|| may_have_code_page(self.bytes)) =>
                {
                    String::new()
                }
                None => "; name the code page with --charset".into(),
            };
            builder.warn_once(at, format_args!("some bytes are no characters{advice}"));
        }
        text.chars().for_each(|character| self.overprint.strike(character, builder));
    }
}

fn warn_of_dropped(code: u8, at: usize, builder: &mut Builder) {
    builder.warn_once(at, format_args!("dropped the control code {code:02X}"));
}
