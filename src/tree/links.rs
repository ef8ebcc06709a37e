//! Finding where a symbolic link leads.
//!
//! No link is followed by the system. Its path is walked here, and given up if it leaves the source.

use std::collections::VecDeque;
use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::class::Class;
use super::folder::Folder;
use super::link::Link;
use super::naming;
use super::role::Role;
use super::source::Source;
use super::state::Tree;
use crate::limits;

impl Folder<'_> {
    /// The file of this name. One that is there but cannot be read is [`Class::Unreadable`].
    pub fn source(&self, name: &OsStr) -> io::Result<Arc<Source>> {
        self.find(name, |link| self.tree.resolved(self.source, link))
    }

    /// The same, without asking where a link leads.
    fn unresolved(&self, name: &OsStr) -> io::Result<Arc<Source>> {
        self.find(name, |link| link)
    }
}

impl Tree {
    /// Gives a link in `folder` the roles of the file that it leads to.
    fn resolved(&self, folder: &Arc<Source>, mut link: Link) -> Link {
        let target = Path::new(&link.targets[0].1);
        let Some(end) = self.resolve(folder, target) else { return link };
        link.leads_to_folder = matches!(end.class, Class::Folder);
        (link.stays_listed, link.obstacle) = (end.basis.stays_listed, end.obstacle());
        // As it stands, it would lead to the folder's unconverted files.
        if link.leads_to_folder && target.is_absolute() {
            let way = relative(&folder.path(), &end.path());
            link.targets[0].1 = if way.as_os_str().is_empty() { ".".into() } else { way.into() };
        }
        if let Some(parent) = &end.parent
            && let Ok(neighbours) = self.enter(parent)
        {
            let way = relative(&folder.path(), &parent.path());
            for role in Role::derived().filter(|&role| end.has_role(role)) {
                let exists = |name: &[u8]| neighbours.has(OsStr::from_bytes(name)).unwrap_or(false);
                link.targets.push((role, way.join(naming::name(&end.name, role, exists)).into_os_string()));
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
                target = self.disk.within(&target)?.to_owned();
                place = self.top().ok().filter(|_| self.disk.file_name().is_none())?;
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
                let found = if part == ".." {
                    place.parent.clone()?
                } else {
                    folder.has(&part).ok()?.then(|| folder.unresolved(&part))?.ok()?
                };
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
