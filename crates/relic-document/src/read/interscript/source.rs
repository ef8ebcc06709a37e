//! Decoding a file however an editor saved it, and finding the way back to its offsets.

use std::borrow::Cow;

use relic_common::code_page::CodePage;
use relic_common::unicode::{decode_unicode, utf16_encoding};

use crate::model::Builder;
use crate::read::input::Input;

const BYTE_ORDER_MARKS: [&[u8]; 3] = [b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];

pub struct Source<'a> {
    pub text: Cow<'a, str>,
    width: Width,
    /// The length of the byte-order mark, which is not in `text`.
    mark: usize,
}

/// How many bytes of the file a character took.
#[derive(Clone, Copy)]
enum Width {
    Byte,
    Utf8,
    Utf16,
}

impl<'a> Source<'a> {
    pub fn decode(Input { bytes, charset, .. }: Input<'a>, builder: &mut Builder) -> Self {
        let named = charset.code_page();
        let (text, width) = match decode_unicode(bytes) {
            Some(text) if utf16_encoding(bytes).is_some() => {
                builder.metadata.charset = "utf-16";
                (text, Width::Utf16)
            }
            Some(text) => (text, Width::Utf8),
            None if named.is_none() && is_damaged_utf8(bytes) => {
                let offset = str::from_utf8(bytes).err().map_or(0, |error| error.valid_up_to());
                builder.warn(offset, "some bytes are not valid UTF-8");
                (String::from_utf8_lossy(bytes), Width::Utf8)
            }
            None => {
                if named.is_none() {
                    let offset = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0);
                    builder.warn(
                        offset,
                        "bytes above 127 are read as cp1252; --charset names another code page",
                    );
                }
                let code_page = named.unwrap_or(CodePage::CP1252);
                builder.metadata.charset = code_page.name;
                (Cow::Owned(code_page.string(bytes)), Width::Byte)
            }
        };
        if matches!(width, Width::Utf8) && !text.is_ascii() {
            builder.metadata.charset = "utf-8";
        }
        let mark = BYTE_ORDER_MARKS.iter().find(|mark| bytes.starts_with(mark)).map_or(0, |mark| mark.len());
        Source { text, width, mark }
    }

    pub fn offsets(&self) -> Offsets<'_> {
        Offsets { source: &self.text, width: self.width, current: 0, counted: 0, in_file: self.mark }
    }
}

/// Whether most of a file's non-ASCII bytes are sound UTF-8, as they are if it was cut.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let high = |text: &str| text.bytes().filter(|byte| !byte.is_ascii()).count();
    let (sound, broken) = (bytes.utf8_chunks())
        .fold((0, 0), |(sound, broken), chunk| (sound + high(chunk.valid()), broken + chunk.invalid().len()));
    sound > broken
}

/// Turns a place in the decoded text into an offset in the file.
pub struct Offsets<'a> {
    source: &'a str,
    width: Width,
    /// The current place in `source`. It may only move forwards.
    pub current: usize,
    /// An earlier place in `source`, and the same place in the file.
    counted: usize,
    in_file: usize,
}

impl Offsets<'_> {
    pub fn in_file(&mut self) -> usize {
        let since = &self.source[self.counted..self.current];
        self.counted = self.current;
        self.in_file += match self.width {
            Width::Byte => since.chars().count(),
            Width::Utf8 => since.len(),
            Width::Utf16 => 2 * since.encode_utf16().count(),
        };
        self.in_file
    }
}
