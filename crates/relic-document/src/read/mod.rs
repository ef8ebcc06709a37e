//! Bytes to [`Document`]: one reader for each format, which also says how sure it is of a file.
//!
//! A reader cannot fail. Whatever it is given, it puts the text that it finds into the builder, and
//! warns of the rest.

mod appleworks;
mod appleworks_tables;
mod escapes;
mod fontwriter;
mod iigs;
mod input;
mod interscript;
mod leftovers;
mod locoscript;
mod origin;
mod overprint;
mod pascal;
mod passes;
mod salvage;
mod text;
mod transfer;
mod wordstar;

use std::ffi::OsStr;

pub(crate) use input::{Sample, is_utf8_sample};
pub(crate) use text::{is_eight_bit_text, is_spellbinder, may_have_code_page};
pub(crate) use transfer::Transfer;
pub(crate) use wordstar::has_header as has_wordstar_header;

use relic_common::evidence::{Confidence, Hints};
use relic_common::limits;

use self::appleworks_tables::{database, spreadsheet};
use self::iigs::{appleworks as gs, teach};
use self::input::Input;
use self::origin::Origin;
use crate::charset::{Charset, inference, national};
use crate::model::{Builder, Document, Format};

/// How to read a document.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Reads the bytes as this format, whatever they look like.
    pub format: Option<Format>,
    /// The character set, for formats that do not name their own.
    pub charset: Charset,
}

/// Why a file was not read as a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// It is no old document. The text says what it seems to be.
    #[error("not a document that relicfs reads: it seems to be {0}")]
    NotADocument(&'static str),
    /// It is in the named format, which relicfs recognises and does not read.
    #[error("{0}: recognised, but unsupported")]
    Unsupported(&'static str),
    /// It is a document, but larger than any real one.
    #[error("larger than the limit of {} MiB for a document", limits::DOCUMENT_BYTES / limits::MIB)]
    TooLarge,
}

/// The kind of evidence by which a reader knows its files.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Basis {
    /// The file has a header or a file type.
    Signature,
    /// The text has marks here and there, which must be weighed.
    Marks,
    /// The file is simply text. So are the files of the readers that go by marks, and this reader takes
    /// what they leave.
    Text,
}

pub(crate) struct FormatReader {
    pub format: Format,
    pub basis: Basis,
    pub bid: fn(&Sample) -> Option<Confidence>,
    /// Whether the format accounts for all of a file: little is left over, and little is nonsense.
    /// A bid rests on the start of a file, and stays sure only if this holds.
    pub explains: fn(&Sample) -> bool,
    read: fn(Input, &mut Builder),
    /// Whether the format's ASCII may really be a national variant.
    seven_bit: bool,
}

/// The table of readers. If two are equally sure of a file, the earlier wins.
#[rustfmt::skip]
pub(crate) static READERS: &[FormatReader] = &[
    FormatReader { format: Format::LocoScript,            basis: Basis::Signature, bid: locoscript::bid,  explains: |file| locoscript::explains(file.whole()),  read: locoscript::read,  seven_bit: false },
    FormatReader { format: Format::FontWriter,            basis: Basis::Signature, bid: fontwriter::bid,  explains: |file| fontwriter::explains(file.whole()),  read: fontwriter::read,  seven_bit: false },
    FormatReader { format: Format::AppleWorks,            basis: Basis::Signature, bid: appleworks::bid,  explains: |file| appleworks::explains(file.whole()),  read: appleworks::read,  seven_bit: true },
    FormatReader { format: Format::AppleWorksDatabase,    basis: Basis::Signature, bid: database::bid,    explains: |file| database::explains(file.whole()),    read: database::read,    seven_bit: true },
    FormatReader { format: Format::AppleWorksSpreadsheet, basis: Basis::Signature, bid: spreadsheet::bid, explains: |file| spreadsheet::explains(file.whole()), read: spreadsheet::read, seven_bit: true },
    FormatReader { format: Format::AppleWorksGs,          basis: Basis::Signature, bid: gs::bid,          explains: |file| gs::explains(file.whole()),          read: gs::read,          seven_bit: false },
    FormatReader { format: Format::Teach,                 basis: Basis::Signature, bid: teach::bid,       explains: |file| teach::explains(file.whole()),       read: teach::read,       seven_bit: false },
    FormatReader { format: Format::PascalText,            basis: Basis::Signature, bid: pascal::bid,      explains: |file| pascal::explains(file.whole()),      read: pascal::read,      seven_bit: true },
    FormatReader { format: Format::WordStar,              basis: Basis::Marks,     bid: wordstar::bid,    explains: wordstar::explains,                         read: wordstar::read,    seven_bit: true },
    FormatReader { format: Format::InterScript,           basis: Basis::Marks,     bid: interscript::bid, explains: |file| interscript::explains(file.whole()), read: interscript::read, seven_bit: false },
    FormatReader { format: Format::Text,                  basis: Basis::Text,      bid: text::bid,        explains: |file| text::explains(file.whole()),        read: text::read,        seven_bit: true },
];

/// Reads bytes as a format, with what their container says of them.
pub fn read_as(
    format: Format,
    bytes: &[u8],
    name: &OsStr,
    hints: &Hints,
    charset: Charset,
) -> Result<Document, ReadError> {
    if bytes.len() as u64 > limits::DOCUMENT_BYTES {
        return Err(ReadError::TooLarge);
    }
    let reader = READERS.iter().find(|reader| reader.format == format).expect("every format has a reader");
    let mut builder = Builder::new(bytes.len());
    builder.metadata.name = name.to_string_lossy().into_owned();
    builder.metadata.charset = Charset::Ascii.name();
    for damage in &hints.damage {
        builder.warn(damage.offset as usize, &damage.message);
    }
    let (origin, resource_fork) =
        (Origin::of(name.as_encoded_bytes(), hints), hints.resource_fork.as_deref().unwrap_or_default());
    let input = Input { bytes, resource_fork, name: name.as_encoded_bytes(), origin, charset };
    (reader.read)(input, &mut builder);
    builder.metadata.title = builder.metadata.title.take().or_else(|| hints.stored_name.clone());
    let mut document = builder.finish(format);
    if reader.seven_bit {
        apply_national_variant(&mut document, charset);
    }
    Ok(document)
}

fn apply_national_variant(document: &mut Document, charset: Charset) {
    if national::is_national(charset) {
        document.replace_chars(|text| national::everywhere(charset, text));
        document.metadata.charset = charset.name();
    } else if charset == Charset::Auto
        && document.metadata.charset == Charset::Ascii.name()
        && let Some(language) = inference::infer(document.texts())
    {
        let (inferred, language) = (language.charset, language.name);
        document.replace_chars(|text| national::in_words(inferred, text));
        document.metadata.charset = inferred.name();
        document.warn(
            0,
            format_args!(
                "inferred 7-bit {language} text, and read brackets and braces in words as letters; \
                 --charset ascii keeps them all, and --charset {inferred} converts them all"
            ),
        );
    }
}
