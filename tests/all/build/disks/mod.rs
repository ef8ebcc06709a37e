//! Disk images, and the volumes in them.

pub mod apple;
pub mod floppy;
pub mod nibbles;
