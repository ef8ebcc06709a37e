//! The text of a chunk, header or footer, and the codes from 80 to 9F within it.

use relic_common::blob::Fields;
use relic_common::code_tables::PCW;
use relic_common::end_of_file::{END_OF_FILE, FORMAT_FILL};

use super::header::{Header, Layout, WIDTH_UNITS, character_width};
use crate::charset::overstrike;
use crate::model::{
    Alignment, Break, Builder, Field, Style, TERMINAL_TAB, TabAlignment, TabStop, Twips, Underline,
};
use crate::vectors::{any_of, len_before, len_within, within};

/// A state holds the position on the page, the layout, and then the four settings of a layout.
pub const STATE_BYTES: usize = 10;

const END: u8 = 0x80;
const SPACE: u8 = 0x81;
const SPECIAL: u8 = 0x82;
const STYLE_ON: u8 = 0x83;
const STYLE_OFF: u8 = 0x84;
const SETTING: u8 = 0x85;
const LINE_START: u8 = 0x86;
const LINE_END: u8 = 0x88;
const MOVE: u8 = 0x89;
const JUSTIFIED_LINE_END: u8 = 0x8A;
const JUSTIFIED_MOVE: u8 = 0x8B;

/// The second byte of a special code.
mod special {
    pub const LAST_LINE: u8 = 0;
    pub const FORM_FEED: u8 = 1;
    pub const HYPHEN: u8 = 2;
    pub const SOFT_SPACE: u8 = 3;
    pub const PAGE_NUMBER: u8 = 4;
    pub const LAST_PAGE_NUMBER: u8 = 5;
    pub const RETURN_REVERSE_OFF: u8 = 6;
    pub const RETURN_REVERSE_ON: u8 = 7;
    pub const SPELT_CORRECTLY: u8 = 8;
}

/// The second byte of a setting.
mod setting {
    pub const SOFT_HYPHEN: u8 = 0;
    pub const LAYOUT: u8 = 2;
    pub const LINE_PITCH: u8 = 3;
    pub const LINE_SPACING: u8 = 4;
    pub const PITCH: u8 = 5;
    pub const KEEP_BELOW: u8 = 6;
    pub const KEEP_ABOVE: u8 = 7;
}

/// A mail-merge span is turned on and off like a style. The real styles have the numbers below it.
const MAIL: u8 = 8;

/// The second byte of a line end or a move.
mod cause {
    pub const WRAP: u8 = 1;
    pub const RETURN: u8 = 2;
    pub const UNIT: u8 = 3;
    pub const TAB: u8 = 4;
    pub const INDENT_TAB: u8 = 5;
    pub const CENTRE: u8 = 6;
    pub const RIGHT: u8 = 7;
    pub const CHUNK_START: u8 = 8;
}

/// The length of a code, with its arguments.
fn code_len(lead: u8) -> usize {
    match lead {
        SPECIAL | STYLE_ON | STYLE_OFF | LINE_END => 2,
        SETTING | LINE_START => 3,
        MOVE => 5,
        JUSTIFIED_LINE_END => 6,
        JUSTIFIED_MOVE => 9,
        _ => 1,
    }
}

/// Whether the bytes open as the text of a chunk does: with a move to its margin, or a mark of its start.
pub fn opens_text(bytes: &[u8]) -> bool {
    matches!(bytes, [MOVE, 0, ..] | [LINE_END, cause::CHUNK_START, ..])
}

/// Counts the bytes at the start that are spaces, or mean the same as in ASCII. The PCW's 20 and 2D are
/// left out, because they are a space and a hyphen that do not break a line.
fn prose_len(bytes: &[u8]) -> usize {
    len_before(bytes, |bytes| !(within(bytes, b'!'..=b'~') | any_of(bytes, &[SPACE])) | any_of(bytes, b"^-"))
}

/// The length of the filler that `text` starts with. No one types such rows of `∞`, `σ`, `â` or `≡`.
fn lost_sector(text: &[u8]) -> Option<usize> {
    const SHORTEST_NULS: usize = 8;
    const SHORTEST_FILLER: usize = 100;
    let shortest = match text[0] {
        0 => SHORTEST_NULS,
        END_OF_FILE | FORMAT_FILL | 0xFF => SHORTEST_FILLER,
        _ => return None,
    };
    Some(len_within(text, text[0]..=text[0])).filter(|&len| len >= shortest)
}

