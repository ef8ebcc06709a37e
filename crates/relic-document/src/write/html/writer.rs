//! Writes headings, paragraphs and typed rows as HTML, with the text inside them.

use std::collections::VecDeque;
use std::{fmt, io};

use super::contents::Heading;
use super::escape;
use super::styles::{self, Tags};
use crate::model::{Alignment, Break, Document, Id, Inline, Layout, Paragraph, Style, Twips};
use crate::typing::{Element, Role, Shape, Space, Text};
use crate::vectors::{find_any, len_within};
use crate::width::{self, WIDEST};
use crate::write::columns::{self, PadWith, Padding};
use crate::write::decimal::Hundredths;
use crate::write::options::Lines;
use crate::write::output::Output;
use crate::write::sections::Markers;

pub struct HtmlWriter<'a, 'o> {
    pub document: &'a Document,
    pub markers: Markers<'a>,
    pub lines: Lines,
    /// The tags for each style, by the style's index.
    pub tags: &'a [Tags],
    /// The indent, in columns, that all lines of the body share. It is left out of the page.
    pub margin: usize,
    /// The padding for each of the coming tabs, once their rows have been lined up.
    pub paddings: VecDeque<Option<Padding>>,
    /// The headings that have been written. It is `None` if no list of contents is wanted.
    pub headings: Option<Vec<Heading>>,
    /// Whether an element has been written since this was cleared.
    pub has_text: bool,
    /// Whether the blocks that are being written lie in a cell of a table.
    pub in_cell: bool,
    pub out: &'a mut Output<'o>,
}

