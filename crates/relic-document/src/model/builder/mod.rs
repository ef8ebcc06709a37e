//! The one way to make a [`Document`]: style state, run merging and paragraph assembly.

mod draft;

use std::{fmt, mem};

use relic_common::limits;
use relic_common::warning::{Warnings, printable};

use self::draft::Draft;
use super::aside::{Aside, AsideKind, Field};
use super::document::{Document, Metadata, Pools};
use super::flow::{BlockKind, Break, Flow, Mark};
use super::format::Format;
use super::layout::{Alignment, CellFormat, Layout, Page, TabAlignment, TabStop};
use super::pool::Id;
use super::style::{Font, FontFamily, Style};
use super::twips::Twips;

/// Takes text and formatting in reading order. It cannot fail, and no call is out of order.
pub(crate) struct Builder {
    pub metadata: Metadata,
    pub page: Page,
    layout: Layout,
    /// The id of `layout`. It is `None` if the layout may have changed since it was last stored.
    layout_id: Option<Id<Layout>>,
    style: Style,
    /// Whether the open paragraph may lack a mark for `style`.
    style_changed: bool,
    /// The flow being written, and the other one. They swap at the start and end of an aside.
    draft: Draft,
    other_draft: Draft,
    open_aside: Option<OpenAside>,
    asides: Vec<Aside>,
    pools: Pools,
    warnings: Warnings,
}

struct OpenAside {
    pub aside: Aside,
    pub body_style: Style,
    pub body_layout: Layout,
}

impl Builder {
    /// Starts an empty document. `source_len` is a guess at how much text will come.
    pub fn new(source_len: usize) -> Self {
        /// The last copy of a block may reach so far past the text.
        const SPARE_BYTES: usize = 256;
        let mut pools = Pools::default();
        pools.styles.intern(Style::default());
        pools.layouts.intern(Layout::default());
        Builder {
            metadata: Metadata::default(),
            page: Page::default(),
            layout: Layout::default(),
            layout_id: Some(Id::FIRST),
            style: Style::default(),
            style_changed: false,
            draft: Draft::with_capacity(source_len + SPARE_BYTES),
            other_draft: Draft::with_capacity(0),
            open_aside: None,
            asides: Vec::new(),
            pools,
            warnings: Warnings::default(),
        }
    }

    pub fn finish(mut self, format: Format) -> Document {
        self.end_aside();
        self.end_open_paragraph();
        let mut metadata = self.metadata;
        let texts = [&mut metadata.name].into_iter().chain(&mut metadata.title).chain(&mut metadata.program);
        let values = metadata.properties.iter_mut().map(|(_, value)| value);
        for text in texts.chain(&mut metadata.description).chain(values) {
            if text.contains(|character| printable(character) != character) {
                *text = text.chars().map(printable).collect();
            }
        }
        Document {
            format,
            metadata,
            page: self.page,
            body: self.draft.finish(),
            asides: self.asides,
            aside_text: self.other_draft.finish(),
            pools: self.pools,
            warnings: self.warnings,
        }
    }

    /// Returns the page set-up for changing, as long as the body has no text. The model holds only the
    /// set-up of the first page, which a later setting must leave alone.
    pub fn first_page(&mut self) -> Option<&mut Page> {
        /// A longer body counts as having text, so that each call takes a bounded time.
        const MOST_SPACES: usize = 1024;
        let text = &if self.in_aside() { &self.other_draft } else { &self.draft }.flow.text;
        (text.len() <= MOST_SPACES && text.trim_ascii().is_empty()).then_some(&mut self.page)
    }

    pub fn warn(&mut self, offset: usize, message: impl fmt::Display) {
        self.warnings.push(offset, message);
    }

