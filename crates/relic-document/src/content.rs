//! A document's content, for programs that want more than a finished view.
//!
//! Start from [`Document::blocks`] for the body, and from [`Document::asides`] for notes, headers,
//! comments and the like. The content is as it was typed: unlike in the text view, lines that the
//! typist ended with a return are separate paragraphs.
//!
//! ```
//! use relic_document::ReadOptions;
//! use relic_document::content::{AsideKind, Block, Inline};
//!
//! // This is a WordStar file with a header, and with one word between the codes for bold.
//! let bytes = b".HE Tides\r\nTh\xE5 boa\xF4 leave\xF3 a\xF4 \x02noon\x02.\r\n\x1A";
//! let document = relic_document::read(bytes, "NOTE.DOC", &ReadOptions::default())?;
//!
//! let (mut bold, mut headers) = (Vec::new(), Vec::new());
//! for paragraph in document.blocks().filter_map(Block::paragraph) {
//!     for inline in paragraph.inlines() {
//!         match inline {
//!             Inline::Run { text, style, .. } if style.bold => bold.push(text),
//!             Inline::Anchor(aside) if aside.kind() == AsideKind::Header => {
//!                 headers.extend(aside.blocks().filter_map(Block::paragraph).map(|line| line.text()));
//!             }
//!             _ => {}
//!         }
//!     }
//! }
//! assert_eq!(bold, ["noon"]);
//! assert_eq!(headers, ["Tides"]);
//! assert_eq!(document.title(), None);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fmt;

pub use crate::model::Alignment;
use crate::model::{self, CellContent, Colour, Document, Id, Twips};

impl Document {
    /// The title that the file or its container records. Many formats have none.
    pub fn title(&self) -> Option<&str> {
        self.metadata.title.as_deref()
    }

    /// The blocks of the body, in reading order. The module [`content`](self) has an example.
    pub fn blocks(&self) -> impl Iterator<Item = Block<'_>> {
        self.body.blocks().map(|block| Block::new(self, block))
    }

    /// All the text outside the body: notes, headers, footers, comments and the like.
    pub fn asides(&self) -> impl Iterator<Item = Aside<'_>> {
        self.asides.iter().map(|stored| Aside { document: self, stored })
    }
}

/// A part of the body, of an aside or of a table's cell.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Block<'a> {
    /// A paragraph, which may be blank.
    Paragraph(Paragraph<'a>),
    /// A table of cells. Columns that were typed with spaces or tabs are paragraphs.
    Table(Table<'a>),
    /// A page break that the author asked for.
    PageBreak,
    /// A move to the next newspaper column.
    ColumnBreak,
}

impl<'a> Block<'a> {
    fn new(document: &'a Document, block: model::Block<'a>) -> Self {
        match block {
            model::Block::Paragraph(stored) => Block::Paragraph(Paragraph { document, stored }),
            model::Block::Table(stored) => Block::Table(Table { document, stored }),
            model::Block::PageBreak => Block::PageBreak,
            model::Block::ColumnBreak => Block::ColumnBreak,
        }
    }

    /// Returns the block as a paragraph, if it is one.
    pub fn paragraph(self) -> Option<Paragraph<'a>> {
        if let Block::Paragraph(paragraph) = self { Some(paragraph) } else { None }
    }
}

/// The text up to a typed return.
#[derive(Clone, Copy)]
pub struct Paragraph<'a> {
    document: &'a Document,
    stored: model::Paragraph<'a>,
}

impl<'a> Paragraph<'a> {
    /// The pieces of the paragraph, in order.
    pub fn inlines(self) -> impl Iterator<Item = Inline<'a>> {
        let (document, mut style) = (self.document, Id::FIRST);
        self.stored.inlines().filter_map(move |inline| match inline {
            model::Inline::Style(new) => {
                style = new;
                None
            }
            model::Inline::Text(text) => Some(Inline::Run { text, style: Style::new(document, style) }),
            model::Inline::Tab(_) => Some(Inline::Tab),
            model::Inline::LineBreak => Some(Inline::LineBreak),
            model::Inline::Field(field) => {
                Some(Inline::Field { placeholder: document.pools.fields[field].to_string() })
            }
            model::Inline::Anchor(index) => {
                Some(Inline::Anchor(Aside { document, stored: &document.asides[index] }))
            }
            model::Inline::Break(_) => None,
        })
    }

    /// The text without styles and anchors. A tab is `\t`, a line break `\n`, and a field its placeholder.
    pub fn text(self) -> String {
        let mut all = String::new();
        for inline in self.inlines() {
            match inline {
                Inline::Run { text, .. } => all += text,
                Inline::Tab => all += "\t",
                Inline::LineBreak => all += "\n",
                Inline::Field { placeholder } => all += &placeholder,
                Inline::Anchor(_) => {}
            }
        }
        all
    }

    /// How its lines are aligned.
    pub fn alignment(self) -> Alignment {
        self.layout().alignment
    }

    /// Its level from 1, if the file marks it as a heading. Headings that the views infer do not count.
    pub fn heading_level(self) -> Option<u8> {
        Some(self.layout().heading).filter(|&level| level > 0)
    }

    /// The name of its paragraph style, in the formats that have such styles.
    pub fn style_name(self) -> Option<&'a str> {
        self.layout().style_name.map(|name| self.document.pools.style_names[name].as_str())
    }

    fn layout(self) -> &'a model::Layout {
        &self.document.pools.layouts[self.stored.layout]
    }
}

