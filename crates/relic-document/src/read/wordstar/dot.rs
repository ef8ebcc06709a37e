//! Dot commands: lines that start with a dot, and are instructions rather than text.
//!
//! No line is thrown away unless it is understood. One that looks like wrapped prose stays in the
//! body, and any other is kept as a command.

use relic_common::blob::Fields;

use super::arguments;
use super::codes::*;
use super::lines::{DEFAULT_COLUMNS, Ending, Line};
use super::reader::WordStarReader;
use super::reflow::Spacing;
use super::token::{Token, Tokens};
use crate::model::{Alignment, AsideKind, Field, Layout, Page, Pages, Style, Twips};

/// Commands with a number or a switch, which change the layout or speak only to the printer.
const SETTINGS: &str = "aw bn bp cb cc co cp cv cw e# f# fm hm hy kr l# lh lm lq ls mb mt oc oj op p# pa pc \
    pe pf pg pl pm pn po pr ps rm rr sb sr tb uj ul xe xl xq xr xw xx";
const MERGE: &str = "av cs df dm ei el go if ma rp rv sv";
const WITH_TEXT: &str = "he h1 h2 h3 h4 h5 fo f1 f2 f3 f4 f5 ig ix tc fi";

/// So many of the units of `.LH`, and of `.CW`, make an inch.
const HEIGHT_UNITS: u8 = 48;
const WIDTH_UNITS: u8 = 120;
const MOST_COLUMNS: u16 = 8;
/// No setting has longer arguments than this.
const LONGEST_SETTING: usize = 256;

fn is_in(list: &str, name: [u8; 2]) -> bool {
    let (entries, last) = list.as_bytes().as_chunks();
    entries.contains(&[name[0], name[1], b' ']) || last == name
}

fn is_known(name: [u8; 2]) -> bool {
    [SETTINGS, MERGE, WITH_TEXT].iter().any(|list| is_in(list, name))
}

fn name_of(line: &[u8]) -> [u8; 2] {
    line.array(1).map(|byte| (byte & !HIGH_BIT).to_ascii_lowercase())
}

/// Whether a line that starts with a dot names a command. Assemblers have `.printx` and `.comment`.
pub fn is_command(line: &[u8]) -> bool {
    let rest = line.array::<3>(3).map(|byte| (byte & !HIGH_BIT).to_ascii_lowercase());
    let name_ends = !rest[0].is_ascii_alphabetic() || rest.starts_with(b"on") || rest == *b"off";
    name_ends && is_known(name_of(line))
}

/// Whether a line opens with a dot or a form feed. This rules out most lines quickly.
#[inline]
pub fn may_be_command(line: Line) -> bool {
    matches!(line.bytes.byte(0) & !HIGH_BIT, b'.' | FORM_FEED)
}

/// The rest of a line that opens with a form feed and a command. The new page starts a new line.
pub fn after_form_feed(line: Line) -> Option<Line> {
    let rest = (line.bytes.byte(0) & !HIGH_BIT == FORM_FEED).then(|| line.after(1))?;
    let name = name_of(rest.bytes);
    (rest.bytes.byte(0) & !HIGH_BIT == b'.' && (is_known(name) || name[0] == b'.')).then_some(rest)
}

/// Whether a dot line is text. `continues` says that a wrap came before it.
fn is_prose(line: Line, line_before: &[u8], continues: bool) -> bool {
    let name = name_of(line.bytes);
    // `.HEX files` and `... and so on` can open a line of prose.
    let is_word = (line.bytes.byte(3) & !HIGH_BIT).is_ascii_alphabetic() || name == *b"..";
    if name[0] == b'.' || is_in(MERGE, name) && !is_word || is_in(WITH_TEXT, name) {
        let wraps = line.ending == Ending::Soft && line.bytes.ends_with(b" ");
        is_word && (continues || wraps || reads_on(line, line_before))
    } else {
        // A longer word is a directive to an assembler or a formatter, and so part of the text.
        let is_directive = is_word && name[0].is_ascii_alphabetic();
        let is_wrapped = continues || line.ending == Ending::Soft;
        is_directive
            || is_wrapped
            || name[0].is_ascii_digit()
            || !is_known(name) && reads_on(line, line_before)
    }
}

