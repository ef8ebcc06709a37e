//! Where the fields lie in each of ZIP's records.

/// The local header, which stands in front of each member's data.
pub mod local {
    pub const SIGNATURE: &[u8] = b"PK\x03\x04";
    /// Where the [shared](super::shared) fields start.
    pub const SHARED: usize = 6;
    pub const BYTES: usize = 30;
}

/// The header that each member has in the central directory.
pub mod central {
    pub const SIGNATURE: &[u8] = b"PK\x01\x02";
    pub const SYSTEM: usize = 5;
    pub const SHARED: usize = 8;
    pub const COMMENT_LEN: usize = 32;
    pub const LOCAL_HEADER: usize = 42;
    pub const BYTES: usize = 46;
}

/// The fields that both kinds of header have. The name and the extra fields follow the whole header.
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

/// The data descriptor, which follows a member whose local header lacks its CRC and sizes.
pub mod descriptor {
    pub const SIGNATURE: &[u8] = b"PK\x07\x08";
    pub const CRC: usize = 4;
    pub const SIZE: usize = 12;
    pub const BYTES: usize = 16;
}

/// The end record, which follows the central directory.
pub mod end {
    pub const SIGNATURE: &[u8] = b"PK\x05\x06";
    pub const MEMBERS: usize = 10;
    pub const DIRECTORY_LEN: usize = 12;
    pub const DIRECTORY: usize = 16;
    pub const COMMENT_LEN: usize = 20;
    pub const BYTES: usize = 22;
}

/// The ZIP64 end record, which a large archive has before the ordinary one.
pub mod end_64 {
    pub const SIGNATURE: &[u8] = b"PK\x06\x06";
    pub const MEMBERS: usize = 32;
    pub const DIRECTORY_LEN: usize = 40;
    pub const DIRECTORY: usize = 48;
    /// This is the length of the record and of the locator that follows it.
    pub const BYTES: usize = 56 + 20;
}
