//! What each passage is: a heading, an item, a paragraph, a rule, or a row that needs a fixed pitch.

use std::io;

use smallvec::SmallVec;

use super::headings::{self, Numbering, may_be_heading};
use super::label::Marker;
use super::passage::Group;
use super::shape::Shape;
use super::typist::{Part, Typist, USUAL_LINES};
use crate::document::{Block, Blocks, Document, Format, Table};

/// A paragraph this long probably took up more than one line.
const FULL_LINE: usize = 56;
/// The next text is looked for across at most so many blank lines.
const MOST_BLANK_LINES: usize = 8;

pub enum Element<'a, 'g> {
    Text(Text<'a, 'g>),
    /// Columns, drawings or code.
    Rows(&'g [Shape<'a, 'g>], Space),
    Rule,
    Table(Table<'a>),
    /// One that has text before it on its page.
    PageBreak,
}

#[derive(Clone, Copy)]
pub struct Text<'a, 'g> {
    pub shape: &'g Shape<'a, 'g>,
    pub role: Role,
    pub space: Space,
    /// Whether typed spaces centre it.
    pub is_centred: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Prose, or a line of verse or of an address.
    Paragraph,
    /// With a level from 1 to 6.
    Heading(u8),
    /// With the length of the marker and the gap after it.
    Item(Marker, usize),
}

/// The space above an element.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Space {
    None,
    /// Next to a paragraph of several lines.
    Near,
    BlankLine,
    BlankLines,
}

impl<'a> Typist<'a> {
    /// Gives the elements of the body to `take`, in order, and passes on its first error.
    pub fn elements(&self, take: impl FnMut(Element<'a, '_>) -> io::Result<()>) -> io::Result<()> {
        let mut sorter = Sorter::new(self.document, true, self.margin(), take);
        self.parts(|part| sorter.part(part))
    }

    /// The same for the blocks of an aside, where no line is taken for a heading.
    pub fn elements_of_aside(
        &self,
        blocks: Blocks<'a>,
        take: impl FnMut(Element<'a, '_>) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut sorter = Sorter::new(self.document, false, 0, take);
        self.parts_of_aside(blocks, |part| sorter.part(part))
    }
}

struct Sorter<'a, Take> {
    document: &'a Document,
    is_body: bool,
    margin: usize,
    page_has_text: bool,
    /// Above the next element.
    space: Space,
    numbering: Numbering,
    /// That of the last text, if it was an item.
    last_marker: Option<Marker>,
    take: Take,
}

impl<'a, Take: FnMut(Element<'a, '_>) -> io::Result<()>> Sorter<'a, Take> {
    fn new(document: &'a Document, is_body: bool, margin: usize, take: Take) -> Self {
        let (space, numbering) = (Space::None, Numbering::default());
        Sorter { document, is_body, margin, page_has_text: false, space, numbering, last_marker: None, take }
    }

    fn part(&mut self, part: Part<'a, '_>) -> io::Result<()> {
        match part {
            Part::Group(group) => {
                self.page_has_text = true;
                self.group(group)
            }
            Part::Other(Block::Table(table), _) => {
                self.page_has_text = true;
                (self.take)(Element::Table(table))
            }
            Part::Other(Block::PageBreak, _) if std::mem::take(&mut self.page_has_text) => {
                (self.take)(Element::PageBreak)
            }
            Part::Other(..) => {
                self.space = if self.space < Space::BlankLine { Space::BlankLine } else { Space::BlankLines };
                Ok(())
            }
        }
    }

    fn group(&mut self, group: Group<'a, '_>) -> io::Result<()> {
        let mut shapes = SmallVec::<[Shape; USUAL_LINES]>::new();
        group.passages().for_each(|passage| shapes.push(Shape::of(self.document, passage)));
        let rest = &shapes[if self.is_body { self.heading(&shapes)? } else { 0 }..];
        let format = self.document.format;
        let runs = rest.chunk_by(|first, second| is_line(first, format) && is_line(second, format));
        for (index, run) in runs.enumerate() {
            let is_long = run[0].wrap.is_some() || !is_line(&run[0], format) && run[0].end > FULL_LINE;
            if is_long && index > 0 {
                self.space = self.space.max(Space::Near);
            }
            if needs_fixed_pitch(run) {
                (self.take)(Element::Rows(run, self.space))?;
            } else {
                self.lines(run)?;
            }
            self.space = if is_long { Space::Near } else { Space::None };
        }
        self.space = Space::None;
        Ok(())
    }

