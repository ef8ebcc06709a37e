//! WordStar, from 3.0 for CP/M to 7.0 for DOS.
//!
//! A file is a picture of the printed lines. [`lines`] cuts it into those, [`reflow`] decides which
//! belong together, and this module puts each into its paragraph, [`token`] by token.

mod accents;
mod block;
mod codes;
mod controls;
mod detect;
mod dot;
mod fonts;
mod library;
mod lines;
mod measure;
mod notes;
mod reflow;
mod sequence;
mod tally;
mod token;

pub(super) use detect::bid;

use self::accents::Accents;
use self::block::Prose;
use self::codes::*;
use self::library::Library;
use self::lines::{Ending, Line, Lines};
use self::notes::Numbering;
use self::reflow::{Join, Reflow, Spacing};
use self::token::{Token, Tokens};
use super::end_of_file;
use super::escapes::{ESCAPE, Escapes};
use super::input::Input;
use super::overprint::Overprint;
use super::passes::{self, Overlaid};
use crate::blob::Fields;
use crate::charset::CodePage;
use crate::document::{Alignment, Builder, TERMINAL_TAB, Twips, Underline};

/// The width of a line, until a dot command or a style says otherwise.
const DEFAULT_COLUMNS: usize = 65;

struct Reader<'a> {
    builder: &'a mut Builder,
    library: Library<'a>,
    /// The code page that the user named, and the one that the current font asks for.
    named_code_page: Option<CodePage>,
    font_code_page: CodePage,
    accents: Accents,
    /// The alignment that dot commands and styles have set. A tab can override it for one line.
    alignment: Alignment,
    /// Whether ^A and ^B are highlight on and off, as in Z-System help files.
    help_file: bool,
    /// Whether a merge command has been met, so that `&name&` is a variable.
    merging: bool,
    /// Whether `#` is the page number, as it is in headers and footers.
    numbering_pages: bool,
    /// What ^S turns on.
    underline: Underline,
    overprint: Overprint,
    escapes: Escapes<'a>,
    /// Room for text on its way to the builder.
    prose: Prose,
    masked: Vec<u8>,
    notes: Numbering,
    /// The offset of the tag of the note being read.
    open_tag: Option<usize>,
    /// How many sequences the text being read lies inside.
    depth: usize,
}

pub(super) fn read(input: Input, builder: &mut Builder) {
    let library = Library::find(input.bytes, builder);
    builder.page.left = Twips::from_columns(8);
    builder.page.right = builder.page.width - builder.page.left - Twips::from_columns(DEFAULT_COLUMNS);
    (builder.page.top, builder.page.bottom) = (Twips::LINE.times(3), Twips::LINE.times(8));
    let file = &input.bytes[..library.offset()];
    let (text, accents) = Accents::take_out(file, input.charset.code_page());
    let text = &*text;
    let mut reader = Reader {
        builder,
        library,
        named_code_page: input.charset.code_page(),
        font_code_page: CodePage::CP437,
        accents,
        alignment: Alignment::Left,
        help_file: controls::is_help_file(text),
        merging: false,
        numbering_pages: false,
        underline: Underline::Single,
        overprint: Overprint::default(),
        escapes: Escapes::of(text),
        prose: Prose::new(),
        masked: Vec::new(),
        notes: Numbering::default(),
        open_tag: None,
        depth: 0,
    };
    // The header is no part of the first line, which may be a dot command.
    let start = library::header(text).map_or(0, |header| {
        reader.sequence(header);
        header.len
    });
    let end = start + reader.read_lines(&text[start..], start);
    end_of_file::keep_leftovers(file, end, None, reader.builder);
}

