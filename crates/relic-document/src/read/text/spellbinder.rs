//! Spellbinder, a word processor for CP/M whose files are plain text but for their wraps.
//!
//! It wraps a line with 0E in place of a space, and ends a paragraph with CR alone. Read as WordStar or
//! as any other text, its words would run together.

use relic_common::blob::Fields;
use relic_common::census::{count, is_one_in};
use relic_common::end_of_file;
use relic_common::text::is_printable;

use super::controls::ends_record;

pub const WRAP: u8 = 0x0E;
const JUDGED_BYTES: usize = 4096;
const SHORTEST_LINE: usize = 24;

/// Whether most of the 0E bytes in a file end full lines. WordStar has that code too, but in files with LF,
/// and after ^A.
pub(crate) fn is_spellbinder(start: &[u8]) -> bool {
    let start = start.part(0, JUDGED_BYTES);
    let marks = count(start, |byte| byte == WRAP);
    if marks < 2 || start[..end_of_file::find(start)].contains(&0) {
        return false;
    }
    let is_in_line = |byte: &&u8| is_printable(**byte) && !ends_record(**byte);
    let is_wrap = |&at: &usize| {
        start[..at].iter().rev().take(SHORTEST_LINE).take_while(is_in_line).count() == SHORTEST_LINE
            && start.get(at + 1).as_ref().is_some_and(is_in_line)
    };
    let wraps = memchr::memchr_iter(WRAP, start).filter(is_wrap).count();
    wraps * 3 >= marks * 2 && is_one_in(4, count(start, |byte| matches!(byte, b'\n' | 0x01)), wraps)
}
