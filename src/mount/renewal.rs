//! From an entry that the kernel got some time ago to what is in its place now.

use std::io;
use std::sync::Arc;

use crate::system::{OpenFile, Status, gone_is_stale, stale};
use crate::tree::{Entry, Source, Tree};

/// The entry that has the same path, role and type now. If there is none, the error is ESTALE.
pub(super) fn renewed(tree: &Tree, entry: &Entry) -> io::Result<Entry> {
    let source = renewed_source(tree, &entry.source).map_err(gone_is_stale)?;
    if let Some(obstacle) = source.obstacle() {
        return Err(obstacle);
    }
    let now = Entry { source, role: entry.role };
    let is_alike = now.source.has_role(now.role) && now.kind() == entry.kind();
    if is_alike { Ok(now) } else { Err(stale()) }
}

fn renewed_source(tree: &Tree, source: &Source) -> io::Result<Arc<Source>> {
    let Some(parent) = &source.parent else { return tree.top() };
    // A folder on the disk is entered by its path, so any version of it will do.
    let parent = if parent.is_disk_folder() { parent.clone() } else { renewed_source(tree, parent)? };
    parent.obstacle().map_or_else(|| tree.source(&parent, &source.name), Err)
}

/// The new entry for a view or member whose file has changed, if it has the very same bytes.
pub(super) fn successor(tree: &Tree, entry: &Entry) -> io::Result<Entry> {
    let now = renewed(tree, entry)?;
    tree.bytes(&now)?;
    if entry.has_same_bytes_as(&now) { Ok(now) } else { Err(stale()) }
}

/// Opens a file of the disk that has got another name in its folder. `last` is its last known status.
pub(super) fn open_renamed(tree: &Tree, source: &Source, last: &Status) -> io::Result<(OpenFile, Status)> {
    let folder = tree.disk.folder(source.parent.as_ref().ok_or_else(stale)?).map_err(gone_is_stale)?.opened;
    // Where files have no time of birth, a new one may have got the inode of a deleted one.
    let is_it =
        |now: &Status| now.is_same_file(last) && (now.size, now.modified) == (last.size, last.modified);
    let name = folder.names()?.into_iter().find(|name| folder.status(name).is_ok_and(|now| is_it(&now)));
    let (file, status) = folder.file(&name.ok_or_else(stale)?).map_err(gone_is_stale)?;
    if is_it(&status) { Ok((file, status)) } else { Err(stale()) }
}

/// Whether all who could read a file of the disk can still read it, now that it has this status.
pub(super) fn is_as_open(tree: &Tree, source: &Source, now: &Status) -> bool {
    const READERS: u16 = 0o444;
    let rights = |status: &Status| (status.uid, status.gid, status.permissions & READERS);
    let has_new_list = || renewed_source(tree, source).is_ok_and(|now| now.is_private && !source.is_private);
    rights(now) == rights(&source.status) && !has_new_list()
}
