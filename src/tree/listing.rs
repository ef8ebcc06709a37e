//! Which entries a folder has, all at once or by name. The two always agree.

use std::ffi::{OsStr, OsString};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;
use std::thread;

use foldhash::HashSet;

use super::class::Class;
use super::entry::Entry;
use super::naming;
use super::options::Options;
use super::role::Role;
use super::source::{Source, copy_of};
use super::state::Tree;

/// A folder with this many files is recognised by two threads.
const SHARED_LISTING: usize = 32;

/// An entry of a folder. Its name is not kept, because a listing can be long.
pub(crate) struct Listed {
    pub entry: Entry,
    /// How many names it had to pass over, which real files have.
    pub clashes: u32,
}

impl Listed {
    pub fn name(&self) -> OsString {
        naming::numbered(&self.entry.source.name, self.entry.role, self.clashes)
    }
}

impl Tree {
    /// The source itself: a folder, or a file if one was opened.
    pub fn root(&self) -> io::Result<Arc<Source>> {
        let top = self.top()?;
        match self.disk.file_name() {
            Some(name) => self.enter(&top)?.source(name),
            None => Ok(top),
        }
    }

    /// The root, as an entry to list.
    pub fn root_folder(&self) -> io::Result<Entry> {
        let source = self.root()?;
        match &source.class {
            Class::Folder => Ok(Entry { source, role: Role::Own }),
            Class::Container(_) => Ok(Entry { source, role: Role::Contents }),
            Class::Unreadable(error) => Err(copy_of(error)),
            _ => Err(io::Error::new(
                io::ErrorKind::NotADirectory,
                "not a folder, disk image or archive; for one document, use `relicfs convert`",
            )),
        }
    }

    /// Every file in a folder, with each one recognised. Nothing is converted.
    pub fn sources(&self, folder: &Arc<Source>) -> io::Result<Vec<Arc<Source>>> {
        let folder = self.enter(folder)?;
        let names = folder.names()?;
        // A file that has gone since the names were read is simply not there.
        let is_there =
            |found: &io::Result<_>| !matches!(found, Err(error) if error.kind() == io::ErrorKind::NotFound);
        let recognise = |names: &[OsString]| -> io::Result<Vec<_>> {
            names.iter().map(|name| folder.source(name)).filter(is_there).collect()
        };
        // A thread of its own, where a pool would let one slow folder hold up the others.
        let (mine, other) = names.split_at(names.len() / 2);
        thread::scope(|scope| {
            let helper = (names.len() >= SHARED_LISTING)
                .then(|| thread::Builder::new().spawn_scoped(scope, || recognise(other)).ok());
            let mut sources = recognise(mine)?;
            sources.extend(
                helper.flatten().and_then(|helper| helper.join().ok()).unwrap_or_else(|| recognise(other))?,
            );
            Ok(sources)
        })
    }

    /// The entries that stand for all the `sources` of one folder.
    pub fn entries(&self, sources: &[Arc<Source>]) -> Vec<Listed> {
        let taken: HashSet<&[u8]> = sources.iter().map(|source| source.name.as_bytes()).collect();
        let entries = sources.iter().flat_map(|source| {
            self.roles(source).map(|role| Listed {
                clashes: naming::clashes(&source.name, role, |name| taken.contains(name)),
                entry: Entry { source: source.clone(), role },
            })
        });
        entries.collect()
    }

    /// The entry of this name. It looks at no other file than those the name could come from.
    ///
    /// While it cannot be told what a file is, its name and those that its views would have give
    /// the reason. To say that they are not there would have a mirror delete its copies.
    pub fn lookup(&self, folder: &Arc<Source>, name: &OsStr) -> io::Result<Entry> {
        let folder = self.enter(folder)?;
        let shown = |origin: &OsStr, role| {
            let source = folder.source(origin)?;
            let is_shown = self.roles(&source).any(|own| own == role);
            source.obstacle().map_or(Ok(is_shown.then_some(Entry { source, role })), Err)
        };
        if folder.has(name)? {
            return shown(name, Role::Own)?.ok_or_else(|| io::ErrorKind::NotFound.into());
        }
        let exists =
            |other: &[u8]| other != name.as_bytes() && folder.has(OsStr::from_bytes(other)).unwrap_or(false);
        for (origin, role) in naming::origins(name, || folder.names().unwrap_or_default()) {
            if folder.has(&origin)?
                && naming::name(&origin, role, exists) == name
                && let Some(entry) = shown(&origin, role)?
            {
                return Ok(entry);
            }
        }
        Err(io::ErrorKind::NotFound.into())
    }

    /// The ways in which a file is shown.
    pub fn roles<'a>(&'a self, source: &'a Source) -> impl Iterator<Item = Role> + 'a {
        let Options { views, originals, only_views, .. } = &self.options;
        let candidates = views.iter().map(|&view| Role::View(view)).chain([Role::Contents]);
        let mut derived = candidates.filter(|&role| source.has_role(role)).peekable();
        let stays_listed = match &source.class {
            Class::Link(link) => link.stays_listed,
            _ => source.basis.stays_listed,
        };
        let is_shown = match &source.class {
            _ if derived.peek().is_some() => *originals || stays_listed && !only_views,
            Class::Folder | Class::Unreadable(_) => true,
            Class::Link(link) if link.leads_to_folder || link.obstacle.is_some() => true,
            _ => !only_views,
        };
        is_shown.then_some(source.own_role()).into_iter().chain(derived)
    }

    /// The name that an entry has unless a file of the source has it.
    pub fn usual_name(source: &Source, role: Role) -> OsString {
        naming::numbered(&source.name, role, 0)
    }
}
