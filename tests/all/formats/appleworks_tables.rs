//! The AppleWorks database and spreadsheet.

use relicfs::{Format, View};
use serde_json::{Value, json};

use crate::build::appleworks_tables::*;
use crate::build::samples;
use crate::support::Read;

/// Reads a file that has nothing wrong with it.
#[track_caller]
fn sound(bytes: &[u8]) -> Read {
    let read = Read::detected(bytes);
    assert_eq!(read.warnings(), [""; 0]);
    read
}

fn one_row(cells: Vec<Vec<u8>>) -> Read {
    sound(&spreadsheet(0, &[(1, cells)]))
}

fn cell(read: &Read, row: usize, column: usize) -> &Value {
    &read.model["body"][0]["rows"][row][column]
}

fn place_of(bytes: &[u8], text: &str) -> usize {
    bytes.windows(text.len()).position(|window| window == text.as_bytes()).unwrap()
}

#[test]
fn a_database_is_a_table_under_its_categories() {
    for is_late in [false, true] {
        let records: &[&[&[u8]]] = &[&[b"Puffin", b"", b"", b"Turf"], &[b"Shag", b"12"]];
        let categories = &["Bird", "Pairs", "Seen", "Place"];
        let reports = &[("By place", "")];
        let read = sound(&Database { is_late, categories, reports, records, standard_values: &[] }.bytes());
        assert!(read.text().starts_with("Bird\tPairs\tSeen\tPlace\nPuffin\t\t\tTurf\nShag\t12\n"));
        assert_eq!(read.model["format"], "appleworks-database");
        assert!(read.view(View::Html).contains("<thead><tr><th>Bird</th>"));
    }
}

#[test]
fn reports_and_standard_values_describe_a_database() {
    let read = Read::named(&samples::visitors(), "VISITORS#19007f");
    let lines = ["Report: Summer", "Report title: Those who landed", "Standard value of Vessel: Mailboat"];
    assert_eq!(read.model["metadata"]["description"], json!(lines));
    assert!(lines.iter().all(|line| read.text().contains(line)));
}

#[test]
fn dates_and_times_are_as_stored() {
    let entries: [(&[u8], &str); 9] = [
        (b"\xC086C12", "12 Mar 86"),
        (b"\xC000B 2", "2 Feb"),
        (b"\xC005L00", "Dec 05"),
        (b"\xC21854J31", "31 Oct 1854"),
        (b"\xC20000A01", "1 Jan"),
        (b"\xD4A05", "12:05 AM"),
        (b"\xD4M00", "12:00 PM"),
        (b"\xD4X59", "11:59 PM"),
        (b"\xC4 \x88\xE9", "✓ Hi"),
    ];
    for (entry, shown) in entries {
        let read =
            sound(&Database { categories: &["When"], records: &[&[entry]], ..Database::default() }.bytes());
        assert_eq!(cell(&read, 1, 0)["text"], shown);
    }
}

#[test]
fn a_wrong_length_leaves_a_record_in_its_columns() {
    let mut bytes = samples::visitors();
    let record = place_of(&bytes, "Inspector") - 3;
    let whole = sound(&bytes).text();
    for length in [[0, 0], [3, 0], [0xFF, 0xFF]] {
        bytes[record..record + 2].copy_from_slice(&length);
        let read = Read::detected(&bytes);
        assert_eq!(
            (read.text(), read.warnings()),
            (whole.clone(), vec![format!("offset {record}: a record is damaged")])
        );
    }
}

#[test]
fn a_wrong_count_in_the_header_is_reported_and_costs_no_record() {
    let whole = sound(&samples::visitors()).model["body"].clone();
    for (at, value, warning) in [
        (0, 9, "header is damaged"),
        (35, 0, "header is damaged"),
        (36, 9, "counts 9"),
        (38, 5, "begin before"),
    ] {
        let mut bytes = samples::visitors();
        bytes[at] = value;
        let read = Read::named(&bytes, "VISITORS#190000");
        assert_eq!(read.model["body"], whole);
        read.assert_warns(warning);
    }
}

#[test]
fn file_tags_and_padding_are_no_damage() {
    for end in [&b"\xFF\x01\x03\0tag\xFF\x01\x01\xFF"[..], &[0; 90], &[0x1A; 90], &[0xFF; 90]] {
        assert_eq!(sound(&[&samples::accounts(), end].concat()).text(), sound(&samples::accounts()).text());
    }
}

