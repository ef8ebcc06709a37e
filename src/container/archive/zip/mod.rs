//! ZIP archives.
//!
//! The `zip` crate unpacks each member. The directory is read here, because that crate keeps only
//! one member of each name, and opens no archive that is cut short.

mod directory;
mod entry;

use std::io;

pub use self::entry::Entry;
use self::entry::{LOCAL_HEADER, LOCAL_HEADER_BYTES};
use crate::blob::{Blob, Fields};
use crate::container::{Catalogue, Content, MemberId};

const EMPTY_ARCHIVE: &[u8] = b"PK\x05\x06";
/// Opens an archive that was meant to span discs, and then fitted on one.
const SPANNING_MARKS: [&[u8]; 2] = [b"PK00PK", b"PK\x07\x08PK"];

/// First members that show a ZIP to be the wrapping of some other format.
const OTHER_FORMATS: [&[u8]; 7] = [
    b"mimetype",
    b"[Content_Types].xml",
    b"_rels/",
    b"docProps/",
    b"word/",
    b"META-INF/",
    b"AndroidManifest.xml",
];

/// Hundreds of formats are ZIP inside, so here the name has to decide.
pub fn detect(blob: Blob, name: &[u8]) -> io::Result<bool> {
    let extension = name.iter().rposition(|&byte| byte == b'.').map(|dot| &name[dot + 1..]);
    let is_named = extension.is_some_and(|extension| extension.eq_ignore_ascii_case(b"zip"));
    if !is_named && extension.is_some() {
        return Ok(false);
    }
    let start = blob.range(0, 64)?;
    if start.starts_with(LOCAL_HEADER) {
        let markers = if is_named { &OTHER_FORMATS[..2] } else { &OTHER_FORMATS };
        return Ok(!markers.iter().any(|marker| start.rest(LOCAL_HEADER_BYTES).starts_with(marker)));
    }
    let is_marked =
        start.starts_with(EMPTY_ARCHIVE) || SPANNING_MARKS.iter().any(|mark| start.starts_with(mark));
    Ok(is_named && (is_marked || directory::has_end(blob)?))
}

pub fn list(blob: Blob, catalogue: &mut Catalogue) -> io::Result<()> {
    for listed in directory::read(blob, catalogue)? {
        let mut parts: Vec<&[u8]> = listed.path.split(|&byte| byte == b'/').collect();
        let is_folder = listed.path.ends_with(b"/") && listed.entry.size == 0;
        parts.retain(|part| !matches!(*part, b"" | b"."));
        let name = if is_folder { None } else { Some(parts.pop().unwrap_or_default()) };
        let mut folder = MemberId::ROOT;
        for (index, part) in parts.iter().enumerate() {
            folder = catalogue.folder(
                folder,
                part,
                listed.modified.filter(|_| is_folder && index + 1 == parts.len()),
            )?;
        }
        if let Some(name) = name {
            catalogue.add(folder, name, listed.modified, Content::Zipped(listed.entry))?;
        }
    }
    Ok(())
}
