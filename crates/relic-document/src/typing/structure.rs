//! What each passage is: a heading, an item, a paragraph, a rule, or a row that needs a fixed pitch.
//!
//! Each is measured as a [`Shape`], and sorted by that, by its neighbours and by the document's [`Customs`].

use std::io;

use super::line::{self, Line, Marker, ends_sentence, first_word, is_in_capitals, is_statement, is_words};
use super::passage::{Group, Passage};
use super::{Part, Typist};
use crate::model::{Block, Blocks, Document, Format, Id, Inline, Layout, Style, TabAlignment, Table};
use crate::width::{self, WIDEST};

/// How many paragraphs are looked at to find what is usual in a document.
pub const SAMPLE: usize = 500;
/// The signs that open speech, as well as the items of a list.
const DASHES: [char; 3] = ['-', '–', '—'];
/// No typed line is longer.
const LONGEST_LINE: usize = 100;
const LONGEST_HEADING: usize = 70;
const SHORTEST_RULE: usize = 4;
/// The level of a heading that nothing ranks. The first is left for a document's title.
const USUAL_LEVEL: u8 = 2;
const DEEPEST_LEVEL: u8 = 6;

pub enum Element<'a, 'g> {
    Text(Text<'a, 'g>),
    /// Columns, drawings or code. Each is a single paragraph.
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
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Space {
    #[default]
    None,
    /// Next to a paragraph of several lines.
    Near,
    BlankLine,
    BlankLines,
}

/// How a document lays out its paragraphs.
#[derive(Default)]
pub struct Customs {
    /// The indent that nearly every line has: a margin that was typed.
    pub margin: usize,
    /// The columns in which the first and the later lines of an indented paragraph start.
    indents: Vec<(usize, usize)>,
    /// The columns in which prose hangs from a name, a date or a term.
    hanging: Vec<usize>,
    /// Whether more of the lines that open with a dash look like speech than like items.
    has_dash_speech: bool,
    has_small_letters: bool,
}

impl Customs {
    pub(super) fn of(document: &Document) -> Customs {
        /// One line in so many may start left of the margin, as page numbers and headings do.
        const OUTDENTED: usize = 20;
        /// A shorter line was not ended for want of room.
        const FULL_LINE: usize = 45;
        let mut lines = document.body.blocks().take(SAMPLE).map(|block| Line::of(document, block)).peekable();
        let (mut customs, mut edges, mut speech) = (Customs::default(), Vec::new(), 0);
        while let Some(line) = lines.next() {
            let Some(line @ Line { text, start, paragraph, .. }) = line else { continue };
            let wrap = paragraph.wraps().next().map(|wrap| wrap.indent);
            if document.pools.layouts[paragraph.layout].alignment.is_flush_left() {
                edges.push(start.min(wrap.unwrap_or(start)).min(WIDEST));
            }
            let next = lines.peek().and_then(Option::as_ref).map(|next| next.start);
            let later = wrap.or(next.filter(|_| text.len() >= FULL_LINE && !ends_sentence(text)));
            let term = || term(&line).filter(|&(len, _)| is_words(&text[len..])).map(|(_, column)| column);
            customs.has_small_letters |= !is_in_capitals(text);
            match later {
                Some(later) if later < start => customs.indents.push((start, later)),
                Some(later) if later > start && term() == Some(later) => customs.hanging.push(later),
                _ => {}
            }
            if text.starts_with(DASHES) && Marker::of(text).is_some() {
                let is_speech = text.contains(['?', '!']) || later.is_some_and(|later| later < start);
                let is_item = later.map_or(!ends_sentence(text), |later| later > start);
                speech += isize::from(is_speech) - isize::from(is_item);
            }
        }
        edges.sort_unstable();
        let margin = edges.get(edges.len() / OUTDENTED).copied().unwrap_or(0);
        Customs { margin, has_dash_speech: speech > 0, ..customs }
    }
}

/// The length of a term that the only wide gap parts from the rest of a line, and the column of the rest.
fn term(line: &Line) -> Option<(usize, usize)> {
    let (term, rest) = line.text.split_at(line::term_len(line.text)?);
    let column = width::advance(line.start, term);
    let is_one_column = line.flows() || !has_columns(rest, column);
    let is_text = line.opens_with_text && !is_statement(line.text);
    (is_one_column && is_text).then_some((term.len(), column.min(WIDEST)))
}

#[derive(Clone, Copy)]
pub struct Shape<'a, 'g> {
    pub passage: Passage<'a, 'g>,
    pub layout: &'a Layout,
    /// The text of its first paragraph, without the white space around it.
    pub text: &'a str,
    /// What opens it as an item, and the length of that.
    pub marker: Option<(Marker, usize)>,
    /// The columns in which the text starts and ends, as if it were all on one line.
    pub start: usize,
    pub end: usize,
    /// The column of the second line, whether the program or the typist ended the first.
    pub wrap: Option<usize>,
    /// If it hangs from a label, as a speech does from a name: the label's length and the text's column.
    pub label: Option<(usize, usize)>,
    /// Whether it only looks right in a fixed pitch.
    is_row: bool,
    /// Whether all its letters are bold or underlined.
    is_emphatic: bool,
    /// Whether it is one character, repeated to draw a line.
    is_rule: bool,
}

impl<'a, 'g> Shape<'a, 'g> {
    fn of(document: &'a Document, customs: &Customs, passage: Passage<'a, 'g>) -> Self {
        let line @ &Line { paragraph, text, .. } = &passage.lines[0];
        let (layout, second) = (&document.pools.layouts[paragraph.layout], passage.lines.get(1));
        let wrap = paragraph.wraps().next().map(|wrap| wrap.indent).or(second.map(|second| second.start));
        let (mut start, mut read, mut style, mut is_emphatic) = (line.start.min(WIDEST), 0, Id::FIRST, true);
        // How many tabs to a stop follow text, and the label that ends at the only one.
        let (mut tabs, mut tabbed) = (0, None);
        for inline in paragraph.inlines() {
            match inline {
                Inline::Style(new) => style = new,
                Inline::Text(piece) => {
                    let Style { bold, double_strike, underline, .. } = &document.pools.styles[style];
                    let stands_out = *bold || *double_strike || underline.is_some();
                    is_emphatic = is_emphatic && (stands_out || !piece.contains(char::is_alphabetic));
                    read += piece.len();
                }
                Inline::Tab(stop) => {
                    let stop = document.pools.stops[stop];
                    let is_plain = stop.alignment == TabAlignment::Left && stop.leader.is_none();
                    let len = read.saturating_sub(line.offset());
                    let column = stop.position.columns().min(WIDEST);
                    if len == 0 && is_plain && !line.has_insertions {
                        start = start.max(column);
                    } else {
                        tabbed = (tabs == 0 && is_plain && column > start).then_some((len, column));
                        tabs += 1;
                    }
                }
                _ => {}
            }
        }
        let marker = Marker::of(text)
            .filter(|&(_, len)| line.opens_with_text && text[len..].contains(char::is_alphanumeric));
        let label = if tabs > 0 { tabbed } else { term(line).filter(|_| marker.is_none()) };
        // One line with a gap is a row of a table, unless it is a sentence or stands as other entries do.
        let is_entry = |column| customs.hanging.contains(&column) || ends_sentence(text) && is_words(text);
        let hangs = |at| wrap.map_or(at == layout.left.columns() || is_entry(at), |later| later > start);
        let (label, end) = (label.filter(|&(_, column)| hangs(column)), width::end(start, text));
        let is_spaced = || end < WIDEST && has_columns(&text[marker.map_or(0, |(_, len)| len)..], start);
        let is_row = label.is_none() && wrap.is_none() && (tabs > 0 || is_spaced());
        let is_repeated = |sign| text.len() >= SHORTEST_RULE && text.chars().all(|c| c == sign);
        let is_rule = tabs == 0 && !line.has_insertions && "-=_~*─═".chars().any(is_repeated);
        Shape { passage, layout, text, marker, start, end, wrap, label, is_row, is_emphatic, is_rule }
    }
}

/// Whether a line that starts in `column` has a gutter or a drawn box.
fn has_columns(text: &str, column: usize) -> bool {
    let is_drawn = |c| matches!(c, '\u{2500}'..='\u{259F}' | '\u{1FB00}'..='\u{1FBFF}');
    let has_bars = memchr::memchr_iter(b'|', text.as_bytes()).nth(1).is_some();
    has_bars || !text.is_ascii() && text.contains(is_drawn) || line::gutters(text, column) != Some(0)
}

impl<'a> Typist<'a> {
    /// Gives `take` the elements of an aside, or else of the body, in order, and passes on its first error.
    pub fn elements(
        &self,
        aside: Option<Blocks<'a>>,
        take: impl FnMut(Element<'a, '_>) -> io::Result<()>,
    ) -> io::Result<()> {
        let (document, is_body) = (self.document, aside.is_none());
        let customs = if is_body { self.customs() } else { &Customs::default() };
        let (has_text, space, item, chapter, titles) = Default::default();
        let mut sorter = Sorter { document, is_body, customs, has_text, space, item, chapter, titles, take };
        self.parts(aside, |part| sorter.part(part))
    }
}

struct Sorter<'a, 'c, Take> {
    document: &'a Document,
    is_body: bool,
    customs: &'c Customs,
    /// Whether the page has any yet.
    has_text: bool,
    /// Above the next element.
    space: Space,
    /// The marker of the last text, if that was an item.
    item: Option<Marker>,
    /// The number of the last numbered heading, and the titles in capitals so far.
    chapter: u16,
    titles: foldhash::HashSet<&'a str>,
    take: Take,
}

impl<'a, Take: FnMut(Element<'a, '_>) -> io::Result<()>> Sorter<'a, '_, Take> {
    fn part(&mut self, part: Part<'a, '_>) -> io::Result<()> {
        self.has_text |= matches!(part, Part::Group(_) | Part::Other(Block::Table(_), _));
        match part {
            Part::Group(group) => self.group(group),
            Part::Other(Block::Table(table), _) => (self.take)(Element::Table(table)),
            Part::Other(Block::PageBreak, _) if std::mem::take(&mut self.has_text) => {
                (self.take)(Element::PageBreak)
            }
            Part::Other(..) => {
                self.space = if self.space < Space::BlankLine { Space::BlankLine } else { Space::BlankLines };
                Ok(())
            }
        }
    }

