//! Symbolic links, and the links to views that a link to a document becomes.
//!
//! No link is followed by the system. Its path is walked here, and given up if it leaves the source.

use std::collections::VecDeque;
use std::ffi::{CString, OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Class, Role, Source, Tree, naming};
use crate::limits;

#[derive(Hash)]
pub(crate) struct Link {
    targets: Vec<(Role, OsString)>,
    pub(super) leads_to_folder: bool,
}

impl Link {
    pub(super) fn new(target: CString) -> Link {
        Link { targets: vec![(Role::Own, OsString::from_vec(target.into_bytes()))], leads_to_folder: false }
    }

    /// Where the link points in a role, if it has that role.
    pub fn target(&self, role: Role) -> Option<&OsStr> {
        self.targets.iter().find(|(own, _)| *own == role).map(|(_, target)| target.as_os_str())
    }
}

impl Tree {
    /// Gives a link in `folder` the roles of the file that it leads to.
    pub(super) fn resolved(&self, folder: &Arc<Source>, mut link: Link) -> Link {
        let end = self.resolve(folder, link.targets[0].1.as_ref());
        link.leads_to_folder = end.as_ref().is_some_and(|end| matches!(end.class, Class::Folder));
        if let Some(end) = end
            && let Some(parent) = &end.parent
            && let Ok(neighbours) = self.enter(parent)
        {
            let way = relative(&folder.path(), &parent.path());
            for role in Role::derived().filter(|&role| end.has_role(role)) {
                let name = naming::name(&end.name, role, |name| neighbours.has(OsStr::from_bytes(name)));
                link.targets.push((role, way.join(name).into_os_string()));
            }
        }
        link
    }

    fn resolve(&self, start: &Arc<Source>, target: &Path) -> Option<Arc<Source>> {
        let (mut place, mut parts) = (start.clone(), VecDeque::new());
        let mut next = Some(target.to_owned());
        for _ in 0..limits::LINK_HOPS {
            let mut target = next.take()?;
            if target.is_absolute() {
                target = target.strip_prefix(self.path()).ok()?.to_owned();
                place = self.root().ok()?;
            }
            target
                .iter()
                .rev()
                .filter(|&part| part != ".")
                .for_each(|part| parts.push_front(part.to_owned()));
            while next.is_none() {
                let Some(part) = parts.pop_front() else { return Some(place) };
                let is_folder = matches!(place.class, Class::Folder);
                let folder = is_folder.then(|| self.enter(&place))?.ok()?;
                let found =
                    if part == ".." { place.parent.clone()? } else { folder.unresolved(&part).ok()? };
                match &found.class {
                    Class::Link(link) => next = link.target(Role::Own).map(PathBuf::from),
                    _ => place = found,
                }
            }
        }
        None
    }
}

/// The path from one folder to another.
fn relative(from: &Path, to: &Path) -> PathBuf {
    let shared = from.iter().zip(to).take_while(|(from, to)| from == to).count();
    from.iter().skip(shared).map(|_| OsStr::new("..")).chain(to.iter().skip(shared)).collect()
}
