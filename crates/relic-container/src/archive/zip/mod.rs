//! ZIP archives.
//!
//! The `zip` crate unpacks each member. The directory is read here, because that crate keeps only
//! one member of each name, and opens no archive that is cut short.

mod directory;
mod layout;
pub mod member;

use relic_common::Result;
use relic_common::blob::{Blob, Fields};
use relic_common::evidence::{extension, has_extension};

use self::directory::Health;
use self::layout::{end, local, shared};
use self::member::OLD_METHODS;
use crate::catalogue::Catalogue;
use crate::kind::{Bid, Input, Kind, Structure};
use crate::member::Content;
use crate::names;

static ZIP: Kind = Kind { name: "ZIP archive", list };

/// The file in an archive's folder that has the comments on the archive and on its members.
const COMMENTS_NAME: &[u8] = b"zip-comment.txt";

/// One of these marks opens an archive that was meant to span several disks, but then fitted on one.
const SPANNING_MARKS: [&[u8]; 2] = [b"PK00PK", b"PK\x07\x08PK"];

/// If a ZIP's first member has one of these names, the file is in another format that is built on ZIP.
const OTHER_FORMATS: [&[u8]; 7] = [
    b"mimetype",
    b"[Content_Types].xml",
    b"_rels/",
    b"docProps/",
    b"word/",
    b"META-INF/",
    b"AndroidManifest.xml",
];

/// Recognises a ZIP archive.
pub fn bid(Input { blob, name, .. }: Input, start: &[u8]) -> Result<Option<Bid>> {
    let is_plain = is_archive(blob, name, start)?;
    let is_program = has_extension(name, "exe") && start.starts_with(b"MZ");
    if !(is_plain || is_misnamed(start) || is_program && directory::has_end(blob)?) {
        return Ok(None);
    }
    let health = directory::health(blob)?;
    let structure = Structure::Zip { is_named_as_one: is_plain, can_unpack_all: health == Health::Sound };
    Ok(Some(Bid::opens(&ZIP, structure, health != Health::Damaged)))
}

/// Whether the file is a ZIP archive under any name. No other format was built on ZIP while the old methods
/// were in use, so those methods settle it.
fn is_misnamed(start: &[u8]) -> bool {
    start.starts_with(local::SIGNATURE) && OLD_METHODS.contains(&start.le16(local::SHARED + shared::METHOD))
}

/// Whether the file is a plain ZIP archive. Hundreds of other formats are ZIP inside, so the name has to
/// decide.
fn is_archive(blob: Blob, name: &[u8], start: &[u8]) -> Result<bool> {
    let is_named = has_extension(name, "zip");
    if !is_named && extension(name).is_some() {
        return Ok(false);
    }
    if start.starts_with(local::SIGNATURE) {
        let markers = if is_named { &OTHER_FORMATS[..2] } else { &OTHER_FORMATS };
        return Ok(!markers.iter().any(|marker| start.rest(local::BYTES).starts_with(marker)));
    }
    // An empty archive is nothing but its end.
    let is_marked =
        start.starts_with(end::SIGNATURE) || SPANNING_MARKS.iter().any(|mark| start.starts_with(mark));
    Ok(is_named && (is_marked || directory::has_end(blob)?))
}

fn list(input: Input, catalogue: &mut Catalogue) -> Result<()> {
    let mut comments = comment_text(&directory::comment(input.blob)?).unwrap_or_default();
    for listed in directory::read(input.blob, catalogue)? {
        if let Some(comment) = comment_text(&listed.comment) {
            comments += &format!(
                "{}: {comment}",
                String::from_utf8_lossy(&listed.path).replace(char::is_control, "_")
            );
        }
        let path = listed.path.split(|&byte| byte == b'/');
        if listed.path.ends_with(b"/") && listed.entry.size == 0 {
            catalogue.folders(path, listed.modified)?;
            continue;
        }
        catalogue.add_file(path, listed.modified, Content::Zipped(listed.entry))?;
    }
    catalogue.comments(COMMENTS_NAME, comments);
    Ok(())
}

/// Converts a comment to lines of plain text, or returns `None` if it is blank.
fn comment_text(comment: &[u8]) -> Option<String> {
    let text = names::utf8_or_dos(comment).replace("\r\n", "\n").replace('\r', "\n");
    let text = text.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "");
    Some(text.trim_end()).filter(|text| !text.is_empty()).map(|text| format!("{text}\n"))
}
