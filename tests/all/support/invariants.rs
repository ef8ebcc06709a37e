//! What holds for the views of any input at all. The property tests and the fuzzers both check it.

use relicfs::{Document, Format, Lines, ReadOptions, View, WriteOptions};
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// No view is larger than this many times its source, plus [`OVERHEAD`].
const GROWTH: usize = 256;
const OVERHEAD: usize = 64 * 1024;

pub fn render(document: &Document, view: View, options: &WriteOptions) -> String {
    let mut bytes = Vec::new();
    relicfs::write(document, view, options, &mut bytes).unwrap();
    String::from_utf8(bytes).expect("every view is UTF-8")
}

/// Reads `bytes`, as `format` if there is one, and checks all its views.
pub fn check(bytes: &[u8], format: Option<Format>) {
    let mut reading = ReadOptions::default();
    reading.format = format;
    let Ok(document) = relicfs::read(bytes, "NAME", &reading) else {
        return assert_eq!(format, None, "a reader refused its input");
    };
    let mut options = WriteOptions::default();
    options.lines = [Lines::Original, Lines::Paragraphs, Lines::Typed, Lines::Paragraphs][bytes.len() % 4];
    let views = [View::Text, View::InterScript, View::Html, View::Json, View::Markdown]
        .map(|view| render(&document, view, &options));
    // InterScript counts as long as its translations may make it.
    let len =
        if document.format() == Format::InterScript { 17 * bytes.len() + OVERHEAD } else { bytes.len() };
    assert!(views.iter().all(|view| view.len() <= GROWTH * len + OVERHEAD), "a view is too large");

    let [text, script, html, json, _] = views;
    check_words(&document);
    assert!(!text.contains(|c: char| c.is_control() && !"\t\n\x0C".contains(c) || c == '\u{AD}'), "{text:?}");
    assert!(is_nfc(&text), "{text:?}");
    assert!(script.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n')), "{script:?}");
    reading.format = Some(Format::InterScript);
    assert_eq!(relicfs::read(script.as_bytes(), "", &reading).unwrap().warnings(), [], "{script}");
    check_elements(&html);
    serde_json::from_str::<serde::de::IgnoredAny>(&json).expect("the JSON view is JSON");
}

pub fn text_with(document: &Document, lines: Lines) -> String {
    let mut options = WriteOptions::default();
    options.lines = lines;
    render(document, View::Text, &options)
}

/// Checks that joining lines takes out nothing but white space and hyphens.
fn check_words(document: &Document) {
    let [joined, typed] = [Lines::Paragraphs, Lines::Typed].map(|lines| text_with(document, lines));
    // An accent may join the letter before it.
    let letters = |text: &str| text.nfd().filter(char::is_ascii_alphanumeric).collect::<String>();
    assert_eq!(letters(&joined), letters(&typed));
}

/// Checks that the page has only the writer's own elements, and that they nest.
fn check_elements(html: &str) {
    const EMPTY: &str = "!DOCTYPE meta hr br";
    const PAIRED: &str = "html head title style body header main section aside h1 h2 h3 h4 h5 h6 p pre dl dt dd ul li span a b i u s sup sub \
        div table thead tr th td nav details summary";
    let mut open = Vec::new();
    for tag in html.split('<').skip(1) {
        let name = tag.split([' ', '>']).next().unwrap();
        if let Some(name) = name.strip_prefix('/') {
            assert_eq!(open.pop(), Some(name), "{html}");
        } else if !EMPTY.split(' ').any(|known| known == name) {
            assert!(PAIRED.split(' ').any(|known| known == name), "the page has a <{name}>");
            open.push(name);
        }
    }
    assert!(open.is_empty(), "{open:?} are left open");
}
