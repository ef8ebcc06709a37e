//! What each passage is: a heading, an item, a paragraph, a rule, or a row that needs a fixed pitch.

use std::io;

use foldhash::HashSet;

use super::code;
use super::headings::{self, Numbering, may_be_heading};
use super::label::Marker;
use super::line::ends_sentence;
use super::passage::Group;
use super::shape::{Customs, DASHES, Shape};
use super::typist::{Part, Typist};
use crate::model::{Block, Blocks, Document, Format, Table};

/// A paragraph this long probably took up more than one line.
const FULL_LINE: usize = 56;
/// No typed line is longer.
const LONGEST_LINE: usize = 100;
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
        let mut sorter = Sorter::new(self.document, true, self.customs(), take);
        self.parts(|part| sorter.part(part))
    }

    /// The same for the blocks of an aside, where no line is taken for a heading.
    pub fn elements_of_aside(
        &self,
        blocks: Blocks<'a>,
        take: impl FnMut(Element<'a, '_>) -> io::Result<()>,
    ) -> io::Result<()> {
        let customs = Customs::default();
        let mut sorter = Sorter::new(self.document, false, &customs, take);
        self.parts_of_aside(blocks, |part| sorter.part(part))
    }
}

struct Sorter<'a, 'c, Take> {
    document: &'a Document,
    is_body: bool,
    customs: &'c Customs,
    page_has_text: bool,
    /// Above the next element.
    space: Space,
    numbering: Numbering,
    titles: HashSet<&'a str>,
    /// Whether the last text was an item.
    is_in_list: bool,
    take: Take,
}

impl<'a, 'c, Take: FnMut(Element<'a, '_>) -> io::Result<()>> Sorter<'a, 'c, Take> {
    fn new(document: &'a Document, is_body: bool, customs: &'c Customs, take: Take) -> Self {
        let (page_has_text, is_in_list, numbering, titles) = Default::default();
        Sorter {
            document,
            is_body,
            customs,
            page_has_text,
            space: Space::None,
            numbering,
            titles,
            is_in_list,
            take,
        }
    }

