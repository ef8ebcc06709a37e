//! A whole document: its text, the styles and layouts that the text refers to, and its metadata.

use std::fmt;

use relic_common::warning::{Warning, Warnings};

use super::aside::{Aside, Field};
use super::flow::{Block, Blocks, Flow, Paragraph};
use super::format::Format;
use super::layout::{Layout, Page, TabStop};
use super::pool::Pool;
use super::style::{Font, Style};

/// A document that has been read. Write it with [`write`](crate::write()), or walk its
/// [`content`](crate::content).
#[derive(Debug)]
pub struct Document {
    pub(crate) format: Format,
    pub(crate) metadata: Metadata,
    pub(crate) page: Page,
    pub(crate) body: Flow,
    pub(crate) asides: Vec<Aside>,
    pub(super) aside_text: Flow,
    pub(crate) pools: Pools,
    pub(super) warnings: Warnings,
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

    /// Replaces ASCII characters. `choose` is given the text of each block. It returns the offsets to
    /// change, in rising order, each with its new character.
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
