//! The tree as its users see it: which entries a folder has, and the bytes and size of each.
//!
//! A listing and a lookup by name always agree.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::thread;

use foldhash::HashSet;
use relic_common::warning::Warning;

use super::cache::Cache;
use super::converter::Converter;
use super::disk::Disk;
use super::entry::{Attributes, Entry, Listed};
use super::examiner::Examiner;
use super::options::Options;
use super::source::{Class, Role, Source, copy_of};
use super::source_cache::{SmallFileCache, SourceCache};
use super::unpacker::{Bytes, Unpacker};
use super::{links, naming};
use crate::system::name_from_bytes;

/// The cache is divided by these: for what files are, for small files, and for blocks of containers.
/// The rest is for views and members.
const SOURCE_SHARE: usize = 8;
const SMALL_FILE_SHARE: usize = 16;
const BLOCK_SHARE: usize = 16;
/// A folder with this many files is examined by two threads.
const SHARED_LISTING: usize = 32;

pub(crate) struct Tree {
    pub options: Arc<Options>,
    pub disk: Arc<Disk>,
    pub unpacker: Arc<Unpacker>,
    examiner: Examiner,
    pub converter: Converter,
    cache: Arc<Cache>,
}

impl Tree {
    /// Opens a folder or a single file. Nothing in it is read yet.
    pub fn open(source: &Path, options: Options) -> io::Result<Tree> {
        let [for_sources, for_small_files, for_blocks] =
            [SOURCE_SHARE, SMALL_FILE_SHARE, BLOCK_SHARE].map(|share| options.cache_bytes / share);
        let cache = Arc::new(Cache::new(options.cache_bytes - for_sources - for_small_files - for_blocks));
        let (options, small_files) = (Arc::new(options), Arc::new(SmallFileCache::new(for_small_files)));
        let disk = Arc::new(Disk::open(source, for_blocks)?);
        let unpacker = Arc::new(Unpacker::new(disk.clone(), cache.clone(), options.containers.clone()));
        let examiner = Examiner {
            options: options.clone(),
            disk: disk.clone(),
            unpacker: unpacker.clone(),
            sources: SourceCache::new(for_sources),
            small_files: small_files.clone(),
        };
        let converter = Converter {
            options: options.clone(),
            disk: disk.clone(),
            unpacker: unpacker.clone(),
            small_files,
            cache: cache.clone(),
            read: relic_document::internal::read_as,
        };
        Ok(Tree { options, disk, unpacker, examiner, converter, cache })
    }

    /// The source's path, without links.
    pub fn path(&self) -> &Path {
        self.disk.path()
    }

    /// The folder that is the source, or that holds it if it is one file.
    pub fn top(&self) -> io::Result<Arc<Source>> {
        self.examiner.top()
    }

