//! Going through the whole tree on all cores, for `export` and `scan`.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::source::Source;
use super::state::Tree;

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

impl Tree {
    /// Goes level by level, so that a deep tree takes neither stack nor descriptors.
    pub fn walk(&self, root: Arc<Source>, path: PathBuf, visitor: &impl Visitor) {
        let mut level = vec![(root, path)];
        while !level.is_empty() {
            level = level
                .par_iter()
                .flat_map_iter(|(folder, path)| visitor.visit(folder, path, self.sources(folder)))
                .collect();
        }
    }
}
