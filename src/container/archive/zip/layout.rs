//! Where the fields lie in each of ZIP's records.

/// In front of each member.
pub mod local {
    pub const SIGNATURE: &[u8] = b"PK\x03\x04";
    /// Where the [shared](super::shared) fields start.
    pub const SHARED: usize = 6;
    pub const BYTES: usize = 30;
}

/// For each member, in the directory.
pub mod central {
    pub const SIGNATURE: &[u8] = b"PK\x01\x02";
    pub const SYSTEM: usize = 5;
    pub const SHARED: usize = 8;
    pub const COMMENT_LEN: usize = 32;
    pub const LOCAL_HEADER: usize = 42;
    pub const BYTES: usize = 46;
}

/// What both kinds of header have. The name and the extra fields follow the whole header.
pub mod shared {
    pub const FLAGS: usize = 0;
    pub const METHOD: usize = 2;
    pub const TIME: usize = 4;
    pub const DATE: usize = 6;
    pub const CRC: usize = 8;
    pub const PACKED_SIZE: usize = 12;
    pub const SIZE: usize = 16;
    pub const NAME_LEN: usize = 20;
    pub const EXTRA_LEN: usize = 22;
}

/// Behind a member whose header lacks these.
pub mod descriptor {
    pub const SIGNATURE: &[u8] = b"PK\x07\x08";
    pub const CRC: usize = 4;
    pub const SIZE: usize = 12;
    pub const BYTES: usize = 16;
}

/// Behind the directory.
pub mod end {
    pub const SIGNATURE: &[u8] = b"PK\x05\x06";
    pub const MEMBERS: usize = 10;
    pub const DIRECTORY_LEN: usize = 12;
    pub const DIRECTORY: usize = 16;
    pub const COMMENT_LEN: usize = 20;
    pub const BYTES: usize = 22;
}

/// Before that, in a large archive.
pub mod end_64 {
    pub const SIGNATURE: &[u8] = b"PK\x06\x06";
    pub const MEMBERS: usize = 32;
    pub const DIRECTORY_LEN: usize = 40;
    pub const DIRECTORY: usize = 48;
    /// The record, and the locator between it and the ordinary end.
    pub const BYTES: usize = 56 + 20;
}
