//! What follows the body in the views that people read: notes, headers, comments and the rest.

use foldhash::HashSet;
use twox_hash::XxHash3_128;

use crate::model::{Aside, AsideKind, Document, Inline, Pages};

pub(super) const DESCRIPTION: &str = "Description";

const TITLES: [&str; 7] = [
    "Notes",
    "Headers and footers",
    "Comments",
    "Index entries",
    "Contents entries",
    "Commands",
    "After the end of the file",
];

pub(super) struct Section {
    pub title: &'static str,
    /// Indexes into the document's asides.
    pub asides: Vec<usize>,
}

/// Groups the asides by kind. An aside that repeats an earlier one is left out, unless it is a note.
pub(super) fn sections(document: &Document) -> Vec<Section> {
    let mut sections = TITLES.map(|title| Section { title, asides: Vec::new() });
    let (mut seen, mut content) = (HashSet::default(), Vec::new());
    for (index, aside) in document.asides.iter().enumerate() {
        let place = match aside.kind {
            AsideKind::Footnote | AsideKind::Endnote | AsideKind::Annotation => 0,
            AsideKind::Header(_) | AsideKind::Footer(_) => 1,
            AsideKind::Comment => 2,
            AsideKind::IndexEntry => 3,
            AsideKind::ContentsEntry => 4,
            AsideKind::Command => 5,
            AsideKind::Leftover => 6,
        };
        if aside.kind.is_note() || seen.insert((aside.kind, digest(document, aside, &mut content))) {
            sections[place].asides.push(index);
        }
    }
    sections[0].asides.sort_by_key(|&index| document.asides[index].kind == AsideKind::Endnote);
    sections.into_iter().filter(|section| !section.asides.is_empty()).collect()
}

/// A hash of an aside's text, by which repeats are found. `content` is a buffer that the calls share.
fn digest(document: &Document, aside: &Aside, content: &mut Vec<u8>) -> u128 {
    content.clear();
    for paragraph in document.paragraphs_of(aside) {
        for inline in paragraph.inlines() {
            match inline {
                Inline::Text(text) => content.extend_from_slice(text.as_bytes()),
                Inline::Field(field) => content.extend(field.index().to_ne_bytes()),
                Inline::Tab(_) | Inline::LineBreak => content.push(b'\t'),
                Inline::Style(_) | Inline::Anchor(_) | Inline::Break(_) => {}
            }
        }
        content.push(b'\n');
    }
    XxHash3_128::oneshot(content)
}

/// Names notes. Footnotes and endnotes both count from 1, so with both, endnotes get an `E`.
#[derive(Clone, Copy)]
pub(super) struct Markers<'a> {
    asides: &'a [Aside],
    has_footnotes: bool,
}

impl<'a> Markers<'a> {
    pub fn new(document: &'a Document) -> Self {
        let asides = &document.asides;
        Markers { asides, has_footnotes: asides.iter().any(|aside| aside.kind == AsideKind::Footnote) }
    }

    /// The name of an aside, if it is a note.
    pub fn name(self, index: usize) -> Option<String> {
        let aside = &self.asides[index];
        let prefix = if self.has_footnotes && aside.kind == AsideKind::Endnote { "E" } else { "" };
        aside.kind.is_note().then(|| [prefix, &aside.label].concat())
    }

    /// What stands for a note in plain text.
    pub fn marker(self, index: usize) -> Option<String> {
        self.name(index).map(|name| ["[", &name, "]"].concat())
    }

    /// What goes before an aside in plain text.
    pub fn label(self, index: usize) -> Option<String> {
        self.marker(index).or_else(|| Some(caption(self.asides[index].kind)? + ":"))
    }
}

/// The caption that tells an aside from ordinary text, such as `Footer, odd pages`.
pub(super) fn caption(kind: AsideKind) -> Option<String> {
    let (name, pages) = match kind {
        AsideKind::Header(pages) => ("Header", pages),
        AsideKind::Footer(pages) => ("Footer", pages),
        AsideKind::Command => return Some("Command".into()),
        _ => return None,
    };
    Some(if pages == Pages::ALL { name.into() } else { format!("{name}, {}", in_words(pages)) })
}

fn in_words(Pages { first, odd, even, last, second }: Pages) -> String {
    // Three pages can differ from the rest. For each, this lists whether it has the header, and whether
    // `odd` and `even` alone would give it one.
    let own = [("first", first, odd), ("second", second.unwrap_or(even), even), ("last", last, odd || even)];
    let unlike_the_others = |has_it: bool| {
        let pages = own.iter().filter(|&&(_, has, is_implied)| has == has_it && has != is_implied);
        let names: Vec<&str> = pages.map(|&(name, ..)| name).collect();
        let noun = if names.len() == 1 { "page" } else { "pages" };
        (!names.is_empty()).then(|| format!("{} {noun}", names.join(" and ")))
    };
    let (added, left_out) = (unlike_the_others(true), unlike_the_others(false));
    let (usual, but) = match (odd, even) {
        (false, false) => return added.unwrap_or("unused".into()),
        (true, true) => ("all", "but"),
        (true, false) => ("odd pages", "but not"),
        (false, true) => ("even pages", "but not"),
    };
    let added = added.map(|pages| format!(" and the {pages}")).unwrap_or_default();
    let left_out = left_out.map(|pages| format!(" {but} the {pages}")).unwrap_or_default();
    format!("{usual}{added}{left_out}")
}
