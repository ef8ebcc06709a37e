//! Where a file comes from, as its container or its name says.

use relic_common::code_page::CodePage;
use relic_common::evidence::{AppleType, Hints, Machine};

use crate::charset::Charset;

/// The ProDOS types of plain text and of source code.
const TEXT_TYPES: [u8; 2] = [0x04, 0xB0];

#[derive(Clone, Copy, Default)]
pub(crate) struct Origin {
    pub machine: Option<Machine>,
    pub apple_type: Option<AppleType>,
}

impl Origin {
    /// A type in the name outweighs the container's machine, because the archive may have been made on any
    /// later computer.
    pub(super) fn of(name: &[u8], hints: &Hints) -> Origin {
        match (hints.apple_type, type_in_name(name)) {
            (None, Some((_, named))) => Origin { machine: Some(Machine::AppleII), apple_type: Some(named) },
            (apple_type, _) => {
                Origin { machine: hints.machine.or(apple_type.map(|_| Machine::AppleII)), apple_type }
            }
        }
    }

    pub fn file_type(self) -> Option<u8> {
        self.apple_type.map(|apple| apple.file_type)
    }

    pub(super) fn is_typed_as_text(self) -> bool {
        self.apple_type.is_some_and(|apple| TEXT_TYPES.contains(&apple.file_type))
    }

    /// Returns the machine's code page. CP/M machines had none in common.
    pub fn code_page(self) -> Option<CodePage> {
        match self.machine? {
            Machine::Unnamed | Machine::CpM => None,
            Machine::AmstradPcw => Charset::Pcw.code_page(),
            Machine::Dos => Charset::Cp437.code_page(),
            Machine::AppleII | Machine::Macintosh => Charset::MacRoman.code_page(),
        }
    }
}

/// Takes apart a name that ends in `#`, a file type and an auxiliary type, and perhaps an extension.
pub(super) fn type_in_name(name: &[u8]) -> Option<(&[u8], AppleType)> {
    let hash = name.iter().rposition(|&byte| byte == b'#')?;
    let digits = name[hash + 1..].split(|&byte| byte == b'.').next().filter(|digits| digits.len() == 6)?;
    let types = u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?;
    Some((&name[..hash], AppleType { file_type: (types >> 16) as u8, aux_type: types as u16 }))
}
