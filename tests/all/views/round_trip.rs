//! Comparing a document with what is read back from its InterScript view.

use std::collections::BTreeSet;

use relicfs::{Lines, View};
use serde_json::{Value, json};

use crate::support::{Read, invariants};

/// Checks the words of the whole document, and the text and formatting of its body.
pub fn assert_round_trip(original: &Read) {
    let again = Read::detected(original.view(View::InterScript).as_bytes());
    let name = &original.model["metadata"]["name"];
    assert_eq!(again.warnings(), [""; 0], "{name}");
    let words = |read: &Read| {
        invariants::text_with(&read.document, Lines::Typed)
            .split(|c: char| !c.is_alphanumeric())
            .map(String::from)
            .collect::<BTreeSet<_>>()
    };
    // What says which pages a header is on, or that a line is a command, is not the author's.
    let captions = "Command all but not the first and last page pages unused";
    let differing = &words(original) ^ &words(&again);
    assert!(
        differing.iter().all(|word| word.is_empty() || captions.contains(word.as_str())),
        "{name}: {differing:?}"
    );
    // The asides follow the body there.
    let (before, after) = (expressible(original), expressible(&again));
    assert!(before.len() <= after.len(), "{name}");
    for (before, after) in before.iter().zip(&after).filter(|(before, _)| !before.is_null()) {
        assert_eq!(before, after, "{name}");
    }
}

/// The page and each block, with the substitutes that `docs/views.md` lists. A paragraph with a
/// note or a field, which become plain text, is null. So is each row of a table.
pub fn expressible(read: &Read) -> Vec<Value> {
    let mut page = read.model["page"].clone();
    page["first_number"].take();
    let blocks =
        read.model["body"].as_array().unwrap().iter().flat_map(|block| match block["rows"].as_array() {
            Some(rows) => vec![Value::Null; rows.len()],
            None => vec![paragraph(read, block)],
        });
    [page].into_iter().chain(blocks).collect()
}

fn paragraph(read: &Read, block: &Value) -> Value {
    let Some(content) = block["content"].as_array() else { return block.clone() };
    let mut pieces: Vec<Value> = Vec::new();
    for piece in content {
        let new = json!([piece["text"], piece["stop"], style(read, &piece["style"])]);
        match (piece["type"].as_str().unwrap(), pieces.last_mut()) {
            ("anchor", _) if read.entry("asides", &piece["aside"])["label"].is_null() => {}
            ("anchor" | "field", _) => return Value::Null,
            ("text", Some(last)) if last[0].is_string() && last[2] == new[2] => {
                last[0] = [&last[0], &new[0]].map(|text| text.as_str().unwrap()).concat().into();
            }
            _ => pieces.push(new),
        }
    }
    let mut layout = read.entry("layouts", &block["layout"]).clone();
    let has_plain_tab = pieces.iter().any(|piece| piece[0].as_str().is_some_and(|text| text.contains('\t')));
    layout["ruler"] =
        if has_plain_tab { Value::Null } else { read.entry("rulers", &layout["ruler"]).clone() };
    replace(&mut layout["alignment"], "justify", "left");
    ["heading", "style_name", "keep_together", "columns"].iter().for_each(|name| _ = layout[name].take());
    let breaks = block["breaks"].as_array().into_iter().flatten().filter(|found| found["indent"].is_null());
    json!([layout, pieces, breaks.collect::<Vec<_>>()])
}

fn style(read: &Read, index: &Value) -> Value {
    let mut style = read.entry("styles", index).clone();
    style["font"] = read.entry("fonts", &style["font"])["name"].clone();
    if style["double_strike"].take() == true {
        style["bold"] = true.into();
    }
    if style["reverse"].take() == true {
        style["highlight"] = "#c0c0c0".into();
    }
    ["strikeout", "outline"].iter().for_each(|name| _ = style[name].take());
    ["thick", "dotted", "dashed"]
        .into_iter()
        .for_each(|kind| replace(&mut style["underline"], kind, "single"));
    // The defaults, whether or not a command says them.
    replace(&mut style["size"], 240, Value::Null);
    replace(&mut style["pitch"], 144, Value::Null);
    style
}

fn replace(value: &mut Value, from: impl Into<Value>, to: impl Into<Value>) {
    if *value == from.into() {
        *value = to.into();
    }
}
