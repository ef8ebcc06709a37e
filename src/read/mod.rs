//! Bytes to [`Document`]: recognising a format, and one reader for each.
//!
//! A reader cannot fail. Whatever it is given, it puts the text that it finds into the builder, and
//! warns of the rest.

mod appleworks;
mod end_of_file;
mod fontwriter;
mod identify;
mod interscript;
mod locoscript;
mod neighbours;
mod overprint;
mod text;
mod wordstar;

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

pub(crate) use appleworks::restore_case;
pub(crate) use identify::identify;

use self::identify::Sample;
use crate::charset::{Charset, national};
use crate::document::{Builder, Document, Format};
use crate::evidence::Hints;
use crate::{limits, memory};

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

/// What a reader is given.
#[derive(Clone, Copy)]
struct Input<'a> {
    bytes: &'a [u8],
    name: &'a [u8],
    charset: Charset,
}

struct Reader {
    format: Format,
    detect: fn(&Sample) -> bool,
    read: fn(Input, &mut Builder),
    /// Whether the format's ASCII may really be a national variant.
    seven_bit: bool,
}

/// Every reader. Those with a signature come before those that must weigh evidence.
#[rustfmt::skip]
const READERS: [Reader; 6] = [
    Reader { format: Format::LocoScript,  detect: locoscript::detect,  read: locoscript::read,  seven_bit: false },
    Reader { format: Format::FontWriter,  detect: fontwriter::detect,  read: fontwriter::read,  seven_bit: false },
    Reader { format: Format::AppleWorks,  detect: appleworks::detect,  read: appleworks::read,  seven_bit: true },
    Reader { format: Format::WordStar,    detect: wordstar::detect,    read: wordstar::read,    seven_bit: true },
    Reader { format: Format::InterScript, detect: interscript::detect, read: interscript::read, seven_bit: false },
    Reader { format: Format::Text,        detect: text::detect,        read: text::read,        seven_bit: true },
];

/// Reads bytes as a format, with what their container says of them.
pub(crate) fn read_as(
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
    let input = Input { bytes, name: name.as_bytes(), charset };
    memory::while_preparing(builder.room(), || (reader.read)(input, &mut builder));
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
        && let Some(inferred) = national::infer(document.texts())
    {
        document.replace_chars(|text| national::in_words(inferred, text));
        document.metadata.charset = inferred.name();
        let language = if inferred == Charset::German { "German" } else { "French" };
        document.warn(
            0,
            format_args!(
                "inferred 7-bit {language} text, and read brackets and braces in words as letters; \
                 --charset ascii keeps them all, and --charset {inferred} converts them all"
            ),
        );
    }
}
