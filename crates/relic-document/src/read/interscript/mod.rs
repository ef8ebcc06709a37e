//! InterScript: text, with commands in braces.
//!
//! [`source`] decodes the file, [`translate`] applies what it has redefined, and [`commands`] carries
//! out the commands.

mod commands;
mod detect;
mod reader;
mod source;
mod translate;

pub(super) use detect::{bid, explains};

use relic_common::limits;

use self::reader::{InterScriptReader, Settings};
use self::source::Source;
use super::input::Input;
use crate::interscript_syntax::{Item, Lexer, Translations};
use crate::model::Builder;

pub(super) fn read(input: Input, builder: &mut Builder) {
    let source = Source::decode(input, builder);
    let growth = (source.text.len() * limits::TRANSLATION_GROWTH).min(limits::DOCUMENT_BYTES as usize);
    let mut reader = InterScriptReader {
        builder,
        settings: Settings::default(),
        translations: Translations::default(),
        allowance: Some(limits::TRANSLATION_ALLOWANCE + growth),
        offsets: source.offsets(),
        gap: None,
        has_lines: false,
    };
    for (offset, item) in Lexer::new(&source.text) {
        reader.offsets.current = offset;
        reader.item(item);
    }
    if reader.builder.in_aside() {
        reader.warn("a header or footer is not closed");
    }
    let ignores_line_ends = ['\r', '\n'].iter().all(|&end| reader.translations.character(end).is_none());
    if !reader.has_lines
        && ignores_line_ends
        && let Some(line_end) = first_line_end_in_text(&source.text)
    {
        reader.offsets = source.offsets();
        reader.offsets.current = line_end;
        reader.warn("the file has line ends but no {epara}: in InterScript a line end is not even a space");
    }
}

/// The place of the first line end that has text both before and after it.
fn first_line_end_in_text(source: &str) -> Option<usize> {
    let texts = Lexer::new(source).filter_map(|(start, item)| match item {
        Item::Text(text) => Some(text.bytes().zip(start..)),
        _ => None,
    });
    let mut bytes = texts.flatten();
    bytes.find(|&(byte, _)| byte > b' ')?;
    let (_, at) = bytes.find(|(byte, _)| b"\r\n".contains(byte))?;
    bytes.any(|(byte, _)| byte > b' ').then_some(at)
}