    fn group(&mut self, group: Group<'a, '_>) -> io::Result<()> {
        /// A paragraph this long probably took up more than one line.
        const FULL_LINE: usize = 56;
        let Sorter { document, customs, .. } = *self;
        let mut shapes: Vec<_> = group.passages().map(|each| Shape::of(document, customs, each)).collect();
        let heading_len = if self.is_body { self.heading(&shapes)? } else { 0 };
        let (is_stanza, has_prose) = (is_stanza(&shapes), shapes.iter().any(|shape| shape.wrap.is_some()));
        let is_line = |shape: &Shape| is_stanza || is_line(shape, document.format);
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
        let indent = |line: &Shape| self.customs.indents.iter().find(|&&(first, _)| first == line.start);
        let is_spoken = |line: &Shape| line.text.starts_with(['"', '“', '‘', '\'']) || self.is_speech(line);
        let is_paragraph = |line: &Shape| line.label.is_some() || is_spoken(line) || indent(line).is_some();
        let is_finished = |line: &&Shape| ends_sentence(line.text.trim_end_matches([' ', '-']));
        let is_prose = 3 * run.iter().filter(is_finished).count() >= 2 * run.len()
            && (has_prose || run.iter().all(is_paragraph));
        let is_unlabelled = |line: &Shape| line.label.is_none() && line.marker.is_none();
        if is_prose && !self.is_centred(run) {
            for line in run.iter_mut().filter(|line| is_unlabelled(line) || self.is_speech(line)) {
                line.wrap = line.wrap.or(indent(line).map(|&(_, later)| later));
            }
        }
        is_prose
    }