    /// Warns unless the same message was given before.
    pub fn warn_once(&mut self, offset: usize, message: impl fmt::Display) {
        self.warnings.push_once(offset, message);
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The layout that the open paragraph gets when it ends. It carries over to the next.
    pub fn layout_mut(&mut self) -> &mut Layout {
        self.layout_id = None;
        &mut self.layout
    }

    /// Indents the first line to `start`, and the others to `left`. Most lines change nothing by it.
    #[inline]
    pub fn indent(&mut self, start: Twips, left: Twips) {
        if (self.layout.left, self.layout.first_line) != (left, start - left) {
            self.layout_mut().indent(start, left);
        }
    }

    #[inline]
    pub fn align(&mut self, alignment: Alignment) {
        if self.layout.alignment != alignment {
            self.layout_mut().alignment = alignment;
        }
    }

    pub fn style(&self) -> Style {
        self.style
    }

    /// The style of the text that follows. It carries over paragraph ends.
    pub fn style_mut(&mut self) -> &mut Style {
        self.style_changed = true;
        &mut self.style
    }

    pub fn font(&mut self, name: &str, family: Option<FontFamily>) -> Id<Font> {
        self.pools.fonts.intern(Font { name: limited_name(name), family })
    }

    pub fn style_name(&mut self, name: &str) -> Id<String> {
        self.pools.style_names.intern(limited_name(name))
    }

    /// Stores a set of tab stops, and returns the value for a layout's `ruler`.
    pub fn ruler(&mut self, stops: impl IntoIterator<Item = TabStop>) -> Option<Id<Vec<TabStop>>> {
        let mut stops: Vec<_> = stops.into_iter().take(limits::TAB_STOPS).collect();
        stops.sort_by_key(|stop| stop.position);
        stops.dedup_by_key(|stop| stop.position);
        (!stops.is_empty()).then(|| self.pools.rulers.intern(stops))
    }

    /// The tab stops of the current layout.
    pub fn stops(&self) -> &[TabStop] {
        self.layout.ruler.map_or(&[], |ruler| &self.pools.rulers[ruler])
    }

    /// Adds printable ASCII or tabs, which need no checking.
    #[inline]
    pub fn ascii(&mut self, bytes: &[u8]) {
        debug_assert!(bytes.iter().all(|byte| matches!(byte, b' '..=b'~' | b'\t')));
        if !bytes.is_empty() {
            self.mark_style();
            self.draft.flow.text.extend_from_slice(bytes);
        }
    }

    /// Adds the first `len` bytes of a block, which are printable ASCII, with soft hyphens at these
    /// offsets in it. A copy of a known size needs no call.
    #[inline(always)]
    pub fn ascii_block<const N: usize>(&mut self, block: &[u8; N], len: usize, soft_hyphens: &[u8]) {
        debug_assert!(block[..len].iter().all(|byte| matches!(byte, b' '..=b'~')));
        self.mark_style();
        let Flow { text, breaks, .. } = &mut self.draft.flow;
        let start = text.len();
        text.extend_from_slice(block);
        text.truncate(start + len);
        for &offset in soft_hyphens {
            breaks.push((start as u32 + u32::from(offset), Break::SoftHyphen));
        }
    }

    /// Adds any character. A control character other than tab becomes U+FFFD.
    #[inline]
    pub fn char(&mut self, character: char) {
        match character {
            ' '..='~' | '\t' => {
                self.mark_style();
                self.draft.flow.text.push(character as u8);
            }
            '\u{AD}' => self.soft_break(Break::SoftHyphen),
            '\u{200B}' => self.soft_break(Break::SoftSpace),
            _ => {
                self.mark_style();
                self.draft.flow.text.extend(printable(character).encode_utf8(&mut [0; 4]).as_bytes());
            }
        }
    }

    pub fn text(&mut self, text: &str) {
        if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            self.ascii(text.as_bytes());
        } else {
            text.chars().for_each(|character| self.char(character));
        }
    }

    pub fn spaces(&mut self, count: usize) {
        if count > 0 {
            self.mark_style();
            self.draft.flow.text.resize(self.draft.flow.text.len() + count, b' ');
        }
    }