/// Whether the line opens with a file type or an ellipsis, in the middle of a sentence.
fn reads_on(line: Line, line_before: &[u8]) -> bool {
    /// The length of the longest file type, with its dot.
    const LONGEST_TYPE: usize = 4;
    let text = plain_text(line);
    let (word, rest) = text.split_once(' ').unwrap_or((&text, ""));
    let has_stop = word.ends_with([',', '.', ';', ')']) && !word.ends_with("..");
    let word = &word[..word.len() - usize::from(has_stop)];
    let goes_on = has_stop || rest.trim_start().starts_with(char::is_lowercase);
    let mut before = line_before.iter().rev().map(|byte| byte & !HIGH_BIT);
    let is_awaited =
        before.find(|&byte| byte > b' ').is_some_and(|last| last.is_ascii_lowercase() || last == b',');
    // A header may open with the word "A" or "I", and `.HEO` and `.HEE` are for odd and even pages.
    let is_plainly_type = word.len() == LONGEST_TYPE
        && word[1..].bytes().all(|byte| byte.is_ascii_uppercase())
        && !word.ends_with(['A', 'I', 'O', 'E']);
    let may_be_type = (2..=LONGEST_TYPE).contains(&word.len()) && !word.contains(char::is_lowercase);
    goes_on && (is_plainly_type || may_be_type && is_awaited)
}

/// Whether the argument of a setting has a remark after it, which must not go with the setting.
fn has_remark(argument: &str) -> bool {
    /// Units, switches and the pictures of rulers have fewer letters in a row.
    const SHORTEST_WORD: usize = 4;
    argument
        .split(|c: char| !c.is_ascii_alphanumeric())
        .any(|word| word.bytes().filter(u8::is_ascii_alphabetic).count() >= SHORTEST_WORD && word != "auto")
}

