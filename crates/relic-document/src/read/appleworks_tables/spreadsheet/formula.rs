//! A formula as it was typed, from the tokens that stand for its parts.

use relic_common::code_page::appleworks_char;

use super::numbers;
use crate::read::appleworks_tables::text::counted;

const FIRST_FUNCTION: u8 = 0xC0;
#[rustfmt::skip]
const FUNCTIONS: [&str; 43] = [
    "Deg", "Rad", "Pi", "True", "False", "Not", "IsBlank", "IsNA",
    "IsError", "Exp", "Ln", "Log", "Cos", "Sin", "Tan", "ACos",
    "ASin", "ATan2", "ATan", "Mod", "FV", "PV", "PMT", "Term",
    "Rate", "Round", "Or", "And", "Sum", "Avg", "Choose", "Count",
    "Error", "IRR", "If", "Int", "Lookup", "Max", "Min", "NA",
    "NPV", "Sqrt", "Abs",
];
/// `@Error` and `@NA` are filled out to the length of a reference.
const FILLED: [u8; 2] = [0xE0, 0xE7];
const REFERENCE_BYTES: usize = 3;
const FIRST_SIGN: u8 = 0xEC;
const SIGNS: [&str; 17] =
    ["<>", ">=", "<=", "=", ">", "<", ",", "^", ")", "-", "+", "/", "*", "(", "-", "+", "..."];
const NUMBER: u8 = 0xFD;
const REFERENCE: u8 = 0xFE;
const STRING: u8 = 0xFF;

/// A cell. Columns count from 0, and rows from 1.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub column: u8,
    pub row: u16,
}

impl Place {
    /// A reference is the distance from the cell that holds it.
    fn name_at(self, [columns, low, high]: [u8; REFERENCE_BYTES]) -> String {
        let (column, row) =
            (self.column.wrapping_add(columns), self.row.wrapping_add(u16::from_le_bytes([low, high])));
        let letters = (column / 26).checked_sub(1).into_iter().chain([column % 26]);
        letters.map(|letter| char::from(b'A' + letter)).collect::<String>() + &row.to_string()
    }
}

/// Nothing if the bytes are not tokens.
pub fn show(mut tokens: &[u8], place: Place) -> Option<String> {
    let mut text = String::new();
    while let Some((&token, rest)) = tokens.split_first() {
        let (part, len) = match token {
            NUMBER => (numbers::in_full(f64::from_le_bytes(*rest.first_chunk()?)), size_of::<f64>()),
            REFERENCE => (place.name_at(*rest.first_chunk()?), REFERENCE_BYTES),
            STRING => {
                let string: Option<String> =
                    counted(rest, 0).iter().map(|&byte| appleworks_char(byte)).collect();
                (format!("\"{}\"", string?), 1 + usize::from(*rest.first()?))
            }
            FIRST_SIGN.. => (SIGNS[usize::from(token - FIRST_SIGN)].into(), 0),
            0x80.. => (function(token), if FILLED.contains(&token) { REFERENCE_BYTES } else { 0 }),
            _ => return None,
        };
        text += &part;
        tokens = rest.get(len..)?;
    }
    Some(text)
}

/// The functions that came with version 4 are known only by their tokens.
fn function(token: u8) -> String {
    let name = token.checked_sub(FIRST_FUNCTION).and_then(|index| FUNCTIONS.get(usize::from(index)));
    name.map_or_else(|| format!("@?{token:02X}"), |name| format!("@{name}"))
}
