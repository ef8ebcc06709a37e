//! The one way to make a [`Document`]: style state, run merging and paragraph assembly.

mod draft;
mod placement;

use std::{fmt, mem};

use relic_common::limits;
use relic_common::warning::{Warnings, printable};

use self::draft::Draft;
use self::placement::Placement;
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
    /// Hashing the layout for every paragraph instead makes reading nearly a tenth slower.
    layout_id: Option<Id<Layout>>,
    style: Style,
    /// Whether the open paragraph may lack a mark for `style`.
    style_changed: bool,
    /// The flow being written, and the other one. They swap at the start and end of an aside.
    draft: Draft,
    other_draft: Draft,
    open_aside: Option<OpenAside>,
    asides: Vec<Aside>,
    /// The tables that are open, outermost first.
    tables: Vec<OpenTable>,
    /// How many tables are open besides those, whose cells only become paragraphs.
    flattened_tables: usize,
    pools: Pools,
    warnings: Warnings,
}

struct OpenAside {
    aside: Aside,
    body_style: Style,
    body_layout: Layout,
    body_flattened_tables: usize,
}

struct OpenTable {
    /// The kind of block that the table opens with.
    first_row: BlockKind,
    /// Whether a row is open. If it is, so is its last cell.
    in_row: bool,
    /// How many blocks the body had when the last row ended.
    blocks_at_row_end: Option<usize>,
    placement: Placement,
    outer_style: Style,
    outer_layout: Layout,
}

const _: () = assert!(limits::TABLE_DEPTH < u8::MAX as usize, "the depth of a block has 8 bits");

impl Builder {
    /// Starts an empty document. `source_len` is a guess at how much text will come.
    pub fn new(source_len: usize) -> Self {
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
            draft: Draft::with_capacity(source_len),
            other_draft: Draft::with_capacity(0),
            open_aside: None,
            asides: Vec::new(),
            tables: Vec::new(),
            flattened_tables: 0,
            pools,
            warnings: Warnings::default(),
        }
    }

    pub fn finish(mut self, format: Format) -> Document {
        self.end_aside();
        while !self.tables.is_empty() {
            self.end_table();
        }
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

    /// Indents the first line to `start`, and the others to `left`. Most lines change nothing by it,
    /// and then `layout_id` stays valid.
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
    /// offsets in it.
    #[inline]
    pub fn ascii_block<const N: usize>(&mut self, block: &[u8; N], len: usize, soft_hyphens: &[u8]) {
        debug_assert!(block[..len].iter().all(|byte| matches!(byte, b' '..=b'~')));
        self.mark_style();
        let Flow { text, breaks, .. } = &mut self.draft.flow;
        let start = text.len();
        text.extend_from_slice(&block[..len]);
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
        self.add_break(BlockKind::PageBreak);
    }

    pub fn column_break(&mut self) {
        self.add_break(BlockKind::ColumnBreak);
    }

    /// In a cell, a page or column break only ends the paragraph.
    fn add_break(&mut self, kind: BlockKind) {
        self.end_open_paragraph();
        if self.in_aside() || !self.tables.iter().any(|table| table.in_row) {
            self.end_block(kind);
        }
    }

    /// Adds a mark that shows on the page.
    fn mark(&mut self, mark: Mark) {
        self.mark_style();
        self.draft.push_visible_mark(mark);
    }

    #[inline]
    fn mark_style(&mut self) {
        if self.style_changed {
            self.mark_changed_style();
        }
    }

    fn mark_changed_style(&mut self) {
        self.style_changed = false;
        let style = self.pools.styles.intern(self.style);
        if style != self.draft.style() {
            self.draft.set_style(style);
        }
    }

    #[inline]
    fn end_block(&mut self, kind: BlockKind) {
        let layout = self.layout_id.unwrap_or_else(|| self.store_layout());
        self.style_changed |= self.draft.style() != Id::FIRST;
        self.draft.end_block(kind, layout);
    }

    fn store_layout(&mut self) -> Id<Layout> {
        *self.layout_id.insert(self.pools.layouts.intern(self.layout))
    }
}

fn limited_name(name: &str) -> String {
    name.trim().chars().take(limits::NAME_CHARS).map(printable).collect()
}

