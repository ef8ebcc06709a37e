//! Comparing paths that may not exist yet.

use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};

/// The absolute path with links resolved, as far as it exists and can be reached.
pub fn resolved(path: &Path) -> io::Result<PathBuf> {
    let mut result = PathBuf::new();
    for part in std::path::absolute(path)?.components() {
        if part == Component::ParentDir {
            result.pop();
        } else {
            result.push(part);
            result = result.canonicalize().unwrap_or(result);
        }
    }
    Ok(result)
}

/// Whether the resolved path `inner` is `outer` or lies below it, under any name.
pub fn is_inside(inner: &Path, outer: &Path) -> bool {
    inner.ancestors().any(|ancestor| is_same(ancestor, outer))
}

pub fn is_same(one: &Path, other: &Path) -> bool {
    let identity = |path: &Path| path.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()));
    identity(one).is_some() && identity(one) == identity(other)
}
