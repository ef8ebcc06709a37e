//! Headings, paragraphs and rows, with the space around them.

use std::{fmt, io};

use super::contents::Heading;
use super::styles;
use super::writer::Writer;
use crate::model::{Alignment, Layout, Paragraph, Twips};
use crate::typing::width::WIDEST;
use crate::typing::{Element, Role, Shape, Space, Text};
use crate::write::columns::{self, Grid};
use crate::write::decimal::Hundredths;
use crate::write::output::Output;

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
