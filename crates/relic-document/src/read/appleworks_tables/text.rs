//! The characters of an entry, and the name of a file as AppleWorks shows it.

use relic_common::blob::Fields;
use relic_common::code_page::appleworks_char;
use relic_common::evidence::restore_case;

use crate::model::Builder;
use crate::read::origin::type_in_name;

/// The text of bytes that lie at `offset`. A control code becomes a space, as it may part two words.
pub fn decode(bytes: &[u8], offset: usize, builder: &mut Builder) -> String {
    let character = |(index, &byte): (usize, &u8)| {
        appleworks_char(byte).unwrap_or_else(|| {
            builder.warn_once(offset + index, format_args!("dropped the unknown code {byte:02X}"));
            ' '
        })
    };
    bytes.iter().enumerate().map(character).collect()
}

pub fn is_text(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| appleworks_char(byte).is_some())
}

/// The bytes that the one at `at` gives the length of.
pub fn counted(bytes: &[u8], at: usize) -> &[u8] {
    bytes.part(at + 1, bytes.byte(at).into())
}

/// Notes the title that a `#19c07f` name holds, and the program that a file needs.
pub fn identify(name: &[u8], version: u8, builder: &mut Builder) {
    let named = type_in_name(name).filter(|(name, _)| !name.is_empty());
    builder.metadata.title =
        named.map(|(name, apple)| String::from_utf8_lossy(&restore_case(name, apple.aux_type)).into_owned());
    builder.metadata.program = Some(crate::read::appleworks::program(version));
}
