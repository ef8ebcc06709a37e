//! Naming the files that say what they are, in formats that relicfs does not read.
//!
//! A signature outweighs all the marks in a text, and a text may have any few bytes by chance: `custard`
//! has the signature of tar in it. So none counts until the bytes around it bear it out.

use relic_common::blob::Fields;
use relic_common::end_of_file::is_text_from;

use self::Proof::{Binary, Has};
use crate::read::ReadError::{self, NotADocument, Unsupported};
use crate::read::Sample;

/// The further evidence that a signature needs before it counts.
enum Proof {
    /// The format goes on with binary fields, so what follows must not be text.
    Binary,
    /// The start of the file must pass this test.
    Has(fn(&[u8]) -> bool),
}

/// Each row has an offset, the signature found there, its proof, and the verdict. The first row that
/// matches holds.
#[rustfmt::skip]
const SIGNATURES: &[(usize, &[u8], Proof, ReadError)] = &[
    (0, b"\x7F\x20WS2000",             Has(is_wordstar_2000), Unsupported("WordStar 2000 document")),
    (0, b"JOY\x01\x02",                Binary,                Unsupported("LocoScript 2 document")),
    (0, b"JOY\x01\x00",                Binary,                Unsupported("LocoScript 2 document, exported")),
    (0, b"JOY\x01\x04",                Binary,                Unsupported("LocoScript 3 document")),
    (0, b"JOY\x01\x03",                Binary,                Unsupported("LocoScript 3 document, exported")),
    (0, b"JOY\x01\x06",                Binary,                Unsupported("LocoScript 4 document")),
    (0, b"JOY\x01\x05",                Binary,                Unsupported("LocoScript 4 document, exported")),
    (0, b"DOC\x01\x01",                Binary,                Unsupported("LocoScript PC document")),
    (0, b"DOC\x01\x03",                Binary,                Unsupported("LocoScript PC (Professional 2) document")),
    (0, b"PHR\x01",                    Binary,                Unsupported("LocoScript phrases file")),
    (0, b"\xFFWPC",                    Binary,                Unsupported("WordPerfect file")),
    (0, b"\xCB\x0A\x01",               Has(is_wordperfect_4), Unsupported("WordPerfect 4 document")),
    (0, b"\xDB\xA5\x2D\x00",           Binary,                Unsupported("Microsoft Word 2 for Windows document")),
    (0, b"\x9B\xA5\x21\x00",           Binary,                Unsupported("Microsoft Word 1 for Windows document")),
    (0, b"\xFE\x37\x00",               Binary,                Unsupported("Microsoft Word for Macintosh document")),
    (0, b"\xD0\xCF\x11\xE0\xA1\xB1",   Binary,                Unsupported("Microsoft Word or other Office file")),
    (0, b"\x32\xBE\x00\x00\x00\xAB",   Binary,                Unsupported("Microsoft Write document")),
    (0, b"{\\rtf",                     Has(is_rtf),           Unsupported("Rich Text Format (RTF) document")),
    (0, b"[ver]\r\n\t",                Has(is_ami_pro),       Unsupported("Ami Pro document")),
    (0, b"\x00\x05\xE1\x03\x00",       Binary,                Unsupported("IBM DCA document")),
    (4, b"BOBO",                       Has(is_clarisworks),   Unsupported("ClarisWorks or AppleWorks for Macintosh document")),
    (0, b"\x11\x10\x1A\x01\x30\x00",   Binary,                Unsupported("AppleWorks GS database, spreadsheet, drawing or page layout")),
    (0, b"SuperCalc ver",              Binary,                Unsupported("SuperCalc spreadsheet")),
    (0, b"SuperCalc Ver",              Binary,                Unsupported("SuperCalc spreadsheet")),
    (0, b"\0\0\x02\0\x04\x04",         Binary,                Unsupported("Lotus 1-2-3 spreadsheet")),
    (0, b"\0\0\x02\0\x06\x04",         Binary,                Unsupported("Lotus 1-2-3 spreadsheet")),
    (0, b"?_\x03\0",                   Binary,                Unsupported("Windows help file")),
    (0, b"\x76\xFF",                   Binary,                Unsupported("squeezed CP/M file")),
    (0, b"\x76\xFE",                   Binary,                Unsupported("crunched CP/M file")),
    (0, b"\x76\xFD",                   Binary,                Unsupported("LZH-crunched CP/M file")),
    (0, b"\0           \0\0",          Binary,                Unsupported("CP/M library (LBR)")),
    (0, b"N\xF5F\xE9l\xE5",            Binary,                Unsupported("ShrinkIt archive")),
    (128, b"N\xF5F\xE9l\xE5",          Binary,                Unsupported("ShrinkIt archive in Binary II")),
    (0, b"(This file must be ",        Has(is_binhex),        Unsupported("BinHex file (unar or hexbin unpacks it)")),
    (0, b"PK\x03\x04",                 Binary,                NotADocument("a ZIP archive, or a format built on ZIP")),
    (0, b"MV - CPC",                   Binary,                NotADocument("a disk image")),
    (0, b"EXTENDED CPC DSK",           Binary,                NotADocument("a disk image")),
    (0, b"2IMG",                       Binary,                NotADocument("a disk image")),
    (0, b"\x1F\x8B\x08",               Binary,                NotADocument("a gzip file")),
    (257, b"ustar",                    Has(is_tar),           NotADocument("a tar archive")),
    (0, b"%PDF-",                      Has(is_pdf),           NotADocument("a PDF file")),
    (0, b"\x89PNG\r\n",                Binary,                NotADocument("a PNG image")),
    (0, b"\xFF\xD8\xFF",               Binary,                NotADocument("a JPEG image")),
    (0, b"GIF8",                       Binary,                NotADocument("a GIF image")),
    (8, b"WAVEfmt ",                   Has(is_riff),          NotADocument("a WAV sound")),
    (0, b"Creative Voice File\x1A",    Binary,                NotADocument("a Creative Voice sound")),
    (0, b"SQLite format 3\0",          Binary,                NotADocument("an SQLite database")),
    (0, b"\x7FELF",                    Binary,                NotADocument("a program")),
];

