//! Paths that lead into an archive or a disk image, such as `NEWS.LBR.d/MAY.DZC`.

use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use relic_container::internal::Contents;

use crate::system::name_from_bytes;
use crate::tree::{Class, Options, Source, Tree, copy_of};

/// A path that leads through a container.
pub struct MemberPath<'a> {
    /// The outermost container, which is a real file.
    pub container: PathBuf,
    /// The names that lead on from there.
    within: Vec<&'a OsStr>,
}

impl<'a> MemberPath<'a> {
    /// Splits a path at its container, unless it is the path of a real file or leads through none.
    pub fn of(path: &'a Path) -> Option<MemberPath<'a>> {
        if path.symlink_metadata().is_ok() {
            return None;
        }
        path.ancestors().skip(1).find_map(|folder| {
            let container = [Some(folder.to_owned()), origin(folder, 0), origin(folder, 1)];
            let container = container.into_iter().flatten().find(|container| container.is_file())?;
            // As a path of its own, the rest could be taken to begin with a drive on Windows.
            Some(MemberPath { container, within: path.iter().skip(folder.iter().count()).collect() })
        })
    }

    /// Gives `read` the member that it leads to, with that member's name.
    pub fn read<T>(
        &self,
        options: Options,
        read: impl FnOnce(Contents, &OsStr) -> io::Result<T>,
    ) -> io::Result<T> {
        let tree = Tree::open(&self.container, options)?;
        // `scan` prints a member under its own name, which the tree may not show.
        let find = |folder: &Arc<Source>, name: &OsStr| {
            let shown = tree.lookup(folder, name).map(|entry| entry.source);
            shown.or_else(|_| tree.source(folder, name))
        };
        let step = |folder: Arc<Source>, name| match &folder.class {
            Class::Unreadable(error) => Err(copy_of(error)),
            _ => find(&folder, name).map_err(|error| match error.kind() {
                io::ErrorKind::NotFound => io::Error::other("no such file in it; `relicfs scan` lists them"),
                _ => error,
            }),
        };
        let member = self.within.iter().copied().try_fold(tree.root()?, step)?;
        if matches!(member.class, Class::Folder) {
            return Err(io::Error::other("this is a folder; use `relicfs export` or `relicfs mount`"));
        }
        read(tree.unpacker.own_bytes(&member)?.contents(), &member.name)
    }
}

/// The file whose folder this is: `NAME` for `NAME.d` or, with one number to drop, for `NAME~1.d`.
fn origin(folder: &Path, numbers: usize) -> Option<PathBuf> {
    let stem = folder.file_name()?.as_encoded_bytes().strip_suffix(b".d")?;
    let name = stem.rsplitn(numbers + 1, |&byte| byte == b'~').nth(numbers)?;
    let is_number = stem[name.len()..].iter().skip(1).all(u8::is_ascii_digit);
    is_number.then(|| folder.with_file_name(name_from_bytes(name)))
}
