//! Tables whose cells hold blocks and have spans. They are made with the builder, as no reader has them.

use std::collections::{BTreeMap, HashSet};
use std::ffi::OsStr;

use relic_common::limits;
use serde_json::json;

use super::View;
use super::tests::{body, view};
use crate::Charset;
use crate::model::{Alignment, AsideKind, Builder, CellFormat, Document, Format, Twips};

fn spanning(column_span: u16, row_span: u16) -> CellFormat {
    CellFormat { column_span, row_span, ..CellFormat::default() }
}

fn add_cell(builder: &mut Builder, format: CellFormat, text: &str) {
    builder.begin_cell(format);
    builder.text(text);
}

/// A table with both kinds of span, emphasis, a footnote, two paragraphs in a cell and an inner table.
fn stores() -> Document {
    let mut builder = Builder::new(0);
    builder.begin_table(true, 0);
    add_cell(&mut builder, spanning(2, 1), "Stores");
    add_cell(&mut builder, spanning(1, 1), "Count");
    builder.end_row();
    add_cell(&mut builder, spanning(1, 2), "Deck");
    add_cell(&mut builder, spanning(1, 1), "Rope");
    builder.begin_aside(AsideKind::Footnote, "1");
    builder.text("Hemp.");
    builder.end_aside();
    builder.end_paragraph();
    builder.style_mut().italic = true;
    builder.text("new");
    add_cell(&mut builder, spanning(1, 1), "2");
    builder.end_row();
    builder.begin_cell(spanning(1, 1));
    builder.begin_table(false, 0);
    for row in [["Oars", "ash"], ["Pins", "oak"]] {
        row.into_iter().for_each(|text| add_cell(&mut builder, spanning(1, 1), text));
        builder.end_row();
    }
    builder.end_table();
    add_cell(&mut builder, spanning(1, 1), "14");
    builder.finish(Format::Text)
}

#[test]
fn text_keeps_the_words_in_order_and_in_their_columns() {
    let expected = "Stores\t\tCount\nDeck\tRope[1]\n\tnew\t2\n\tOars\tash\n\tPins\toak\n\t\t14\n\
        \n--- Notes ---\n[1] Hemp.\n";
    assert_eq!(view(&stores(), View::Text), expected);
}

#[test]
fn markdown_has_each_cell_on_one_line() {
    let expected = "| Stores |  | Count |\n|---|---|---|\n| Deck | Rope[^1] <br>*new* | 2 |\n\
        |  | Oars \\| ash <br>Pins \\| oak | 14 |\n\n[^1]: Hemp.\n";
    assert_eq!(view(&stores(), View::Markdown), expected);
}

#[test]
fn html_and_interscript_keep_emphasis_and_notes() {
    let page = view(&stores(), View::Html);
    let cell =
        "<p>Rope<sup><a id=\"ref-0\" href=\"#note-0\">1</a></sup></p>\n<p><i>new</i></p>\n</td><td>2</td>";
    assert!(page.contains(cell), "{page}");
    let script = view(&stores(), View::InterScript);
    let row = "Deck{pos 0.6}Rope{sup+}[1]{sup-}{epara}\n{pos 0.6 ital+}new{ital- pos 1.7}2{epara}\n";
    assert!(script.contains(row), "{script}");
}

#[test]
fn json_has_new_members_only_where_they_say_something() {
    let rows = &body(&stores())[0]["rows"];
    let count = json!({"text": "Count", "alignment": "left", "column": 2});
    assert_eq!(rows[0], json!([{"text": "Stores", "alignment": "left", "column_span": 2}, count]));
    assert_eq!(rows[1][0], json!({"text": "Deck", "alignment": "left", "row_span": 2}));
    assert_eq!(rows[1][1]["text"], "Rope[1]\nnew");
    assert_eq!(rows[1][1]["blocks"][0]["content"][1], json!({"type": "anchor", "aside": 0}));
    assert_eq!(rows[1][2], json!({"text": "2", "alignment": "left"}));
    assert_eq!(rows[2][0]["text"], "Oars\tash\nPins\toak");
    assert_eq!(rows[2][0]["blocks"][0]["rows"][1][1]["text"], "oak");
}

