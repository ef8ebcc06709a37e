//! Writes headings, paragraphs and typed rows as HTML, with the text inside them.

use std::collections::VecDeque;
use std::{fmt, io};

use super::contents::Heading;
use super::escape;
use super::styles::{self, Tags};
use crate::model::{Alignment, Break, Document, Id, Inline, Layout, Paragraph, Style, Twips};
use crate::typing::width::{self, WIDEST};
use crate::typing::{Element, Role, Shape, Space, Text};
use crate::vectors::{find_any, len_within};
use crate::write::columns::{self, Grid, Padding};
use crate::write::decimal::Hundredths;
use crate::write::options::Lines;
use crate::write::output::Output;
use crate::write::sections::Markers;

pub struct Writer<'a, 'o> {
    pub document: &'a Document,
    pub markers: Markers<'a>,
    pub lines: Lines,
    /// By the index of each style.
    pub tags: &'a [Tags],
    /// The columns that every line of the body is indented by, and so none needs to be.
    pub margin: usize,
    /// For the tabs of the table that is being written.
    pub paddings: VecDeque<Option<Padding>>,
    /// Those that have been written, while they are wanted for a list of contents.
    pub headings: Option<Vec<Heading>>,
    /// Whether an element has been written since this was cleared.
    pub has_text: bool,
    pub out: &'a mut Output<'o>,
}

impl<'a, 'o> Writer<'a, 'o> {
    pub fn new(document: &'a Document, lines: Lines, tags: &'a [Tags], out: &'a mut Output<'o>) -> Self {
        let (markers, paddings) = (Markers::new(document), VecDeque::new());
        Writer { document, markers, lines, tags, margin: 0, paddings, headings: None, has_text: false, out }
    }
}

fn class(space: Space) -> &'static str {
    match space {
        Space::None => "",
        Space::Near => "near",
        Space::BlankLine => "gap",
        Space::BlankLines => "far",
    }
}

impl<'a> Writer<'a, '_> {
    pub(super) fn element(&mut self, element: Element<'a, '_>) -> io::Result<()> {
        self.has_text = true;
        match element {
            Element::Text(text) => self.text(text)?,
            Element::Rows(rows, space) => self.rows(rows, space)?,
            Element::Rule => self.out.push("<hr>\n"),
            Element::Table(table) => self.table(table)?,
            Element::PageBreak => self.out.push("<hr class=\"page\">\n"),
        }
        self.out.drain()
    }

    fn rows(&mut self, rows: &[Shape<'a, '_>], space: Space) -> io::Result<()> {
        let paragraphs = || rows.iter().flat_map(|row| row.passage.paragraphs());
        if paragraphs().any(Paragraph::has_tab_stops) {
            let paragraphs = Vec::from_iter(paragraphs());
            self.paddings = columns::line_up(self.document, self.markers, &paragraphs, Grid::Spaces);
        }
        self.out.push("<pre");
        self.classes([class(space), ""]);
        self.out.push(">");
        for (index, paragraph) in paragraphs().enumerate() {
            self.out.repeat('\n', index.min(1));
            self.fixed(paragraph)?;
        }
        self.out.push("</pre>\n");
        Ok(())
    }

    fn text(&mut self, Text { shape, role, space, is_centred }: Text<'a, '_>) -> io::Result<()> {
        let level = if let Role::Heading(level) = role { Some(level) } else { None };
        let alignment = match shape.layout.alignment {
            _ if is_centred => "centre",
            Alignment::Left => "",
            Alignment::Centre => "centre",
            Alignment::Right => "right",
            Alignment::Justify => "justify",
        };
        match level {
            Some(level) => write!(self.out, "<h{level}"),
            None => self.out.push("<p"),
        }
        if let (Some(level), Some(headings)) = (level, &mut self.headings) {
            headings.push(Heading::new(self.document, shape.passage.first(), level));
            write!(self.out, " id=\"heading-{}\"", headings.len());
        }
        self.classes([class(space), alignment]);
        let mut style = Declarations { out: self.out, is_open: false };
        if !is_centred && shape.layout.alignment.is_flush_left() {
            add_indents(shape, self.margin, &mut style);
        }
        add_layout(shape.layout, &mut style);
        style.close();
        self.out.push(">");
        self.flowing(shape)?;
        match level {
            Some(level) => writeln!(self.out, "</h{level}>"),
            None => self.out.push("</p>\n"),
        }
        Ok(())
    }

    fn classes(&mut self, [first, second]: [&str; 2]) {
        if !(first.is_empty() && second.is_empty()) {
            self.out.push(" class=\"");
            self.out.push(first);
            self.out.repeat(' ', usize::from(!first.is_empty() && !second.is_empty()));
            self.out.push(second);
            self.out.push("\"");
        }
    }
}