    /// The source itself: a folder, or a file if one was opened.
    pub fn root(&self) -> io::Result<Arc<Source>> {
        let top = self.top()?;
        match self.disk.file_name() {
            Some(name) => self.source(&top, name),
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

    /// The file that has this name in a folder or container, whether or not it is shown under it.
    pub fn source(&self, folder: &Arc<Source>, name: &OsStr) -> io::Result<Arc<Source>> {
        links::examine(&self.examiner.enter(folder)?, name)
    }

    /// Every file in a folder or container, each examined. Nothing is converted.
    pub fn sources(&self, folder: &Arc<Source>) -> io::Result<Vec<Arc<Source>>> {
        let folder = self.examiner.enter(folder)?;
        let names = folder.names()?;
        // A file that has gone since the names were read is simply not there.
        let is_there =
            |found: &io::Result<_>| !matches!(found, Err(error) if error.kind() == io::ErrorKind::NotFound);
        let examine = |names: &[OsString]| -> io::Result<Vec<_>> {
            names.iter().map(|name| links::examine(&folder, name)).filter(is_there).collect()
        };
        // The second half gets a thread of its own. A pool would let one slow folder hold up the others.
        let (mine, other) = names.split_at(names.len() / 2);
        thread::scope(|scope| {
            let helper = (names.len() >= SHARED_LISTING)
                .then(|| thread::Builder::new().spawn_scoped(scope, || examine(other)).ok());
            let mut sources = examine(mine)?;
            sources.extend(
                helper.flatten().and_then(|helper| helper.join().ok()).unwrap_or_else(|| examine(other))?,
            );
            Ok(sources)
        })
    }

    /// The entries that stand for all the `sources` of one folder.
    pub fn entries(&self, sources: &[Arc<Source>]) -> Vec<Listed> {
        let taken: HashSet<&[u8]> = sources.iter().map(|source| source.name.as_encoded_bytes()).collect();
        let entries = sources.iter().flat_map(|source| {
            self.options.roles(source).map(|role| Listed {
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
        let folder = self.examiner.enter(folder)?;
        let shown = |origin: &OsStr, role| {
            let source = links::examine(&folder, origin)?;
            let is_shown = self.options.roles(&source).any(|own| own == role);
            source.obstacle().map_or(Ok(is_shown.then_some(Entry { source, role })), Err)
        };
        if folder.has(name)? {
            return shown(name, Role::Own)?.ok_or_else(|| io::ErrorKind::NotFound.into());
        }
        let exists = |other: &[u8]| {
            other != name.as_encoded_bytes() && folder.has(&name_from_bytes(other)).unwrap_or(false)
        };
        for (origin, role) in naming::origins(name, || folder.names().unwrap_or_default().to_vec()) {
            if folder.has(&origin)?
                && naming::name(&origin, role, exists) == name
                && let Some(entry) = shown(&origin, role)?
            {
                return Ok(entry);
            }
        }
        Err(io::ErrorKind::NotFound.into())
    }

    /// The bytes of an entry that is a regular file. One that passes through is not loaded.
    pub fn bytes(&self, entry: &Entry) -> io::Result<Bytes<'static>> {
        match entry.view() {
            Some(view) => self.converter.view(&entry.source, view).map(Bytes::Memory),
            None => self.unpacker.own_bytes(&entry.source),
        }
    }

    /// The bytes of a view or member, if they can be had without any work.
    pub fn cached_bytes(&self, entry: &Entry) -> Option<Bytes<'static>> {
        match entry.view() {
            Some(view) => self.converter.cached_view(&entry.source, view).map(Bytes::Memory),
            None => self.unpacker.cached_member(&entry.source),
        }
    }

    /// The size is exact, so for a view this converts the document, unless that was done before.
    pub fn attributes(&self, entry: &Entry) -> io::Result<Attributes> {
        let convert = || Ok(entry.attributes(&entry.source.status, self.bytes(entry)?.blob().len()));
        entry.known_attributes().map_or_else(convert, Ok)
    }

    /// The warnings of a document, a container or a damaged member. Nothing else has any.
    pub fn warnings(&self, source: &Source) -> io::Result<Vec<Warning>> {
        let mut warnings = match source.class {
            Class::Container(_) => self.unpacker.container(source)?.warnings().to_vec(),
            Class::Document(_) => self.converter.warnings(source)?,
            _ => Vec::new(),
        };
        let own = source.details.fault.as_ref().map(|fault| fault.warning(source.status.size));
        if let Some(own) = own.filter(|own| warnings.iter().all(|warning| warning.message != own.message)) {
            warnings.insert(0, own);
        }
        Ok(warnings)
    }

    /// Frees what was kept beyond the cache's size for a reader that has finished, and says whether
    /// enough has been freed to give back to the system.
    pub fn release_idle(&self) -> bool {
        self.cache.release_idle() | self.disk.release_idle()
    }

    /// Forgets the files that are past the cache's size. Call it when many entries have been let go.
    pub fn trim(&self) {
        self.examiner.sources.trim();
    }
}