#[test]
fn cells_keep_their_rows_and_columns() {
    for version in [0, 30] {
        let rows =
            [(2, vec![vec![], label(RIGHT, "Oil"), repeated(b'-')]), (4, vec![label(STANDARD, "Wick")])];
        let read = sound(&spreadsheet(version, &rows));
        assert_eq!(read.text(), "\n\tOil\t---------\n\nWick\n");
        assert_eq!(cell(&read, 1, 1)["alignment"], "right");
        assert_eq!(read.model["format"], "appleworks-spreadsheet");
    }
}

#[test]
fn numbers_are_shown_in_their_formats_and_kept_as_typed() {
    let read = one_row(vec![
        number(STANDARD, 0, 0.1),
        number(FIXED, 2, 1.23456),
        number(DOLLARS, 2, -1234.5),
        number(COMMAS, 0, 1e6),
        number(PERCENT, 1, 0.175),
        number(FIXED, 0, -0.2),
        number(0x40 | FIXED, 2, 0.0),
        number(STANDARD, 0, 100.0),
    ]);
    assert_eq!(read.text(), "0.1\t1.23\t-$1,234.50\t1,000,000\t17.5%\t0\t\t100\n");
    assert_eq!(
        [0, 1].map(|column| cell(&read, 0, column)["formula"].clone()),
        [Value::Null, json!("1.23456")]
    );
}

#[test]
fn a_number_in_an_unknown_format_is_reported() {
    let read = Read::detected(&spreadsheet(0, &[(1, vec![number(7, 0, 31000.0)])]));
    assert_eq!(read.text(), "31000\n");
    read.assert_warns("unknown format");
}

#[test]
fn formulas_have_their_last_values() {
    let two = [&[0xFD][..], &2f64.to_le_bytes()].concat();
    let mut missing = formula(0.0, &[b"\xE7\0\0\0"]);
    missing[1] |= 0x40;
    let cells = vec![
        vec![],
        formula(42.0, &[b"\xDC\xF9", &reference(-1, -2), b"\xFC", &reference(26, 0), b"\xF4\xF8", &two]),
        label_formula("Low", &[b"\xE2\xF9\xC3\xF2\xFF\x03Low\xF2\xB6\xF4"]),
        missing,
    ];
    let read = sound(&spreadsheet(30, &[(3, cells)]));
    assert_eq!(read.text(), "\n\n\t42\tLow\tNA\n");
    let formulas = [1, 2, 3].map(|column| cell(&read, 2, column)["formula"].as_str().unwrap());
    assert_eq!(formulas, ["@Sum(A1...AB3)*2", "@If(@True,\"Low\",@?B6)", "@NA"]);
}

#[test]
fn a_label_that_runs_over_several_cells_is_whole() {
    for text in ["Paraffin for the winter quarter", "NORTHERN LIGHTHOUSE BOARD", "Keeper MacDonald"] {
        let cells = [long_label(text), vec![number(STANDARD, 0, 5.0)]].concat();
        assert_eq!(one_row(cells).text(), format!("{text}{}5\n", "\t".repeat(text.len().div_ceil(WIDTH))));
    }
}

#[test]
fn a_long_label_spans_its_columns_in_html() {
    let html = sound(&samples::accounts()).view(View::Html);
    assert!(
        html.contains("<tr><td colspan=\"3\">Expenses of") && html.contains("<td>Diesel</td><td></td>"),
        "{html}"
    );
}

#[test]
fn computed_labels_are_joined_and_keep_their_formulas() {
    let read = one_row(["Order par", "affin"].map(|text| label_formula(text, &[&reference(0, 1)])).into());
    assert_eq!(*cell(&read, 0, 0), json!({"text": "Order paraffin", "alignment": "left", "formula": "A2"}));
    assert_eq!(*cell(&read, 0, 1), json!({"text": "", "alignment": "left", "formula": "B2"}));
}

#[test]
fn labels_side_by_side_stay_apart() {
    for (format, left, right) in [
        (STANDARD, "September", "October"),
        (LEFT, "September", "October"),
        (RIGHT, "SEPTEMBER", "OCTOBER"),
        (STANDARD, "Wick", "trimmed"),
    ] {
        assert_eq!(
            one_row(vec![label(format, left), label(format, right)]).text(),
            format!("{left}\t{right}\n")
        );
    }
}

#[test]
fn a_sheet_of_far_corners_is_closed_up() {
    let far = [vec![vec![]; 126], vec![label(STANDARD, "x")]].concat();
    let rows: Vec<_> = (1..=500).map(|row| (row * 130, far.clone())).collect();
    let bytes = spreadsheet(0, &rows);
    let read = Read::detected(&bytes);
    assert_eq!(read.text().matches('x').count(), 500);
    read.assert_warns("past the limit");
    crate::support::invariants::check(&bytes, Some(Format::AppleWorksSpreadsheet));
    sound(&spreadsheet(0, &[(999, far)]));
}