#[test]
fn tables_past_the_limit_on_nesting_become_paragraphs() {
    let (mut builder, mut words) = (Builder::new(0), Words::default());
    let depth = limits::TABLE_DEPTH + 300;
    for _ in 0..depth {
        builder.begin_table(false, 7);
        add_cell(&mut builder, spanning(1, 1), &words.next());
    }
    for _ in 0..depth {
        add_cell(&mut builder, spanning(1, 1), &words.next());
        builder.end_table();
    }
    let document = builder.finish(Format::Text);
    assert_eq!(Vec::from_iter(document.warnings().iter().map(|warning| warning.offset)), [7]);
    assert_eq!(view(&document, View::Html).matches("<table").count(), limits::TABLE_DEPTH);
    words.assert_all_in_every_view(&document);
}

#[test]
fn spans_end_at_the_limit_on_columns() {
    let mut builder = Builder::new(0);
    builder.begin_table(false, 0);
    add_cell(&mut builder, spanning(u16::MAX, u16::MAX), "wide");
    add_cell(&mut builder, spanning(9, 9), "late");
    builder.end_row();
    add_cell(&mut builder, spanning(0, 0), "below");
    let rows = &body(&builder.finish(Format::Text))[0]["rows"];
    let limit = limits::SPANNED_COLUMNS;
    assert_eq!([&rows[0][0]["column_span"], &rows[0][0]["row_span"]], [limit, 2]);
    assert_eq!(rows[0][1], json!({"text": "late", "alignment": "left", "column": limit}));
    assert_eq!(rows[1][0], json!({"text": "below", "alignment": "left", "column": limit}));
}

#[test]
fn random_tables_lose_no_word_and_keep_their_spans() {
    for seed in 1..=200 {
        let (mut maker, mut builder) = (TableMaker::new(seed), Builder::new(0));
        maker.table(&mut builder, 3);
        let document = builder.finish(Format::Text);
        maker.words.assert_all_in_every_view(&document);
        assert_eq!(areas_in_browser(&view(&document, View::Html)), maker.areas, "seed {seed}");
        if seed % 20 == 0 {
            // This checks the JSON view against the schema, which is slow.
            body(&document);
        }
    }
}

#[test]
fn no_order_of_calls_loses_a_word() {
    for seed in 1..=300 {
        let (mut maker, mut builder) = (TableMaker::new(seed), Builder::new(0));
        for _ in 0..60 {
            match maker.below(14) {
                0 => builder.begin_table(maker.below(2) == 0, 0),
                1..=3 => builder.begin_cell(spanning(maker.below(4) as u16, maker.below(4) as u16)),
                4 | 5 => builder.end_row(),
                6 => builder.end_table(),
                7 => builder.begin_aside([AsideKind::Footnote, AsideKind::Comment][maker.below(2)], "1"),
                8 => builder.end_aside(),
                9 => builder.page_break(),
                10 => builder.end_paragraph(),
                _ => builder.text(&(maker.words.next() + " ")),
            }
        }
        maker.words.assert_all_in_every_view(&builder.finish(Format::Text));
    }
}

/// Makes words that differ from one another and from all markup: `zq0`, `zq1` and so on.
#[derive(Default)]
struct Words(usize);

impl Words {
    fn next(&mut self) -> String {
        self.0 += 1;
        format!("zq{}", self.0 - 1)
    }

    /// Two words that have run together are not found.
    fn within(text: &str) -> impl Iterator<Item = usize> {
        text.split(|c: char| !c.is_alphanumeric()).filter_map(|word| word.strip_prefix("zq")?.parse().ok())
    }

    fn assert_all_in_every_view(&self, document: &Document) {
        for each in View::ALL {
            let mut text = view(document, each);
            if each == View::InterScript {
                let (name, hints) = (OsStr::new(""), Default::default());
                let read =
                    crate::read::read_as(Format::InterScript, text.as_bytes(), name, &hints, Charset::Auto);
                let read = read.unwrap();
                assert!(read.warnings().is_empty(), "{:?} in {text}", read.warnings());
                text = view(&read, View::Text);
            }
            if each == View::Json {
                text = text.replace("\\n", " ").replace("\\t", " ");
            }
            let mut found = Vec::from_iter(Words::within(&text));
            found.sort_unstable();
            if each == View::Json {
                // A cell's words are both in its `text` and in its `blocks`.
                found.dedup();
            }
            assert_eq!(found, Vec::from_iter(0..self.0), "{each}: {text}");
        }
    }
}

/// The row and column in which a cell starts, and how many of each it takes up.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Area {
    row: usize,
    column: usize,
    rows: usize,
    columns: usize,
}

