//! Finding out what each file is, and what cannot be read.

use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use parking_lot::Mutex;
use rayon::prelude::*;
use relic_common::evidence::Confidence;
use relic_common::limits;
use relic_common::warning::Warning;
use relic_document::internal::is_searchable;
use relic_document::{Format, ReadError};
use serde::Serialize;

use crate::tree::{Class, Source, Tree, Visitor, walk};

pub(crate) struct Finding {
    /// Its path as in the tree, where a member of `NAME` is in `NAME.d`.
    pub path: PathBuf,
    pub format: Option<Format>,
    /// The kind of container that it is.
    pub container: Option<&'static str>,
    /// The packings around it, the outermost first.
    pub packings: Vec<&'static str>,
    pub status: Status,
    /// How sure it is that the file is that. Nothing if no reader or container has claimed it.
    pub confidence: Option<Confidence>,
    /// Whether a grep of the tree sees what text it has.
    pub is_searched: bool,
    /// What an unsupported or other file is, or why one is unreadable.
    pub reason: Option<String>,
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    Ok,
    Warnings,
    Unsupported,
    Unreadable,
    /// Neither a document nor a container. It passes through.
    Other,
}

struct Scan<'a> {
    tree: &'a Tree,
    findings: Mutex<Vec<Finding>>,
}

/// Reads every document, in the order of their paths.
pub(crate) fn scan(tree: &Tree) -> io::Result<Vec<Finding>> {
    let root = tree.root()?;
    let scan = Scan { tree, findings: Mutex::default() };
    if scan.examine(&root, root.name.as_ref().into()) {
        walk(tree, root, PathBuf::new(), &scan);
    }
    let mut findings = scan.findings.into_inner();
    findings.sort_by(|one, other| one.path.cmp(&other.path));
    Ok(findings)
}

impl Visitor for Scan<'_> {
    fn visit(
        &self,
        _: &Arc<Source>,
        path: &Path,
        sources: io::Result<Vec<Arc<Source>>>,
    ) -> Vec<(Arc<Source>, PathBuf)> {
        let sources = sources.unwrap_or_else(|error| {
            let path = if path.as_os_str().is_empty() { ".".into() } else { path.to_owned() };
            self.findings.lock().push(Finding::new(path, Status::Unreadable, Some(error.to_string())));
            Vec::new()
        });
        let can_be_entered = |source: &&Arc<Source>| self.examine(source, joined(path, &source.name));
        let entered: foldhash::HashSet<u64> =
            sources.par_iter().filter(can_be_entered).map(|source| source.id).collect();
        let folders = self
            .tree
            .entries(&sources)
            .into_iter()
            .filter(|listed| listed.entry.is_folder() && entered.contains(&listed.entry.source.id));
        folders.map(|listed| (listed.entry.source.clone(), joined(path, &listed.name()))).collect()
    }
}

impl Finding {
    fn new(path: PathBuf, status: Status, reason: Option<String>) -> Self {
        Finding {
            path,
            format: None,
            container: None,
            packings: Vec::new(),
            status,
            confidence: None,
            is_searched: false,
            reason,
            warnings: Vec::new(),
        }
    }
}

impl Scan<'_> {
    /// Records what a file is, and says whether it has files inside.
    fn examine(&self, source: &Arc<Source>, path: PathBuf) -> bool {
        let Some((status, reason)) = status_of(&source.class) else { return true };
        let mut finding = Finding::new(path, status, reason);
        match source.class {
            Class::Document(format) => finding.format = Some(format),
            Class::Container(kind) => finding.container = Some(kind.name),
            _ => {}
        }
        match self.tree.warnings(source) {
            Ok(warnings) if warnings.is_empty() => {}
            Ok(warnings) => (finding.status, finding.warnings) = (Status::Warnings, warnings),
            Err(error) => (finding.status, finding.reason) = (Status::Unreadable, Some(error.to_string())),
        }
        finding.packings = source.details.packings().collect();
        finding.confidence = source.details.confidence;
        finding.is_searched = match source.class {
            Class::Other(refusal) => finding.status == Status::Other && is_searchable(refusal),
            _ => !matches!(finding.status, Status::Unsupported | Status::Unreadable),
        };
        let can_be_entered = finding.container.is_some() && finding.status != Status::Unreadable;
        self.findings.lock().push(finding);
        can_be_entered
    }
}

/// Adds a name to a path, with `/` on every system. On Windows, `Path::join` would take a member that
/// is called `C:` for a drive.
fn joined(path: &Path, name: &OsStr) -> PathBuf {
    if path.as_os_str().is_empty() {
        name.into()
    } else {
        [path.as_os_str(), name].join(OsStr::new("/")).into()
    }
}

/// What can be said of a file before it is read, with the reason. Nothing for a folder.
fn status_of(class: &Class) -> Option<(Status, Option<String>)> {
    let (status, reason) = match class {
        Class::Folder => return None,
        Class::Document(_) | Class::Container(_) => return Some((Status::Ok, None)),
        Class::Other(ReadError::NotADocument(what)) => (Status::Other, what.to_string()),
        Class::Other(ReadError::Unsupported(what)) => (Status::Unsupported, what.to_string()),
        Class::Other(refusal) => (Status::Unsupported, refusal.to_string()),
        Class::TooDeep => {
            let (alike, all) = (limits::CONTAINER_DEPTH, limits::MIXED_CONTAINER_DEPTH);
            (
                Status::Unsupported,
                format!("a container nested past the limit of {alike} of one kind, or {all} in all"),
            )
        }
        Class::Unreadable(error) => (Status::Unreadable, error.to_string()),
        Class::Link(_) => (Status::Other, "a symbolic link".into()),
        Class::Special => (Status::Other, "a pipe, socket or device".into()),
    };
    Some((status, Some(reason)))
}
