//! The character sets that a user can name.

use relic_common::code_page::CodePage;
use relic_common::code_tables;

use crate::choice::{self, UnknownName};
use std::fmt;
use std::str::FromStr;

/// A character set to read documents in, where a file does not name its own.
///
/// A code page says what bytes above 127 mean. A national variant of ISO 646 says what a dozen
/// ASCII codes mean, the brackets and braces among them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Charset {
    /// The format's own set, or that of the machine it comes from, with a national variant inferred from prose.
    #[default]
    Auto,
    /// The format's own set, with nothing inferred.
    Ascii,
    /// The code page of the IBM PC.
    Cp437,
    /// The code page of DOS in western Europe.
    Cp850,
    /// The code page of Windows in western Europe.
    Cp1252,
    /// ISO 8859-1.
    Latin1,
    /// The character set of the classic Macintosh.
    MacRoman,
    /// ISO 646 for German.
    German,
    /// ISO 646 for French.
    French,
    /// ISO 646 for the United Kingdom.
    British,
    /// ISO 646 for Swedish and Finnish.
    Swedish,
    /// ISO 646 for Danish and Norwegian.
    Danish,
    /// ISO 646 for Italian.
    Italian,
    /// ISO 646 for Spanish.
    Spanish,
    /// The character set of the Amstrad PCW, and of CP/M Plus on the CPC and the Spectrum +3.
    Pcw,
}

/// Each set has its own name, and then the other names that people know it by.
const NAMES: [(Charset, &str, &[&str]); 15] = [
    (Charset::Auto, "auto", &[]),
    (Charset::Ascii, "ascii", &["us-ascii", "us", "iso646-us"]),
    (Charset::Cp437, "cp437", &["437", "ibm437"]),
    (Charset::Cp850, "cp850", &["850", "ibm850"]),
    (Charset::Cp1252, "cp1252", &["1252", "windows-1252", "ansi"]),
    (Charset::Latin1, "latin1", &["iso-8859-1"]),
    (Charset::MacRoman, "mac-roman", &["mac", "macintosh"]),
    (Charset::Pcw, "pcw", &["amstrad"]),
    (Charset::German, "de", &["iso646-de", "german"]),
    (Charset::French, "fr", &["iso646-fr", "french"]),
    (Charset::British, "uk", &["iso646-uk", "iso646-gb", "gb"]),
    (Charset::Swedish, "se", &["iso646-se", "swedish", "fi"]),
    (Charset::Danish, "dk", &["iso646-dk", "danish", "no"]),
    (Charset::Italian, "it", &["iso646-it", "italian"]),
    (Charset::Spanish, "es", &["iso646-es", "spanish"]),
];

impl Charset {
    /// The name used in the JSON view and by `--charset`, such as `cp437`.
    pub fn name(self) -> &'static str {
        NAMES.iter().find(|(charset, ..)| *charset == self).map_or("auto", |(_, name, _)| name)
    }

    /// The meaning of the bytes above 127, if this set gives them one.
    pub(crate) fn code_page(self) -> Option<CodePage> {
        let decode: fn(u8) -> char = match self {
            Charset::Cp437 => |byte| code_tables::CP437.get(byte),
            Charset::Cp850 => |byte| code_tables::CP850.get(byte),
            Charset::Cp1252 => |byte| code_tables::CP1252.get(byte),
            Charset::MacRoman => |byte| code_tables::MAC_ROMAN.get(byte),
            Charset::Pcw => |byte| code_tables::PCW.get(byte),
            Charset::Latin1 => char::from,
            _ => return None,
        };
        Some(CodePage { name: self.name(), decode })
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Charset {
    type Err = UnknownName;

    fn from_str(given: &str) -> Result<Self, UnknownName> {
        let is_alias = |aliases: &[&str]| aliases.iter().any(|alias| choice::is_spelling_of(given, alias));
        match NAMES.iter().find(|(.., aliases)| is_alias(aliases)) {
            Some((charset, ..)) => Ok(*charset),
            None => choice::choose(given, NAMES.map(|(charset, name, _)| (name, charset))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_taken_as_people_type_them() {
        for given in ["cp437", "CP437", "CP-437", " ibm437 ", "437"] {
            assert_eq!(given.parse(), Ok(Charset::Cp437));
        }
        assert_eq!("ISO_8859-1".parse(), Ok(Charset::Latin1));
        assert!("koi8".parse::<Charset>().unwrap_err().to_string().contains("mac-roman"));
    }

    #[test]
    fn tables_agree_with_an_independent_decoder() {
        for (charset, encoding) in
            [(Charset::MacRoman, encoding_rs::MACINTOSH), (Charset::Cp1252, encoding_rs::WINDOWS_1252)]
        {
            for byte in 0x80..=0xFF {
                let expected = encoding.decode_without_bom_handling(&[byte]).0.chars().next().unwrap();
                if !expected.is_control() {
                    assert_eq!(charset.code_page().unwrap().char(byte), expected, "{charset} {byte:02X}");
                }
            }
        }
    }
}
