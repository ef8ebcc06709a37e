//! Finding where a symbolic link leads.
//!
//! No link is followed by the system. Its path is walked here, and given up if it leaves the source.

use std::collections::VecDeque;
use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use relic_common::limits;

use super::examiner::{Examiner, OpenFolder};
use super::naming;
use super::source::{Class, Link, Role, Source};
use crate::system::name_from_bytes;

/// Examines the file of this name. A link gets the roles of the file that it leads to.
pub(super) fn examine(folder: &OpenFolder, name: &OsStr) -> io::Result<Arc<Source>> {
    folder.examine(name, |link| resolved(folder.examiner, folder.source, link))
}

fn resolved(examiner: &Examiner, folder: &Arc<Source>, mut link: Link) -> Link {
    let target = Path::new(&link.targets[0].1);
    let Some(end) = follow(examiner, folder, target) else { return link };
    link.leads_to_folder = matches!(end.class, Class::Folder);
    (link.is_kept, link.obstacle) = (end.details.is_kept, end.obstacle());
    // As it stands, it would lead to the folder's unconverted files.
    if link.leads_to_folder && target.is_absolute() {
        let way = relative(&folder.path(), &end.path());
        link.targets[0].1 = if way.as_os_str().is_empty() { ".".into() } else { way.into() };
    }
    if let Some(parent) = &end.parent
        && let Ok(neighbours) = examiner.enter(parent)
    {
        let way = relative(&folder.path(), &parent.path());
        for role in Role::derived().filter(|&role| end.has_role(role)) {
            let exists = |name: &[u8]| neighbours.has(&name_from_bytes(name)).unwrap_or(false);
            link.targets.push((role, way.join(naming::name(&end.name, role, exists)).into_os_string()));
        }
    }
    link
}

/// The file or folder at the end of a link in `start`, if that is in the source.
fn follow(examiner: &Examiner, start: &Arc<Source>, target: &Path) -> Option<Arc<Source>> {
    let (mut place, mut parts) = (start.clone(), VecDeque::new());
    let mut next = Some(target.to_owned());
    for _ in 0..limits::LINK_HOPS {
        let mut target = next.take()?;
        if target.is_absolute() {
            target = examiner.disk.within(&target)?.to_owned();
            place = examiner.top().ok().filter(|_| examiner.disk.file_name().is_none())?;
        }
        target.iter().rev().filter(|&part| part != ".").for_each(|part| parts.push_front(part.to_owned()));
        while next.is_none() {
            let Some(part) = parts.pop_front() else { return Some(place) };
            let is_folder = matches!(place.class, Class::Folder);
            let folder = is_folder.then(|| examiner.enter(&place))?.ok()?;
            let found = if part == ".." {
                place.parent.clone()?
            } else {
                folder.has(&part).ok()?.then(|| folder.examine(&part, |link| link))?.ok()?
            };
            match &found.class {
                Class::Link(link) => next = link.target(Role::Own).map(PathBuf::from),
                _ => place = found,
            }
        }
    }
    None
}

/// The path from one folder to another.
fn relative(from: &Path, to: &Path) -> PathBuf {
    let shared = from.iter().zip(to).take_while(|(from, to)| from == to).count();
    from.iter().skip(shared).map(|_| OsStr::new("..")).chain(to.iter().skip(shared)).collect()
}
