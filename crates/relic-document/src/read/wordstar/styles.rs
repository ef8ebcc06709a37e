//! Applying a paragraph style.

use relic_common::blob::Fields;

use super::library::entry;
use super::measure;
use super::reader::WordStarReader;
use super::symmetrical::horizontal_units;
use crate::model::{Alignment, TabAlignment, TabStop, Twips};

/// Real files mark an inherited word with either of the two highest values.
const INHERITED: u16 = 0xFFFE;
const MOST_TABS: usize = 32;

/// The bits of a style's attributes.
mod attribute {
    pub const STRIKEOUT: u8 = 0;
    pub const DOUBLE_STRIKE: u8 = 1;
    pub const UNDERLINE: u8 = 3;
    pub const SUBSCRIPT: u8 = 4;
    pub const SUPERSCRIPT: u8 = 5;
    pub const BOLD: u8 = 6;
    pub const ITALIC: u8 = 7;
}

impl WordStarReader<'_> {
    /// Applies what the style sets. What it inherits stays as it is. Its left and paragraph margins
    /// are not needed, because each line opens with its own indent.
    pub(super) fn paragraph_style(&mut self, slot: u8, offset: usize) {
        let Some((name, entry)) = self.library.style(slot) else {
            return self.builder.warn_once(offset, format_args!("paragraph style {slot} is not in the file"));
        };
        let word = |at| Some(entry.le16(at)).filter(|&word| word < INHERITED);
        let byte = |at| Some(entry.byte(at)).filter(|&byte| byte != u8::MAX);
        let name = name.trim_matches([' ', '\0']);
        self.builder.layout_mut().style_name = Some(self.builder.style_name(name));
        self.builder.layout_mut().heading = heading_level(name);
        if word(entry::FONT).is_some() {
            self.font(entry.rest(entry::FONT), offset);
        }
        if let Some(margin) = word(entry::RIGHT_MARGIN) {
            self.set_right_margin(horizontal_units(margin));
        }
        if word(entry::TABS).is_some() {
            let [plain, decimal] = entry.array(entry::TAB_COUNTS).map(usize::from);
            let stops = (0..(plain + decimal).min(MOST_TABS)).map(|index| {
                let alignment = if index < plain { TabAlignment::Left } else { TabAlignment::Decimal };
                TabStop::new(horizontal_units(entry.le16(entry::TABS + 2 * index)), alignment)
            });
            self.builder.layout_mut().ruler = self.builder.ruler(stops);
        }
        match entry.byte(entry::JUSTIFICATION) as i8 {
            0 => self.align(Alignment::Left),
            1 => self.align(Alignment::Justify),
            -2 => self.align(Alignment::Centre),
            -3 => self.align(Alignment::Right),
            _ => {}
        }
        if let Some(height) = word(entry::LINE_HEIGHT).map(|height| Twips::new(height.into())) {
            self.builder.layout_mut().line_height = Some(height).filter(|&height| height != Twips::LINE);
        }
        if let Some(spacing) = byte(entry::LINE_SPACING) {
            self.builder.layout_mut().line_spacing = measure::line_spacing(spacing.into());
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
                attribute::STRIKEOUT => style.strikeout = on,
                attribute::DOUBLE_STRIKE => style.double_strike = on,
                attribute::UNDERLINE => style.underline = on.then_some(self.underline),
                attribute::SUBSCRIPT => style.set_script(-1, on),
                attribute::SUPERSCRIPT => style.set_script(1, on),
                attribute::BOLD => style.bold = on,
                attribute::ITALIC => style.italic = on,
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