impl WordStarReader<'_> {
    /// Carries out the line if it is a dot command. `continues` says that a wrap came before it.
    pub(super) fn dot_command(&mut self, line: Line, line_before: &[u8], continues: bool) -> bool {
        if line.bytes.byte(0) & !HIGH_BIT != b'.' {
            return false;
        }
        let name = name_of(line.bytes);
        if is_in(SETTINGS, name) && line.bytes.len() <= LONGEST_SETTING {
            let argument = plain_text(after(line, 3));
            if self.setting(&name, &argument).is_some() && !has_remark(&argument.to_ascii_lowercase()) {
                return true;
            }
        }
        let is_command = !is_prose(line, line_before, continues);
        if is_command {
            self.command_with_text(line, continues);
        }
        is_command
    }

    fn command_with_text(&mut self, line: Line, continues: bool) {
        let name = name_of(line.bytes);
        let [third, fourth] = line.bytes.array::<2>(3).map(|byte| (byte & !HIGH_BIT).to_ascii_lowercase());
        let (pages, skip) = match (third, fourth) {
            (b'o', b' ') => (Pages::ODD, 4),
            (b'e', b' ') => (Pages::EVEN, 4),
            _ => (Pages::ALL, 3),
        };
        match &name {
            [b'.' | b' ', _] => self.dot_aside(AsideKind::Comment, after(line, 2)),
            [0, _] => {}
            b"ig" if !third.is_ascii_alphabetic() => self.dot_aside(AsideKind::Comment, after(line, 3)),
            b"ix" => self.index_entry(after(line, 3)),
            b"tc" => {
                self.dot_aside(AsideKind::ContentsEntry, after(line, 3 + usize::from(third.is_ascii_digit())))
            }
            b"fi" if !continues => {
                self.builder.field(Field::Include(plain_text(after(line, 3))));
                self.builder.end_paragraph();
            }
            b"he" | [b'h', b'1'..=b'5'] => self.dot_aside(AsideKind::Header(pages), after(line, skip)),
            b"fo" | [b'f', b'1'..=b'5'] => self.dot_aside(AsideKind::Footer(pages), after(line, skip)),
            _ => {
                self.merging |= is_in(MERGE, name);
                self.dot_aside(AsideKind::Command, line);
            }
        }
    }

    /// An entry that opens with `+` has its page number in bold, and one that opens with `-` is a
    /// cross reference. The sign is no part of the entry, which is made bold or italic in its place.
    fn index_entry(&mut self, line: Line) {
        let line = without_leading_spaces(line);
        let (style, text) = match line.bytes.byte(0) & !HIGH_BIT {
            b'+' => (Style { bold: true, ..Style::default() }, line.after(1)),
            b'-' => (Style { italic: true, ..Style::default() }, line.after(1)),
            _ => (Style::default(), line),
        };
        self.styled_dot_aside(AsideKind::IndexEntry, style, text);
    }

    fn dot_aside(&mut self, kind: AsideKind, line: Line) {
        self.styled_dot_aside(kind, Style::default(), line);
    }

    fn styled_dot_aside(&mut self, kind: AsideKind, style: Style, line: Line) {
        let mut tokens = Tokens::new(line);
        tokens.skip_bytes(|byte| byte & !HIGH_BIT == b' ');
        // The line has fonts of its own, and those of the body go on after it.
        let (code_page, symbol_font) = (self.font_code_page, self.symbol_font.take());
        let merging = self.merging;
        self.merging &= kind != AsideKind::Command;
        self.numbering_pages =
            matches!(kind, AsideKind::Header(_) | AsideKind::Footer(_) | AsideKind::ContentsEntry);
        self.builder.begin_aside(kind, "");
        *self.builder.style_mut() = style;
        self.read_tokens(tokens, Spacing::Table);
        self.builder.end_aside();
        (self.merging, self.numbering_pages) = (merging, false);
        (self.font_code_page, self.symbol_font) = (code_page, symbol_font);
    }

    /// Applies a setting. Returns `None` if the argument makes no sense for it.
    fn setting(&mut self, name: &[u8; 2], as_typed: &str) -> Option<()> {
        let argument = &as_typed.to_ascii_lowercase();
        let text = argument.trim();
        let builder = &mut *self.builder;
        match name {
            b"pa" if text.is_empty() => builder.page_break(),
            // WordStar breaks the page whatever follows, and what follows may be worth keeping.
            b"pa" if argument.starts_with(' ') => {
                builder.page_break();
                return None;
            }
            b"cb" if text.is_empty() => builder.column_break(),
            b"co" | b"ls" | b"lh" => set_layout(builder.layout_mut(), name, text)?,
            b"pl" | b"mt" | b"mb" | b"pn" | b"po" | b"pr" => {
                let page = with_setting(builder.page, name, text)?;
                builder.first_page().into_iter().for_each(|first| *first = page);
            }
            b"rm" => self.set_right_margin(arguments::length(text, Twips::COLUMN, 0.0)?),
            b"cw" => {
                let width = arguments::length(text, Twips::from_units(1, WIDTH_UNITS), 0.0)?;
                builder.style_mut().pitch = Some(width).filter(|&width| width != Twips::COLUMN);
            }
            b"tb" => builder.layout_mut().ruler = builder.ruler(arguments::tab_list(text)?),
            b"rr" => {
                let (stops, right) = arguments::ruler(argument)?;
                builder.layout_mut().ruler = builder.ruler(stops);
                right.into_iter().for_each(|right| self.set_right_margin(right));
            }
            b"oc" => self.align(if arguments::switch(text)? { Alignment::Centre } else { Alignment::Left }),
            b"oj" if text == "c" => self.align(Alignment::Centre),
            b"oj" if text == "r" => self.align(Alignment::Right),
            b"oj" => self.align(if arguments::switch(text)? { Alignment::Justify } else { Alignment::Left }),
            b"ul" => self.underline_spaces(arguments::switch(text)?),
            b"f#" | b"e#" => self.notes.restart(name[0] == b'e', as_typed)?,
            // Every view has its notes after the body, so a field shows where they were printed.
            b"pe" if text.is_empty() => {
                if self.notes.print_endnotes() {
                    builder.field(Field::Endnotes);
                    builder.end_paragraph();
                }
            }
            b"cv" => self.notes.convert(text)?,
            // Paragraph numbers carry their own format, and the rest are codes for the printer.
            b"p#" | b"l#" | [b'x', _] if !argument.starts_with(char::is_alphabetic) || text.len() < 3 => {}
            b"pa" | b"cb" => return None,
            // The margins show in the lines themselves, and the model has no pages for the others.
            _ if text == "dis" || arguments::switch(text).is_some() || arguments::number(text).is_some() => {}
            _ => return None,
        }
        Some(())
    }

    pub(super) fn align(&mut self, alignment: Alignment) {
        self.alignment = alignment;
        self.builder.align(alignment);
    }

    pub(super) fn set_right_margin(&mut self, margin: Twips) {
        self.builder.layout_mut().right = (Twips::from_columns(DEFAULT_COLUMNS) - margin).max(Twips::ZERO);
    }
}