/// A piece of a paragraph.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Inline<'a> {
    /// Text in one style.
    #[non_exhaustive]
    Run {
        /// A hard space is U+00A0, and a hard hyphen U+2011. A tab here goes to every eighth column.
        text: &'a str,
        /// How the text looks.
        style: Style<'a>,
    },
    /// A move to a tab stop.
    Tab,
    /// A new line in the same paragraph.
    LineBreak,
    /// A place where the program would have printed something, such as the page number.
    #[non_exhaustive]
    Field {
        /// What the views show for it, such as `[page]` or `[merge: NAME]`.
        placeholder: String,
    },
    /// The place that a note, a comment or another aside belongs to.
    Anchor(Aside<'a>),
}

/// How a run of text looks. The JSON view also has the rarer effects, such as shadow and outline.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Style<'a> {
    /// Whether the text is bold, or was struck twice to look so.
    pub bold: bool,
    /// Whether the text is italic.
    pub italic: bool,
    /// Whether the text has an underline of any kind.
    pub underline: bool,
    /// Whether the text is struck out.
    pub strikeout: bool,
    /// Whether the text is raised.
    pub superscript: bool,
    /// Whether the text is lowered.
    pub subscript: bool,
    /// The name of the font, if the document sets one.
    pub font: Option<&'a str>,
    /// The size of the type in points, if the document sets one.
    pub size: Option<f64>,
    /// The red, green and blue of the text, if the document sets a colour.
    pub colour: Option<[u8; 3]>,
}

impl<'a> Style<'a> {
    fn new(document: &'a Document, id: Id<model::Style>) -> Self {
        let stored = &document.pools.styles[id];
        Style {
            bold: stored.bold || stored.double_strike,
            italic: stored.italic,
            underline: stored.underline.is_some(),
            strikeout: stored.strikeout,
            superscript: stored.script > 0,
            subscript: stored.script < 0,
            font: stored.font.map(|font| document.pools.fonts[font].name.as_str()),
            size: stored.size.map(|size| f64::from(size.get()) / f64::from(Twips::POINT.get())),
            colour: stored.colour.map(|Colour(red, green, blue)| [red, green, blue]),
        }
    }
}

/// A table of cells, with at least one row.
#[derive(Clone, Copy)]
pub struct Table<'a> {
    document: &'a Document,
    stored: model::Table<'a>,
}

impl<'a> Table<'a> {
    /// Whether the first row names the columns.
    pub fn has_header(self) -> bool {
        self.stored.has_header
    }

    /// The rows, each as the cells that start in it. Empty cells at the end of a row are left out.
    pub fn rows(self) -> impl Iterator<Item = impl Iterator<Item = Cell<'a>>> {
        let document = self.document;
        self.stored.rows().map(move |row| row.cells().map(move |stored| Cell { document, stored }))
    }
}

/// A cell of a table. Cells never overlap.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    document: &'a Document,
    stored: model::Cell<'a>,
}

impl<'a> Cell<'a> {
    /// The paragraphs and tables in the cell. An empty cell has one blank paragraph.
    pub fn blocks(self) -> impl Iterator<Item = Block<'a>> {
        let (plain, blocks) = match self.stored.content {
            CellContent::Text(text) => (Some(model::Block::Paragraph(model::Paragraph::plain(text))), None),
            CellContent::Blocks(blocks) => (None, Some(blocks)),
        };
        plain
            .into_iter()
            .chain(blocks.into_iter().flatten())
            .map(move |block| Block::new(self.document, block))
    }

    /// The first column that the cell takes up, counted from 0.
    pub fn column(self) -> usize {
        self.stored.column
    }

    /// How many columns the cell takes up.
    pub fn column_span(self) -> usize {
        self.stored.column_span
    }

    /// How many rows the cell takes up.
    pub fn row_span(self) -> usize {
        self.stored.row_span
    }

    /// How the cell's content is aligned.
    pub fn alignment(self) -> Alignment {
        self.stored.alignment
    }

    /// What a spreadsheet computed the cell's text from, in the program's own notation.
    pub fn formula(self) -> Option<&'a str> {
        self.stored.formula
    }
}

