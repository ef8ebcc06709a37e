//! The views of documents that are made with the builder alone.

use serde_json::{Value, json};

use super::{View, Views, WriteOptions, write};
use crate::model::{Alignment, AsideKind, Builder, CellFormat, Document, Format};

#[derive(Clone)]
struct Cell {
    text: &'static str,
    formula: Option<String>,
    alignment: Alignment,
}

fn cell(text: &'static str) -> Cell {
    Cell { text, formula: None, alignment: Alignment::Left }
}

impl Builder {
    /// Adds a table of plain cells to the body.
    fn table(&mut self, has_header: bool, rows: impl IntoIterator<Item = Vec<Cell>>) {
        self.end_aside();
        self.begin_table(has_header, 0);
        for row in rows {
            for Cell { text, formula, alignment } in row {
                self.begin_cell(CellFormat { alignment, formula, ..CellFormat::default() });
                self.text(text);
            }
            self.end_row();
        }
        self.end_table();
    }
}

fn stores() -> Document {
    let number = |text| Cell { alignment: Alignment::Right, ..cell(text) };
    let total = Cell { formula: Some("@SUM(B2...B3)".into()), ..number("16") };
    let mut builder = Builder::new(0);
    builder.text("Before");
    builder.table(
        true,
        [
            vec![cell("Item"), cell("Count"), cell("Note")],
            vec![cell("Rope <new>"), number("2"), cell("a|b *c*")],
            vec![cell("Oars"), number("14"), cell(""), cell("")],
            vec![],
            vec![],
            vec![cell(""), total],
        ],
    );
    builder.text("After");
    builder.finish(Format::Text)
}

pub(super) fn view(document: &Document, view: View) -> String {
    let mut bytes = Vec::new();
    write(document, view, &WriteOptions::default(), &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

pub(super) fn body(document: &Document) -> Value {
    let model: Value = serde_json::from_str(&view(document, View::Json)).unwrap();
    let schema = serde_json::from_str(include_str!("../../../../docs/schema.json")).unwrap();
    jsonschema::validate(&schema, &model).unwrap();
    model["body"].clone()
}

#[test]
fn text_has_a_row_to_a_line_and_a_tab_between_cells() {
    let expected = "Before\nItem\tCount\tNote\nRope <new>\t2\ta|b *c*\nOars\t14\n\n\n\t16\nAfter\n";
    assert_eq!(view(&stores(), View::Text), expected);
}

#[test]
fn html_has_a_real_table() {
    let expected = "<table>\n<thead><tr><th>Item</th><th>Count</th><th>Note</th></tr></thead>\n\
        <tr><td>Rope &lt;new&gt;</td><td class=\"right\">2</td><td>a|b *c*</td></tr>\n\
        <tr><td>Oars</td><td class=\"right\">14</td></tr>\n<tr><td></td></tr>\n<tr><td></td></tr>\n\
        <tr><td></td><td class=\"right\">16</td></tr>\n</table>";
    let page = view(&stores(), View::Html);
    assert!(page.contains(expected), "{page}");
}

#[test]
fn json_has_the_formulas() {
    let table = &body(&stores())[1];
    assert_eq!([&table["type"], &table["has_header"]], [&json!("table"), &json!(true)]);
    let total = json!({"text": "16", "alignment": "right", "formula": "@SUM(B2...B3)"});
    assert_eq!(table["rows"][5], json!([{"text": "", "alignment": "left"}, total]));
}

#[test]
fn interscript_puts_each_cell_in_its_column() {
    let script = view(&stores(), View::InterScript);
    let expected = "{bold+}Item{pos 1.2}Count{pos 1.9}Note{bold-}{epara}\n\
        Rope <new>{ralfld 1.7}2{pos 1.9}a|b *c*{epara}\n";
    assert!(script.contains(expected), "{script}");
}

#[test]
fn tables_in_a_row_stay_apart_and_lose_no_anchor() {
    let mut builder = Builder::new(0);
    builder.begin_aside(AsideKind::Comment, "");
    builder.text("why");
    builder.table(false, [vec![]]);
    builder.table(false, [vec![]]);
    builder.table(false, []);
    builder.table(false, [vec![cell("one")], vec![cell("two")]]);
    let body = body(&builder.finish(Format::Text));
    assert_eq!(body[0]["content"], json!([{"type": "anchor", "aside": 0}]));
    let rows = body.as_array().unwrap()[1..].iter().map(|table| table["rows"].as_array().unwrap().len());
    assert_eq!(Vec::from_iter(rows), [1, 1, 2]);
}

#[test]
fn a_national_set_reaches_into_cells() {
    let mut builder = Builder::new(0);
    builder.table(false, [vec![cell("T}r"), cell("f}r")]]);
    let mut document = builder.finish(Format::Text);
    document.replace_chars(|text| text.match_indices('}').map(|(at, _)| (at, 'ü')).collect());
    assert_eq!(view(&document, View::Text), "Tür\tfür\n");
}

#[test]
fn markdown_has_a_real_table_with_a_header_in_any_case() {
    let expected = "Before\n\n| Item | Count | Note |\n|---|--:|---|\n| Rope \\<new\\> | 2 | a\\|b \\*c\\* |\n\
        | Oars | 14 |\n|  |\n|  |\n|  | 16 |\n\nAfter\n";
    assert_eq!(view(&stores(), View::Markdown), expected);
    let mut builder = Builder::new(0);
    builder.table(false, [vec![cell("a")], vec![cell("b"), cell("c")]]);
    assert_eq!(view(&builder.finish(Format::Text), View::Markdown), "|  |  |\n|---|---|\n| a |\n| b | c |\n");
}

#[test]
fn views_that_are_made_together_are_as_they_would_be_alone() {
    const PAGE: [&str; 8] = [
        "The keeper climbed to the lantern before it was light, and found that the",
        "glass was white with salt. He washed the panes, and after them the lan-",
        "tern itself.",
        "",
        "Oil",
        "Wicks",
        "Two mops",
        "",
    ];
    let mut builder = Builder::new(0);
    for line in PAGE.repeat(3) {
        builder.text(line);
        builder.end_paragraph();
    }
    let (document, options) = (builder.finish(Format::Text), WriteOptions::default());
    assert_eq!(view(&document, View::Text).matches("that the glass was white").count(), 3);
    let views = Views::of(&document, &options);
    for each in View::ALL.repeat(2) {
        assert_eq!(String::from_utf8(views.to_vec(each).unwrap()).unwrap(), view(&document, each), "{each}");
    }
}