fn set_layout(layout: &mut Layout, name: &[u8; 2], text: &str) -> Option<()> {
    match name {
        b"co" if text.is_empty() => layout.columns = 1,
        b"co" => {
            layout.columns = arguments::number(text.split([',', ' ']).next()?)?.clamp(1, MOST_COLUMNS) as u8
        }
        b"ls" => layout.line_spacing = arguments::line_spacing(arguments::number(text)?),
        _ if matches!(text, "a" | "auto") => layout.line_height = None,
        _ => {
            let height = arguments::length(text, Twips::from_units(1, HEIGHT_UNITS), 0.0)?;
            layout.line_height = Some(height).filter(|&height| height != Twips::LINE);
        }
    }
    Some(())
}

/// Returns the page as a command sets it, or `None` if the argument makes no sense.
fn with_setting(mut page: Page, name: &[u8; 2], text: &str) -> Option<Page> {
    let lines = || arguments::length(text, Twips::LINE, 0.0);
    match name {
        b"pl" => page.height = lines()?,
        b"mt" => page.top = lines()?,
        b"mb" => page.bottom = lines()?,
        b"pn" => page.first_number = if text.is_empty() { 1 } else { arguments::number(text)? },
        b"po" => {
            let offset = arguments::length(text.trim_start_matches(['o', 'e']), Twips::COLUMN, 0.0)?;
            (page.left, page.right) = (offset, (page.right + page.left - offset).max(Twips::ZERO));
        }
        // `.PR` turns the paper.
        _ if text.starts_with("or=l") && page.width < page.height => {
            (page.width, page.height) = (page.height, page.width)
        }
        _ if text.starts_with("or=") => {}
        _ => return None,
    }
    Some(page)
}

/// The line without its first `len` bytes, or as many of them as are printable.
fn after(line: Line, len: usize) -> Line {
    line.after(line.bytes.iter().take(len).take_while(|&&byte| byte & !HIGH_BIT >= b' ').count())
}

fn without_leading_spaces(line: Line) -> Line {
    line.after(line.bytes.iter().take_while(|&&byte| byte & !HIGH_BIT == b' ').count())
}

/// The printable ASCII of a line.
pub fn plain_text(line: Line) -> String {
    let mut text = String::with_capacity(line.bytes.len());
    for token in Tokens::new(line) {
        match token {
            Token::Text(bytes) => text.extend(bytes.iter().map(|byte| char::from(byte & !HIGH_BIT))),
            Token::Gap { soft, hard } => text.extend(std::iter::repeat_n(' ', soft + hard)),
            Token::Control(TAB) => text.push(' '),
            _ => {}
        }
    }
    text
}
