//! The evidence for a file's format: how sure its bytes make us, and what its name and its container say of
//! it.

use std::sync::Arc;

use crate::warning::Warning;

/// How sure a reader or container is that a file is its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Confidence {
    /// The file fits well enough to be shown, but other kinds of file look like this too.
    Slight,
    /// The file fits well, though something is missing or damaged.
    Likely,
    /// The file's structure checks out, or the marks of the format are all through it, and the format
    /// explains the whole file.
    Sure,
}

/// The kind of computer that a file comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Machine {
    /// An unknown machine of the period. Such archives were made on DOS, CP/M, the Amiga and the Atari
    /// alike.
    Unnamed,
    /// A machine that ran CP/M, of which nothing more is known.
    CpM,
    AmstradPcw,
    Dos,
    AppleII,
    Macintosh,
}

/// The type of an Apple II file, as ProDOS numbers it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AppleType {
    pub file_type: u8,
    pub aux_type: u16,
}

/// What a container knows of a member. A loose file has none of it.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub machine: Option<Machine>,
    pub apple_type: Option<AppleType>,
    /// The name that a packed file had before it was packed.
    pub stored_name: Option<String>,
    pub resource_fork: Option<Arc<[u8]>>,
    /// What is wrong with the bytes, at offsets in the member.
    pub damage: Vec<Warning>,
}

/// Returns what follows the last dot of a name, if it has a dot.
pub fn extension(name: &[u8]) -> Option<&[u8]> {
    memchr::memrchr(b'.', name).map(|dot| &name[dot + 1..])
}

/// Whether a name has the `wanted` extension, in capitals or in small letters.
pub fn has_extension(name: &[u8], wanted: &str) -> bool {
    extension(name).is_some_and(|own| own.eq_ignore_ascii_case(wanted.as_bytes()))
}

/// Returns a name as AppleWorks shows it. Each bit of the auxiliary type, from the top of its low byte,
/// makes a letter small or turns a full stop into a space.
pub fn restore_case(name: &[u8], aux_type: u16) -> Vec<u8> {
    let bits = u32::from(aux_type.swap_bytes());
    let restore = |(index, &byte): (usize, &u8)| match byte {
        _ if index >= 15 || bits << index & 0x8000 == 0 => byte,
        b'.' => b' ',
        _ => byte.to_ascii_lowercase(),
    };
    name.iter().enumerate().map(restore).collect()
}