    fn is_speech(&self, line: &Shape) -> bool {
        self.customs.has_dash_speech && line.text.starts_with(DASHES) && line.wrap <= Some(line.start)
    }

    /// Gives the heading that opens a group, if there is one, and says how many passages it took.
    fn heading(&mut self, group: &[Shape<'a, '_>]) -> io::Result<usize> {
        let title = &group[0];
        let underlines = |rule: &Shape| rule.is_rule && rule.text.len().abs_diff(title.text.len()) <= 2;
        let is_ruled = group.get(1).is_some_and(underlines);
        let is_set_apart = is_ruled || group.get(1).is_none_or(|next| next.wrap.is_some());
        if title.layout.heading > 0 || title.wrap.is_some() || !is_set_apart && group.len() > 2 {
            return Ok(0);
        }
        let (len, next) = (1 + usize::from(is_ruled), next_text(title));
        let is_centred = self.is_centred(&group[..len]);
        let has_room = is_centred || title.start <= self.customs.margin || self.space == Space::BlankLines;
        let may_be_title = self.customs.has_small_letters && has_room && !next.is_empty();
        let stands_out = title.is_emphatic || may_be_title && self.is_new_title(title.text);
        let is_stressed = is_ruled || group.len() == 1 && stands_out;
        let numbered = if is_set_apart { self.section_level(title, next) } else { None };
        let level = numbered.or(is_stressed.then_some(USUAL_LEVEL)).filter(|_| may_be_heading(title));
        let Some(level) = chapter_level(title.text, next).or(level) else { return Ok(0) };
        self.text(title, Role::Heading(level), is_centred)?;
        self.space = Space::Near;
        Ok(len)
    }

