//! Paths that lead into an archive or a disk image, such as `NEWS.LBR.d/MAY.DZC`.

use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{self, PathBuf};
use std::sync::Arc;

use crate::container::Contents;
use crate::tree::{Class, Options, Source, Tree, copy_of};

pub struct Path<'a> {
    /// The outermost, which is a real file.
    pub container: PathBuf,
    within: &'a path::Path,
}

impl<'a> Path<'a> {
    /// Nothing if the path is that of a real file, or leads through none.
    pub fn of(path: &'a path::Path) -> Option<Path<'a>> {
        if path.symlink_metadata().is_ok() {
            return None;
        }
        path.ancestors().skip(1).find_map(|folder| {
            let container = [Some(folder.to_owned()), origin(folder, 0), origin(folder, 1)];
            let container = container.into_iter().flatten().find(|container| container.is_file())?;
            Some(Path { container, within: path.strip_prefix(folder).ok()? })
        })
    }

    /// Lends the member that it leads to, with that member's name.
    pub fn with_contents<T>(
        &self,
        options: Options,
        borrow: impl FnOnce(Contents, &path::Path) -> io::Result<T>,
    ) -> io::Result<T> {
        let tree = Tree::open(&self.container, options)?;
        // `scan` prints a member under its own name, which the tree may not show.
        let find = |folder: &Arc<Source>, name: &OsStr| {
            let shown = tree.lookup(folder, name).map(|entry| entry.source);
            shown.or_else(|_| tree.enter(folder)?.source(name))
        };
        let step = |folder: Arc<Source>, name| match &folder.class {
            Class::Unreadable(error) => Err(copy_of(error)),
            _ => find(&folder, name).map_err(|error| match error.kind() {
                io::ErrorKind::NotFound => io::Error::other("no such file in it; `relicfs scan` lists them"),
                _ => error,
            }),
        };
        let member = self.within.iter().try_fold(tree.root()?, step)?;
        if matches!(member.class, Class::Folder) {
            return Err(io::Error::other("this is a folder; use `relicfs export` or `relicfs mount`"));
        }
        tree.with_contents(&member, |file| borrow(file, member.name.as_ref().as_ref()))
    }
}

/// The file whose folder this is: `NAME` for `NAME.d` or, with one number to drop, for `NAME~1.d`.
fn origin(folder: &path::Path, numbers: usize) -> Option<PathBuf> {
    let stem = folder.file_name()?.as_bytes().strip_suffix(b".d")?;
    let name = stem.rsplitn(numbers + 1, |&byte| byte == b'~').nth(numbers)?;
    let is_number = stem[name.len()..].iter().skip(1).all(u8::is_ascii_digit);
    is_number.then(|| folder.with_file_name(OsStr::from_bytes(name)))
}
