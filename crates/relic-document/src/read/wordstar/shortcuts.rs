//! Shortcuts through the commonest lines, about which there is nothing to decide.
//!
//! They do just what [`paragraphs`](super::paragraphs) would, and leave any other line to it.
//! Without them, real documents take 13% longer to recognise and read.

use super::block::{self, Stretch};
use super::codes::*;
use super::lines::Lines;
use super::reader::WordStarReader;
use super::reflow::{Join, Reflow};
use crate::model::Twips;

const HARD_END: [u8; 2] = [RETURN, LINE_FEED];

impl WordStarReader<'_> {
    /// Reads as many such lines of the body as come next, and gives the last. `previous` is how the
    /// line before them joins on, and becomes how the last one does.
    #[inline(never)]
    pub(super) fn read_common_lines<'t>(
        &mut self,
        lines: &mut Lines<'t>,
        previous: &mut Join,
        reflow: &mut Reflow,
    ) -> Option<&'t [u8]> {
        let mut rest = lines.rest().filter(|_| self.depth == 0 && self.allows_fast_path())?;
        let mut last = None;
        while rest.first().is_some_and(|byte| byte & !HIGH_BIT != b'.') {
            let read = match previous {
                Join::None => self.whole_paragraph(rest),
                Join::WithSpace => self.later_line(rest, reflow),
                Join::Directly | Join::Hyphenated => None,
            };
            let Some((len, join)) = read else { break };
            lines.skip_bytes(len + HARD_END.len());
            (last, rest, *previous) = (Some(&rest[..len]), &rest[len + HARD_END.len()..], join);
        }
        last
    }

    /// Reads a line that is blank, or has only text and a hard return. Returns its length, and how it joins
    /// the next.
    #[inline(always)]
    fn whole_paragraph(&mut self, bytes: &[u8]) -> Option<(usize, Join)> {
        if bytes.starts_with(&HARD_END) {
            self.builder.end_paragraph();
            return Some((0, Join::None));
        }
        let len = block::short_text_len(bytes).filter(|&len| bytes[len..].starts_with(&HARD_END))?;
        self.builder.indent(Twips::ZERO, Twips::ZERO);
        block::read_short_text(bytes, len, self.builder);
        self.close_paragraph();
        Some((len, Join::None))
    }

    /// Reads a line of wrapped prose that starts at the margin, and ends its paragraph or wraps at a space.
    #[inline(always)]
    fn later_line(&mut self, bytes: &[u8], reflow: &mut Reflow) -> Option<(usize, Join)> {
        let stretch = Stretch::of(bytes, usize::MAX).filter(|_| bytes[0] & !HIGH_BIT > b' ')?;
        let len = stretch.len;
        let join = match bytes[len - 1..] {
            [b' ', SOFT_RETURN, LINE_FEED, next, ..] if next & !HIGH_BIT >= b' ' => Join::WithSpace,
            [_, RETURN, LINE_FEED, ..] => Join::None,
            _ => return None,
        };
        self.builder.indent(self.builder.layout().start(), Twips::ZERO);
        self.builder.wrap(false, Twips::ZERO);
        self.prose.put(&stretch, self.builder);
        if join == Join::None {
            self.close_paragraph()
        } else {
            reflow.note_wrap(len)
        }
        Some((len, join))
    }

    #[inline(always)]
    fn close_paragraph(&mut self) {
        self.builder.end_paragraph();
        self.builder.align(self.alignment);
    }
}