pub struct LocoScriptReader<'a> {
    pub builder: &'a mut Builder,
    header: &'a Header<'a>,
    layout: Layout<'a>,
    /// The line ended after a soft hyphen.
    hyphenated: bool,
    /// Whether the last line was wrapped. The wrap is recorded only if the paragraph goes on.
    wrapped: bool,
    page_end: Option<PageEnd>,
    /// The offset and the text of an open mail-merge span.
    mail: Option<(usize, String)>,
    /// Whether a `Σ` may have been a `±`. The two have the codes of LF and CR, which a text transfer changes.
    doubts_sigma: bool,
}

/// Where the LastLine code has asked for the page to end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PageEnd {
    AfterLine,
    /// The line has ended inside a word, which is kept whole.
    AfterWord,
}

impl<'a> LocoScriptReader<'a> {
    pub fn new(header: &'a Header<'a>, builder: &'a mut Builder) -> Self {
        let layout = header.layout(0);
        LocoScriptReader {
            builder,
            header,
            layout,
            hyphenated: false,
            wrapped: false,
            page_end: None,
            mail: None,
            doubts_sigma: header.may_have_lost_returns(),
        }
    }

    pub fn restore_state(&mut self, state: &[u8]) {
        const LAYOUT: usize = 4;
        const SETTINGS: usize = 6;
        self.use_layout(state.byte(LAYOUT));
        self.use_settings(state.array(SETTINGS));
    }

    /// Closes what a header, a footer or the body has left open.
    pub fn end_text(&mut self) {
        self.flush_mail();
        if let Some((at, _)) = self.mail.take() {
            self.builder.warn(at, "a merge span is not closed: it is taken to run to the end of its text");
        }
        (self.wrapped, self.hyphenated, self.page_end) = (false, false, None);
    }

    /// Reads from `at` to the end mark, and gives the place after it.
    pub fn read_text(&mut self, text: &[u8], mut at: usize) -> usize {
        while let Some(&byte) = text.get(at) {
            if byte == END {
                return at + 1;
            } else if let Some(len) = self.prose(&text[at..]) {
                at += len;
            } else if byte == SPACE {
                self.space();
                at += 1;
            } else if let Some(len) = lost_sector(&text[at..]) {
                self.builder.warn(at, "a stretch of the text is missing");
                at += len;
            } else if !(END..0xA0).contains(&byte) {
                if byte == b'\n' && std::mem::take(&mut self.doubts_sigma) {
                    let message =
                        "Σ may stand for ±: the file has no CR byte, as after a text transfer to Unix";
                    self.builder.warn(at, message);
                }
                at += self.printable(byte, text.byte(at + 1));
            } else if let Some(code) = text.get(at..at + code_len(byte)) {
                self.code(code, at);
                at += code.len();
                if let [SPECIAL, special::PAGE_NUMBER | special::LAST_PAGE_NUMBER] = code {
                    // A run of one of these reserves room for the page number.
                    let filler = Some(text.byte(at)).filter(|byte| b"=<>".contains(byte));
                    at += text[at..].iter().take_while(|&&byte| Some(byte) == filler).count();
                }
            } else {
                break;
            }
        }
        text.len()
    }

    /// Copies some of the words that `text` opens with, unless they need a closer look. Says how many
    /// bytes that took. Real documents are read over twice as fast in this way as byte by byte.
    #[inline]
    fn prose(&mut self, text: &[u8]) -> Option<usize> {
        const BLOCK: usize = 96;
        if self.mail.is_some() || self.page_end.is_some() {
            return None;
        }
        let len = Some(prose_len(text.part(0, BLOCK))).filter(|&len| len > 0)?;
        self.record_wrap();
        let block = text.array::<BLOCK>(0).map(|byte| if byte == SPACE { b' ' } else { byte });
        self.builder.ascii_block(&block, len, &[]);
        Some(len)
    }

    /// Prints a character, and says how many bytes that took: an accent goes onto the next letter.
    fn printable(&mut self, byte: u8, next: u8) -> usize {
        let character = match byte {
            b' ' => '\u{A0}',
            b'-' => '\u{2011}',
            _ => PCW.get(byte),
        };
        let is_accent = matches!(character, '¨' | '´' | 'ˆ') && next.is_ascii_alphabetic();
        let accented = is_accent.then(|| overstrike::accented(next.into(), character)).flatten();
        self.char(accented.unwrap_or(character));
        1 + usize::from(accented.is_some())
    }