impl Reader<'_> {
    /// Reads the body or a note, which lies at `offset` in the file. Gives the place where it ends.
    fn read_lines(&mut self, text: &[u8], offset: usize) -> usize {
        let mut lines = Lines::new(text, offset);
        let mut reflow = Reflow::default();
        let (mut previous, mut line_before) = (Join::None, &text[..0]);
        let mut next = lines.next();
        while let Some(mut line) = next {
            next = lines.next();
            if self.depth == 0 && dot::may_be_command(line) {
                if let Some(command) = dot::after_form_feed(line) {
                    self.builder.page_break();
                    (line, previous) = (command, Join::None);
                }
                if self.dot_command(line, line_before, previous != Join::None) {
                    previous = if self.builder.at_paragraph_start() { Join::None } else { previous };
                    line_before = &[];
                    continue;
                }
            }
            line_before = line.bytes;
            let overlaid = (line.ending == Ending::Bare).then(|| self.overlaid(line)).flatten();
            if let Some(Overlaid { bytes, len }) = &overlaid {
                while let Some(pass) = next.filter(|pass| pass.offset < line.offset + len) {
                    (line.ending, next) = (pass.ending, lines.next());
                }
                previous = self.add_line(Line { bytes, onward: bytes, ..line }, next, previous, &mut reflow);
            } else {
                previous = self.add_line(line, next, previous, &mut reflow);
            }
            if next.is_none() && line.ending == Ending::Soft && self.depth == 0 && lines.end() == text.len() {
                let message = "the file ends in the middle of a paragraph: it may be cut short";
                self.builder.warn(offset + text.len(), message);
            }
        }
        lines.end()
    }

    /// The line and those printed over it, as one.
    #[cold]
    fn overlaid(&self, line: Line) -> Option<Overlaid> {
        // Accents are known by their offsets, which would change.
        let is_ascii = self.accents.is_empty() && !line.japanese;
        let overlaid = passes::overlay(line.onward, !HIGH_BIT, controls::is_toggle)?;
        let parts_lines =
            |pair: &[u8]| pair[0] == SOFT_RETURN || pair[0] == RETURN && pair[1] & !HIGH_BIT == b'.';
        (is_ascii && !line.onward.part(0, overlaid.len).windows(2).any(parts_lines)).then_some(overlaid)
    }

    /// Adds a line of text, and says how it joins the next. `previous` is how the last one joins it.
    #[inline(always)]
    fn add_line(&mut self, line: Line, next: Option<Line>, previous: Join, reflow: &mut Reflow) -> Join {
        match (previous, line.ending) {
            (Join::None, _) if line.bytes.is_empty() => self.builder.end_paragraph(),
            // Double spacing puts an empty line between the lines of a paragraph.
            (_, Ending::Soft) if line.bytes.is_empty() => {}
            _ => {
                let (join, spacing) = reflow.decide(line, next, previous);
                self.read_line(line, previous, join, spacing);
                return join;
            }
        }
        previous
    }

    fn read_line(&mut self, line: Line, previous: Join, join: Join, spacing: Spacing) {
        // The wrap records the hyphen that ends a line.
        let mut tokens = Tokens::new(Line {
            bytes: line.bytes.strip_suffix(&[ACTIVE_SOFT_HYPHEN]).unwrap_or(line.bytes),
            ..line
        });
        let first = previous == Join::None;
        let indent = self.read_indent(&mut tokens, first);
        let layout = &mut self.builder.layout;
        let indent = if layout.alignment.is_flush_left() { indent } else { Twips::ZERO };
        if first {
            layout.indent(indent, indent);
        } else {
            layout.indent(layout.start(), indent);
            self.builder.wrap(previous == Join::Hyphenated, indent);
        }
        // Most lines are prose from end to end.
        self.read_prose(&mut tokens, spacing);
        let ejected = !tokens.is_empty() && self.read_tokens(tokens, spacing);
        match join {
            // The line end after a form feed is not a blank line.
            Join::None if ejected || line.ending == Ending::EndOfText => self.builder.end_open_paragraph(),
            Join::None => self.builder.end_paragraph(),
            Join::WithSpace if !self.builder.open_text().ends_with(b" ") => self.builder.char(' '),
            Join::WithSpace | Join::Directly | Join::Hyphenated => {}
        }
        if join == Join::None && self.depth == 0 {
            self.builder.layout.alignment = self.alignment;
        }
    }

    /// Measures the margin that opens a line. Typed spaces on a paragraph's first line are text.
    fn read_indent(&mut self, tokens: &mut Tokens, first: bool) -> Twips {
        let mut indent = Twips::ZERO;
        if tokens.starts_with_word() || tokens.is_empty() {
            return indent;
        }
        loop {
            indent = indent
                + Twips::from_columns(tokens.skip_bytes(|byte| byte == SOFT_SPACE || !first && byte == b' '));
            if tokens.starts_with_word() || first && tokens.space_follows_directly() {
                return indent;
            }
            let mut ahead = *tokens;
            match ahead.next() {
                Some(Token::Control(TAB)) if !first => {
                    indent = Twips::from_columns((indent.columns() + 1).next_multiple_of(TERMINAL_TAB))
                }
                Some(Token::Control(code)) if controls::is_toggle(code) => {
                    self.control(code, tokens.offset())
                }
                Some(Token::Sequence(sequence)) => match sequence.tab() {
                    Some(tab) if tab.is_soft() || !first => indent = indent + tab.width,
                    None if sequence.is_formatting() => self.sequence(sequence),
                    _ => return indent,
                },
                _ => return indent,
            }
            *tokens = ahead;
        }
    }

    /// Takes as much as the fast path can.
    #[inline(always)]
    fn read_prose(&mut self, tokens: &mut Tokens, spacing: Spacing) {
        if self.is_plain() && spacing == Spacing::Prose && self.accents.is_empty() {
            tokens.read_prose(&mut self.prose, self.builder);
        }
    }

    /// Reads the rest of a line, and says whether it held a form feed.
    fn read_tokens(&mut self, mut tokens: Tokens, spacing: Spacing) -> bool {
        let mut ejected = false;
        loop {
            let offset = tokens.offset();
            let Some(token) = tokens.next() else { break };
            match token {
                Token::Text(bytes) => self.text_with_accents(bytes, offset),
                Token::Gap { soft, hard } => {
                    self.overprint.finish(self.builder);
                    let count = spacing.spaces(soft, hard, self.builder.open_text(), &tokens);
                    self.builder.spaces(count);
                }
                Token::Control(ESCAPE) => self.escape(&mut tokens),
                Token::Control(PHANTOM_RUBOUT) => self.rubout(tokens),
                Token::Control(code) => {
                    ejected |= code == FORM_FEED;
                    self.control(code, offset);
                }
                Token::Extended(byte) => self.extended(byte),
                Token::Japanese(bytes) => self.japanese(bytes, offset),
                Token::Sequence(sequence) => match sequence.tab().filter(|_| sequence.fault.is_none()) {
                    Some(tab) => self.tab(tab, tokens),
                    None => self.sequence(sequence),
                },
                Token::Damage(what) => self.builder.warn(offset, what),
            }
            self.read_prose(&mut tokens, spacing);
        }
        self.overprint.finish(self.builder);
        ejected
    }
}
