//! The converted tree: what is listed under which name, and the bytes of each entry.
//!
//! The tree keeps no picture of the source. Every listing and lookup asks the disk, and the caches
//! hold only what follows from one version of one file. It knows nothing of FUSE.

mod cache;
mod class;
mod classify;
mod content;
mod disk;
mod entry;
mod folder;
mod links;
mod naming;
mod recognise;
mod source;
mod unpack;
mod walk;

use std::ffi::{OsStr, OsString};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Arc;
use std::thread;

use foldhash::HashSet;
use lru::LruCache;
use parking_lot::Mutex;

use self::cache::Cache;
pub(crate) use self::class::{Basis, Class};
use self::disk::Disk;
pub(crate) use self::disk::{Status, open_folder_beneath};
pub(crate) use self::entry::{Attributes, Entry, Role};
pub(crate) use self::source::{Source, copy_of};
pub(crate) use self::walk::Visitor;
use crate::charset::Charset;
use crate::container;
use crate::document::{Document, Format};
use crate::evidence::Hints;
use crate::read::ReadError;
use crate::write::{View, WriteOptions};

/// The memory that one remembered source file takes.
const SOURCE_WEIGHT: usize = 384;
/// The share of the cache that goes to remembering what files are, and the least that does.
const SOURCE_SHARE: usize = 8;
const FEWEST_SOURCES: usize = 4096;
/// A folder with this many files is recognised by two threads.
const SHARED_LISTING: usize = 32;

#[derive(Clone)]
pub(crate) struct Options {
    pub views: Vec<View>,
    /// Shows documents and containers as themselves too.
    pub originals: bool,
    /// Leaves out the files that would pass through.
    pub only_views: bool,
    /// Nothing if disk images and archives pass through.
    pub containers: Option<container::Options>,
    pub charset: Charset,
    pub write: WriteOptions,
    pub cache_bytes: usize,
    /// Other users will be let in by the permission bits, which must then promise no more than the
    /// source's access lists do.
    pub shared: bool,
}

impl Default for Options {
    /// For a walk, which needs each file once and so has little use for a cache.
    fn default() -> Self {
        Options {
            views: View::ALL.into(),
            originals: false,
            only_views: false,
            containers: Some(container::Options::default()),
            charset: Charset::Auto,
            write: WriteOptions::default(),
            cache_bytes: 64 << 20,
            shared: false,
        }
    }
}

pub(crate) type Reader = fn(Format, &[u8], &OsStr, &Hints, Charset) -> Result<Document, ReadError>;
pub(crate) const READER: Reader = crate::read::read_as;

pub(crate) struct Tree {
    pub options: Options,
    disk: Disk,
    /// What is known of each version of each file: its format, and the sizes of its views.
    sources: Mutex<LruCache<u64, Arc<Source>>>,
    most_sources: usize,
    top: Mutex<Option<Arc<Source>>>,
    cache: Cache,
    /// Tests put a faulty reader here.
    pub reader: Reader,
}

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
    /// Opens a folder or a single file. Nothing in it is read yet.
    pub fn open(source: &Path, options: Options) -> io::Result<Tree> {
        let for_sources = options.cache_bytes / SOURCE_SHARE;
        Ok(Tree {
            disk: Disk::open(source)?,
            sources: Mutex::new(LruCache::unbounded()),
            most_sources: (for_sources / SOURCE_WEIGHT).max(FEWEST_SOURCES),
            top: Mutex::new(None),
            cache: Cache::new(options.cache_bytes - for_sources),
            reader: READER,
            options,
        })
    }

    /// The source's path, without links.
    pub fn path(&self) -> &Path {
        self.disk.path()
    }

    /// The source itself: a folder, or a file if one was opened.
    pub fn root(&self) -> io::Result<Arc<Source>> {
        let status = self.disk.status()?;
        let known = self.top.lock().clone().filter(|top| top.status == status);
        let top = match known {
            Some(top) => top,
            None => self.top.lock().insert(self.top_folder(status)).clone(),
        };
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
                "not a folder, disk image or ZIP archive; for one document, use `relicfs convert`",
            )),
        }
    }

    /// Every file in a folder, with each one recognised. Nothing is converted.
    pub fn sources(&self, folder: &Arc<Source>) -> io::Result<Vec<Arc<Source>>> {
        let folder = self.enter(folder)?;
        let names = folder.names()?;
        // A file that has gone since the names were read is simply not there.
        let recognise =
            |names: &[OsString]| names.iter().filter_map(|name| folder.source(name).ok()).collect::<Vec<_>>();
        // A thread of its own, where a pool would let one slow folder hold up the others.
        let (mine, other) = names.split_at(names.len() / 2);
        Ok(thread::scope(|scope| {
            let helper = (names.len() >= SHARED_LISTING)
                .then(|| thread::Builder::new().spawn_scoped(scope, || recognise(other)).ok());
            let mut sources = recognise(mine);
            sources.extend(
                helper.flatten().and_then(|helper| helper.join().ok()).unwrap_or_else(|| recognise(other)),
            );
            sources
        }))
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
    pub fn lookup(&self, folder: &Arc<Source>, name: &OsStr) -> io::Result<Entry> {
        let folder = self.enter(folder)?;
        let shown = |source: Arc<Source>, role| {
            self.roles(&source).any(|own| own == role).then(|| Entry { source: source.clone(), role })
        };
        let found = match folder.source(name) {
            Ok(source) => match &source.class {
                // Of a name in a folder that may not be searched, nothing is known.
                Class::Unreadable(error) if !folder.has(name) => return Err(copy_of(error)),
                _ => shown(source, Role::Own),
            },
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            Err(_) => {
                naming::origins(name, || folder.names().unwrap_or_default()).find_map(|(origin, role)| {
                    let entry = shown(folder.source(&origin).ok()?, role)?;
                    let exists =
                        |other: &[u8]| other != name.as_bytes() && folder.has(OsStr::from_bytes(other));
                    (naming::name(&origin, role, exists) == name).then_some(entry)
                })
            }
        };
        found.ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    /// The ways in which a file is shown.
    pub fn roles<'a>(&'a self, source: &'a Source) -> impl Iterator<Item = Role> + 'a {
        let Options { views, originals, only_views, .. } = &self.options;
        let candidates = views.iter().map(|&view| Role::View(view)).chain([Role::Contents]);
        let mut derived = candidates.filter(|&role| source.has_role(role)).peekable();
        let is_shown = match &source.class {
            _ if derived.peek().is_some() => *originals || source.basis.stays_listed && !only_views,
            Class::Folder | Class::Unreadable(_) => true,
            Class::Link(link) if link.leads_to_folder => true,
            _ => !only_views,
        };
        is_shown.then_some(Role::Own).into_iter().chain(derived)
    }
}

/// What a mount needs, to keep its promises to the kernel.
impl Tree {
    /// The name that an entry has unless a file of the source has it.
    pub fn usual_name(source: &Source, role: Role) -> OsString {
        naming::numbered(&source.name, role, 0)
    }

    /// Follows the source's path to a new folder, if the old one was moved away, and frees what was
    /// kept beyond the cache's size for a reader that has finished.
    pub fn tidy(&self) -> bool {
        self.disk.follow_path();
        self.cache.release_idle()
    }
}
