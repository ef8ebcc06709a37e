//! The extended attributes of views.

use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStringExt;

use fuser::{Errno, ReplyXattr};

use super::errors::errno;
use crate::tree::{Class, Entry, Tree};

const NO_SUCH: rustix::io::Errno = rustix::io::Errno::NODATA;
const FORMAT: &str = "user.relicfs.format";
const SOURCE: &str = "user.relicfs.source";
const WARNINGS: &str = "user.relicfs.warnings";
/// A copy has to be able to hold them. ext4 has one block for all the attributes of a file, which on
/// a small disk is 1 KiB, and their names and headers take the rest.
const ALL_VALUES_BYTES: usize = 840;
/// A longer path can be asked for, but is not listed, and so not copied.
const LONGEST_LISTED_SOURCE: usize = 512;
/// This much room is kept for the line that counts the warnings which were left out.
const LAST_LINE_BYTES: usize = 48;

/// Lists the names of the attributes of an entry, each with a NUL after it.
pub(super) fn names(entry: Entry) -> Vec<u8> {
    let is_listed =
        |name: &&str| entry.view().is_some() && (*name != SOURCE || listed_source_bytes(&entry) > 0);
    [FORMAT, SOURCE, WARNINGS]
        .into_iter()
        .filter(is_listed)
        .flat_map(|name| name.bytes().chain([0]))
        .collect()
}

pub(super) fn value(tree: &Tree, entry: &Entry, name: &OsStr) -> io::Result<Vec<u8>> {
    let (Class::Document(format), Some(_)) = (&entry.source.class, entry.view()) else {
        return Err(NO_SUCH.into());
    };
    match name.to_str() {
        Some(FORMAT) => Ok(format.name().into()),
        Some(SOURCE) => Ok(entry.source.path().into_os_string().into_vec()),
        Some(WARNINGS) => {
            let lines = tree.warnings(&entry.source)?.iter().map(ToString::to_string).collect();
            Ok(within(lines, ALL_VALUES_BYTES - format.name().len() - listed_source_bytes(entry)).into())
        }
        _ => Err(NO_SUCH.into()),
    }
}

fn listed_source_bytes(entry: &Entry) -> usize {
    Some(entry.source.path().as_os_str().len()).filter(|&len| len <= LONGEST_LISTED_SOURCE).unwrap_or(0)
}

/// Joins as many whole lines as there is room for, and then one that counts the rest.
fn within(mut lines: Vec<String>, room: usize) -> String {
    let (count, len) =
        (lines.len(), |lines: &[String]| lines.iter().map(|line| line.len() + 1).sum::<usize>());
    if len(&lines) > room {
        while len(&lines) + LAST_LINE_BYTES > room {
            lines.pop();
        }
        lines.push(format!("{} more, which `relicfs scan` lists", count - lines.len()));
    }
    lines.join("\n")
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
