//! Comparing what the kernel holds of a file with the disk, and what it must drop if they differ.

use std::ffi::OsString;
use std::sync::Arc;

use super::notifier::Stale;
use crate::mount::numbers;
use crate::system::{FileKind, Folder};
use crate::tree::{Entry, Source, Tree};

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
    folder: &Folder,
    names: Option<&[OsString]>,
    held: &Arc<Source>,
) -> Option<Change> {
    if names.is_some_and(|names| has_lost_a_name(tree, names, held)) {
        return Some(Change::Replaced);
    }
    match folder.status(&held.name) {
        Ok(now) if now == held.status => None,
        Ok(now) if now.is_same_file(&held.status) => Some(Change::Altered),
        Ok(now) if now.kind == FileKind::Folder && held.is_disk_folder() => Some(Change::Altered),
        _ => Some(Change::Replaced),
    }
}

/// A file can be renamed to another case of its name, and a new one can take the name of a view.
fn has_lost_a_name(tree: &Tree, names: &[OsString], held: &Arc<Source>) -> bool {
    let is_listed = |name: &OsString| names.binary_search(name).is_ok();
    let own = held.name.to_os_string();
    !is_listed(&own)
        || tree
            .options
            .roles(held)
            .map(|role| Entry { source: held.clone(), role }.usual_name())
            .any(|name| name != own && is_listed(&name))
}

/// What the kernel may hold of a file that is no longer true.
pub(super) fn stale_parts(tree: &Tree, held: &Arc<Source>, change: Change) -> Vec<Stale> {
    // A folder keeps its inode, so its name stays good.
    let keeps_name = change == Change::Altered && held.is_disk_folder();
    let mut stale = Vec::from_iter((!keeps_name).then_some(Stale::Names));
    for entry in tree.options.roles(held).map(|role| Entry { source: held.clone(), role }) {
        if entry.is_folder() {
            stale.push(Stale::Folder(numbers::inode_number(&entry)));
        } else if entry.passes_through() && change == Change::Altered {
            // Whoever has it open is to see the new bytes. Of a replaced file, they keep the old.
            stale.push(Stale::File(numbers::inode_number(&entry)));
        }
    }
    stale
}