    fn char(&mut self, character: char) {
        self.record_wrap();
        match &mut self.mail {
            Some((_, text)) => text.push(character),
            None => self.builder.char(character),
        }
    }

    #[inline]
    fn space(&mut self) {
        self.char(' ');
        if self.page_end == Some(PageEnd::AfterWord) {
            self.page_break();
        }
    }

    fn field(&mut self, field: Field) {
        self.flush_mail();
        self.record_wrap();
        self.builder.field(field);
    }

    fn code(&mut self, code: &[u8], at: usize) {
        match *code {
            [SPECIAL, special::LAST_LINE] => self.page_end = Some(PageEnd::AfterLine),
            [SPECIAL, special::FORM_FEED] => self.page_break(),
            [SPECIAL, special::HYPHEN] => self.char('-'),
            [SPECIAL, special::SOFT_SPACE] => self.builder.soft_break(Break::SoftSpace),
            [SPECIAL, special::PAGE_NUMBER] => self.field(Field::Page),
            [SPECIAL, special::LAST_PAGE_NUMBER] => self.field(Field::LastPage),
            [SPECIAL, on @ (special::RETURN_REVERSE_OFF | special::RETURN_REVERSE_ON)] => {
                self.end_paragraph();
                self.builder.style_mut().reverse = on == special::RETURN_REVERSE_ON;
            }
            [SPECIAL, special::SPELT_CORRECTLY] => {}
            [STYLE_ON, MAIL] => _ = self.mail.get_or_insert((at, String::new())),
            [STYLE_OFF, MAIL] => {
                self.flush_mail();
                self.mail = None;
            }
            [lead @ (STYLE_ON | STYLE_OFF), style @ ..MAIL] => {
                switch(self.builder.style_mut(), style, lead == STYLE_ON)
            }
            [SETTING, setting::SOFT_HYPHEN, 0] => self.builder.soft_break(Break::SoftHyphen),
            [SETTING, setting::SOFT_HYPHEN, _] => self.hyphenated = true,
            [SETTING, setting::LAYOUT, number] => {
                self.use_layout(number);
                self.use_settings(self.layout.settings());
            }
            [SETTING, setting::LINE_PITCH, pitch] => self.set_line_pitch(pitch),
            [SETTING, setting::LINE_SPACING, spacing] => self.set_line_spacing(spacing),
            [SETTING, setting::PITCH, pitch] => self.builder.style_mut().pitch = character_width(pitch),
            // These codes give the lines to keep on one page and the room left on the line. No view needs
            // them.
            [SETTING, setting::KEEP_BELOW | setting::KEEP_ABOVE, _] | [LINE_START, ..] => {}
            [LINE_END | JUSTIFIED_LINE_END, cause @ ..=cause::CHUNK_START, ..] => {
                self.end_line_or_move(cause, None)
            }
            [MOVE | JUSTIFIED_MOVE, cause @ ..=cause::CHUNK_START, ..] => {
                const POSITION: usize = 3;
                self.end_line_or_move(
                    cause,
                    Some(Twips::from_units(code.le16(POSITION), WIDTH_UNITS) - self.header.margin),
                );
            }
            _ => {
                self.builder.warn_once(at, format_args!("dropped the unknown code {:02X?}", code.part(0, 2)))
            }
        }
    }

    /// Ends the line, or moves along it to where the next text starts.
    fn end_line_or_move(&mut self, cause: u8, position: Option<Twips>) {
        let right = self.layout.right() - self.header.margin;
        let left = self.layout.left() - self.header.margin;
        match cause {
            cause::WRAP => self.wrapped = true,
            cause::RETURN | cause::UNIT => self.end_paragraph(),
            cause::TAB | cause::INDENT_TAB => self.tab(position, cause == cause::INDENT_TAB),
            cause::CENTRE => {
                let middle = Twips::new(i64::from((left + right).get() / 2));
                self.align(Alignment::Centre, TabStop::new(middle, TabAlignment::Centre));
            }
            cause::RIGHT => self.align(Alignment::Right, TabStop::new(right, TabAlignment::Right)),
            // A move of the margin, and the start of a chunk, stand for nothing.
            _ => {}
        }
    }

