//! Writing the tree out as real files.

mod destination;
mod folder;

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::Mutex;
use rayon::prelude::*;
use relic_common::warning::Warning;

use self::destination::{Copied, Destination};
use self::folder::{DestinationFolder, Original};
use crate::system::{self, FileKind};
use crate::tree::{self, Attributes, Class, Entry, Purpose, Source, Tree, Visitor, copy_of};

/// The views of a document up to this size are made from one reading, and wait in the cache.
const MADE_TOGETHER_BYTES: u64 = 1 << 20;

/// What happens during an export. Paths are relative to the destination.
pub(crate) enum Event<'a> {
    /// So many more files are known to come.
    Found(usize),
    Written,
    /// The file was already right.
    Unchanged,
    /// The file is a socket or device, which a copy has no use for, or a link on Windows.
    Skipped(&'a Path, FileKind),
    Failed(&'a Path, &'a io::Error),
    Warned(&'a Source, &'a [Warning]),
    /// The destination does not let times be set. It comes once, at the end.
    TimesLost,
}

struct Export<'a, Report> {
    tree: &'a Tree,
    destination: Destination,
    report: Report,
    /// The folders that were made, outer ones first. They get their attributes last of all.
    folders: Mutex<Vec<(PathBuf, Attributes)>>,
    disk_is_full: AtomicBool,
}

/// Exports the tree below `root`, carrying on past every failure but a full disk.
pub(crate) fn export(
    tree: &Tree,
    root: Entry,
    destination: &Path,
    report: impl Fn(Event) + Sync,
) -> io::Result<()> {
    let original = Original { path: tree.path().into(), status: root.source.status };
    let (destination, is_new) = Destination::open(destination, original)?;
    // A folder that was already there is the user's own, and keeps its permissions.
    let folders = Vec::from_iter(is_new.then_some((PathBuf::new(), tree.attributes(&root)?)));
    let export = Export {
        tree,
        destination,
        report,
        folders: Mutex::new(folders),
        disk_is_full: AtomicBool::new(false),
    };
    tree::walk(tree, root.source, PathBuf::new(), &export);
    for (path, attributes) in export.folders.lock().iter().rev() {
        if let Err(error) = export.destination.finish_folder(path, attributes) {
            export.fail(path, &error);
        }
    }
    if export.destination.has_lost_times() {
        (export.report)(Event::TimesLost);
    }
    if export.disk_is_full.into_inner() {
        return Err(io::Error::new(
            io::ErrorKind::StorageFull,
            "the disk is full; make room, and export again to complete the copy",
        ));
    }
    Ok(())
}

impl<Report: Fn(Event) + Sync> Visitor for Export<'_, Report> {
    fn visit(
        &self,
        source: &Arc<Source>,
        path: &Path,
        sources: io::Result<Vec<Arc<Source>>>,
    ) -> Vec<(Arc<Source>, PathBuf)> {
        let (sources, folder) =
            match sources.and_then(|sources| Ok((sources, self.destination.folder(path)?))) {
                Ok(opened) => opened,
                Err(error) => {
                    self.fail(path, &error);
                    return Vec::new();
                }
            };
        self.warn(source);
        let listed = self.tree.entries(&sources);
        let names = system::storable_names(listed.iter().map(|listed| listed.name()).collect());
        let entries: Vec<(OsString, Entry)> =
            names.into_iter().zip(listed.into_iter().map(|listed| listed.entry)).collect();
        (self.report)(Event::Found(entries.iter().filter(|(_, entry)| !entry.is_folder()).count()));
        // The views of one document are made in a row, by one thread.
        let by_source = entries.par_chunk_by(|(_, one), (_, next)| Arc::ptr_eq(&one.source, &next.source));
        by_source.flat_map_iter(|entries| self.export_source(&folder, path, entries)).collect()
    }
}

impl<Report: Fn(Event) + Sync> Export<'_, Report> {
    /// Exports the entries of one source file, each with its name, and gives those that are folders.
    fn export_source(
        &self,
        folder: &DestinationFolder,
        path: &Path,
        entries: &[(OsString, Entry)],
    ) -> Vec<(Arc<Source>, PathBuf)> {
        let (source, mut folders) = (&entries[0].1.source, Vec::new());
        if source.status.size <= MADE_TOGETHER_BYTES {
            self.tree.converter.make_ahead(
                source,
                entries.iter().filter_map(|(_, entry)| entry.view()),
                Purpose::Read,
            );
        }
        for (name, entry) in entries.iter().take_while(|_| !self.disk_is_full.load(Ordering::Relaxed)) {
            let path = path.join(name);
            let export = || self.export_entry(folder, &path, entry);
            // Another export may have cleared its temporary file.
            match export()
                .or_else(|error| if error.kind() == io::ErrorKind::NotFound { export() } else { Err(error) })
            {
                Ok(Some(event)) => (self.report)(event),
                Ok(None) => folders.push((entry.source.clone(), path)),
                Err(error) => self.fail(&path, &error),
            }
        }
        // The warnings of a container are reported when it is entered.
        if !matches!(source.class, Class::Container(_)) {
            self.warn(source);
        }
        folders
    }

    /// Copies one entry, and says what became of it. A folder is only made, and gives no event.
    fn export_entry<'p>(
        &self,
        folder: &DestinationFolder,
        path: &'p Path,
        entry: &Entry,
    ) -> io::Result<Option<Event<'p>>> {
        let (name, attributes) = (path.file_name().unwrap_or_default(), self.tree.attributes(entry)?);
        let copied = match (&entry.source.class, attributes.kind) {
            (Class::Unreadable(error), _) => return Err(copy_of(error)),
            (Class::Link(link), _) => {
                self.destination.link(folder, name, link.target(entry.role).unwrap_or_default(), &attributes)
            }
            (_, FileKind::Folder) => {
                folder.subfolder(name)?;
                self.folders.lock().push((path.to_owned(), attributes));
                return Ok(None);
            }
            (_, FileKind::File) => {
                self.destination.file(folder, name, self.tree.bytes(entry)?.blob(), &attributes)
            }
            (_, FileKind::Pipe) => self.destination.pipe(folder, name, &attributes),
            (_, kind) => return Ok(Some(Event::Skipped(path, kind))),
        };
        Ok(Some(match copied {
            Ok(Copied::Written) => Event::Written,
            Ok(Copied::Unchanged) => Event::Unchanged,
            Err(error)
                if cfg!(windows)
                    && attributes.kind == FileKind::Link
                    && error.kind() == io::ErrorKind::Unsupported =>
            {
                Event::Skipped(path, FileKind::Link)
            }
            Err(error) => return Err(error),
        }))
    }

    fn warn(&self, source: &Source) {
        // A failure to get them has been reported for the file itself.
        let warnings = self.tree.warnings(source).unwrap_or_default();
        if !warnings.is_empty() {
            (self.report)(Event::Warned(source, &warnings));
        }
    }

    fn fail(&self, path: &Path, error: &io::Error) {
        let is_full = matches!(error.kind(), io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded);
        if !(is_full && self.disk_is_full.swap(true, Ordering::Relaxed)) {
            (self.report)(Event::Failed(path, error));
        }
    }
}