    fn part(&mut self, part: Part<'a, '_>) -> io::Result<()> {
        self.page_has_text |= matches!(part, Part::Group(_) | Part::Other(Block::Table(_), _));
        match part {
            Part::Group(group) => self.group(group),
            Part::Other(Block::Table(table), _) => (self.take)(Element::Table(table)),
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
        let mut shapes =
            Vec::from_iter(group.passages().map(|passage| Shape::of(self.document, self.customs, passage)));
        let heading_len = if self.is_body { self.heading(&shapes)? } else { 0 };
        let (format, has_prose) = (self.document.format, shapes.iter().any(|shape| shape.wrap.is_some()));
        let is_stanza = is_stanza(&shapes);
        let is_line = |shape: &Shape| is_stanza || is_line(shape, format);
        let runs = shapes[heading_len..].chunk_by_mut(|first, second| is_line(first) && is_line(second));
        for (index, run) in runs.enumerate() {
            let is_fixed = needs_fixed_pitch(run);
            let is_long = !is_line(&run[0]) && (run[0].wrap.is_some() || run[0].end > FULL_LINE);
            let is_prose = is_long || !is_fixed && self.set_as_paragraphs(run, has_prose);
            let between = if is_prose { Space::Near } else { Space::None };
            self.space = self.space.max(if index > 0 { between } else { Space::None });
            if is_fixed { (self.take)(Element::Rows(run, self.space)) } else { self.lines(run, between) }?;
            self.space = between;
        }
        self.space = Space::None;
        Ok(())
    }

    /// Whether lines are short paragraphs, as in dialogue, and not verse: most are whole sentences, and
    /// they stand among prose or open as the document's paragraphs do. If so, they wrap as those do.
    fn set_as_paragraphs(&self, run: &mut [Shape], has_prose: bool) -> bool {
        let later = |line: &Shape| self.customs.later_lines(line.start);
        let is_spoken = |line: &Shape| line.text.starts_with(['"', '“', '‘', '\'']) || self.is_speech(line);
        let opens_paragraph = |line: &Shape| line.label.is_some() || is_spoken(line) || later(line).is_some();
        let finished =
            run.iter().filter(|line| ends_sentence(line.text.trim_end_matches([' ', '-']))).count();
        let is_prose = 3 * finished >= 2 * run.len() && (has_prose || run.iter().all(opens_paragraph));
        if is_prose && !self.is_centred(run) {
            for line in run
                .iter_mut()
                .filter(|line| line.label.is_none() && line.marker.is_none() || self.is_speech(line))
            {
                line.wrap = line.wrap.or(later(line));
            }
        }
        is_prose
    }

    fn is_speech(&self, line: &Shape) -> bool {
        self.customs.has_dash_speech
            && line.text.starts_with(DASHES)
            && line.wrap.is_none_or(|later| later <= line.start)
    }

    /// Gives the heading that opens a group, if there is one, and says how many passages it took.
    fn heading(&mut self, group: &[Shape<'a, '_>]) -> io::Result<usize> {
        let title = &group[0];
        let is_ruled =
            group.get(1).is_some_and(|rule| rule.is_rule && rule.text.len().abs_diff(title.text.len()) <= 2);
        let is_set_apart = is_ruled || group.get(1).is_none_or(|next| next.wrap.is_some());
        if title.layout.heading > 0 || title.wrap.is_some() || !is_set_apart && group.len() > 2 {
            return Ok(0);
        }
        let (len, next) = (1 + usize::from(is_ruled), next_text(title));
        let is_centred = self.is_centred(&group[..len]);
        let has_room = is_centred || title.start <= self.customs.margin || self.space == Space::BlankLines;
        let may_be_title = self.customs.has_small_letters && has_room && !next.is_empty();
        // What comes again is the name of a speaker, or a running head.
        let is_new_title =
            may_be_title && headings::is_title_in_capitals(title.text) && self.titles.insert(title.text);
        let stands_out = title.is_emphatic || is_new_title;
        let is_stressed = may_be_heading(title) && (is_ruled || group.len() == 1 && stands_out);
        let numbered = is_set_apart.then(|| self.numbering.level(title, next)).flatten();
        let level = numbered.or_else(|| headings::chapter_level(title, next));
        let Some(level) = level.or(is_stressed.then_some(headings::USUAL_LEVEL)) else { return Ok(0) };
        self.text(title, Role::Heading(level), is_centred)?;
        self.space = Space::Near;
        Ok(len)
    }

    fn lines(&mut self, run: &[Shape<'a, '_>], between: Space) -> io::Result<()> {
        let is_centred = self.is_centred(run);
        for shape in run {
            match shape.layout.heading {
                _ if shape.is_rule => (self.take)(Element::Rule)?,
                0 => self.text(shape, self.item(shape).unwrap_or(Role::Paragraph), is_centred)?,
                level => self.text(shape, Role::Heading(level.min(headings::DEEPEST_LEVEL)), is_centred)?,
            }
            self.space = between;
        }
        Ok(())
    }

    fn text(&mut self, shape: &Shape<'a, '_>, role: Role, is_centred: bool) -> io::Result<()> {
        self.numbering.pass(shape.text);
        self.is_in_list = matches!(role, Role::Item(..));
        (self.take)(Element::Text(Text { shape, role, space: self.space, is_centred }))
    }

    /// A lone star or dash may be the author's own sign, so a bullet needs another, or a hanging indent.
    fn item(&self, shape: &Shape) -> Option<Role> {
        let (marker, len) = shape.marker.filter(|_| !self.is_speech(shape))?;
        let is_in_list = || {
            self.is_in_list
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
                    && line.start >= self.customs.margin + LEAST_INDENT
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

/// Whether a group is lines of which most end in mid-sentence, though the program may have wrapped some.
fn is_stanza(group: &[Shape]) -> bool {
    let is_plain = |line: &Shape| matches!(line.passage.lines, [one] if one.is_plain) && line.label.is_none();
    group
        .iter()
        .all(|line| is_plain(line) && line.marker.is_none() && !line.is_row && line.end < LONGEST_LINE)
        && 2 * group.iter().filter(|line| !ends_sentence(line.text)).count() > group.len().max(2)
}

/// Whether it may be one line of something larger, such as a table or an address.
fn is_line(shape: &Shape, format: Format) -> bool {
    // These do not record where lines wrapped, so a short paragraph may have been several.
    let has_typed_lines = !matches!(format, Format::FontWriter | Format::InterScript | Format::AppleWorksGs);
    let is_ordinary = shape.layout.heading == 0 && shape.layout.alignment.is_flush_left();
    let is_short = has_typed_lines && shape.wrap.is_none() && shape.end < LONGEST_LINE;
    shape.is_row || is_ordinary && (is_short || shape.is_rule)
}

/// Whether enough of the lines have columns, or are statements of a program. A stanza with one wide gap
/// does not, nor does a sentence that stands alone.
fn needs_fixed_pitch(run: &[Shape]) -> bool {
    const LINES_TO_A_ROW: usize = 5;
    const LINES_TO_A_STATEMENT: usize = 3;
    let rows = run.iter().filter(|line| line.is_row).count();
    let statements = run.iter().filter(|line| line.wrap.is_none() && code::is_statement(line.text)).count();
    let is_sentence = matches!(run, [line] if ends_sentence(line.text) && code::is_words(line.text));
    run[0].layout.alignment.is_flush_left()
        && (LINES_TO_A_ROW * rows > run.len() && !is_sentence
            || LINES_TO_A_STATEMENT * statements >= run.len())
}
