//! WordStar, from 3.0 for CP/M to 7.0 for DOS.
//!
//! A file is a picture of the printed lines. [`lines`] cuts it into those lines, [`reflow`] decides which
//! of them belong together, and [`paragraphs`] adds each to its paragraph, [`token`] by token.

mod accents;
mod arguments;
mod block;
mod codes;
mod controls;
mod detect;
mod dot;
mod extent;
mod fonts;
mod library;
mod lines;
mod numbering;
mod paragraphs;
mod reader;
mod reflow;
mod resaved;
mod sequence;
mod shortcuts;
mod symmetrical;
mod tally;
mod token;

pub(super) use detect::bid;
pub(crate) use detect::has_header;
pub(super) use extent::explains;

use relic_common::code_page::CodePage;

use self::accents::Accents;
use self::block::ProseBuffer;
use self::library::Library;
use self::lines::DEFAULT_COLUMNS;
use self::numbering::Numbering;
use self::reader::WordStarReader;
use self::resaved::Restored;
use super::escapes::Escapes;
use super::input::Input;
use super::overprint::Overprint;
use super::transfer;
use crate::model::{Alignment, Builder, Twips, Underline};

pub(super) fn read(input: Input, builder: &mut Builder) {
    match Restored::of(input.bytes) {
        Some(restored) => {
            let (bytes, typed) = restored.finish(builder);
            read_file(Input { bytes: &bytes, ..input }, typed, builder);
        }
        None if library::header(input.bytes).is_some() && !extent::has_right_offsets(input.bytes) => {
            let bytes = &*transfer::mended(input.bytes, extent::has_right_offsets, builder);
            read_file(Input { bytes, ..input }, Accents::default(), builder);
        }
        // The offsets are right, or the file has none. Its lines are read with any ends.
        None => {
            warn_of_lost_returns(input.bytes, builder);
            read_file(input, Accents::default(), builder);
        }
    }
}

/// Warns if a transfer has turned each CR LF into two LF. From version 5, the byte of CR may also be a
/// character or a number, and those have changed too.
fn warn_of_lost_returns(file: &[u8], builder: &mut Builder) {
    if has_header(file)
        && transfer::may_have_lost_returns(file)
        && let Some(at) = memchr::memmem::find(file, b"\n\n")
    {
        let message = "a text transfer has left the file no CR: blank lines, and a few characters or \
                       settings, may be wrong";
        builder.warn(at, message);
    }
}

/// Reads a file that needs no more mending. `typed` holds any characters that a modern editor has added,
/// for which WordStar has no bytes.
fn read_file(input: Input, typed: Accents, builder: &mut Builder) {
    let library = Library::find(input.bytes, builder);
    builder.page.left = Twips::from_columns(8);
    builder.page.right = builder.page.width - builder.page.left - Twips::from_columns(DEFAULT_COLUMNS);
    (builder.page.top, builder.page.bottom) = (Twips::LINE.times(3), Twips::LINE.times(8));
    let file = &input.bytes[..library.offset()];
    let (text, accents) = if typed.is_empty() {
        Accents::take_out(file, input.charset.code_page())
    } else {
        (file.into(), typed)
    };
    let text = &*text;
    let mut reader = WordStarReader {
        builder,
        library,
        named_code_page: input.charset.code_page(),
        font_code_page: CodePage::CP437,
        symbol_font: None,
        accents,
        alignment: Alignment::Left,
        help_file: controls::is_help_file(text),
        merging: false,
        numbering_pages: false,
        underline: Underline::Single,
        overprint: Overprint::default(),
        escapes: Escapes::of(text),
        prose: ProseBuffer::new(),
        masked: Vec::new(),
        notes: Numbering::default(),
        open_tag: None,
        depth: 0,
    };
    // The header is no part of the first line, which may be a dot command.
    let start = library::header(text).map_or(0, |header| {
        reader.sequence(header);
        header.len
    });
    let end = start + reader.read_lines(&text[start..], start);
    crate::read::leftovers::keep_leftovers(file, end, None, reader.builder);
}