    /// Adds a space, unless the paragraph is empty or ends in white space.
    pub fn part_words(&mut self) {
        if self.open_text().last().is_some_and(|byte| !byte.is_ascii_whitespace()) {
            self.char(' ');
        }
    }

    #[inline]
    pub fn soft_break(&mut self, kind: Break) {
        self.draft.push_break(kind);
    }

    /// Records that word wrap ended a line here, and began the next at `indent`.
    #[inline]
    pub fn wrap(&mut self, hyphen: bool, indent: Twips) {
        self.soft_break(Break::Wrap { hyphen, indent: indent.columns().try_into().unwrap_or(u8::MAX) });
    }

    pub fn line_break(&mut self) {
        self.mark(Mark::LineBreak);
        self.draft.set_position(Twips::ZERO);
    }

    /// Moves to a known position.
    pub fn tab_to(&mut self, stop: TabStop) {
        let stop = TabStop { leader: stop.leader.map(printable), ..stop };
        let id = self.pools.stops.intern(stop);
        self.mark(Mark::Tab(id));
        self.draft.set_position(stop.position);
    }

    /// Moves to the layout's next tab stop or, past the last, to a multiple of `interval`.
    /// The file does not say how wide its text is, so the stop is found by counting characters.
    pub fn tab(&mut self, interval: Twips) {
        let width = self.style.pitch.unwrap_or_else(|| {
            // Proportional type averages half its size.
            Twips::new(i64::from(self.style.size.unwrap_or(Twips::LINE).get()) / 2)
        });
        let here = self.draft.position(self.layout.start(), width);
        let stop = self.stops().iter().find(|stop| stop.position > here).copied().unwrap_or_else(|| {
            let interval = interval.max(Twips::COLUMN);
            TabStop::new(interval.times(here.get() / interval.get() + 1), TabAlignment::Left)
        });
        self.tab_to(stop);
    }

    pub fn field(&mut self, mut field: Field) {
        if let Field::Merge(name) | Field::Include(name) | Field::Picture(name) | Field::Symbol(name) =
            &mut field
        {
            *name = name.trim().chars().map(printable).collect();
        }
        let id = self.pools.fields.intern(field);
        self.mark(Mark::Field(id));
    }

    /// Whether the open paragraph has nothing to show yet.
    pub fn at_paragraph_start(&self) -> bool {
        !self.draft.shows_something()
    }

    /// The UTF-8 text of the open paragraph.
    pub fn open_text(&self) -> &[u8] {
        self.draft.open_text()
    }

    /// Takes back the last character, unless something other than a change of style followed it.
    pub fn take_back(&mut self) -> Option<(char, Style)> {
        let (character, style) = self.draft.take_back()?;
        self.style_changed = true;
        Some((character, self.pools.styles[style]))
    }

    #[inline]
    pub fn end_paragraph(&mut self) {
        self.end_block(BlockKind::Paragraph);
    }

    /// Ends the paragraph unless it has nothing to show.
    pub fn end_open_paragraph(&mut self) {
        if self.draft.shows_something() {
            self.end_paragraph();
        }
    }

    pub fn page_break(&mut self) {
        self.end_open_paragraph();
        self.end_block(BlockKind::PageBreak);
    }

    pub fn column_break(&mut self) {
        self.end_open_paragraph();
        self.end_block(BlockKind::ColumnBreak);
    }

    /// Adds a mark that shows on the page.
    fn mark(&mut self, mark: Mark) {
        self.mark_style();
        self.draft.push_visible_mark(mark);
    }

    #[inline(always)]
    fn mark_style(&mut self) {
        if self.style_changed {
            self.mark_changed_style();
        }
    }

    #[inline(never)]
    fn mark_changed_style(&mut self) {
        self.style_changed = false;
        let style = self.pools.styles.intern(self.style);
        if style != self.draft.style() {
            self.draft.set_style(style);
        }
    }

    #[inline(always)]
    fn end_block(&mut self, kind: BlockKind) {
        let layout = self.layout_id.unwrap_or_else(|| self.store_layout());
        self.style_changed |= self.draft.style() != Id::FIRST;
        self.draft.end_block(kind, layout);
    }

