//! What is known while a file is read. Each of the other modules adds the methods for its part.

use relic_common::code_page::CodePage;

use super::accents::Accents;
use super::block::ProseBuffer;
use super::fonts::SymbolFont;
use super::library::Library;
use super::numbering::Numbering;
use crate::model::{Alignment, Builder, Underline};
use crate::read::escapes::Escapes;
use crate::read::overprint::Overprint;

pub struct WordStarReader<'a> {
    pub builder: &'a mut Builder,
    pub library: Library<'a>,
    /// The code page that the user named, and the one that the current font asks for.
    pub named_code_page: Option<CodePage>,
    pub font_code_page: CodePage,
    /// The current font, if it prints symbols in place of letters.
    pub symbol_font: Option<SymbolFont>,
    pub accents: Accents,
    /// The alignment that dot commands and styles have set. A tab can override it for one line.
    pub alignment: Alignment,
    /// Whether ^A and ^B are highlight on and off, as in Z-System help files.
    pub help_file: bool,
    /// Whether a merge command has been met, so that `&name&` is a variable.
    pub merging: bool,
    /// Whether `#` is the page number, as it is in headers and footers.
    pub numbering_pages: bool,
    /// The kind of underline that ^S turns on.
    pub underline: Underline,
    pub overprint: Overprint,
    pub escapes: Escapes<'a>,
    /// These two buffers hold text on its way to the builder.
    pub prose: ProseBuffer,
    pub masked: Vec<u8>,
    pub notes: Numbering,
    /// The offset of the tag of the note being read.
    pub open_tag: Option<usize>,
    /// How many sequences the text being read lies inside.
    pub depth: usize,
}
