//! Putting printed lines into their paragraphs, token by token.

use relic_common::blob::Fields;

use super::codes::*;
use super::lines::{Ending, Line, Lines};
use super::reader::WordStarReader;
use super::reflow::{Join, Reflow, Spacing};
use super::token::{Token, Tokens};
use super::{controls, dot};
use crate::model::{TERMINAL_TAB, Twips};
use crate::read::escapes::ESCAPE;
use crate::read::passes::{self, Overlaid};

impl WordStarReader<'_> {
    /// Reads the body or a note, which lies at `offset` in the file. Gives the place where it ends.
    pub(super) fn read_lines(&mut self, text: &[u8], offset: usize) -> usize {
        let mut lines = Lines::new(text, offset);
        let mut reflow = Reflow::default();
        let (mut previous, mut line_before) = (Join::None, &text[..0]);
        let mut is_wrapped = false;
        loop {
            if let Some(last) = self.read_common_lines(&mut lines, &mut previous, &mut reflow) {
                (line_before, is_wrapped) = (last, false);
            }
            let Some(mut line) = lines.next() else { break };
            if self.depth == 0 && dot::may_be_command(line) {
                if let Some(command) = dot::after_form_feed(line) {
                    self.builder.page_break();
                    (line, previous) = (command, Join::None);
                }
                if self.dot_command(line, line_before, previous != Join::None) {
                    previous = if self.builder.at_paragraph_start() { Join::None } else { previous };
                    (line_before, is_wrapped) = (&[], false);
                    continue;
                }
            }
            line_before = line.bytes;
            if line.ending == Ending::Bare
                && let Some(overlaid) = self.overlaid(line, &text[..line.offset - offset])
            {
                (previous, line.ending) = self.add_passes(line, &overlaid, &mut lines, previous, &mut reflow);
            } else {
                previous = self.add_line(line, lines, previous, &mut reflow);
            }
            is_wrapped = line.ending == Ending::Soft;
        }
        if is_wrapped && self.depth == 0 && lines.end() == text.len() {
            let message = "the file ends in the middle of a paragraph: it may be cut short";
            self.builder.warn(offset + text.len(), message);
        }
        lines.end()
    }

    /// Adds a line and takes those printed over it. Says how they join the next, and how they end.
    #[cold]
    fn add_passes(
        &mut self,
        first: Line,
        Overlaid { bytes, len }: &Overlaid,
        later: &mut Lines,
        previous: Join,
        reflow: &mut Reflow,
    ) -> (Join, Ending) {
        let mut line = Line { bytes, onward: bytes, ..first };
        while let Some(pass) = later.peek().filter(|pass| pass.offset < first.offset + len) {
            line.ending = pass.ending;
            later.next();
        }
        (self.add_line(line, *later, previous, reflow), line.ending)
    }

    /// Merges a line with those that are printed over it, if there are any. `before` is the text up to the
    /// line.
    #[cold]
    fn overlaid(&self, line: Line, before: &[u8]) -> Option<Overlaid> {
        // Accents are known by their offsets, which would change.
        let is_ascii = self.accents.is_empty() && !line.japanese;
        let is_first_pass = !before.ends_with(b"\r") || before.ends_with(b"\n\r");
        if !is_ascii || !is_first_pass {
            return None;
        }
        let overlaid = passes::overlay(line.onward, !HIGH_BIT, controls::is_toggle)?;
        let parts_lines =
            |pair: &[u8]| pair[0] == SOFT_RETURN || pair[0] == RETURN && pair[1] & !HIGH_BIT == b'.';
        (!line.onward.part(0, overlaid.len).windows(2).any(parts_lines)).then_some(overlaid)
    }

    /// Adds a line of text, and says how it joins the next. `previous` is how the last one joins it.
    #[inline(always)]
    fn add_line(&mut self, line: Line, later: Lines, previous: Join, reflow: &mut Reflow) -> Join {
        match (previous, line.ending) {
            (Join::None, _) if line.bytes.is_empty() => self.builder.end_paragraph(),
            // Double spacing puts an empty line between the lines of a paragraph.
            (_, Ending::Soft) if line.bytes.is_empty() => {}
            _ => {
                let (join, spacing) = reflow.decide(line, later, previous);
                self.read_line(line, previous, join, spacing);
                return join;
            }
        }
        previous
    }

    #[inline(always)]
    fn read_line(&mut self, line: Line, previous: Join, join: Join, spacing: Spacing) {
        // The wrap records the hyphen that ends a line.
        let bytes = line.bytes.strip_suffix(&[ACTIVE_SOFT_HYPHEN]).unwrap_or(line.bytes);
        let mut tokens = Tokens::new(Line { bytes, ..line });
        let first = previous == Join::None;
        let mut indent = Twips::ZERO;
        if !(tokens.starts_with_word() || first && tokens.space_follows_directly()) {
            (indent, tokens) = self.read_indent(tokens, first);
        }
        if first {
            self.builder.indent(indent, indent);
        } else {
            self.builder.indent(self.builder.layout().start(), indent);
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
            self.builder.align(self.alignment);
        }
    }

    /// Measures the margin that opens a line, and gives the rest of it. Only text that is set flush
    /// left has an indent.
    #[inline(never)]
    fn read_indent<'a>(&mut self, mut tokens: Tokens<'a>, first: bool) -> (Twips, Tokens<'a>) {
        let margin = self.skip_margin(&mut tokens, first);
        (if self.builder.layout().alignment.is_flush_left() { margin } else { Twips::ZERO }, tokens)
    }

    /// Skips the margin of a line, and returns its width. Typed spaces on a paragraph's first line are text
    /// rather than margin.
    fn skip_margin(&mut self, tokens: &mut Tokens, first: bool) -> Twips {
        let mut indent = Twips::ZERO;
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

    /// Whether text may be copied without a look at each byte.
    pub(super) fn allows_fast_path(&self) -> bool {
        self.is_plain() && self.accents.is_empty()
    }

    /// Reads as much plain prose as the fast path can take.
    #[inline(always)]
    fn read_prose(&mut self, tokens: &mut Tokens, spacing: Spacing) {
        if spacing == Spacing::Prose && self.allows_fast_path() {
            tokens.read_prose(&mut self.prose, self.builder);
        }
    }

    /// Reads the rest of a line, and says whether it held a form feed.
    pub(super) fn read_tokens(&mut self, mut tokens: Tokens, spacing: Spacing) -> bool {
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
