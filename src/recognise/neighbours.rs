//! Naming the files that relicfs does not read, so that people know what else to look for.

use crate::blob::Fields;
use crate::read::ReadError::{self, NotADocument, Unsupported};
use crate::read::census::{count, is_one_in};
use crate::read::{self, Sample, is_utf8};

pub(crate) const PLAIN_TEXT: &str = "plain text, which modern tools read as it is";
const EMPTY: &str = "an empty file";

/// An offset, the bytes found there, and the verdict. The first match holds.
#[rustfmt::skip]
const SIGNATURES: &[(usize, &[u8], ReadError)] = &[
    (0, b"\x7F\x20WS2000",            Unsupported("WordStar 2000 document")),
    (0, b"JOY\x01\x02",               Unsupported("LocoScript 2 document")),
    (0, b"JOY\x01\x00",               Unsupported("LocoScript 2 document, exported")),
    (0, b"JOY\x01\x04",               Unsupported("LocoScript 3 document")),
    (0, b"JOY\x01\x03",               Unsupported("LocoScript 3 document, exported")),
    (0, b"JOY\x01\x06",               Unsupported("LocoScript 4 document")),
    (0, b"JOY\x01\x05",               Unsupported("LocoScript 4 document, exported")),
    (0, b"DOC\x01\x01",               Unsupported("LocoScript PC document")),
    (0, b"DOC\x01\x03",               Unsupported("LocoScript PC (Professional 2) document")),
    (0, b"PHR\x01",                   Unsupported("LocoScript phrases file")),
    (0, b"\xFFWPC",                   Unsupported("WordPerfect file")),
    (0, b"\xCB\x0A\x01",              Unsupported("WordPerfect 4 document")),
    (0, b"\xDB\xA5\x2D\x00",          Unsupported("Microsoft Word 2 for Windows document")),
    (0, b"\x9B\xA5\x21\x00",          Unsupported("Microsoft Word 1 for Windows document")),
    (0, b"\xFE\x37\x00",              Unsupported("Microsoft Word for Macintosh document")),
    (0, b"\xD0\xCF\x11\xE0\xA1\xB1",  Unsupported("Microsoft Word or other Office file")),
    (0, b"\x32\xBE\x00\x00\x00\xAB",  Unsupported("Microsoft Write document")),
    (0, b"{\\rtf",                    Unsupported("Rich Text Format (RTF) document")),
    (0, b"[ver]\r\n\t",               Unsupported("Ami Pro document")),
    (0, b"\x00\x05\xE1\x03\x00",      Unsupported("IBM DCA document")),
    (4, b"BOBO",                      Unsupported("ClarisWorks or AppleWorks for Macintosh document")),
    (0, b"\x11\x10\x1A\x01\x30\x00",  Unsupported("AppleWorks GS database, spreadsheet, drawing or page layout")),
    (0, b"SuperCalc ver",             Unsupported("SuperCalc spreadsheet")),
    (0, b"SuperCalc Ver",             Unsupported("SuperCalc spreadsheet")),
    (0, b"\0\0\x02\0\x04\x04",        Unsupported("Lotus 1-2-3 spreadsheet")),
    (0, b"\0\0\x02\0\x06\x04",        Unsupported("Lotus 1-2-3 spreadsheet")),
    (0, b"?_\x03\0",                  Unsupported("Windows help file")),
    (0, b"\x76\xFF",                  Unsupported("squeezed CP/M file")),
    (0, b"\x76\xFE",                  Unsupported("crunched CP/M file")),
    (0, b"\x76\xFD",                  Unsupported("LZH-crunched CP/M file")),
    (0, b"\0           \0\0",         Unsupported("CP/M library (LBR)")),
    (0, b"N\xF5F\xE9l\xE5",           Unsupported("ShrinkIt archive")),
    (128, b"N\xF5F\xE9l\xE5",         Unsupported("ShrinkIt archive in Binary II")),
    (0, b"PK\x03\x04",                NotADocument("a ZIP archive, or a format built on ZIP")),
    (0, b"MV - CPC",                  NotADocument("a disk image")),
    (0, b"EXTENDED CPC DSK",          NotADocument("a disk image")),
    (0, b"2IMG",                      NotADocument("a disk image")),
    (0, b"\x1F\x8B\x08",              NotADocument("a gzip file")),
    (257, b"ustar",                   NotADocument("a tar archive")),
    (0, b"%PDF-",                     NotADocument("a PDF file")),
    (0, b"\x89PNG\r\n",               NotADocument("a PNG image")),
    (0, b"\xFF\xD8\xFF",              NotADocument("a JPEG image")),
    (0, b"GIF8",                      NotADocument("a GIF image")),
    (8, b"WAVEfmt ",                  NotADocument("a WAV sound")),
    (0, b"Creative Voice File\x1A",   NotADocument("a Creative Voice sound")),
    (0, b"SQLite format 3\0",         NotADocument("an SQLite database")),
    (0, b"\x7FELF",                   NotADocument("a program")),
];

/// The verdict on a file that says what it is.
pub(super) fn by_signature(sample: &Sample) -> Option<ReadError> {
    let start = sample.start();
    if start.starts_with(b"\x31\xBE\x00\x00\x00\xAB") {
        // The two share a header, in which only Write may fill in a count of pages.
        const PAGES: usize = 96;
        let is_write = start.le16(PAGES) != 0 || sample.has_extension(&["wri"]);
        return Some(Unsupported(if is_write {
            "Microsoft Write document"
        } else {
            "Microsoft Word for DOS document"
        }));
    }
    let found = SIGNATURES.iter().find(|(at, magic, _)| start.rest(*at).starts_with(magic));
    found.map(|(.., verdict)| *verdict)
}

/// The verdict on a file that has no signature, and that no reader wants.
pub(super) fn by_appearance(sample: &Sample) -> ReadError {
    /// Text has at most one control code in so many bytes.
    const BYTES_TO_A_CONTROL: usize = 50;
    let start = sample.start();
    let controls = count(start, |byte| matches!(byte, 0..7 | 0x0E..0x1A | 0x1C..0x20));
    if start.is_empty() {
        NotADocument(EMPTY)
    } else if start.starts_with(b"\xFF\xFE") || start.starts_with(b"\xFE\xFF") {
        NotADocument("UTF-16 text")
    } else if !is_one_in(BYTES_TO_A_CONTROL, controls, start.len()) {
        apple_file(sample).or_else(|| dbase(start)).map_or(NotADocument("binary data"), Unsupported)
    } else if !is_utf8(sample.head()) {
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
pub(crate) fn is_searchable(refusal: ReadError) -> bool {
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
