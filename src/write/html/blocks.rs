//! Deciding what each group of lines is: prose, a heading, a rule or a table.

use std::io;

use super::inlines::Setting;
use super::{Writer, styles};
use crate::document::{Alignment, Block, Format, Twips};
use crate::typing::shape::Shape;
use crate::write::Lines;
use crate::write::columns::{self, Grid, MOST_ROWS};

/// A line this long that ends in a return was probably ended by the margin.
const FULL_LINE: usize = 56;
const LONGEST_HEADING: usize = 70;

/// The space above an element.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Space {
    None,
    /// Next to a paragraph of several lines.
    Near,
    BlankLine,
    BlankLines,
}

impl Space {
    fn class(self) -> &'static str {
        ["", "near", "gap", "far"][self as usize]
    }
}

impl<'a> Writer<'a, '_> {
    /// Writes the body or an aside, and says whether it had anything to show.
    pub(super) fn blocks(
        &mut self,
        blocks: impl Iterator<Item = Block<'a>>,
        is_body: bool,
    ) -> io::Result<bool> {
        let (mut group, mut space) = (Vec::new(), Space::None);
        let (mut has_text, mut page_has_text) = (false, false);
        for block in blocks {
            let shape = block.paragraph().map(|paragraph| Shape::of(self.document, paragraph));
            let shape = shape.filter(|shape| !shape.is_blank);
            if !group.is_empty() && (shape.is_none() || group.len() == MOST_ROWS) {
                self.group(&group, std::mem::replace(&mut space, Space::None), is_body)?;
                group.clear();
            }
            match (shape, block) {
                (Some(shape), _) => group.push(shape),
                (None, Block::Table(table)) => {
                    self.table(table)?;
                    page_has_text = true;
                }
                (None, Block::PageBreak) if std::mem::take(&mut page_has_text) => {
                    self.out.push("<hr class=\"page\">\n")
                }
                (None, _) if space < Space::BlankLine => space = Space::BlankLine,
                (None, _) => space = Space::BlankLines,
            }
            page_has_text |= shape.is_some();
            has_text |= page_has_text;
        }
        self.group(&group, space, is_body)?;
        Ok(has_text)
    }

    /// Writes paragraphs that have no blank line between them.
    fn group(&mut self, mut group: &[Shape<'a>], mut space: Space, is_body: bool) -> io::Result<()> {
        if let [title, rule, rest @ ..] = group
            && rule.is_rule()
            && may_be_heading(title)
            && rule.text.len().abs_diff(title.text.len()) <= 2
            && is_body
        {
            self.element(&[*title], 2, self.is_centred(&group[..2]), space)?;
            (group, space) = (rest, Space::Near);
        }
        let typed_lines = matches!(
            self.document.format,
            Format::WordStar | Format::AppleWorks | Format::LocoScript | Format::Text
        );
        let is_line = |shape: &Shape| {
            let is_ordinary = shape.layout.heading == 0 && shape.layout.alignment.is_flush_left();
            shape.is_row()
                || is_ordinary
                    && (shape.is_rule()
                        || typed_lines && shape.wrap.is_none() && shape.end < 100 && shape.tabs == 0)
        };
        for (index, run) in group.chunk_by(|first, second| is_line(first) && is_line(second)).enumerate() {
            let is_long = run[0].wrap.is_some() || !is_line(&run[0]) && run[0].end > FULL_LINE;
            space = space.max(if is_long && index > 0 { Space::Near } else { Space::None });
            if run.iter().any(Shape::is_row) && run[0].layout.alignment.is_flush_left() {
                self.rows(run, space)?;
            } else {
                self.prose(run, space, is_body && group.len() == 1)?;
            }
            space = if is_long { Space::Near } else { Space::None };
        }
        Ok(())
    }

    fn rows(&mut self, rows: &[Shape<'a>], space: Space) -> io::Result<()> {
        if rows.iter().any(|row| row.paragraph.has_tab_stops()) {
            let paragraphs: Vec<_> = rows.iter().map(|row| row.paragraph).collect();
            self.paddings = columns::line_up(self.document, self.markers, &paragraphs, Grid::Spaces);
        }
        self.out.push("<pre");
        self.classes([space.class(), ""]);
        self.out.push(">");
        for (index, row) in rows.iter().enumerate() {
            self.out.push(if index == 0 { "" } else { "\n" });
            self.inlines(row, Setting::Fixed)?;
        }
        self.out.push("</pre>\n");
        Ok(())
    }

    /// `alone` says that blank lines part it from its neighbours.
    fn prose(&mut self, run: &[Shape<'a>], mut space: Space, alone: bool) -> io::Result<()> {
        let centred = self.is_centred(run);
        let measure = run.iter().map(|shape| shape.end).max().unwrap_or(0);
        let reflows = self.lines == Lines::Paragraphs && !centred;
        for lines in run.chunk_by(|line, next| reflows && continues(line, next, measure)) {
            let first = &lines[0];
            if first.is_rule() {
                self.out.push("<hr>\n");
            } else {
                let inferred = if alone && first.is_emphatic && may_be_heading(first) { 2 } else { 0 };
                let level = if first.layout.heading > 0 { first.layout.heading } else { inferred };
                self.element(lines, level, centred, space)?;
            }
            space = if lines.len() > 1 { Space::Near } else { Space::None };
        }
        Ok(())
    }

    /// Whether spaces put every line in the middle of the page, or of an 80-column screen.
    fn is_centred(&self, lines: &[Shape]) -> bool {
        let is_in_middle = |width: usize| {
            lines.iter().all(|line| {
                line.wrap.is_none()
                    && line.start >= self.margin + 6
                    && (line.start + line.end).abs_diff(width) <= 4
            })
        };
        // A list of items that are about as long as one another is not centred.
        let is_list = lines.len() > 2 && lines.iter().all(|line| line.start == lines[0].start);
        !is_list && [self.document.page.text_width().columns(), 72, 79].into_iter().any(is_in_middle)
    }

    /// Writes one paragraph, or a heading if `level` is not zero.
    fn element(&mut self, lines: &[Shape<'a>], level: u8, centred: bool, space: Space) -> io::Result<()> {
        let first = &lines[0];
        let name = ["p", "h1", "h2", "h3", "h4", "h5", "h6"][usize::from(level.min(6))];
        let alignment = match first.layout.alignment {
            _ if centred => "centre",
            Alignment::Left => "",
            Alignment::Centre => "centre",
            Alignment::Right => "right",
            Alignment::Justify => "justify",
        };
        self.out.push("<");
        self.out.push(name);
        self.classes([space.class(), alignment]);
        let style = self.paragraph_style(lines, !centred && first.layout.alignment.is_flush_left());
        if !style.is_empty() {
            write!(self.out, " style=\"{}\"", style.join(";"));
        }
        self.out.push(">");
        for (index, line) in lines.iter().enumerate() {
            self.out.push(if index == 0 { "" } else { " " });
            self.inlines(line, Setting::Flowing)?;
        }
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

    fn paragraph_style(&self, lines: &[Shape], is_indented: bool) -> Vec<String> {
        let (first, layout) = (&lines[0], lines[0].layout);
        let mut style = Vec::new();
        // A typed column is about half an em of proportional type.
        let ems = |columns: usize| columns as f64 / 2.0;
        let is_one_line = first.wrap.is_none() && first.end < 100 && !first.hangs_from_label();
        let later = lines
            .get(1)
            .map_or(if is_one_line { first.start } else { first.later_lines() }, |second| second.start);
        let [start, later] = [first.start, later].map(|column| column.saturating_sub(self.margin));
        if is_indented && later > 0 {
            style.push(format!("--in:{}em", ems(later)));
        }
        if is_indented && start != later {
            style.push(format!("--first:{}em", ems(start) - ems(later)));
        }
        // A narrow measure alone is the typist's paper or a newspaper column, and no indent.
        if layout.right > Twips::ZERO && layout.left > Twips::ZERO && layout.columns == 1 {
            style.push(format!("margin-right:min({}em,15%)", ems(layout.right.columns())));
        }
        if layout.line_spacing > 100 {
            style
                .push(format!("line-height:{}", f64::from(layout.line_spacing.min(250) + 20) / 100.0 + 0.25));
        }
        for (side, percent) in [("top", layout.space_before), ("bottom", layout.space_after)] {
            if percent > 0 {
                style.push(format!("margin-{side}:{}em", f64::from(percent.min(600)) / 100.0));
            }
        }
        let borders = layout.borders;
        for (side, rules) in [
            ("top", borders.top),
            ("right", borders.right),
            ("bottom", borders.bottom),
            ("left", borders.left),
        ] {
            if rules > 0 {
                style.push(format!(
                    "border-{side}:{};padding-{side}:.4em",
                    if rules == 1 { "1px solid" } else { "3px double" }
                ));
            }
        }
        style.extend(layout.background.map(|colour| styles::painted(colour, None)));
        style
    }
}

fn may_be_heading(line: &Shape) -> bool {
    line.wrap.is_none()
        && !line.is_row()
        && line.text.len() <= LONGEST_HEADING
        && line.text.contains(char::is_alphabetic)
        && !line.text.ends_with(['.', ',', ';'])
}

/// Whether `next` carries on a sentence that the typist broke with a return at column `measure`.
fn continues(line: &Shape, next: &Shape, measure: usize) -> bool {
    let word = next.text.split(' ').next().unwrap_or_default();
    let opens_item = !word.contains(char::is_alphanumeric)
        || word.len() <= 4 && word.ends_with(')')
        || word.ends_with('.') && word.starts_with(|c: char| c.is_ascii_digit());
    let is_verse = line.text.ends_with([',', ';', '.', '!', '?', ':'])
        && word.starts_with(char::is_uppercase)
        && line.end + word.len() + 1 < measure;
    line.end >= FULL_LINE
        && line.end + word.len() + 8 > measure
        && line.start.abs_diff(next.start) <= 8
        && !(opens_item || is_verse || line.is_rule() || next.is_rule() || line.text.ends_with(['-', ';']))
        && (next.start <= line.start || !line.text.ends_with(['.', ':']))
}
