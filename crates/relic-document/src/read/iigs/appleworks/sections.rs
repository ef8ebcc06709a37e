//! Finding the paragraphs of a section, in their order, and every one that its index has lost.
//!
//! A section is a count, an index with an entry for each paragraph, the rulers, and blocks that hold
//! the paragraphs. The blocks are split up by what is in them, so that a wrong index costs no text.

use std::collections::BTreeMap;
use std::iter::successors;
use std::ops::Range;

use relic_common::blob::Fields;

use super::paragraph::Text;
use super::ruler::{RULER_BYTES, Ruler};
use crate::model::Builder;

const COUNT_BYTES: usize = 2;
const ENTRY_BYTES: usize = 12;
const ENTRY_BLOCK: usize = 0;
const ENTRY_OFFSET: usize = 2;
const ENTRY_KIND: usize = 4;
const ENTRY_RULER: usize = 6;
const PAGE_BREAK: u16 = 1;

/// A block comes after a length of four bytes, and opens with the same length twice more.
const LENGTH_BYTES: usize = 4;
const BLOCK_HEAD_BYTES: usize = 4;
/// The shortest block holds one empty paragraph.
const SHORTEST_BLOCK: u32 = 12;
/// Padding and a disk's filler have no run of letters so long.
const SHORTEST_WORD: usize = 4;

pub enum Piece<'a> {
    Paragraph {
        text: Text<'a>,
        ruler: Option<Ruler<'a>>,
    },
    PageBreak,
    /// Bytes that are in no block, and may hold words.
    Unstructured(&'a [u8]),
}

pub struct Section<'a> {
    pub pieces: Vec<Piece<'a>>,
    /// Where the section ends. That is beyond the file if the file is cut short, and `None` if the section
    /// has taken all the rest.
    pub end: Option<usize>,
}

impl<'a> Section<'a> {
    pub fn at(file: &'a [u8], at: usize, builder: &mut Builder) -> Self {
        let index = Index::at(file, at);
        if block(file, index.end).is_none() {
            builder.warn(
                at.min(file.len()),
                "the file is damaged or cut short: what follows is read without its rulers",
            );
            return Section::without_index(file, at);
        }
        let blocks = blocks(file, index.end);
        let mut unread: BTreeMap<usize, Text> =
            texts(file, &blocks).map(|text| (text.offset, text)).collect();
        let mut pieces = Vec::new();
        for (number, entry) in index.entries.chunks_exact(ENTRY_BYTES).enumerate() {
            let block = blocks.get(usize::from(entry.le16(ENTRY_BLOCK)));
            let text =
                block.and_then(|block| unread.remove(&(block.start + usize::from(entry.le16(ENTRY_OFFSET)))));
            if is_break(entry) {
                pieces.extend(
                    text.filter(|text| text.has_words()).map(|text| Piece::Paragraph { text, ruler: None }),
                );
                pieces.push(Piece::PageBreak);
            } else if let Some(text) = text {
                pieces.push(Piece::Paragraph { text, ruler: Some(index.ruler(entry)) });
            } else {
                builder.warn_once(
                    at + COUNT_BYTES + number * ENTRY_BYTES,
                    "the index lists paragraphs that are not there",
                );
            }
        }
        for text in unread.into_values().filter(|text| text.has_words()) {
            builder.warn_once(text.offset, "some paragraphs are not in the index, and follow the others");
            pieces.push(Piece::Paragraph { text, ruler: None });
        }
        Section { pieces, end: blocks.last().map(|block| block.end) }
    }

    /// Takes all the rest of the file as one section, since only an index tells where a section ends.
    pub fn without_index(file: &'a [u8], mut at: usize) -> Self {
        let mut pieces = Vec::new();
        while at < file.len() {
            let first = (at..file.len()).find(|&at| is_sound_block(file, at)).unwrap_or(file.len());
            let blocks = blocks(file, first);
            pieces.push(Piece::Unstructured(&file[at..first]));
            pieces.extend(texts(file, &blocks).map(|text| Piece::Paragraph { text, ruler: None }));
            at = blocks.last().map_or(first, |block| block.end);
        }
        Section { pieces, end: None }
    }

