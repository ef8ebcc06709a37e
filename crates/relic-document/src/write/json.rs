//! The JSON view: the whole model, as `docs/schema.json` describes it, with one block or row to a line.

use std::io;

use serde::Serialize;

use super::cells::CellText;
use super::output::Output;
use super::sections::Markers;
use crate::model::{
    Aside, AsideKind, Block, Break, Cell, CellContent, Document, Field, Id, Inline, Paragraph, Style,
    TabStop, Table,
};

/// Fields may be added to a version. None is removed or changed.
const SCHEMA_VERSION: u32 = 1;

/// A piece of a paragraph other than text. Text is most of a view, and is written without serde.
#[derive(Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Piece<'a> {
    Tab {
        stop: &'a TabStop,
        style: Id<Style>,
    },
    LineBreak,
    Field {
        #[serde(flatten)]
        field: &'a Field,
        style: Id<Style>,
    },
    Anchor {
        aside: usize,
    },
}

pub(super) fn write(document: &Document, out: &mut Output) -> io::Result<()> {
    let pools = &document.pools;
    let properties = document
        .metadata
        .properties
        .iter()
        .map(|(name, value)| serde_json::json!({"name": name, "value": value}));
    write!(out, "{{\n  \"schema\": {SCHEMA_VERSION},\n  \"format\": \"{}\"", document.format);
    values(out, "warnings", document.warnings())?;
    out.push(",\n  \"metadata\": ");
    out.json(&document.metadata);
    values(out, "properties", properties)?;
    out.push(",\n  \"page\": ");
    out.json(&document.page);
    values(out, "fonts", pools.fonts.iter())?;
    values(out, "styles", pools.styles.iter())?;
    values(out, "style_names", pools.style_names.iter())?;
    values(out, "rulers", pools.rulers.iter())?;
    values(out, "layouts", pools.layouts.iter())?;
    let cell_text = CellText { document, markers: Markers::new(document) };
    list(out, "body", document.body.blocks(), |out, content| block(cell_text, content, out))?;
    list(out, "asides", &document.asides, |out, content| aside(document, content, out))?;
    out.push("\n}\n");
    Ok(())
}