impl<'a, 'o> HtmlWriter<'a, 'o> {
    pub fn new(document: &'a Document, lines: Lines, tags: &'a [Tags], out: &'a mut Output<'o>) -> Self {
        let (markers, paddings) = (Markers::new(document), VecDeque::new());
        HtmlWriter {
            document,
            markers,
            lines,
            tags,
            margin: 0,
            paddings,
            headings: None,
            has_text: false,
            in_cell: false,
            out,
        }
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

impl<'a> HtmlWriter<'a, '_> {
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
        let paragraphs = || rows.iter().map(|row| row.passage.first());
        if paragraphs().any(Paragraph::has_tab_stops) {
            let paragraphs = Vec::from_iter(paragraphs());
            self.paddings = columns::line_up(self.document, self.markers, &paragraphs, PadWith::Spaces);
        }
        self.out.push("<pre");
        self.classes([class(space), ""]);
        self.out.push(">");
        for (index, paragraph) in paragraphs().enumerate() {
            self.out.repeat('\n', index.min(1));
            self.fixed_pitch_text(paragraph)?;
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
        self.proportional_text(shape)?;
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

/// Adds the indents of the first and the later lines, less the `margin` that the whole document has.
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
    /// These are in percent of a line. More would only make the page hard to read.
    const WIDEST_SPACING: u16 = 250;
    const WIDEST_SPACE: u16 = 600;
    /// Any type has a gap between its lines (in percent), and this page adds to it (in ems).
    const LEADING: u16 = 20;
    const PAGE_LEADING: f64 = 0.25;
    // A right indent without a left one only reflects the typist's paper or a newspaper column, so it is
    // ignored.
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
        style.add(format_args!("{}", styles::background_and_ink(colour, None)));
    }
}

/// The spaces that stand for a tab in proportional type.
const PROPORTIONAL_TAB: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Typeface {
    /// The text is in proportional type. Its element has the indent, so white space at the ends is dropped.
    Proportional,
    /// The text is in a fixed pitch, where every column counts.
    Fixed,
}

/// How far a line has come.
struct LineState {
    typeface: Typeface,
    style: Id<Style>,
    /// The current column. It is kept exact only in a fixed pitch.
    column: usize,
    /// Spaces that are written only if something follows them.
    spaces: usize,
    at_start: bool,
}

impl<'a> HtmlWriter<'a, '_> {
    pub(super) fn proportional_text(&mut self, shape: &Shape<'a, '_>) -> io::Result<()> {
        let (mut line, lines) = (LineState::new(Typeface::Proportional), self.lines);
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
                    self.run(&text[..at], &mut line);
                    self.out.push(" </span>");
                    (label, line.spaces, inline) = (None, 0, Inline::Text(&text[at..]));
                }
            }
            self.inline(inline, shape.layout, &mut line)
        };
        match lines {
            Lines::Original => shape.passage.first().inlines_and_breaks().try_for_each(write),
            Lines::Paragraphs | Lines::Typed => shape.passage.inlines(write),
        }?;
        self.out.push(if label.is_some() { "</span>" } else { "" });
        Ok(())
    }

    pub(super) fn fixed_pitch_text(&mut self, paragraph: Paragraph) -> io::Result<()> {
        let layout = &self.document.pools.layouts[paragraph.layout];
        let mut line = LineState::new(Typeface::Fixed);
        line.skip(width::indent(self.document, paragraph));
        let has_wraps = paragraph.wraps().next().is_some();
        let mut inlines = if has_wraps { paragraph.inlines_and_breaks() } else { paragraph.inlines() };
        inlines.try_for_each(|inline| self.inline(inline, layout, &mut line))
    }

    fn inline(&mut self, inline: Inline, layout: &Layout, line: &mut LineState) -> io::Result<()> {
        match inline {
            Inline::Style(style) => line.style = style,
            Inline::Text(text) => self.run(text, line),
            Inline::Tab(_) if line.typeface == Typeface::Fixed => match self.paddings.pop_front().flatten() {
                Some(padding) if padding.fill != ' ' => {
                    self.run(&padding.fill.to_string().repeat(padding.before), line)
                }
                padding => line.skip(padding.map_or(2, |padding| padding.before)),
            },
            Inline::Tab(_) => line.skip(PROPORTIONAL_TAB),
            Inline::Field(field) => {
                self.write_pending_spaces(line);
                self.out.push("<span class=\"field\">");
                let placeholder = self.document.pools.fields[field].to_string();
                escape::text(&placeholder, self.out);
                self.out.push("</span>");
                line.column = width::advance(line.column, &placeholder);
            }
            Inline::Anchor(index) => self.note_reference(index, line),
            Inline::LineBreak => self.new_line(layout.left.columns().min(WIDEST), line),
            Inline::Break(Break::Wrap { hyphen, indent }) => {
                self.out.push(if hyphen { "-" } else { "" });
                self.new_line(indent.into(), line);
            }
            Inline::Break(_) => {}
        }
        self.out.drain()
    }

    fn run(&mut self, mut text: &str, line: &mut LineState) {
        while let Some(tab) = find_any(text, b"\t") {
            self.run_without_tabs(&text[..tab], line);
            line.skip(if line.typeface == Typeface::Fixed {
                width::past(line.column, '\t') - line.column
            } else {
                PROPORTIONAL_TAB
            });
            text = &text[tab + 1..];
        }
        self.run_without_tabs(text, line);
    }

    /// Writes text that has no tabs. Spaces at its ends are held back, unless its style makes them visible.
    fn run_without_tabs(&mut self, piece: &str, line: &mut LineState) {
        let shows_spaces = self.tags[line.style.index()].shows_spaces;
        let unindented = &piece[len_within(piece.as_bytes(), b' '..=b' ')..];
        let is_margin = line.at_start && !unindented.is_empty();
        let words = if shows_spaces && !is_margin { piece } else { unindented };
        line.skip(piece.len() - words.len());
        let shown = if shows_spaces { words } else { words.trim_ascii_end() };
        if !shown.is_empty() {
            self.styled(shown, line);
        }
        line.skip(words.len() - shown.len());
    }

    fn styled(&mut self, text: &str, line: &mut LineState) {
        let index = line.style.index();
        if self.tags[index].shows_spaces || line.at_start {
            self.write_pending_spaces(line);
        }
        self.out.push(&self.tags[index].span);
        self.write_pending_spaces(line);
        let tags = &self.tags[index];
        self.out.push(&tags.open);
        if text.bytes().all(|byte| byte == b' ') {
            // This is an underlined blank, as on a form.
            self.out.repeat('\u{A0}', text.len());
        } else {
            escape::text(text, self.out);
        }
        self.out.push(&tags.close);
        if line.typeface == Typeface::Fixed {
            line.column = width::advance(line.column, text);
        }
    }

    fn note_reference(&mut self, index: usize, line: &mut LineState) {
        let name = if line.typeface == Typeface::Fixed {
            self.markers.marker(index)
        } else {
            self.markers.name(index)
        };
        if let Some(name) = name {
            self.write_pending_spaces(line);
            write!(self.out, "<sup><a id=\"ref-{index}\" href=\"#note-{index}\">");
            escape::text(if name.is_empty() { "*" } else { &name }, self.out);
            self.out.push("</a></sup>");
            line.column = width::advance(line.column, &name);
        }
    }

    /// Writes the spaces that lead to the next thing to show.
    fn write_pending_spaces(&mut self, line: &mut LineState) {
        let spaces = std::mem::take(&mut line.spaces);
        let count = match (std::mem::take(&mut line.at_start), line.typeface) {
            (true, Typeface::Proportional) => 0,
            (true, Typeface::Fixed) => spaces.saturating_sub(self.margin),
            (false, _) => spaces,
        };
        self.out.repeat(' ', count);
    }

    fn new_line(&mut self, indent: usize, line: &mut LineState) {
        self.out.push(if line.typeface == Typeface::Fixed { "\n" } else { "<br>" });
        (line.column, line.spaces, line.at_start) = (indent, indent, true);
    }
}

impl LineState {
    fn new(typeface: Typeface) -> LineState {
        LineState { typeface, style: Id::FIRST, column: 0, spaces: 0, at_start: true }
    }

    fn skip(&mut self, columns: usize) {
        self.column += columns;
        self.spaces += columns;
    }
}