    /// Gives the heading that opens a group, if there is one, and says how many passages it took.
    fn heading(&mut self, group: &[Shape<'a, '_>]) -> io::Result<usize> {
        let title = &group[0];
        if title.layout.heading > 0 || !may_be_heading(title) {
            return Ok(0);
        }
        let is_ruled = group
            .get(1)
            .is_some_and(|rule| rule.is_rule() && rule.text.len().abs_diff(title.text.len()) <= 2);
        let is_stressed = is_ruled || group.len() == 1 && title.is_emphatic;
        let is_set_apart = is_ruled || group.get(1).is_none_or(|next| next.wrap.is_some());
        let numbered = is_set_apart.then(|| self.numbering.level(title, next_text(title))).flatten();
        let Some(level) = numbered.or(is_stressed.then_some(headings::USUAL_LEVEL)) else { return Ok(0) };
        let len = 1 + usize::from(is_ruled);
        self.text(title, Role::Heading(level), self.is_centred(&group[..len]))?;
        self.space = Space::Near;
        Ok(len)
    }

    fn lines(&mut self, run: &[Shape<'a, '_>]) -> io::Result<()> {
        let is_centred = self.is_centred(run);
        for shape in run {
            match shape.layout.heading {
                _ if shape.is_rule() => (self.take)(Element::Rule)?,
                0 => self.text(shape, self.item(shape).unwrap_or(Role::Paragraph), is_centred)?,
                level => self.text(shape, Role::Heading(level.min(headings::DEEPEST_LEVEL)), is_centred)?,
            }
            self.space = Space::None;
        }
        Ok(())
    }

    fn text(&mut self, shape: &Shape<'a, '_>, role: Role, is_centred: bool) -> io::Result<()> {
        self.numbering.pass(shape.text);
        self.last_marker = if let Role::Item(marker, _) = role { Some(marker) } else { None };
        (self.take)(Element::Text(Text { shape, role, space: self.space, is_centred }))
    }

    /// A lone star or dash may be the author's own sign, so a bullet needs another, or a hanging indent.
    fn item(&self, shape: &Shape) -> Option<Role> {
        let (marker, len) = shape.marker?;
        let is_in_list = || {
            self.last_marker.is_some()
                || shape.wrap.is_some_and(|later| later > shape.start)
                || next_text(shape).starts_with(shape.text[..len].trim_ascii_end())
        };
        (!matches!(marker, Marker::Bullet(_)) || is_in_list()).then_some(Role::Item(marker, len))
    }

    /// Whether spaces put every line in the middle of the page, or of a 72- or 80-column screen.
    fn is_centred(&self, lines: &[Shape]) -> bool {
        const LEAST_INDENT: usize = 6;
        const MOST_ERROR: usize = 4;
        const SCREEN_WIDTHS: [usize; 2] = [72, 79];
        let is_in_middle = |width: usize| {
            lines.iter().all(|line| {
                line.wrap.is_none()
                    && line.start >= self.margin + LEAST_INDENT
                    && (line.start + line.end).abs_diff(width) <= MOST_ERROR
            })
        };
        // A list of items that are about as long as one another is not centred.
        let is_list = lines.len() > 2 && lines.iter().all(|line| line.start == lines[0].start);
        !is_list
            && SCREEN_WIDTHS.into_iter().chain([self.document.page.text_width().columns()]).any(is_in_middle)
    }
}

fn next_text<'a>(shape: &Shape<'a, '_>) -> &'a str {
    let later = shape.passage.later().take(MOST_BLANK_LINES).filter_map(Block::paragraph);
    later.map(|paragraph| paragraph.text.trim_ascii_start()).find(|text| !text.is_empty()).unwrap_or_default()
}

/// Whether it may be one line of something larger, such as a table or an address.
fn is_line(shape: &Shape, format: Format) -> bool {
    /// No typed line is longer.
    const LONGEST: usize = 100;
    // These do not record where lines wrapped, so a short paragraph may have been several.
    let has_typed_lines = !matches!(format, Format::FontWriter | Format::InterScript | Format::AppleWorksGs);
    let is_ordinary = shape.layout.heading == 0 && shape.layout.alignment.is_flush_left();
    let is_short = has_typed_lines && shape.wrap.is_none() && shape.end < LONGEST && shape.tabs == 0;
    shape.is_row() || is_ordinary && (is_short || shape.is_rule())
}

/// Whether any line has columns, or one in three is a statement of a program.
fn needs_fixed_pitch(run: &[Shape]) -> bool {
    let statements =
        || run.iter().filter(|line| line.wrap.is_none() && line.passage.lines()[0].is_statement()).count();
    run[0].layout.alignment.is_flush_left()
        && (run.iter().any(Shape::is_row) || 3 * statements() >= run.len())
}
