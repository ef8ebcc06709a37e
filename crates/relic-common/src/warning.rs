//! Warnings, and the bounded list that collects them.

use std::fmt;

use crate::limits;

/// Something that was damaged, skipped or inferred while reading.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// The offset in the source file, in bytes.
    pub offset: u64,
    /// What happened, in a sentence without control characters.
    pub message: String,
}

impl Warning {
    #[doc(hidden)]
    pub fn new(offset: u64, message: String) -> Warning {
        Warning { offset, message }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "offset {}: {}", self.offset, self.message)
    }
}

/// A list of warnings. It keeps at most [`limits::WARNINGS`], and then one more that says so.
#[derive(Debug, Default)]
pub struct Warnings(Vec<Warning>);

impl Warnings {
    /// Messages quote the input, which may be a single word of any length.
    const MESSAGE_CHARS: usize = 300;

    pub fn push(&mut self, offset: usize, message: impl fmt::Display) {
        let message = match self.0.len() {
            ..limits::WARNINGS => Self::printable(message),
            limits::WARNINGS => format!("more warnings follow, past the limit of {}", limits::WARNINGS),
            _ => return,
        };
        self.0.push(Warning { offset: offset as u64, message });
    }

    /// Adds the warning unless the same message is already there.
    pub fn push_once(&mut self, offset: usize, message: impl fmt::Display) {
        if self.0.len() <= limits::WARNINGS {
            let message = Self::printable(message);
            if !self.0.iter().any(|warning| warning.message == message) {
                self.push(offset, message);
            }
        }
    }

    pub fn as_slice(&self) -> &[Warning] {
        &self.0
    }

    fn printable(message: impl fmt::Display) -> String {
        message.to_string().chars().take(Self::MESSAGE_CHARS).map(printable).collect()
    }
}

/// Keeps control characters and non-characters out of the model, and so out of every view.
pub fn printable(character: char) -> char {
    let code = u32::from(character);
    match character {
        '\t' => ' ',
        '\u{AD}' => '-',
        '\u{FDD0}'..='\u{FDEF}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() || code & 0xFFFE == 0xFFFE => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}