/// The `style` attribute of an element, which is opened by the first declaration.
struct Declarations<'a, 'o> {
    out: &'a mut Output<'o>,
    is_open: bool,
}

impl Declarations<'_, '_> {
    fn add(&mut self, declaration: fmt::Arguments) {
        self.out.push(if std::mem::replace(&mut self.is_open, true) { ";" } else { " style=\"" });
        self.out.write_fmt(declaration);
    }

    fn close(self) {
        self.out.repeat('"', self.is_open.into());
    }
}

/// A typed column is about half an em of proportional type.
fn ems(columns: usize) -> Hundredths {
    Hundredths(50 * columns as i64)
}

/// `margin` is the indent that the whole document has.
fn add_indents(shape: &Shape, margin: usize, style: &mut Declarations) {
    /// Longer text takes more than one line of the page, whatever it took in the original.
    const LONGEST_LINE: usize = 100;
    let unwrapped = if shape.end < LONGEST_LINE { shape.start } else { shape.layout.left.columns() };
    let later = shape.label.map(|(_, column)| column).or(shape.wrap).unwrap_or(unwrapped).min(WIDEST);
    let [start, later] = [shape.start, later].map(|column| column.saturating_sub(margin));
    if later > 0 {
        style.add(format_args!("--in:{}em", ems(later)));
    }
    if start != later {
        style.add(format_args!("--first:{}em", Hundredths(ems(start).0 - ems(later).0)));
    }
}

fn add_layout(layout: &Layout, style: &mut Declarations) {
    /// In percent of a line. More would only make the page hard to read.
    const WIDEST_SPACING: u16 = 250;
    const WIDEST_SPACE: u16 = 600;
    /// What any type has between its lines, in percent, and what this page adds, in ems.
    const LEADING: u16 = 20;
    const PAGE_LEADING: f64 = 0.25;
    // A narrow measure alone is the typist's paper or a newspaper column, and no indent.
    if layout.right > Twips::ZERO && layout.left > Twips::ZERO && layout.columns == 1 {
        style.add(format_args!("margin-right:min({}em,15%)", ems(layout.right.columns())));
    }
    if layout.line_spacing > 100 {
        let height = f64::from(layout.line_spacing.min(WIDEST_SPACING) + LEADING) / 100.0 + PAGE_LEADING;
        style.add(format_args!("line-height:{height}"));
    }
    for (side, percent) in [("top", layout.space_before), ("bottom", layout.space_after)] {
        if percent > 0 {
            style.add(format_args!("margin-{side}:{}em", Hundredths(percent.min(WIDEST_SPACE).into())));
        }
    }
    let borders = layout.borders;
    for (side, rules) in
        [("top", borders.top), ("right", borders.right), ("bottom", borders.bottom), ("left", borders.left)]
    {
        if rules > 0 {
            style.add(format_args!(
                "border-{side}:{};padding-{side}:.4em",
                if rules == 1 { "1px solid" } else { "3px double" }
            ));
        }
    }
    if let Some(colour) = layout.background {
        style.add(format_args!("{}", styles::painted(colour, None)));
    }
}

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