    #[inline(never)]
    fn store_layout(&mut self) -> Id<Layout> {
        *self.layout_id.insert(self.pools.layouts.intern(self.layout))
    }
}

fn limited_name(name: &str) -> String {
    name.trim().chars().take(limits::NAME_CHARS).map(printable).collect()
}

impl Builder {
    pub fn in_aside(&self) -> bool {
        self.open_aside.is_some()
    }

    /// Sends what follows to a new aside, which starts in the default style and layout.
    /// Asides do not nest: one that is still open ends here.
    pub fn begin_aside(&mut self, kind: AsideKind, label: &str) {
        self.end_aside();
        mem::swap(&mut self.draft, &mut self.other_draft);
        let start = self.draft.stop_repeats();
        self.open_aside = Some(OpenAside {
            aside: Aside { kind, label: limited_name(label).into(), blocks: start..start },
            body_style: mem::take(self.style_mut()),
            body_layout: mem::take(self.layout_mut()),
        });
    }

    /// Returns to the body, and anchors the aside there. A blank aside is dropped, unless it is a note.
    pub fn end_aside(&mut self) {
        let Some(OpenAside { mut aside, body_style, body_layout }) = self.open_aside.take() else { return };
        self.end_open_paragraph();
        aside.blocks.end = self.draft.stop_repeats();
        let keep = aside.kind.is_note() || !self.draft.is_blank_from(aside.blocks.start);
        mem::swap(&mut self.draft, &mut self.other_draft);
        *self.style_mut() = body_style;
        *self.layout_mut() = body_layout;
        if keep {
            let anchor = Mark::Anchor(self.asides.len() as u32);
            if aside.kind.is_note() {
                self.mark(anchor)
            } else {
                self.draft.push_mark(anchor)
            }
            self.asides.push(aside);
        }
    }
}

/// A cell, as a reader gives it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    /// What the program showed. A tab or a line end in it becomes a space.
    pub text: String,
    pub formula: Option<String>,
    pub alignment: Alignment,
}

impl Cell {
    pub fn left(text: String) -> Self {
        Cell { text, ..Cell::default() }
    }

    fn is_empty(&self) -> bool {
        self.text.is_empty() && self.formula.is_none()
    }
}

impl Builder {
    /// Adds a table to the body, after ending any open aside or paragraph. With `has_header`, the
    /// first row names the columns. Rows may differ in length, and may be empty.
    pub fn table(&mut self, has_header: bool, rows: impl IntoIterator<Item = Vec<Cell>>) {
        self.end_aside();
        self.end_open_paragraph();
        self.draft.end_waiting_anchors();
        let mut kind = if has_header { BlockKind::HeaderRow } else { BlockKind::FirstRow };
        for cells in rows {
            self.row(std::mem::replace(&mut kind, BlockKind::LaterRow), cells);
        }
    }

    /// Adds a row to the table that was added last. Nothing else may have been added since.
    pub fn table_row(&mut self, cells: Vec<Cell>) {
        self.row(BlockKind::LaterRow, cells);
    }

    fn row(&mut self, kind: BlockKind, mut cells: Vec<Cell>) {
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        for (index, cell) in cells.into_iter().enumerate() {
            self.draft.flow.text.extend((index > 0).then_some(b'\t'));
            self.cell(cell);
        }
        self.draft.end_block(kind, Id::FIRST);
        self.style_changed = true;
    }

    fn cell(&mut self, Cell { text, formula, alignment }: Cell) {
        let format = CellFormat { alignment, formula: formula.as_deref().map(on_one_line) };
        self.draft.push_mark(Mark::Cell(self.pools.cell_formats.intern(format)));
        self.draft.flow.text.extend(on_one_line(&text).as_bytes());
    }
}

fn on_one_line(text: &str) -> String {
    text.chars().map(|c| if matches!(c, '\r' | '\n') { ' ' } else { printable(c) }).collect()
}