    pub fn rulers(&self) -> impl Iterator<Item = Ruler<'a>> + Clone {
        self.pieces
            .iter()
            .filter_map(|piece| if let Piece::Paragraph { ruler, .. } = piece { *ruler } else { None })
    }
}

/// Where the section at `at` ends, if its index leads to blocks.
pub fn end(file: &[u8], at: usize) -> Option<usize> {
    blocks(file, Index::at(file, at).end).last().map(|block| block.end)
}

/// Whether an index is at `at`, with a block where it ends.
pub fn starts_at(file: &[u8], at: usize) -> bool {
    let index = Index::at(file, at);
    !index.entries.is_empty() && is_sound_block(file, index.end)
}

/// Whether what follows the last section is more than padding.
pub fn has_text(bytes: &[u8]) -> bool {
    bytes.windows(SHORTEST_WORD).any(|word| word.iter().all(u8::is_ascii_alphabetic))
}

struct Index<'a> {
    entries: &'a [u8],
    rulers: &'a [u8],
    end: usize,
}

impl<'a> Index<'a> {
    /// Reads the index at `at`. The file does not count the rulers: there are as many as the entries use.
    fn at(file: &'a [u8], at: usize) -> Self {
        let entries = file.part(at + COUNT_BYTES, usize::from(file.le16(at)) * ENTRY_BYTES);
        let paragraphs = entries.chunks_exact(ENTRY_BYTES).filter(|entry| !is_break(entry));
        let count = paragraphs.map(|entry| usize::from(entry.le16(ENTRY_RULER)) + 1).max().unwrap_or(0);
        let rulers = at + COUNT_BYTES + entries.len();
        Index { entries, rulers: file.part(rulers, count * RULER_BYTES), end: rulers + count * RULER_BYTES }
    }

    fn ruler(&self, entry: &[u8]) -> Ruler<'a> {
        Ruler(self.rulers.part(usize::from(entry.le16(ENTRY_RULER)) * RULER_BYTES, RULER_BYTES))
    }
}

fn is_break(entry: &[u8]) -> bool {
    entry.le16(ENTRY_KIND) == PAGE_BREAK
}

fn lengths(file: &[u8], at: usize) -> [u32; 3] {
    [file.le32(at), file.le16(at + LENGTH_BYTES).into(), file.le16(at + LENGTH_BYTES + 2).into()]
}

fn is_sound_block(file: &[u8], at: usize) -> bool {
    let [first, second, third] = lengths(file, at);
    first >= SHORTEST_BLOCK && first == second && first == third
}

/// The block whose length is at `at`, if two of the three lengths agree.
fn block(file: &[u8], at: usize) -> Option<Range<usize>> {
    let [first, second, third] = lengths(file, at);
    let len =
        if first == second || first == third { first } else { Some(second).filter(|_| second == third)? };
    (len >= SHORTEST_BLOCK).then(|| at + LENGTH_BYTES..at + LENGTH_BYTES + len as usize)
}

fn blocks(file: &[u8], at: usize) -> Vec<Range<usize>> {
    successors(block(file, at), |last| block(file, last.end)).collect()
}

/// The paragraphs of blocks, in the order of the file.
fn texts<'a>(file: &'a [u8], blocks: &[Range<usize>]) -> impl Iterator<Item = Text<'a>> {
    blocks.iter().flat_map(move |block| {
        let bytes = file.part(0, block.end);
        let first = Text::at(bytes, block.start + BLOCK_HEAD_BYTES);
        successors(Some(first), move |last| Some(Text::at(bytes, last.offset + last.bytes.len())))
            .take_while(|text| !text.bytes.is_empty())
    })
}