/// Notes, headers, comments and the like.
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
            body_flattened_tables: mem::take(&mut self.flattened_tables),
        });
    }

    /// Returns to the body, and anchors the aside there. A blank aside is dropped, unless it is a note.
    pub fn end_aside(&mut self) {
        let Some(OpenAside { mut aside, body_style, body_layout, body_flattened_tables }) =
            self.open_aside.take()
        else {
            return;
        };
        self.end_open_paragraph();
        aside.blocks.end = self.draft.stop_repeats();
        let keep = aside.kind.is_note() || !self.draft.is_blank_from(aside.blocks.start);
        mem::swap(&mut self.draft, &mut self.other_draft);
        *self.style_mut() = body_style;
        *self.layout_mut() = body_layout;
        self.flattened_tables = body_flattened_tables;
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

/// Tables. A reader calls `begin_table`, then for each row `begin_cell` for each cell and `end_row`,
/// and at last `end_table`. What it adds after `begin_cell` goes into that cell: text in any style,
/// paragraphs, notes and further tables.
///
/// No order of calls loses text. Text between rows stands outside the table, and parts it in two.
impl Builder {
    /// Starts a table, which lies at `offset` in the file. With `has_header`, its first row names the
    /// columns. In an aside, or past the limit on nesting, its cells only become paragraphs.
    pub fn begin_table(&mut self, has_header: bool, offset: usize) {
        self.end_open_paragraph();
        if self.in_aside() {
            self.flattened_tables += 1;
        } else if self.tables.len() == limits::TABLE_DEPTH {
            self.flattened_tables += 1;
            let limit = limits::TABLE_DEPTH;
            let message =
                format_args!("read a table as paragraphs, past the limit of {limit} inside one another");
            self.warn_once(offset, message);
        } else {
            self.tables.push(OpenTable {
                first_row: if has_header { BlockKind::HeaderRow } else { BlockKind::FirstRow },
                in_row: false,
                blocks_at_row_end: None,
                placement: Placement::default(),
                outer_style: self.style,
                outer_layout: self.layout,
            });
        }
    }

    /// Ends any open cell, and starts the next in the default style and layout. A place that an earlier
    /// cell spans gets no cell of its own. A span is cut short where it would overlap another.
    pub fn begin_cell(&mut self, mut format: CellFormat) {
        let Some(kind) = self.end_cell_or_begin_row() else { return };
        let Some(table) = self.tables.last_mut() else { return };
        table.in_row = true;
        let skipped = table.placement.place(&mut format);
        format.formula = format.formula.map(|formula| formula.chars().map(printable).collect());
        self.draft.begin_cell(kind, format, skipped);
        (self.style, self.style_changed) = (Style::default(), false);
        (self.layout, self.layout_id) = (Layout::default(), Some(Id::FIRST));
    }

    /// Ends the row, and leaves out the empty cells at its end. With no cell begun, it adds an empty row.
    pub fn end_row(&mut self) {
        match self.end_cell_or_begin_row() {
            Some(BlockKind::RestOfRow) => self.draft.drop_empty_cells(),
            Some(kind) => self.draft.end_block(kind, Id::FIRST),
            None => return,
        }
        if let Some(table) = self.tables.last_mut() {
            table.in_row = false;
            table.blocks_at_row_end = Some(self.draft.flow.blocks.len());
            table.placement.end_row();
        }
    }

    /// Ends any open row and the innermost table, and returns to the style and layout from before it.
    pub fn end_table(&mut self) {
        self.end_content_of_cell();
        if self.flattened_tables > 0 {
            self.flattened_tables -= 1;
            return;
        }
        if self.tables.last().is_some_and(|table| table.in_row) {
            self.end_row();
        }
        if let Some(table) = self.tables.pop() {
            *self.style_mut() = table.outer_style;
            *self.layout_mut() = table.outer_layout;
        }
    }

    /// Ends the open paragraph, and an aside that was left open in the cell.
    fn end_content_of_cell(&mut self) {
        // If an aside is open and a table is flattened, then the table lies in the aside.
        if self.flattened_tables == 0 {
            self.end_aside();
        }
        self.end_open_paragraph();
    }

    /// Ends whatever comes before the next cell. Returns the kind of block that would hold that cell, or
    /// `None` if the innermost table is flattened or none is open.
    fn end_cell_or_begin_row(&mut self) -> Option<BlockKind> {
        self.end_content_of_cell();
        let table = self.tables.last_mut().filter(|_| self.flattened_tables == 0)?;
        if table.in_row {
            self.draft.end_cell();
            return Some(BlockKind::RestOfRow);
        }
        self.draft.end_waiting_anchors();
        match table.blocks_at_row_end {
            None => Some(table.first_row),
            Some(count) if count == self.draft.flow.blocks.len() => Some(BlockKind::LaterRow),
            // Something has come between the rows, so the later ones are a table of their own.
            Some(_) => {
                table.placement = Placement::default();
                Some(BlockKind::FirstRow)
            }
        }
    }
}
