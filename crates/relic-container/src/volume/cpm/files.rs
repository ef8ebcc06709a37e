//! Makes files and folders from the entries of a CP/M directory.

use std::collections::BTreeMap;

use relic_common::Result;
use relic_common::evidence::Machine;

use super::directory::{CpmEntry, EntryKind};
use super::fit::LayoutFit;
use super::layout::{ENTRY_BYTES, Family};
use crate::catalogue::Catalogue;
use crate::member::MemberId;
use crate::volume::extents::Extents;

/// LocoScript keeps its groups of documents in the first eight user areas. The deleted documents of each
/// group, which it calls limbo, are eight user numbers higher.
const GROUPS: u8 = 8;
const AMSTRAD_USERS: u8 = 2 * GROUPS;

/// LocoScript names a group by an empty file in it.
type GroupNames = [Option<Vec<u8>>; GROUPS as usize];

pub fn list(fit: &LayoutFit, top: MemberId, catalogue: &mut Catalogue) -> Result<()> {
    let offset = fit.disk.offset_in_file(fit.layout.reserved);
    match (fit.directory.data.lost, fit.directory.data.is_sound()) {
        (0, true) => {}
        (0, false) => catalogue.warn(offset, "a part of the directory is on a bad sector"),
        (lost, _) => catalogue.warn(offset, format_args!("{lost} bytes of the directory are missing")),
    }
    let mut files: BTreeMap<(u8, Vec<u8>), Vec<CpmEntry>> = BTreeMap::new();
    let mut groups = GroupNames::default();
    for (entry, kind) in
        fit.directory.entries().filter(|(_, kind)| matches!(kind, EntryKind::File | EntryKind::Junk))
    {
        let name = entry.name();
        match (groups.get_mut(usize::from(entry.user())), name.strip_suffix(b".GRP")) {
            (Some(group @ None), Some(stem)) if fit.layout.is_amstrad() && !entry.has_blocks() => {
                *group = Some(stem.to_vec())
            }
            _ if kind == EntryKind::File => files.entry((entry.user(), name)).or_default().push(entry),
            _ => catalogue.warn(offset, format_args!("directory entry {} is damaged", entry.index)),
        }
    }
    let is_flat = groups.iter().all(Option::is_none)
        && files.keys().all(|(user, _)| user % GROUPS == 0 || *user >= AMSTRAD_USERS);
    for name in groups.iter().flatten() {
        catalogue.folder(top, name, None)?;
    }
    for ((user, name), mut entries) in files {
        let folder = match user {
            ..AMSTRAD_USERS if fit.layout.is_amstrad() => {
                group_folder(user, (!is_flat).then_some(&groups), top, catalogue)?
            }
            0 => top,
            _ => catalogue.folder(top, format!("user-{user}").as_bytes(), None)?,
        };
        let modified = entries.iter().find_map(|entry| entry.modified);
        while !entries.is_empty() {
            catalogue.add_disk_file(folder, &name, modified, take_file(fit, &mut entries)?, offset)?;
        }
    }
    Ok(())
}

/// Returns the folder for a user area of an Amstrad disc. `groups` is `None` if the disc uses only the
/// first group.
fn group_folder(
    user: u8,
    groups: Option<&GroupNames>,
    top: MemberId,
    catalogue: &mut Catalogue,
) -> Result<MemberId> {
    let parent = if user < GROUPS { top } else { catalogue.folder(top, b"limbo", None)? };
    let Some(groups) = groups else { return Ok(parent) };
    let group = user % GROUPS;
    let name = groups[usize::from(group)].clone().unwrap_or_else(|| format!("group-{group}").into());
    catalogue.folder(parent, &name, None)
}

/// Builds one file, and removes its entries from the list. If two entries are for the same part, the second
/// is left for another file of the same name.
fn take_file(
    LayoutFit { layout, disk, directory, .. }: &LayoutFit,
    entries: &mut Vec<CpmEntry>,
) -> Result<Extents> {
    let mut by_start = BTreeMap::new();
    // An entry without blocks may have junk for its extent.
    entries.retain(|&entry| {
        entry.has_blocks() && by_start.entry(entry.start(layout)).or_insert(entry).index != entry.index
    });
    let size = by_start.values().next_back().map_or(0, |last| last.file_size(layout));
    let mut extents =
        Extents::new(size, if layout.family == Family::Pcw { Machine::AmstradPcw } else { Machine::CpM });
    for (start, entry) in by_start {
        extents.push_lost(start.saturating_sub(extents.position()));
        if !directory.data.is_sound_at(entry.index * ENTRY_BYTES) {
            extents.mark_doubtful("its directory entry is on a bad sector");
        }
        for block in entry.blocks(layout) {
            if extents.wanted() > 0 && directory.is_shared(block) {
                extents.mark_doubtful("it shares a block with another file");
            }
            match layout.block_offset(block) {
                Some(offset) => extents.push(disk, offset, layout.block_bytes)?,
                None if block == 0 => extents.push_hole(layout.block_bytes),
                None => extents.push_lost(layout.block_bytes),
            }
        }
    }
    Ok(extents)
}
