//! Where the text ends.
//!
//! The file gives its own length and that of its text, in 16 bits each. Either may be wrong or may
//! have overflowed, so they are believed only if they agree with each other and with what is there.

use std::ops::Range;

use relic_common::blob::Fields;
use relic_common::end_of_file::{END_OF_FILE, is_slack};

use super::blocks;
use crate::model::Builder;

const FILE_LENGTH: usize = 0x100;
const TEXT_LENGTH: usize = 0x11E;
const FRAMES_LENGTH: usize = 0x120;
const FRAME_COUNT: usize = 0x122;
const RULES_LENGTH: usize = 0x124;

/// The text's section opens with a mark and a length.
pub const TEXT_HEADER: usize = 4;
/// A length loses this much when it overflows.
const OVERFLOW: usize = 1 << u16::BITS;

/// Whether the file ends where it says, or has only slack after that place.
pub fn explains(file: &[u8]) -> bool {
    let is_end = |end: usize| file.get(end).is_none_or(|&byte| is_padding(byte)) && is_slack(&file[end..]);
    (usize::from(file.le16(FILE_LENGTH))..=file.len()).step_by(OVERFLOW).any(is_end)
}

/// The place of the frames' records and rules, which follow the text that starts at `start`.
pub fn frames(file: &[u8], start: usize, builder: &mut Builder) -> Range<usize> {
    let word = |at| usize::from(file.le16(at));
    let frames_len = word(FRAMES_LENGTH) + word(RULES_LENGTH);
    let stated_end = (start + word(TEXT_LENGTH) + frames_len).saturating_sub(TEXT_HEADER);
    // Whether the text's length counts the header of its section is not known.
    let agree = usize::from(file.le16(FILE_LENGTH).wrapping_sub(stated_end as u16)) <= TEXT_HEADER;
    let is_end =
        |&end: &usize| end >= start + frames_len && file.get(end).is_none_or(|&byte| is_padding(byte));
    if let Some(end) = (word(FILE_LENGTH)..=file.len()).step_by(OVERFLOW).find(is_end).filter(|_| agree) {
        return end - frames_len..end;
    }
    let end = text_end_by_content(file, start, word(FRAMES_LENGTH) + word(FRAME_COUNT) > 0);
    if file.len() < stated_end.min(word(FILE_LENGTH)).max(start) {
        builder.warn(file.len(), "the file is cut short");
    } else {
        builder.warn(TEXT_LENGTH, "the stated lengths do not fit the text, which is kept whole");
    }
    end..end + blocks::FRAME_BYTES * whole_frames(file.rest(end))
}

fn text_end_by_content(file: &[u8], start: usize, has_frames: bool) -> usize {
    let first_frame = || (start..file.len()).find(|&at| blocks::opens_frame(&file[at..]));
    let before_padding = || file.iter().rposition(|&byte| !is_padding(byte)).map_or(0, |last| last + 1);
    has_frames.then(first_frame).flatten().unwrap_or_else(before_padding).max(start)
}

fn whole_frames(bytes: &[u8]) -> usize {
    bytes.chunks_exact(blocks::FRAME_BYTES).take_while(|record| blocks::opens_frame(record)).count()
}

fn is_padding(byte: u8) -> bool {
    byte == 0 || byte == END_OF_FILE
}
