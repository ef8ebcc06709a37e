//! The formats that a document can be read from, and their names.

use std::fmt;
use std::str::FromStr;

/// A document format that relicfs reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// WordStar, from 3.0 for CP/M to 7.0 for DOS.
    WordStar,
    /// LocoScript 1, for the Amstrad PCW.
    LocoScript,
    /// The AppleWorks word processor for the Apple II, 1.0 to 5.1.
    AppleWorks,
    /// Sharp Font Writer.
    FontWriter,
    /// The InterScript document description language.
    InterScript,
    /// Plain text in a form that modern tools mishandle.
    Text,
    /// The AppleWorks database for the Apple II.
    AppleWorksDatabase,
    /// The AppleWorks spreadsheet for the Apple II.
    AppleWorksSpreadsheet,
    /// The word processor of AppleWorks GS.
    AppleWorksGs,
    /// Teach, the editor of the Apple IIgs.
    Teach,
    /// The text files of Apple Pascal.
    PascalText,
}

impl Format {
    pub(crate) const ALL: [Format; 11] = [
        Format::WordStar,
        Format::LocoScript,
        Format::AppleWorks,
        Format::FontWriter,
        Format::InterScript,
        Format::Text,
        Format::AppleWorksDatabase,
        Format::AppleWorksSpreadsheet,
        Format::AppleWorksGs,
        Format::Teach,
        Format::PascalText,
    ];

    /// Whether its tables are sheets, in which a long label runs over the empty cells after it.
    pub(crate) fn is_spreadsheet(self) -> bool {
        self == Format::AppleWorksSpreadsheet
    }

    /// The name used in the JSON view and by `--from`, such as `wordstar`.
    pub fn name(self) -> &'static str {
        match self {
            Format::WordStar => "wordstar",
            Format::LocoScript => "locoscript",
            Format::AppleWorks => "appleworks",
            Format::FontWriter => "fontwriter",
            Format::InterScript => "interscript",
            Format::Text => "text",
            Format::AppleWorksDatabase => "appleworks-database",
            Format::AppleWorksSpreadsheet => "appleworks-spreadsheet",
            Format::AppleWorksGs => "appleworks-gs",
            Format::Teach => "teach",
            Format::PascalText => "pascal-text",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = crate::UnknownName;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        crate::choice::choose(name, Format::ALL.map(|format| (format.name(), format)))
    }
}
