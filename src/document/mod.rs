//! The document model, where readers and writers meet.
//!
//! A document is two [`Flow`]s of paragraphs: the body, and the text of every [`Aside`] (notes,
//! headers, comments). Styles and layouts are stored once each and referred to by [`Id`].

mod aside;
mod builder;
mod flow;
mod layout;
mod pool;
mod style;
mod warning;

use std::fmt;
use std::str::FromStr;

pub(crate) use aside::{Aside, AsideKind, Field, Pages};
pub(crate) use builder::{Builder, Cell};
pub(crate) use flow::{Block, Blocks, Break, Flow, Inline, Paragraph, Table};
pub(crate) use layout::{Alignment, CellFormat, Layout, Page, TERMINAL_TAB, TabAlignment, TabStop, Twips};
pub(crate) use pool::{Id, Pool};
pub(crate) use style::{Colour, Font, FontFamily, Style, Underline};
pub use warning::Warning;
pub(crate) use warning::Warnings;

/// A document that has been read. Write it with [`write`](crate::write()).
#[derive(Debug)]
pub struct Document {
    pub(crate) format: Format,
    pub(crate) metadata: Metadata,
    pub(crate) page: Page,
    pub(crate) body: Flow,
    pub(crate) asides: Vec<Aside>,
    aside_text: Flow,
    pub(crate) pools: Pools,
    warnings: Warnings,
}

impl Document {
    /// The format that the document was read as.
    pub fn format(&self) -> Format {
        self.format
    }

    /// What was damaged, skipped or inferred in reading.
    pub fn warnings(&self) -> &[Warning] {
        self.warnings.as_slice()
    }

    /// The paragraphs of one of this document's asides.
    pub(crate) fn paragraphs_of(&self, aside: &Aside) -> impl Iterator<Item = Paragraph<'_>> {
        self.blocks_of(aside).filter_map(Block::paragraph)
    }

    pub(crate) fn blocks_of(&self, aside: &Aside) -> Blocks<'_> {
        self.aside_text.blocks_in(aside.blocks.clone())
    }

    /// Replaces ASCII characters: `choose` is given a text, and lists offsets in it, in order,
    /// each with the character that belongs there.
    pub(crate) fn replace_chars(&mut self, choose: impl Fn(&str) -> Vec<(usize, char)>) {
        self.body.replace_chars(&choose);
        self.aside_text.replace_chars(&choose);
    }

    /// All the characters of the body and of the asides.
    pub(crate) fn texts(&self) -> [&str; 2] {
        [self.body.text(), self.aside_text.text()]
    }

    pub(crate) fn warn(&mut self, offset: usize, message: impl fmt::Display) {
        self.warnings.push(offset, message);
    }
}

/// The values that paragraphs and runs share.
#[derive(Debug, Default)]
pub(crate) struct Pools {
    pub styles: Pool<Style>,
    pub fonts: Pool<Font>,
    pub layouts: Pool<Layout>,
    pub style_names: Pool<String>,
    pub rulers: Pool<Vec<TabStop>>,
    pub stops: Pool<TabStop>,
    pub fields: Pool<Field>,
    pub cell_formats: Pool<CellFormat>,
}

/// What a document says about itself.
#[derive(Debug, Default, serde::Serialize)]
pub(crate) struct Metadata {
    /// The name of the source file, without its folder.
    pub name: String,
    pub title: Option<String>,
    /// The author's own description, line by line.
    pub description: Vec<String>,
    /// The program that wrote the file, where the file tells.
    pub program: Option<String>,
    pub charset: &'static str,
    /// Facts that only one format has, such as a printer driver.
    #[serde(skip)]
    pub properties: Vec<(&'static str, String)>,
}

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
