//! Going through the whole tree on all cores, for `export` and `scan`.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::converted::Tree;
use super::source::Source;

/// Does something in each folder.
pub(crate) trait Visitor: Sync {
    /// Is given the files of a folder, or the failure to list it, and says which to go into next.
    fn visit(
        &self,
        folder: &Arc<Source>,
        path: &Path,
        sources: io::Result<Vec<Arc<Source>>>,
    ) -> Vec<(Arc<Source>, PathBuf)>;
}

/// Visits `root` and all below it. It goes level by level, so that a deep tree takes neither stack nor descriptors.
pub(crate) fn walk(tree: &Tree, root: Arc<Source>, path: PathBuf, visitor: &impl Visitor) {
    let mut level = vec![(root, path)];
    while !level.is_empty() {
        level = level
            .par_iter()
            .flat_map_iter(|(folder, path)| visitor.visit(folder, path, tree.sources(folder)))
            .collect();
    }
}
