//! Naming the files that have no signature and no reader, so that people know what else to look for.

use relic_common::blob::Fields;
use relic_common::text::has_few_controls;

use crate::read::ReadError::{self, NotADocument, Unsupported};
use crate::read::{self, Sample, is_utf8_sample};

/// The description of a file that needs no views.
pub const PLAIN_TEXT: &str = "plain text, which modern tools read as it is";
const EMPTY: &str = "an empty file";

/// The verdict on a file that has no signature, and that no reader wants.
pub(super) fn by_appearance(sample: &Sample) -> ReadError {
    let start = sample.start();
    if start.is_empty() {
        NotADocument(EMPTY)
    } else if start.starts_with(b"\xFF\xFE") || start.starts_with(b"\xFE\xFF") {
        NotADocument("UTF-16 text")
    } else if !has_few_controls(start) {
        apple_file(sample).or_else(|| dbase(start)).map_or(NotADocument("binary data"), Unsupported)
    } else if !is_utf8_sample(sample.head()) {
        NotADocument(if sample.charset.code_page().is_some() || !read::is_eight_bit_text(sample) {
            "binary data"
        } else if read::may_have_code_page(sample.head()) {
            "8-bit text in an unknown code page (name one with --charset)"
        } else {
            "8-bit text in a character set that is not read, such as PETSCII or Cyrillic"
        })
    } else if sample.head().contains(&0) {
        NotADocument("text with NUL bytes, which grep reads only with -a")
    } else {
        NotADocument(PLAIN_TEXT)
    }
}

/// Whether grep sees all that there is in a file that passes through for this reason.
pub fn is_searchable(refusal: ReadError) -> bool {
    matches!(refusal, NotADocument(PLAIN_TEXT | EMPTY))
}

/// A dBASE table opens with its version, and soon has the name and the type of its first field.
fn dbase(start: &[u8]) -> Option<&'static str> {
    const NAME_BYTES: usize = 11;
    const OLD_HEADER_BYTES: usize = 8;
    const HEADER_BYTES: usize = 32;
    let (field, name) = match start.byte(0) {
        0x02 => (start.rest(OLD_HEADER_BYTES), "dBASE II database"),
        0x03 | 0x83 | 0x8B => (start.rest(HEADER_BYTES), "dBASE III or IV database"),
        _ => return None,
    };
    let is_named = field.byte(0).is_ascii_uppercase()
        && field.byte(NAME_BYTES - 1) == 0
        && field.iter().take_while(|&&byte| byte != 0).all(u8::is_ascii_graphic);
    (is_named && b"CNLDMF".contains(&field.byte(NAME_BYTES))).then_some(name)
}

/// The Apple IIgs has a file type each for its word processors, spreadsheets and databases.
fn apple_file(sample: &Sample) -> Option<&'static str> {
    matches!(sample.origin.file_type(), Some(0x50..=0x52)).then_some("Apple IIgs document")
}
