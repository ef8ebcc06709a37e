//! The library of paragraph styles at the end of a file.

use relic_common::blob::Fields;
use relic_common::code_page::CodePage;
use relic_common::end_of_file::END_OF_FILE;

use super::codes::{SEQUENCE, kind};
use super::symmetrical::Sequence;
use crate::model::Builder;

/// The offset of the pointer to the library, in the data of the header sequence.
const LIBRARY_POINTER: usize = 12;
/// The library opens with these bytes. They are checked so that a wrong pointer cannot end the text.
const SIGNATURE: [u8; 2] = [END_OF_FILE, 0x55];
/// The offset in the library of the pointer to its first block of index items.
const INDEX_POINTER: usize = 9;
/// The first block follows its pointer at once.
const FIRST_BLOCK: u32 = 13;
const BLOCK_HEADER: usize = 5;
const ITEM_BYTES: usize = 33;
const NAME_BYTES: usize = 24;
const ENTRY_POINTER: usize = 29;
const ENTRY_BYTES: usize = 102;
/// A style is selected by one byte, so there are this many. The same limit ends a chain of blocks that goes
/// round in a circle.
const SLOTS: usize = 256;
/// This is twice the size of a library with every slot filled.
pub const MOST_BYTES: usize = 2 * SLOTS * (ITEM_BYTES + ENTRY_BYTES);

/// Offsets in a style's entry.
pub mod entry {
    pub const FONT: usize = 0;
    pub const RIGHT_MARGIN: usize = 12;
    pub const TAB_COUNTS: usize = 18;
    pub const TABS: usize = 20;
    pub const JUSTIFICATION: usize = 86;
    pub const LINE_HEIGHT: usize = 88;
    pub const LINE_SPACING: usize = 90;
    pub const ATTRIBUTES_ON: usize = 91;
    pub const ATTRIBUTES_OFF: usize = 93;
    pub const COLOUR: usize = 95;
}

/// The sequence that opens a file from version 5 on.
pub fn header(file: &[u8]) -> Option<Sequence<'_>> {
    Sequence::parse(file, 0).filter(|header| file.byte(0) == SEQUENCE && header.kind == kind::HEADER)
}

/// Where the header says that the library is, or 0.
pub fn pointer(file: &[u8]) -> usize {
    header(file).map_or(0, |header| header.data.le32(LIBRARY_POINTER) as usize)
}

/// Where the library starts, or the length of a file that has none.
pub fn start(file: &[u8]) -> usize {
    match pointer(file) {
        0 => file.len(),
        pointer if file.rest(pointer).starts_with(&SIGNATURE) => pointer,
        // A transfer that changes line ends moves the library. It is then the last thing in the file that
        // looks like one.
        _ => memchr::memrchr_iter(SIGNATURE[0], file)
            .find(|&at| file[at..].starts_with(&SIGNATURE) && file[at..].le32(INDEX_POINTER) == FIRST_BLOCK)
            .unwrap_or(file.len()),
    }
}

/// Whether a library starts at `start`, and the header points elsewhere.
pub fn has_moved(file: &[u8], start: usize) -> bool {
    ![pointer(file), file.len()].contains(&start)
}

pub struct Library<'a> {
    offset: usize,
    bytes: &'a [u8],
    items: Vec<&'a [u8]>,
}

impl<'a> Library<'a> {
    pub fn find(file: &'a [u8], builder: &mut Builder) -> Self {
        let (pointer, offset) = (pointer(file), start(file));
        if has_moved(file, offset) {
            builder.warn(offset, "the styles are not where the header says: line ends may have been changed");
        } else if pointer > file.len() && !file.ends_with(&[END_OF_FILE]) {
            builder
                .warn(file.len(), format_args!("the file is cut short: its header tells of {pointer} bytes"));
        }
        let bytes = &file[offset..];
        let mut items = Vec::new();
        let mut block = bytes.le32(INDEX_POINTER) as usize;
        for _ in 0..SLOTS {
            if block == 0 || items.len() >= SLOTS {
                break;
            }
            let all = bytes.rest(block.saturating_add(BLOCK_HEADER)).chunks_exact(ITEM_BYTES);
            items.extend(all.take(bytes.byte(block).into()));
            block = bytes.le32(block.saturating_add(1)) as usize;
        }
        Library { offset, bytes, items }
    }

    /// Where the text ends at the latest.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The name and entry of a style.
    pub fn style(&self, slot: u8) -> Option<(String, &'a [u8])> {
        let item = self.items.get(usize::from(slot))?;
        let pointer = item.le32(ENTRY_POINTER) as usize;
        let entry = self.bytes.part(pointer, ENTRY_BYTES);
        (pointer != 0 && entry.len() > entry::COLOUR)
            .then(|| (CodePage::CP437.string(&item[..NAME_BYTES]), entry))
    }
}
