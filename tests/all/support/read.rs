//! A document that has been read, with its model at hand through the JSON view.

use std::sync::LazyLock;

use relicfs::{Document, Format, Lines, ReadOptions, View, WriteOptions};
use serde_json::Value;

use super::invariants::render;

static SCHEMA: LazyLock<jsonschema::Validator> = LazyLock::new(|| {
    // The published schema lets fields be added. Here none may go undescribed.
    let strict = include_str!("../../../docs/schema.json")
        .replace(r#""required":"#, r#""additionalProperties": false, "required":"#);
    jsonschema::validator_for(&serde_json::from_str(&strict).unwrap()).unwrap()
});

pub struct Read {
    pub document: Document,
    pub model: Value,
}

impl Read {
    /// Every document that a test reads is checked against the schema.
    pub fn with(bytes: &[u8], name: &str, options: &ReadOptions) -> Read {
        let document = relicfs::read(bytes, name, options).unwrap();
        let model = serde_json::from_str(&render(&document, View::Json, &WriteOptions::default())).unwrap();
        SCHEMA.validate(&model).unwrap_or_else(|error| panic!("{error} at {}", error.instance_path));
        Read { document, model }
    }

    pub fn named(bytes: &[u8], name: &str) -> Read {
        Read::with(bytes, name, &ReadOptions::default())
    }

    pub fn detected(bytes: &[u8]) -> Read {
        Read::named(bytes, "")
    }

    pub fn as_format(bytes: &[u8], format: Format) -> Read {
        let mut options = ReadOptions::default();
        options.format = Some(format);
        Read::with(bytes, "", &options)
    }

    pub fn in_charset(bytes: &[u8], charset: &str) -> Read {
        let mut options = ReadOptions::default();
        options.charset = charset.parse().unwrap();
        Read::with(bytes, "", &options)
    }

    pub fn view(&self, view: View) -> String {
        render(&self.document, view, &WriteOptions::default())
    }

    pub fn text(&self) -> String {
        self.view(View::Text)
    }

    pub fn original_lines(&self) -> String {
        let mut options = WriteOptions::default();
        options.lines = Lines::Original;
        render(&self.document, View::Text, &options)
    }

    pub fn warnings(&self) -> Vec<String> {
        self.document.warnings().iter().map(ToString::to_string).collect()
    }

    #[track_caller]
    pub fn assert_warns(&self, words: &str) {
        assert!(
            self.warnings().iter().any(|warning| warning.contains(words)),
            "{words:?} is not in {:?}",
            self.warnings()
        );
    }

    pub fn paragraphs(&self) -> impl Iterator<Item = &Value> {
        self.model["body"].as_array().unwrap().iter().filter(|block| block["type"] == "paragraph")
    }

    /// The first run in the body that holds `words`, and its paragraph.
    fn find(&self, words: &str) -> (&Value, &Value) {
        let mut runs = self.paragraphs().flat_map(|paragraph| {
            paragraph["content"].as_array().unwrap().iter().map(move |run| (run, paragraph))
        });
        let holds = |run: &Value| run["text"].as_str().is_some_and(|text| text.contains(words));
        runs.find(|(run, _)| holds(run))
            .unwrap_or_else(|| panic!("no run has {words:?} in {}", self.model["body"]))
    }

    /// The entry that an index stands for, in one of the model's tables.
    pub fn entry(&self, table: &str, index: &Value) -> &Value {
        index.as_u64().map_or(&Value::Null, |index| &self.model[table][index as usize])
    }

    /// What sets the run with `words` apart from plain text, such as `bold font=Courier`.
    pub fn style(&self, words: &str) -> String {
        let (style, plain) = (self.entry("styles", &self.find(words).0["style"]), &self.model["styles"][0]);
        let differences = style.as_object().unwrap().iter().filter(|(name, value)| plain[name] != **value);
        let described = differences.map(|(name, value)| match value {
            Value::Bool(_) => name.clone(),
            _ if name == "font" => format!("font={}", self.entry("fonts", value)["name"].as_str().unwrap()),
            _ => format!("{name}={}", value.to_string().trim_matches('"')),
        });
        described.collect::<Vec<_>>().join(" ")
    }

    /// The layout of the paragraph with `words`.
    pub fn layout(&self, words: &str) -> &Value {
        self.entry("layouts", &self.find(words).1["layout"])
    }

    /// The alignment and position of each tab in the paragraph with `words`.
    pub fn tabs(&self, words: &str) -> Vec<(&str, i64)> {
        let stops =
            self.find(words).1["content"].as_array().unwrap().iter().filter_map(|piece| piece.get("stop"));
        stops.map(|stop| (stop["alignment"].as_str().unwrap(), stop["position"].as_i64().unwrap())).collect()
    }
}