/// Text outside the body, such as a note, a header or a comment.
#[derive(Clone, Copy)]
pub struct Aside<'a> {
    document: &'a Document,
    stored: &'a model::Aside,
}

impl<'a> Aside<'a> {
    /// What kind of text it is.
    pub fn kind(self) -> AsideKind {
        match self.stored.kind {
            model::AsideKind::Footnote => AsideKind::Footnote,
            model::AsideKind::Endnote => AsideKind::Endnote,
            model::AsideKind::Annotation => AsideKind::Annotation,
            model::AsideKind::Header(_) => AsideKind::Header,
            model::AsideKind::Footer(_) => AsideKind::Footer,
            model::AsideKind::Comment => AsideKind::Comment,
            model::AsideKind::IndexEntry => AsideKind::IndexEntry,
            model::AsideKind::ContentsEntry => AsideKind::ContentsEntry,
            model::AsideKind::Command => AsideKind::Command,
            model::AsideKind::Leftover => AsideKind::Leftover,
        }
    }

    /// The mark of a note in the text, such as `27` or `*`. Other asides have none.
    pub fn label(self) -> Option<&'a str> {
        self.stored.kind.is_note().then_some(&*self.stored.label)
    }

    /// Its content.
    pub fn blocks(self) -> impl Iterator<Item = Block<'a>> {
        self.document.blocks_of(self.stored).map(move |block| Block::new(self.document, block))
    }
}

/// The kinds of text outside the body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AsideKind {
    /// A note for the foot of the page.
    Footnote,
    /// A note for the end of the document.
    Endnote,
    /// A note with a label of the author's choosing.
    Annotation,
    /// Text for the top of some or all pages.
    Header,
    /// Text for the bottom of some or all pages.
    Footer,
    /// A remark that was not printed.
    Comment,
    /// An entry for an index.
    IndexEntry,
    /// An entry for a table of contents.
    ContentsEntry,
    /// An instruction for merge printing, or one that is not understood. It is never run.
    Command,
    /// Text that follows the end-of-file mark, such as the rest of an earlier draft.
    Leftover,
}

// These four types refer to the whole document, which a derived `Debug` would print with each of them.

impl fmt::Debug for Paragraph<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Paragraph").field(&self.text()).finish()
    }
}

impl fmt::Debug for Table<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.rows().map(Vec::from_iter)).finish()
    }
}

impl fmt::Debug for Cell<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.blocks()).finish()
    }
}

impl fmt::Debug for Aside<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Aside").field(&self.kind()).field(&Vec::from_iter(self.blocks())).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Builder, CellFormat, Field, Format};

    #[test]
    fn a_walk_reaches_the_styles_and_notes_in_a_cell() {
        let mut builder = Builder::new(0);
        builder.metadata.title = Some("Stores".into());
        builder.begin_table(true, 0);
        builder.begin_cell(CellFormat {
            column_span: 2,
            formula: Some("7*2".into()),
            ..CellFormat::default()
        });
        builder.text("14");
        builder.begin_cell(CellFormat::default());
        builder.layout_mut().heading = 2;
        builder.style_mut().font = Some(builder.font("Geneva", None));
        builder.style_mut().size = Some(Twips::new(210));
        builder.text("Oars");
        builder.begin_aside(model::AsideKind::Footnote, "*");
        builder.text("See");
        builder.tab(Twips::INCH);
        builder.field(Field::Page);
        let document = builder.finish(Format::Text);

        assert_eq!(document.title(), Some("Stores"));
        let [Block::Table(table)] = Vec::from_iter(document.blocks())[..] else { panic!("no table") };
        let [count, name] = Vec::from_iter(table.rows().flatten())[..] else { panic!("{table:?}") };
        assert!(table.has_header());
        assert_eq!((count.column_span(), count.formula(), name.column()), (2, Some("7*2"), 2));
        assert_eq!(count.blocks().find_map(Block::paragraph).unwrap().text(), "14");

        let paragraph = name.blocks().find_map(Block::paragraph).unwrap();
        assert_eq!(paragraph.heading_level(), Some(2));
        let [Inline::Run { text: "Oars", style }, Inline::Anchor(note)] =
            Vec::from_iter(paragraph.inlines())[..]
        else {
            panic!("{paragraph:?}")
        };
        assert_eq!(style, Style { font: Some("Geneva"), size: Some(10.5), ..Style::default() });
        assert_eq!((note.kind(), note.label()), (AsideKind::Footnote, Some("*")));
        assert_eq!(note.blocks().find_map(Block::paragraph).unwrap().text(), "See\t[page]");
        assert_eq!(document.asides().count(), 1);
    }
}