    /// Whether a line is words in capitals, as the title of a poem is, and no command such as `DIR B:`.
    /// What comes again is the name of a speaker, or a running head.
    fn is_new_title(&mut self, text: &'a str) -> bool {
        let is_words = text.starts_with(char::is_alphabetic) && text.ends_with(char::is_alphabetic);
        is_words && is_in_capitals(text) && self.titles.insert(text)
    }

    /// The level of a numbered heading. The order of the numbers tells "2 Results" from "12 High Street".
    fn section_level(&mut self, line: &Shape, next: &str) -> Option<u8> {
        let (chapter, depth) = line::section_number(first_word(line.text))?;
        let title = line.text[first_word(line.text).len()..].trim_ascii_start();
        // A section has text of its own, where an item is next to another.
        let is_item = matches!(self.item, Some(Marker::Number(last, _)) if last + 1 == chapter)
            || line::section_number(first_word(next)) == Some((chapter + 1, 1));
        let is_due = depth > 1 || (chapter == 1 || chapter == self.chapter + 1) && !is_item;
        let is_title = title.starts_with(char::is_uppercase) && !title.ends_with(':') && may_be_heading(line);
        (is_title && (line.is_emphatic || is_due && !ends_in_number(line.text))).then(|| {
            self.chapter = chapter;
            (usize::from(USUAL_LEVEL) + depth - 1).min(DEEPEST_LEVEL.into()) as u8
        })
    }

    fn lines(&mut self, run: &[Shape<'a, '_>], between: Space) -> io::Result<()> {
        let is_centred = self.is_centred(run);
        for shape in run {
            match shape.layout.heading {
                _ if shape.is_rule => (self.take)(Element::Rule)?,
                0 => self.text(shape, self.item(shape).unwrap_or(Role::Paragraph), is_centred)?,
                level => self.text(shape, Role::Heading(level.min(DEEPEST_LEVEL)), is_centred)?,
            }
            self.space = between;
        }
        Ok(())
    }

    fn text(&mut self, shape: &Shape<'a, '_>, role: Role, is_centred: bool) -> io::Result<()> {
        self.item = if let Role::Item(marker, _) = role { Some(marker) } else { None };
        (self.take)(Element::Text(Text { shape, role, space: self.space, is_centred }))
    }

    /// A lone star or dash may be the author's own sign, so a bullet needs another, or a hanging indent.
    fn item(&self, shape: &Shape) -> Option<Role> {
        let (marker, len) = shape.marker.filter(|_| !self.is_speech(shape))?;
        let is_followed = || next_text(shape).starts_with(first_word(shape.text));
        let is_in_list = !matches!(marker, Marker::Bullet(_)) || self.item.is_some();
        (is_in_list || shape.wrap > Some(shape.start) || is_followed()).then_some(Role::Item(marker, len))
    }

    /// Whether spaces put every line in the middle of the page, or of a 72- or 80-column screen.
    fn is_centred(&self, lines: &[Shape]) -> bool {
        const LEAST_INDENT: usize = 6;
        const SLACK: usize = 4;
        let is_inset = |line: &Shape| line.wrap.is_none() && line.start >= self.customs.margin + LEAST_INDENT;
        let fits = |width| lines.iter().all(|line| (line.start + line.end).abs_diff(width) <= SLACK);
        let widths = [72, 79, self.document.page.text_width().columns()];
        // A list of items that are about as long as one another is not centred.
        let is_list = lines.len() > 2 && lines.iter().all(|line| line.start == lines[0].start);
        lines.iter().all(is_inset) && !is_list && widths.into_iter().any(fits)
    }
}

