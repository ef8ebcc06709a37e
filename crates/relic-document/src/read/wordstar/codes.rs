//! The meaning of WordStar's bytes. Any of the controls may also come with the high bit set.

pub const HIGH_BIT: u8 = 0x80;

pub const FIX_POSITION: u8 = 0x00;
pub const ALTERNATE_PITCH: u8 = 0x01;
pub const BOLD: u8 = 0x02;
pub const PAUSE: u8 = 0x03;
pub const DOUBLE_STRIKE: u8 = 0x04;
pub const CUSTOM_E: u8 = 0x05;
pub const PHANTOM_SPACE: u8 = 0x06;
pub const PHANTOM_RUBOUT: u8 = 0x07;
pub const BACKSPACE: u8 = 0x08;
pub const TAB: u8 = 0x09;
pub const LINE_FEED: u8 = 0x0A;
pub const INDEX_MARK: u8 = 0x0B;
pub const FORM_FEED: u8 = 0x0C;
pub const RETURN: u8 = 0x0D;
pub const NORMAL_PITCH: u8 = 0x0E;
pub const BINDING_SPACE: u8 = 0x0F;
pub const UNUSED_P: u8 = 0x10;
pub const CUSTOM_Q: u8 = 0x11;
pub const CUSTOM_R: u8 = 0x12;
pub const UNDERLINE: u8 = 0x13;
pub const SUPERSCRIPT: u8 = 0x14;
pub const UNUSED_U: u8 = 0x15;
pub const SUBSCRIPT: u8 = 0x16;
pub const CUSTOM_W: u8 = 0x17;
pub const STRIKEOUT: u8 = 0x18;
pub const ITALIC: u8 = 0x19;
pub const EXTENDED_START: u8 = 0x1B;
pub const EXTENDED_END: u8 = 0x1C;
pub const SEQUENCE: u8 = 0x1D;
pub const SOFT_HYPHEN: u8 = 0x1E;
pub const ACTIVE_SOFT_HYPHEN: u8 = 0x1F;
pub const DELETE: u8 = 0x7F;

/// Takes the place of the line feed on the last line of a newspaper column.
pub const COLUMN_END: u8 = 0x8C;
pub const SOFT_RETURN: u8 = 0x8D;
pub const SOFT_SPACE: u8 = 0xA0;

/// The types of symmetrical sequence.
pub mod kind {
    pub const HEADER: u8 = 0x00;
    pub const COLOUR: u8 = 0x01;
    pub const FONT: u8 = 0x02;
    pub const FOOTNOTE: u8 = 0x03;
    pub const ENDNOTE: u8 = 0x04;
    pub const ANNOTATION: u8 = 0x05;
    pub const COMMENT: u8 = 0x06;
    pub const TAB: u8 = 0x09;
    pub const END_OF_PAGE: u8 = 0x0B;
    pub const PAGE_OFFSET: u8 = 0x0C;
    pub const PARAGRAPH_NUMBER: u8 = 0x0D;
    pub const INDEX_ITEM: u8 = 0x0E;
    pub const PRINT_CONTROL: u8 = 0x0F;
    pub const GRAPHIC: u8 = 0x10;
    pub const STYLE: u8 = 0x11;
    pub const ALTERNATE_FONT: u8 = 0x15;
    pub const TRUNCATION: u8 = 0x16;
    pub const JAPANESE: u8 = 0x17;
}
