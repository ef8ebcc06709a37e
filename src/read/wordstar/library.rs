//! The library of paragraph styles at the end of a file, and the applying of a style.

use super::Reader;
use super::codes::{SEQUENCE, kind};
use super::token::{Sequence, hmi};
use crate::blob::Fields;
use crate::charset::CodePage;
use crate::document::{Alignment, Builder, TabAlignment, TabStop, Twips};
use crate::read::end_of_file::END_OF_FILE;

/// Where the header sequence's data points at the library.
const LIBRARY_POINTER: usize = 12;
/// What the library opens with. A wrong pointer must not end the text.
const SIGNATURE: [u8; 2] = [END_OF_FILE, 0x55];
/// Where the library points at its first block of index items.
const INDEX_POINTER: usize = 9;
const BLOCK_HEADER: usize = 5;
const ITEM_BYTES: usize = 33;
const NAME_BYTES: usize = 24;
const ENTRY_POINTER: usize = 29;
const ENTRY_BYTES: usize = 102;
/// A style is selected by one byte, which also ends a chain of blocks that goes round in a circle.
const SLOTS: usize = 256;

/// Offsets in a style's entry.
mod entry {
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

/// Real files mark an inherited word with either of the two highest values.
const INHERITED: u16 = 0xFFFE;

/// The sequence that opens a file from version 5 on.
pub fn header(file: &[u8]) -> Option<Sequence<'_>> {
    Sequence::parse(file, 0).filter(|header| file.byte(0) == SEQUENCE && header.kind == kind::HEADER)
}

pub struct Library<'a> {
    offset: usize,
    bytes: &'a [u8],
    items: Vec<&'a [u8]>,
}

impl<'a> Library<'a> {
    pub fn find(file: &'a [u8], builder: &mut Builder) -> Self {
        let pointer = header(file).map_or(0, |header| header.data.le32(LIBRARY_POINTER) as usize);
        if pointer > file.len() && !file.ends_with(&[END_OF_FILE]) {
            builder
                .warn(file.len(), format_args!("the file is cut short: its header tells of {pointer} bytes"));
        }
        let offset =
            if pointer > 0 && file.rest(pointer).starts_with(&SIGNATURE) { pointer } else { file.len() };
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
    fn style(&self, slot: u8) -> Option<(String, &'a [u8])> {
        let item = self.items.get(usize::from(slot))?;
        let pointer = item.le32(ENTRY_POINTER) as usize;
        let entry = self.bytes.part(pointer, ENTRY_BYTES);
        (pointer != 0 && entry.len() > entry::COLOUR)
            .then(|| (CodePage::CP437.string(&item[..NAME_BYTES]), entry))
    }
}

impl Reader<'_> {
    /// Applies what the style sets. What it inherits stays as it is. Its left and paragraph margins
    /// are not needed, because each line opens with its own indent.
    pub(super) fn paragraph_style(&mut self, slot: u8, offset: usize) {
        let Some((name, entry)) = self.library.style(slot) else {
            return self.builder.warn_once(offset, format_args!("paragraph style {slot} is not in the file"));
        };
        let word = |at| Some(entry.le16(at)).filter(|&word| word < INHERITED);
        let byte = |at| Some(entry.byte(at)).filter(|&byte| byte != u8::MAX);
        let name = name.trim_matches([' ', '\0']);
        self.builder.layout.style_name = Some(self.builder.style_name(name));
        self.builder.layout.heading = heading_level(name);
        if word(entry::FONT).is_some() {
            self.font(entry.rest(entry::FONT));
        }
        if let Some(margin) = word(entry::RIGHT_MARGIN) {
            self.set_right_margin(hmi(margin));
        }
        if word(entry::TABS).is_some() {
            let [plain, decimal] = entry.array(entry::TAB_COUNTS).map(usize::from);
            let stops = (0..(plain + decimal).min(32)).map(|index| {
                let alignment = if index < plain { TabAlignment::Left } else { TabAlignment::Decimal };
                TabStop::new(hmi(entry.le16(entry::TABS + 2 * index)), alignment)
            });
            self.builder.layout.ruler = self.builder.ruler(stops);
        }
        match entry.byte(entry::JUSTIFICATION) as i8 {
            0 => self.align(Alignment::Left),
            1 => self.align(Alignment::Justify),
            -2 => self.align(Alignment::Centre),
            -3 => self.align(Alignment::Right),
            _ => {}
        }
        if let Some(height) = word(entry::LINE_HEIGHT).map(|height| Twips::new(height.into())) {
            self.builder.layout.line_height = Some(height).filter(|&height| height != Twips::LINE);
        }
        if let Some(spacing) = byte(entry::LINE_SPACING) {
            self.builder.layout.line_spacing = u16::from(spacing.clamp(1, 9)) * 100;
        }
        if let Some(colour) = byte(entry::COLOUR) {
            self.colour(colour);
        }
        self.attributes(entry.le16(entry::ATTRIBUTES_OFF), false);
        self.attributes(entry.le16(entry::ATTRIBUTES_ON), true);
    }

    fn attributes(&mut self, bits: u16, on: bool) {
        let style = self.builder.style_mut();
        for bit in (0..8).filter(|bit| bits >> bit & 1 == 1) {
            match bit {
                0 => style.strikeout = on,
                1 => style.double_strike = on,
                3 => style.underline = on.then_some(self.underline),
                4 => style.set_script(-1, on),
                5 => style.set_script(1, on),
                6 => style.bold = on,
                7 => style.italic = on,
                _ => {}
            }
        }
    }
}

/// A style's name is the only sign that it makes a heading.
fn heading_level(name: &str) -> u8 {
    let name = name.to_lowercase();
    let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
    let number = name.bytes().find(|byte| (b'1'..=b'6').contains(byte)).map(|digit| digit - b'0');
    if has(&["header", "letterhead"]) {
        0
    } else if has(&["subhead", "sub-head", "sub head"]) {
        3
    } else if has(&["subtitle", "sub-title"]) {
        2
    } else if has(&["title", "chapter"]) {
        1
    } else if has(&["head"]) {
        number.unwrap_or(2)
    } else {
        0
    }
}
