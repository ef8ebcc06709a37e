//! Comparing what the kernel holds of a file with the disk, and what it must drop if they differ.

use std::ffi::OsString;
use std::os::fd::OwnedFd;
use std::sync::Arc;

use super::stale::Stale;
use crate::mount::numbers;
use crate::tree::{Entry, Source, Status, Tree};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    /// The same file is there, or a folder where a folder was, with another status.
    Altered,
    /// Its names may lead to something else now, or to nothing.
    Replaced,
}

/// `names` are those of the folder, sorted, if they may have changed.
pub(super) fn change_of(
    tree: &Tree,
    folder: &OwnedFd,
    names: Option<&[OsString]>,
    held: &Source,
) -> Option<Change> {
    if names.is_some_and(|names| has_lost_a_name(tree, names, held)) {
        return Some(Change::Replaced);
    }
    match Status::at(folder, &held.name) {
        Ok(now) if now == held.status => None,
        Ok(now) if now.is_same_file(&held.status) => Some(Change::Altered),
        Ok(now) if now.file_type().is_dir() && held.is_disk_folder() => Some(Change::Altered),
        _ => Some(Change::Replaced),
    }
}

/// A file can be renamed to another case of its name, and a new one can take the name of a view.
fn has_lost_a_name(tree: &Tree, names: &[OsString], held: &Source) -> bool {
    let is_listed = |name: &OsString| names.binary_search(name).is_ok();
    let own = held.name.to_os_string();
    !is_listed(&own)
        || tree
            .roles(held)
            .map(|role| Tree::usual_name(held, role))
            .any(|name| name != own && is_listed(&name))
}

/// What the kernel may hold of a file in `folder` that is no longer true.
pub(super) fn stale_parts(tree: &Tree, folder: u64, held: &Arc<Source>, change: Change) -> Vec<Stale> {
    let mut stale = Vec::new();
    for role in tree.roles(held) {
        let (entry, name) = (Entry { source: held.clone(), role }, Tree::usual_name(held, role));
        let number = numbers::usual(&entry);
        match change {
            Change::Altered if held.is_disk_folder() => stale.push(Stale::Folder(number)),
            _ if entry.file_type().is_dir() => {
                stale.extend([Stale::Folder(number), Stale::FolderName { folder, name }])
            }
            // Whoever has it open is to see the new bytes. Of a replaced file, they keep the old.
            Change::Altered if entry.passes_through() => {
                stale.extend([Stale::FileName { folder, name }, Stale::File(number)])
            }
            _ => stale.push(Stale::FileName { folder, name }),
        }
    }
    stale
}