impl Area {
    fn slots(self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.rows * self.columns)
            .map(move |at| (self.row + at / self.columns, self.column + at % self.columns))
    }
}

struct TableMaker {
    random: u64,
    words: Words,
    /// Where each cell that is not empty belongs, by its first word.
    areas: BTreeMap<usize, Area>,
}

impl TableMaker {
    fn new(seed: u64) -> Self {
        TableMaker { random: seed, words: Words::default(), areas: BTreeMap::new() }
    }

    /// A number from Knuth's linear congruential generator.
    fn below(&mut self, limit: usize) -> usize {
        self.random =
            self.random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.random >> 33) as usize % limit
    }

    /// Some of the spans that it asks for are too large, and must be cut.
    fn table(&mut self, builder: &mut Builder, levels: usize) {
        let (row_count, mut taken) = (1 + self.below(4), HashSet::new());
        builder.begin_table(self.below(2) == 0, 0);
        for row in 0..row_count {
            let mut column = 0;
            for _ in 0..self.below(5) {
                let [columns, rows] = [(); 2].map(|()| [1, 1, 1, 2, 3][self.below(5)]);
                let alignment = [Alignment::Left, Alignment::Centre, Alignment::Right][self.below(3)];
                builder.begin_cell(CellFormat { alignment, ..spanning(columns as u16, rows as u16) });
                column += (column..).take_while(|&at| taken.contains(&(row, at))).count();
                let columns =
                    (column..column + columns).take_while(|&at| !taken.contains(&(row, at))).count();
                let area = Area { row, column, rows: rows.min(row_count - row), columns };
                taken.extend(area.slots());
                if self.below(5) > 0 {
                    self.areas.insert(self.words.0, area);
                    self.content(builder, levels);
                }
            }
            builder.end_row();
        }
        builder.end_table();
    }

    fn content(&mut self, builder: &mut Builder, levels: usize) {
        builder.text(&self.words.next());
        for _ in 0..self.below(4) {
            match self.below(9) {
                0 => builder.end_paragraph(),
                1 => builder.line_break(),
                2 => builder.tab(Twips::INCH),
                3 => builder.char('\t'),
                4 => builder.text(" <b>|*{ "),
                5 => {
                    builder.style_mut().bold ^= true;
                    builder.char(' ');
                }
                6 if levels > 1 => self.table(builder, levels - 1),
                _ => {
                    builder.begin_aside([AsideKind::Footnote, AsideKind::Comment][self.below(2)], "1");
                    builder.text(&self.words.next());
                    builder.end_aside();
                    builder.char(' ');
                }
            }
            builder.text(&self.words.next());
        }
    }
}

/// Lays out the tables of a page as a browser does, and returns each cell's area by its first word.
fn areas_in_browser(page: &str) -> BTreeMap<usize, Area> {
    #[derive(Default)]
    struct Grid {
        rows: usize,
        column: usize,
        taken: HashSet<(usize, usize)>,
    }
    let (mut areas, mut grids, mut awaits_word) = (BTreeMap::new(), Vec::<Grid>::new(), None);
    for (tag, text) in page.split('<').filter_map(|piece| piece.split_once('>')) {
        let span = |name| {
            tag.split_once(name).map_or(1, |(_, rest)| rest.split('"').nth(1).unwrap().parse().unwrap())
        };
        match (tag.split(' ').next().unwrap(), grids.last_mut()) {
            ("table", _) => grids.push(Grid::default()),
            ("tr", Some(grid)) => (grid.rows, grid.column) = (grid.rows + 1, 0),
            ("td" | "th", Some(grid)) => {
                let row = grid.rows - 1;
                grid.column += (grid.column..).take_while(|&at| grid.taken.contains(&(row, at))).count();
                let area = Area { row, column: grid.column, rows: span("rowspan"), columns: span("colspan") };
                assert!(area.slots().all(|slot| grid.taken.insert(slot)), "cells overlap: {page}");
                awaits_word = Some(area);
            }
            ("/td" | "/th", _) => awaits_word = None,
            (end @ ("/thead" | "/table"), Some(grid)) => {
                assert!(grid.taken.iter().all(|&(row, _)| row < grid.rows), "a span is cut off: {page}");
                if end == "/table" {
                    grids.pop();
                }
            }
            _ => {}
        }
        if let Some(word) = Words::within(text).next()
            && let Some(area) = awaits_word.take()
        {
            areas.insert(word, area);
        }
    }
    areas
}
