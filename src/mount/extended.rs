//! The extended attributes of views.

use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStringExt;

use fuser::{Errno, ReplyXattr};

use super::errors::errno;
use crate::tree::{Class, Entry, Tree};

const FORMAT: &str = "user.relicfs.format";
const SOURCE: &str = "user.relicfs.source";
const WARNINGS: &str = "user.relicfs.warnings";
const LONGEST_ATTRIBUTE: usize = 64 * 1024;

/// Each with a NUL after it.
pub(super) fn names(entry: Entry) -> Vec<u8> {
    entry.view().map_or_else(Vec::new, |_| [FORMAT, SOURCE, WARNINGS, ""].join("\0").into_bytes())
}

pub(super) fn value(tree: &Tree, entry: &Entry, name: &OsStr) -> io::Result<Vec<u8>> {
    match (&entry.source.class, entry.view().and(name.to_str())) {
        (Class::Document(format), Some(FORMAT)) => Ok(format.name().into()),
        (_, Some(SOURCE)) => Ok(entry.source.path().into_os_string().into_vec()),
        (_, Some(WARNINGS)) => {
            let lines: Vec<String> = tree.warnings(&entry.source)?.iter().map(ToString::to_string).collect();
            let text = lines.join("\n");
            Ok(text[..text.floor_char_boundary(LONGEST_ATTRIBUTE)].into())
        }
        _ => Err(rustix::io::Errno::NODATA.into()),
    }
}

/// A caller with no room is asking how much it needs.
pub(super) fn reply(value: io::Result<Vec<u8>>, room: u32, reply: ReplyXattr) {
    match value {
        Ok(value) if room == 0 => reply.size(value.len() as u32),
        Ok(value) if value.len() <= room as usize => reply.data(&value),
        Ok(_) => reply.error(Errno::ERANGE),
        Err(error) => reply.error(errno(&error)),
    }
}