/// The text that follows a passage, after at most a few blank lines.
fn next_text<'a>(shape: &Shape<'a, '_>) -> &'a str {
    const MOST_BLANK_LINES: usize = 8;
    let later = shape.passage.later().take(MOST_BLANK_LINES).filter_map(Block::paragraph);
    later.map(|paragraph| paragraph.text.trim_ascii_start()).find(|text| !text.is_empty()).unwrap_or_default()
}

/// Whether a group is lines of which most end in mid-sentence, though the program may have wrapped some.
fn is_stanza(group: &[Shape]) -> bool {
    let is_plain = |line: &Shape| matches!(line.passage.lines, [one] if one.is_plain) && line.label.is_none();
    let is_verse = |line: &Shape| is_plain(line) && line.marker.is_none() && !line.is_row;
    group.iter().all(|line| is_verse(line) && line.end < LONGEST_LINE)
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

/// Whether enough lines have columns, or are statements. One gap in a stanza or a sentence makes no table.
fn needs_fixed_pitch(run: &[Shape]) -> bool {
    const LINES_TO_A_ROW: usize = 5;
    const LINES_TO_A_STATEMENT: usize = 3;
    let rows = run.iter().filter(|line| line.is_row).count();
    let statements = run.iter().filter(|line| line.wrap.is_none() && is_statement(line.text)).count();
    let is_sentence = matches!(run, [line] if ends_sentence(line.text) && is_words(line.text));
    let is_table = LINES_TO_A_ROW * rows > run.len() && !is_sentence;
    run[0].layout.alignment.is_flush_left() && (is_table || LINES_TO_A_STATEMENT * statements >= run.len())
}

fn may_be_heading(&Shape { text, is_row, label, .. }: &Shape) -> bool {
    let is_phrase = text.contains(char::is_alphabetic) && !text.ends_with(['.', ',', ';']);
    text.len() <= LONGEST_HEADING && is_phrase && !is_row && label.is_none()
}

/// An entry in a list of contents leads to its page, and a date ends in its year.
fn ends_in_number(text: &str) -> bool {
    let last_word = text.rsplit([' ', '\t', '.']).next();
    last_word.is_some_and(|word| word.parse::<u16>().is_ok()) && text.split_whitespace().nth(2).is_some()
}

/// The level of a line such as "CHAPTER 1", "Erstes Kapitel", "Act Two: The Quay" or "XIV.".
fn chapter_level(text: &str, next: &str) -> Option<u8> {
    const CHAPTERS: &str = "chapter part book act canto prologue epilogue appendix kapitel kapitlet teil \
        buch akt chapitre partie livre acte capítulo CAPÍTULO capitulo capitolo parte libro acto atto \
        hoofdstuk deel bedrijf";
    const SCENES: &str = "scene szene scène SCÈNE escena scena";
    let is_small = |word: &str| word.starts_with(char::is_lowercase);
    // In a list of contents, one chapter follows another or leads to its page.
    let is_listed = first_word(next) == first_word(text) || ends_in_number(text);
    if text.len() > LONGEST_HEADING || is_small(text) || is_listed {
        return None;
    }
    let words = Vec::from_iter(text.split_ascii_whitespace().map(|word| word.trim_end_matches(['.', ':'])));
    let names = |list: &'static str| list.as_bytes().split(|&byte| byte == b' ');
    let is_in = |list, word: &str| names(list).any(|name| name.eq_ignore_ascii_case(word.as_bytes()));
    let is_named = |list| match words[..] {
        [one, other] if !text.ends_with(['.', ':']) => is_in(list, one) || is_in(list, other),
        // "Chapter 3 describes the editor" is a sentence, and "Book your seat" has no number.
        [word, ref later @ ..] => !later.iter().take(2).copied().any(is_small) && is_in(list, word),
        [] => false,
    };
    let is_roman = |word: &str| !word.is_empty() && word.bytes().all(|letter| b"IVXL".contains(&letter));
    let is_chapter = is_named(CHAPTERS) || matches!(words[..], [word] if is_roman(word));
    (is_chapter || is_named(SCENES)).then_some(USUAL_LEVEL + u8::from(!is_chapter))
}