    /// The file keeps where the text starts. Its stop is the first that is not left of there.
    fn tab(&mut self, position: Option<Twips>, indents: bool) {
        self.flush_mail();
        self.record_wrap();
        let Some(position) = position else { return self.builder.tab(Twips::from_columns(TERMINAL_TAB)) };
        if indents {
            let start =
                if self.builder.at_paragraph_start() { position } else { self.builder.layout().start() };
            self.builder.indent(start, position);
            if self.builder.at_paragraph_start() {
                return;
            }
        }
        let stop = self.builder.stops().iter().find(|stop| stop.position >= position);
        let aligned = stop.filter(|stop| stop.alignment != TabAlignment::Left && !indents);
        self.builder.tab_to(aligned.copied().unwrap_or(TabStop::new(position, TabAlignment::Left)));
    }

    fn align(&mut self, alignment: Alignment, stop: TabStop) {
        self.flush_mail();
        if self.builder.at_paragraph_start() {
            self.builder.align(alignment);
        } else {
            self.record_wrap();
            self.builder.tab_to(stop);
        }
    }

    #[inline]
    fn record_wrap(&mut self) {
        if std::mem::take(&mut self.wrapped) {
            self.wrap();
        }
    }

    fn wrap(&mut self) {
        let is_hyphenated = std::mem::take(&mut self.hyphenated);
        if self.page_end.is_some() && self.builder.open_text().ends_with(b" ") && self.mail.is_none() {
            return self.page_break();
        }
        self.page_end = self.page_end.and(Some(PageEnd::AfterWord));
        self.builder.wrap(is_hyphenated, self.builder.layout().left);
    }

    fn end_paragraph(&mut self) {
        self.flush_mail();
        self.builder.end_paragraph();
        self.start_paragraph();
        if self.page_end.is_some() {
            self.page_break();
        }
    }

    fn page_break(&mut self) {
        self.flush_mail();
        self.page_end = None;
        if self.builder.in_aside() {
            self.builder.part_words();
        } else {
            self.builder.page_break();
            self.start_paragraph();
        }
    }

    fn start_paragraph(&mut self) {
        (self.wrapped, self.hyphenated) = (false, false);
        let left = self.layout.left() - self.header.margin;
        self.builder.indent(left, left);
        self.builder.align(if self.layout.is_justified() { Alignment::Justify } else { Alignment::Left });
    }

    fn flush_mail(&mut self) {
        if let Some((_, text)) = self.mail.as_mut().filter(|(_, text)| !text.is_empty()) {
            self.builder.field(Field::Merge(std::mem::take(text)));
        }
    }

    /// Takes a layout's margins and tabs. In mid-paragraph, its margins wait for the next.
    fn use_layout(&mut self, number: u8) {
        self.layout = self.header.layout(number);
        let (stops, point) = (self.layout.tabs(self.header.margin), self.header.decimal_point());
        self.builder.layout_mut().ruler = self.builder.ruler(stops.map(|stop| stop.with_point(point)));
        if self.builder.at_paragraph_start() {
            self.builder.layout_mut().right = self.header.layout(0).right() - self.layout.right();
            self.start_paragraph();
        }
    }

    fn use_settings(&mut self, [pitch, line_pitch, spacing, bits]: [u8; 4]) {
        self.set_line_pitch(line_pitch);
        self.set_line_spacing(spacing);
        let style = self.builder.style_mut();
        *style = Style { pitch: character_width(pitch), script: style.script, ..Style::default() };
        (0..6).filter(|bit| bits >> bit & 1 == 1).for_each(|bit| switch(style, bit, true));
    }

    fn set_line_pitch(&mut self, pitch: u8) {
        const UNITS_TO_AN_INCH: u16 = 432;
        let height = Twips::from_units(pitch & 0x7F, UNITS_TO_AN_INCH);
        self.builder.layout_mut().line_height = Some(height).filter(|&height| height != Twips::LINE);
    }

    fn set_line_spacing(&mut self, half_lines: u8) {
        self.builder.layout_mut().line_spacing = u16::from(half_lines & 0x7F) * 50;
    }
}

/// Turns a style on or off by its number, which is also its bit in a layout.
fn switch(style: &mut Style, number: u8, on: bool) {
    match number {
        0 => style.bold = on,
        1 => style.underline = on.then_some(Underline::Words),
        2 => style.underline = on.then_some(Underline::Single),
        3 => style.reverse = on,
        4 => style.double_strike = on,
        5 => style.italic = on,
        6 => style.set_script(1, on),
        _ => style.set_script(-1, on),
    }
}
