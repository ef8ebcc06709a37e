//! Lines that are printed in several passes, with a carriage return and no line feed between them.
//!
//! That is how a printer without a backspace underlines and emboldens. But a bare CR can also be a line
//! end, so passes are laid over one another only if they plainly belong together.

use relic_common::blob::Fields;

use super::overprint::BACKSPACE;
use crate::charset::overstrike;
use crate::model::TERMINAL_TAB;

/// Bold takes up to four passes, and underline one more.
const MOST_PASSES: usize = 8;
/// All the passes over the widest carriage fit into this.
const MOST_BYTES: usize = 1024;

/// Several passes, rewritten as one.
pub(super) struct Overlaid {
    /// The line, with a backspace between the characters that share a column.
    pub bytes: Vec<u8>,
    /// The length of the passes, without the line end after the last.
    pub len: usize,
}

/// What was printed in one place, and the codes that came just before.
#[derive(Clone, Default)]
struct Column {
    switches: Vec<u8>,
    strikes: Vec<u8>,
}

/// Lays the passes that `text` opens with over one another, if a line feed ends them and they fit
/// together. Each byte is read through `mask`. `is_switch` knows the codes that print nothing.
pub(super) fn overlay(text: &[u8], mask: u8, is_switch: fn(u8) -> bool) -> Option<Overlaid> {
    let feed = memchr::memchr2(b'\n', b'\n' | !mask, text.part(0, MOST_BYTES))?;
    let len = text[..feed].iter().rposition(|byte| byte & mask != b'\r')? + 1;
    let passes = || text[..len].split(|byte| byte & mask == b'\r');
    if !(2..=MOST_PASSES).contains(&passes().take(MOST_PASSES + 1).count()) {
        return None;
    }
    let mut columns = Vec::new();
    for pass in passes() {
        print(pass.iter().map(|byte| byte & mask), is_switch, &mut columns)?;
    }
    let inked = passes().filter(|pass| pass.iter().any(|byte| byte & mask > b' ')).count();
    let belong_together = inked < 2 || columns.iter().any(|column| column.strikes.len() > 1);
    belong_together.then(|| Overlaid { bytes: with_backspaces(&columns), len })
}

/// Adds a pass to the columns. Returns `None` if that would make a column unreadable.
fn print(pass: impl Iterator<Item = u8>, is_switch: fn(u8) -> bool, columns: &mut Vec<Column>) -> Option<()> {
    let mut at = 0;
    for byte in pass {
        columns.resize(columns.len().max(at + 1), Column::default());
        let Column { switches, strikes } = &mut columns[at];
        match byte {
            b'\t' => at = (at + 1).next_multiple_of(TERMINAL_TAB),
            b' ' => at += 1,
            b'!'..=b'~' if strikes.iter().all(|&under| go_together(under, byte)) => {
                strikes.push(byte);
                at += 1;
            }
            _ if is_switch(byte) => switches.push(byte),
            _ => return None,
        }
    }
    Some(())
}

fn go_together(under: u8, over: u8) -> bool {
    let is_accent_on = |accent: u8, letter: u8| {
        overstrike::combining(accent.into()).and(overstrike::accented(letter.into(), accent.into())).is_some()
    };
    under == over || under == b'_' || over == b'_' || is_accent_on(under, over) || is_accent_on(over, under)
}

fn with_backspaces(columns: &[Column]) -> Vec<u8> {
    let is_ruled = |column: &Column| column.strikes.contains(&b'_');
    let has_character = |column: &Column| column.strikes.iter().any(|&strike| strike != b'_');
    let (mut bytes, mut has_begun) = (Vec::new(), false);
    for run in columns.chunk_by(|one, next| is_ruled(one) == is_ruled(next)) {
        // A rule that is under no word at all is a blank to be filled in, and stays as it was typed.
        let underlines = run.iter().any(has_character);
        for column in run {
            bytes.extend(&column.switches);
            has_begun |= has_character(column);
            if has_character(column) || is_ruled(column) && !underlines {
                bytes.extend(column.strikes.iter().flat_map(|&strike| [BACKSPACE, strike]).skip(1));
            } else if is_ruled(column) && has_begun {
                bytes.extend([b' ', BACKSPACE, b'_']);
            } else {
                bytes.push(b' ');
            }
        }
    }
    // Codes at the end of a pass stand before a column that the carriage never left.
    if columns.last().is_some_and(|last| last.strikes.is_empty() && !last.switches.is_empty()) {
        bytes.pop();
    }
    bytes
}