fn aside(document: &Document, aside: &Aside, out: &mut Output) -> io::Result<()> {
    write!(out, r#"{{"kind":"{}","#, kind_name(aside.kind));
    if let AsideKind::Header(pages) | AsideKind::Footer(pages) = aside.kind {
        out.push(r#""pages":"#);
        out.json(&pages);
        out.push(",");
    } else if aside.kind.is_note() {
        out.push(r#""label":"#);
        out.json(&aside.label);
        out.push(",");
    }
    out.push(r#""paragraphs":["#);
    for (index, content) in document.paragraphs_of(aside).enumerate() {
        out.push(if index == 0 { "" } else { "," });
        paragraph(document, content, out)?;
    }
    out.push("]}");
    Ok(())
}

fn kind_name(kind: AsideKind) -> &'static str {
    match kind {
        AsideKind::Footnote => "footnote",
        AsideKind::Endnote => "endnote",
        AsideKind::Annotation => "annotation",
        AsideKind::Header(_) => "header",
        AsideKind::Footer(_) => "footer",
        AsideKind::Comment => "comment",
        AsideKind::IndexEntry => "index_entry",
        AsideKind::ContentsEntry => "contents_entry",
        AsideKind::Command => "command",
        AsideKind::Leftover => "leftover",
    }
}

fn values(out: &mut Output, name: &str, items: impl IntoIterator<Item: Serialize>) -> io::Result<()> {
    list(out, name, items, |out, item| {
        out.json(&item);
        Ok(())
    })
}

/// Writes a member of the top level whose value is a list, with one item to a line.
fn list<T>(
    out: &mut Output,
    name: &str,
    items: impl IntoIterator<Item = T>,
    write_item: impl Fn(&mut Output, T) -> io::Result<()>,
) -> io::Result<()> {
    write!(out, ",\n  \"{name}\": [");
    let mut is_empty = true;
    for item in items {
        if !std::mem::take(&mut is_empty) {
            out.push(",");
        }
        out.push("\n    ");
        write_item(out, item)?;
        out.drain()?;
    }
    out.push(if is_empty { "]" } else { "\n  ]" });
    Ok(())
}

fn block<'a>(cell_text: CellText<'a>, block: Block<'a>, out: &mut Output) -> io::Result<()> {
    match block {
        Block::Paragraph(content) => paragraph(cell_text.document, content, out)?,
        Block::Table(content) => table(cell_text, content, out)?,
        Block::PageBreak => out.push(r#"{"type":"page_break"}"#),
        Block::ColumnBreak => out.push(r#"{"type":"column_break"}"#),
    }
    Ok(())
}

fn table<'a>(cell_text: CellText<'a>, table: Table<'a>, out: &mut Output) -> io::Result<()> {
    write!(out, r#"{{"type":"table","has_header":{},"rows":["#, table.has_header);
    for (index, row) in table.rows().enumerate() {
        out.push(if index == 0 { "\n      [" } else { ",\n      [" });
        for (index, content) in row.cells().enumerate() {
            out.push(if index == 0 { "" } else { "," });
            cell(cell_text, content, index, out)?;
        }
        out.push("]");
        out.drain()?;
    }
    out.push("\n    ]}");
    Ok(())
}

/// Writes the cell at `index` in its row. A member is left out where it has its usual value.
fn cell<'a>(cell_text: CellText<'a>, cell: Cell<'a>, index: usize, out: &mut Output) -> io::Result<()> {
    out.push(r#"{"text":"#);
    out.json(&cell_text.of_cell(cell.content));
    out.push(r#","alignment":"#);
    out.json(&cell.alignment);
    if let Some(formula) = cell.formula {
        out.push(r#","formula":"#);
        out.json(formula);
    }
    let numbers = [
        ("column", cell.column, index),
        ("column_span", cell.column_span, 1),
        ("row_span", cell.row_span, 1),
    ];
    for (name, number, usual) in numbers {
        if number != usual {
            write!(out, r#","{name}":{number}"#);
        }
    }
    if let CellContent::Blocks(blocks) = cell.content {
        out.push(r#","blocks":["#);
        for (index, content) in blocks.enumerate() {
            out.push(if index == 0 { "" } else { "," });
            block(cell_text, content, out)?;
        }
        out.push("]");
    }
    out.push("}");
    Ok(())
}

fn paragraph(document: &Document, paragraph: Paragraph, out: &mut Output) -> io::Result<()> {
    out.push(r#"{"type":"paragraph","layout":"#);
    out.number(paragraph.layout.index());
    out.push(r#","content":["#);
    let (mut style, mut is_first) = (Id::FIRST, true);
    for inline in paragraph.inlines() {
        if let Inline::Style(new) = inline {
            style = new;
            continue;
        }
        if !std::mem::take(&mut is_first) {
            out.push(",");
        }
        match inline {
            Inline::Text(text) => {
                out.push(r#"{"type":"text","text":""#);
                // The only control character in a text is the tab.
                out.escaped(text, b"\"\\\t", [r#"\""#, r"\\", r"\t"]);
                out.push(r#"","style":"#);
                out.number(style.index());
                out.push("}");
            }
            Inline::Tab(stop) => out.json(&Piece::Tab { stop: &document.pools.stops[stop], style }),
            Inline::LineBreak => out.json(&Piece::LineBreak),
            Inline::Field(field) => out.json(&Piece::Field { field: &document.pools.fields[field], style }),
            Inline::Anchor(aside) => out.json(&Piece::Anchor { aside }),
            Inline::Style(_) | Inline::Break(_) => {}
        }
        out.drain()?;
    }
    out.push("]");
    if paragraph.breaks().next().is_some() {
        breaks(paragraph, out)?;
    }
    out.push("}");
    out.drain()
}

/// Breaks are listed apart, by their offset in characters, so that they do not split words.
fn breaks(paragraph: Paragraph, out: &mut Output) -> io::Result<()> {
    let (mut counted, mut at) = (0, 0);
    // ASCII needs no counting of characters. `Output::number` says what that gains.
    let is_ascii = paragraph.text.is_ascii();
    out.push(r#","breaks":["#);
    for (index, (offset, kind)) in paragraph.breaks().enumerate() {
        at += if is_ascii { offset - counted } else { paragraph.text[counted..offset].chars().count() };
        counted = offset;
        out.push(if index == 0 { "" } else { "," });
        out.push(r#"{"at":"#);
        out.number(at);
        match kind {
            Break::Wrap { hyphen, indent } => {
                out.push(if hyphen {
                    r#","kind":"hyphenated_wrap","indent":"#
                } else {
                    r#","kind":"wrap","indent":"#
                });
                out.number(indent.into());
                out.push("}");
            }
            Break::SoftHyphen => out.push(r#","kind":"soft_hyphen"}"#),
            Break::SoftSpace => out.push(r#","kind":"soft_space"}"#),
        }
        out.drain()?;
    }
    out.push("]");
    Ok(())
}
