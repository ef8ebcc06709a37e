//! The content of one paragraph.

use std::io;

use super::escape;
use super::writer::Writer;
use crate::model::{Break, Id, Inline, Layout, Paragraph, Style};
use crate::typing::Shape;
use crate::typing::width::{self, WIDEST};
use crate::vectors::{find_any, len_within};
use crate::write::options::Lines;

/// The spaces that stand for a tab in proportional type.
const FLOWING_TAB: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Setting {
    /// In proportional type. The element has the indent, so white space at the ends is dropped.
    Flowing,
    /// In a table, where every column counts.
    Fixed,
}

/// How far a line has come.
struct Pen {
    setting: Setting,
    style: Id<Style>,
    /// Counted only in a table.
    column: usize,
    /// Spaces that are written only if something follows them.
    spaces: usize,
    at_start: bool,
}

impl<'a> Writer<'a, '_> {
    pub(super) fn flowing(&mut self, shape: &Shape<'a, '_>) -> io::Result<()> {
        let (mut pen, lines) = (Pen::new(Setting::Flowing), self.lines);
        // While a label is open, this is how many of its characters are still to come, apart from spaces.
        let is_shown = |character: &char| !character.is_ascii_whitespace();
        let mut label = shape.label.map(|(len, _)| {
            shape.text.char_indices().take_while(|&(at, _)| at < len).filter(|(_, c)| is_shown(c)).count()
        });
        self.out.push(if label.is_some() { "<span class=\"label\">" } else { "" });
        let write = |mut inline| {
            if let (Inline::Text(text), Some(left)) = (inline, &mut label) {
                let mut shown = text.char_indices().filter(|(_, c)| is_shown(c));
                *left -= shown.by_ref().take(*left).count();
                if let Some((at, _)) = shown.next() {
                    self.run(&text[..at], &mut pen);
                    self.out.push(" </span>");
                    (label, pen.spaces, inline) = (None, 0, Inline::Text(&text[at..]));
                }
            }
            self.inline(inline, shape.layout, &mut pen)
        };
        match lines {
            Lines::Original => shape.passage.first().inlines_and_breaks().try_for_each(write),
            Lines::Paragraphs | Lines::Typed => shape.passage.inlines(write),
        }?;
        self.out.push(if label.is_some() { "</span>" } else { "" });
        Ok(())
    }

    pub(super) fn fixed(&mut self, paragraph: Paragraph) -> io::Result<()> {
        let layout = &self.document.pools.layouts[paragraph.layout];
        let mut pen = Pen::new(Setting::Fixed);
        pen.skip(width::indent(self.document, paragraph));
        let has_wraps = paragraph.wraps().next().is_some();
        let mut inlines = if has_wraps { paragraph.inlines_and_breaks() } else { paragraph.inlines() };
        inlines.try_for_each(|inline| self.inline(inline, layout, &mut pen))
    }

    fn inline(&mut self, inline: Inline, layout: &Layout, pen: &mut Pen) -> io::Result<()> {
        match inline {
            Inline::Style(style) => pen.style = style,
            Inline::Text(text) => self.run(text, pen),
            Inline::Tab(_) if pen.setting == Setting::Fixed => match self.paddings.pop_front().flatten() {
                Some(padding) if padding.fill != ' ' => {
                    self.run(&padding.fill.to_string().repeat(padding.before), pen)
                }
                padding => pen.skip(padding.map_or(2, |padding| padding.before)),
            },
            Inline::Tab(_) => pen.skip(FLOWING_TAB),
            Inline::Field(field) => {
                self.move_to(pen);
                self.out.push("<span class=\"field\">");
                let placeholder = self.document.pools.fields[field].to_string();
                escape::text(&placeholder, self.out);
                self.out.push("</span>");
                pen.column = width::advance(pen.column, &placeholder);
            }
            Inline::Anchor(index) => self.note_reference(index, pen),
            Inline::LineBreak => self.new_line(layout.left.columns().min(WIDEST), pen),
            Inline::Break(Break::Wrap { hyphen, indent }) => {
                self.out.push(if hyphen { "-" } else { "" });
                self.new_line(indent.into(), pen);
            }
            Inline::Break(_) => {}
        }
        self.out.drain()
    }

    fn run(&mut self, mut text: &str, pen: &mut Pen) {
        while let Some(tab) = find_any(text, b"\t") {
            self.piece(&text[..tab], pen);
            pen.skip(if pen.setting == Setting::Fixed {
                width::past(pen.column, '\t') - pen.column
            } else {
                FLOWING_TAB
            });
            text = &text[tab + 1..];
        }
        self.piece(text, pen);
    }

    /// Of text without tabs.
    fn piece(&mut self, piece: &str, pen: &mut Pen) {
        let marks_spaces = self.tags[pen.style.index()].marks_spaces;
        let unindented = &piece[len_within(piece.as_bytes(), b' '..=b' ')..];
        let is_margin = pen.at_start && !unindented.is_empty();
        let words = if marks_spaces && !is_margin { piece } else { unindented };
        pen.skip(piece.len() - words.len());
        let shown = if marks_spaces { words } else { words.trim_ascii_end() };
        if !shown.is_empty() {
            self.styled(shown, pen);
        }
        pen.skip(words.len() - shown.len());
    }

    fn styled(&mut self, text: &str, pen: &mut Pen) {
        let index = pen.style.index();
        if self.tags[index].marks_spaces || pen.at_start {
            self.move_to(pen);
        }
        self.out.push(&self.tags[index].span);
        self.move_to(pen);
        let tags = &self.tags[index];
        self.out.push(&tags.open);
        if text.bytes().all(|byte| byte == b' ') {
            // An underlined blank, as on a form.
            self.out.repeat('\u{A0}', text.len());
        } else {
            escape::text(text, self.out);
        }
        self.out.push(&tags.close);
        if pen.setting == Setting::Fixed {
            pen.column = width::advance(pen.column, text);
        }
    }

    fn note_reference(&mut self, index: usize, pen: &mut Pen) {
        let name =
            if pen.setting == Setting::Fixed { self.markers.marker(index) } else { self.markers.name(index) };
        if let Some(name) = name {
            self.move_to(pen);
            write!(self.out, "<sup><a id=\"ref-{index}\" href=\"#note-{index}\">");
            escape::text(if name.is_empty() { "*" } else { &name }, self.out);
            self.out.push("</a></sup>");
            pen.column = width::advance(pen.column, &name);
        }
    }

    /// Writes the spaces that lead to the next thing to show.
    fn move_to(&mut self, pen: &mut Pen) {
        let spaces = std::mem::take(&mut pen.spaces);
        let count = match (std::mem::take(&mut pen.at_start), pen.setting) {
            (true, Setting::Flowing) => 0,
            (true, Setting::Fixed) => spaces.saturating_sub(self.margin),
            (false, _) => spaces,
        };
        self.out.repeat(' ', count);
    }

    fn new_line(&mut self, indent: usize, pen: &mut Pen) {
        self.out.push(if pen.setting == Setting::Fixed { "\n" } else { "<br>" });
        (pen.column, pen.spaces, pen.at_start) = (indent, indent, true);
    }
}

impl Pen {
    fn new(setting: Setting) -> Pen {
        Pen { setting, style: Id::FIRST, column: 0, spaces: 0, at_start: true }
    }

    fn skip(&mut self, columns: usize) {
        self.column += columns;
        self.spaces += columns;
    }
}
