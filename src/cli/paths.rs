//! Comparing paths that may not exist yet.

use std::io;
use std::path::{Component, Path, PathBuf};

/// The absolute path with links resolved, as far as it exists and can be reached.
pub fn resolved(path: &Path) -> io::Result<PathBuf> {
    let mut result = PathBuf::new();
    for part in std::path::absolute(path)?.components() {
        if part == Component::ParentDir {
            result.pop();
        } else {
            result.push(part);
            // On Windows, a drive without its root would stand for the current folder on it.
            if !matches!(part, Component::Prefix(_)) {
                result = result.canonicalize().unwrap_or(result);
            }
        }
    }
    Ok(result)
}

/// Whether the resolved path `inner` is `outer` or lies below it, under any name.
pub fn is_inside(inner: &Path, outer: &Path) -> bool {
    inner.ancestors().any(|ancestor| is_same(ancestor, outer))
}

pub fn is_same(one: &Path, other: &Path) -> bool {
    crate::system::is_same_file(one, other).unwrap_or(false)
}
