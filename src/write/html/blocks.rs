//! Headings, paragraphs and rows, with the space around them.

use std::io;

use super::contents::Heading;
use super::styles;
use super::writer::Writer;
use crate::document::{Alignment, Layout, Twips};
use crate::typing::{Element, Role, Shape, Space, Text};
use crate::write::columns::{self, Grid};
use crate::write::decimal::Hundredths;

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
        let paragraphs: Vec<_> = rows.iter().flat_map(|row| row.passage.paragraphs()).collect();
        if paragraphs.iter().any(|paragraph| paragraph.has_tab_stops()) {
            self.paddings = columns::line_up(self.document, self.markers, &paragraphs, Grid::Spaces);
        }
        self.out.push("<pre");
        self.classes([class(space), ""]);
        self.out.push(">");
        for (index, paragraph) in paragraphs.into_iter().enumerate() {
            self.out.push(if index == 0 { "" } else { "\n" });
            self.fixed(paragraph)?;
        }
        self.out.push("</pre>\n");
        Ok(())
    }

    fn text(&mut self, Text { shape, role, space, is_centred }: Text<'a, '_>) -> io::Result<()> {
        let name = match role {
            Role::Heading(level) => ["h1", "h2", "h3", "h4", "h5", "h6"][usize::from(level - 1)],
            Role::Paragraph | Role::Item(..) => "p",
        };
        let alignment = match shape.layout.alignment {
            _ if is_centred => "centre",
            Alignment::Left => "",
            Alignment::Centre => "centre",
            Alignment::Right => "right",
            Alignment::Justify => "justify",
        };
        self.out.push("<");
        self.out.push(name);
        if let (Role::Heading(level), Some(headings)) = (role, &mut self.headings) {
            headings.push(Heading::new(self.document, shape.passage.first(), level));
            write!(self.out, " id=\"heading-{}\"", headings.len());
        }
        self.classes([class(space), alignment]);
        let style = self.paragraph_style(shape, !is_centred && shape.layout.alignment.is_flush_left());
        if !style.is_empty() {
            write!(self.out, " style=\"{}\"", style.join(";"));
        }
        self.out.push(">");
        self.flowing(shape)?;
        ["</", name, ">\n"].into_iter().for_each(|part| self.out.push(part));
        Ok(())
    }

    fn classes(&mut self, classes: [&str; 2]) {
        let parts = match classes {
            ["", ""] => return,
            [one, ""] | ["", one] => [" class=\"", one, "", "", "\""],
            [first, second] => [" class=\"", first, " ", second, "\""],
        };
        parts.into_iter().for_each(|part| self.out.push(part));
    }

    fn paragraph_style(&self, shape: &Shape, is_indented: bool) -> Vec<String> {
        let layout = shape.layout;
        let mut style = Vec::new();
        // A typed column is about half an em of proportional type.
        let ems = |columns: usize| Hundredths(50 * columns as i64);
        let is_one_line = shape.wrap.is_none() && shape.end < 100 && !shape.hangs_from_label();
        let later = if is_one_line { shape.start } else { shape.later_lines() };
        let [start, later] = [shape.start, later].map(|column| column.saturating_sub(self.margin));
        if is_indented && later > 0 {
            style.push(format!("--in:{}em", ems(later)));
        }
        if is_indented && start != later {
            style.push(format!("--first:{}em", Hundredths(ems(start).0 - ems(later).0)));
        }
        // A narrow measure alone is the typist's paper or a newspaper column, and no indent.
        if layout.right > Twips::ZERO && layout.left > Twips::ZERO && layout.columns == 1 {
            style.push(format!("margin-right:min({}em,15%)", ems(layout.right.columns())));
        }
        add_spacing_and_borders(layout, &mut style);
        style.extend(layout.background.map(|colour| styles::painted(colour, None)));
        style
    }
}

fn add_spacing_and_borders(layout: &Layout, style: &mut Vec<String>) {
    /// In percent of a line. More would only make the page hard to read.
    const WIDEST_SPACING: u16 = 250;
    const WIDEST_SPACE: u16 = 600;
    if layout.line_spacing > 100 {
        style.push(format!(
            "line-height:{}",
            f64::from(layout.line_spacing.min(WIDEST_SPACING) + 20) / 100.0 + 0.25
        ));
    }
    for (side, percent) in [("top", layout.space_before), ("bottom", layout.space_after)] {
        if percent > 0 {
            style.push(format!("margin-{side}:{}em", Hundredths(percent.min(WIDEST_SPACE).into())));
        }
    }
    let borders = layout.borders;
    for (side, rules) in
        [("top", borders.top), ("right", borders.right), ("bottom", borders.bottom), ("left", borders.left)]
    {
        if rules > 0 {
            style.push(format!(
                "border-{side}:{};padding-{side}:.4em",
                if rules == 1 { "1px solid" } else { "3px double" }
            ));
        }
    }
}
