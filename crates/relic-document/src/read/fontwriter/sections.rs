//! Finding the sections of a file, and the end of its text.
//!
//! The file gives its own length and that of its text, in 16 bits each. Either may be wrong or may
//! have overflowed, so they are believed only if they agree with each other and with what is there.

use std::ops::Range;
use std::slice::ChunksExact;

use relic_common::blob::Fields;
use relic_common::end_of_file::{is_padding, is_slack};

use super::blocks::{self, CHARACTER_BYTES, FRAME_BYTES, PARAGRAPH_BYTES, TABS_BYTES};
use crate::model::Builder;

pub const MODEL_BYTES: usize = 0x29;
const LOCALE: usize = 0x2A;
pub const FILE_TYPE: usize = 0x2D;
const TEXT_POINTER: usize = 0x48;
/// Each of these is a section's length in bytes, and then its number of blocks.
const PARAGRAPH_SECTION: usize = 0x10E;
const TAB_SECTION: usize = 0x112;
const CHARACTER_SECTION: usize = 0x116;
const RUNNING_TEXT_SECTION: usize = 0x11A;
const DEFAULT_PARAGRAPH: usize = 0x198;
const DEFAULT_TABS: usize = 0x1A8;
const DEFAULT_CHARACTER: usize = 0x1DA;
const ADDRESS_BOOK: usize = 0x1E0;
const ADDRESS_BOOK_BYTES: usize = 32;
const PAPER: usize = 0x200;
const PAPER_BYTES: usize = 16;
const FIRST_SECTION: usize = 0x21E;

/// This mark opens each section.
const SECTION_MARK: [u8; 2] = [0x83, 0x83];
/// So many unexplained bytes follow the character blocks.
const CHARACTER_TRAILER: usize = 24;
const RUNNING_TEXT_BYTES: usize = 154;

pub struct Sections<'a> {
    file: &'a [u8],
    pub paragraphs: ChunksExact<'a, u8>,
    pub tabs: ChunksExact<'a, u8>,
    pub characters: ChunksExact<'a, u8>,
    pub text: &'a [u8],
    pub text_offset: usize,
    /// Where the last section ends.
    pub end: usize,
}

impl<'a> Sections<'a> {
    /// Finds the sections, and gives the builder what the file says about itself.
    pub fn find(file: &'a [u8], builder: &mut Builder) -> Self {
        let word = |at| usize::from(file.le16(at));
        describe(file, builder);
        blocks::page(file.part(PAPER, PAPER_BYTES), builder);
        let mut at = FIRST_SECTION;
        let mut section = |field: usize, block_bytes: usize| {
            let blocks = file.part(at + SECTION_MARK.len(), word(field + 2) * block_bytes);
            at += word(field).max(SECTION_MARK.len());
            blocks.chunks_exact(block_bytes)
        };
        let paragraphs = section(PARAGRAPH_SECTION, PARAGRAPH_BYTES);
        let tabs = section(TAB_SECTION, TABS_BYTES);
        let characters = section(CHARACTER_SECTION, CHARACTER_BYTES);
        let is_marked =
            |text: usize| text >= FIRST_SECTION && file.part(text - TEXT_HEADER, 2) == SECTION_MARK;
        let by_sum = at + CHARACTER_TRAILER + word(RUNNING_TEXT_SECTION) + TEXT_HEADER;
        let mut text_offset = word(TEXT_POINTER);
        if !is_marked(text_offset) && (text_offset <= file.len() || is_marked(by_sum)) {
            builder.warn(TEXT_POINTER, "the pointer to the text does not lead to a section");
            if is_marked(by_sum) || text_offset < FIRST_SECTION {
                text_offset = by_sum;
            }
        }
        let frames = frames(file, text_offset, builder);
        let records = file.part(frames.start, frames.len()).chunks_exact(FRAME_BYTES);
        for frame in records.take_while(|record| blocks::opens_frame(record)) {
            builder.metadata.properties.push(("frame", blocks::frame(frame)));
        }
        let text = file.part(text_offset, frames.start - text_offset);
        Sections { file, paragraphs, tabs, characters, text, text_offset, end: frames.end.min(file.len()) }
    }

    pub fn default_paragraph(&self) -> &'a [u8] {
        self.file.part(DEFAULT_PARAGRAPH, PARAGRAPH_BYTES)
    }

    pub fn default_tabs(&self) -> &'a [u8] {
        self.file.part(DEFAULT_TABS, TABS_BYTES)
    }

    pub fn default_character(&self) -> &'a [u8] {
        self.file.part(DEFAULT_CHARACTER, CHARACTER_BYTES)
    }

    /// The offsets and records of the header and the footer, which lie just before the text.
    pub fn running_texts(&self) -> impl Iterator<Item = (usize, &'a [u8])> {
        let [len, count] = [RUNNING_TEXT_SECTION, RUNNING_TEXT_SECTION + 2].map(|at| self.file.le16(at));
        let is_usual = usize::from(len) == 2 * RUNNING_TEXT_BYTES || count == 2;
        let start = self.text_offset.checked_sub(TEXT_HEADER + 2 * RUNNING_TEXT_BYTES);
        let starts =
            start.filter(|&start| is_usual && start >= FIRST_SECTION).map(|at| [at, at + RUNNING_TEXT_BYTES]);
        starts.into_iter().flatten().map(|at| (at, self.file.part(at, RUNNING_TEXT_BYTES)))
    }
}

fn describe(file: &[u8], builder: &mut Builder) {
    let string = |at, len| {
        let bytes = file.part(at, len).split(|&byte| byte == 0).next().unwrap_or_default();
        Some(String::from_utf8_lossy(bytes).trim().to_owned()).filter(|text| !text.is_empty())
    };
    let metadata = &mut builder.metadata;
    metadata.charset = "fontwriter";
    metadata.program = string(1, MODEL_BYTES);
    metadata.properties.extend(string(LOCALE, 3).map(|locale| ("locale", locale)));
    metadata.properties.extend(string(ADDRESS_BOOK, ADDRESS_BOOK_BYTES).map(|name| ("address book", name)));
}

const FILE_LENGTH: usize = 0x100;
const TEXT_LENGTH: usize = 0x11E;
const FRAMES_LENGTH: usize = 0x120;
const FRAME_COUNT: usize = 0x122;
const RULES_LENGTH: usize = 0x124;

/// The text's section opens with a mark and a length.
const TEXT_HEADER: usize = 4;
/// A length loses this much when it overflows.
const OVERFLOW: usize = 1 << u16::BITS;

/// Whether the file ends where it says, or has only slack after that place.
pub fn explains(file: &[u8]) -> bool {
    let is_end = |end: usize| file.get(end).is_none_or(|&byte| is_padding(byte)) && is_slack(&file[end..]);
    (usize::from(file.le16(FILE_LENGTH))..=file.len()).step_by(OVERFLOW).any(is_end)
}

/// The place of the frames' records and rules, which follow the text that starts at `start`.
fn frames(file: &[u8], start: usize, builder: &mut Builder) -> Range<usize> {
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