/// The verdict on a file that says what it is.
pub(super) fn verdict(sample: &Sample) -> Option<ReadError> {
    let start = sample.start();
    let holds = |(at, signature, proof, _): &&(usize, &[u8], Proof, ReadError)| {
        start.rest(*at).starts_with(signature)
            && match proof {
                Binary => !is_text_from(start, at + signature.len()),
                Has(structure) => structure(start),
            }
    };
    word_or_write(sample).or_else(|| SIGNATURES.iter().find(holds).map(|(.., verdict)| *verdict))
}

/// Whether the file has a signature, proven or not. One that fails its proof may still be a damaged
/// header, so such a file stays listed.
pub(super) fn has_any(start: &[u8]) -> bool {
    SIGNATURES.iter().any(|(at, signature, ..)| start.rest(*at).starts_with(signature))
}

/// Tells Word for DOS from Write. The two share a header, in which only Write may fill in a count of pages.
fn word_or_write(sample: &Sample) -> Option<ReadError> {
    const SIGNATURE: &[u8] = b"\x31\xBE\x00\x00\x00\xAB";
    const PAGES: usize = 96;
    let start = sample.start();
    (start.starts_with(SIGNATURE) && !is_text_from(start, SIGNATURE.len())).then(|| {
        let is_write = start.le16(PAGES) != 0 || sample.has_extension(&["wri"]);
        Unsupported(if is_write { "Microsoft Write document" } else { "Microsoft Word for DOS document" })
    })
}

/// The header has the sum of its own bytes, in octal. That field is summed as if it were spaces.
fn is_tar(start: &[u8]) -> bool {
    const HEADER_BYTES: usize = 512;
    const CHECKSUM: usize = 148;
    const BLANK: [u8; 8] = [b' '; 8];
    let sum = |bytes: &[u8]| bytes.iter().map(|&byte| u32::from(byte)).sum::<u32>();
    let field = start.part(CHECKSUM, BLANK.len());
    let digits = str::from_utf8(field).unwrap_or_default().trim_matches([' ', '\0']);
    u32::from_str_radix(digits, 8) == Ok(sum(start.part(0, HEADER_BYTES)) - sum(field) + sum(&BLANK))
}

/// WordStar 2000 writes the byte FF after its name.
fn is_wordstar_2000(start: &[u8]) -> bool {
    start.byte(8) == 0xFF
}

/// The signature opens a change of pitch and font, which closes with the same code.
fn is_wordperfect_4(start: &[u8]) -> bool {
    start.byte(5) == start.byte(0)
}

/// The version follows, or else the next control word or group.
fn is_rtf(start: &[u8]) -> bool {
    matches!(start.byte(5), b'0'..=b'9' | b'\\' | b'{')
}

/// The version follows on its own line, and the section of the style sheet comes next.
fn is_ami_pro(start: &[u8]) -> bool {
    start.byte(8).is_ascii_digit() && start.rest(9).starts_with(b"\r\n[")
}

/// The file opens with its version, as a small number.
fn is_clarisworks(start: &[u8]) -> bool {
    (1..=6).contains(&start.byte(0))
}

/// The version ends the line, or a comment follows it. Prose about the format goes on with words.
fn is_pdf(start: &[u8]) -> bool {
    let [b'1'..=b'9', b'.', b'0'..=b'9', after @ ..] = start.rest(5) else { return false };
    matches!(after.iter().find(|&&byte| byte != b' '), Some(b'\r' | b'\n' | b'%' | b'0'..=b'9'))
}

fn is_riff(start: &[u8]) -> bool {
    start.starts_with(b"RIFF")
}

/// After the line that names the program, a colon opens a line of code with no spaces in it.
fn is_binhex(start: &[u8]) -> bool {
    /// What the header of a file with no data takes.
    const SHORTEST_CODE: usize = 32;
    let mut lines = start.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    let is_named = lines.next().is_some_and(|line| memchr::memmem::find(line, b"BinHex").is_some());
    let code = lines.find(|line| !line.is_empty()).unwrap_or_default();
    is_named && code.starts_with(b":") && code.len() >= SHORTEST_CODE && !code.contains(&b' ')
}
