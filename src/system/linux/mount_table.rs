//! The system's table of mounts.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::{fs, io};

pub(crate) struct MountedFilesystem {
    pub point: PathBuf,
    pub filesystem_type: Vec<u8>,
    /// Its major and minor numbers, such as `0:52`.
    pub device: Vec<u8>,
}

/// Lists what is mounted, in the order in which it was mounted.
pub(crate) fn mounted_filesystems() -> io::Result<Vec<MountedFilesystem>> {
    let parse = |line: &[u8]| {
        // Two ids, the device, the root, the mount point, options up to a dash, and then the type.
        let mut fields = line.split(|&byte| byte == b' ').skip(2);
        Some(MountedFilesystem {
            device: fields.next()?.into(),
            point: unescaped(fields.nth(1)?).into(),
            filesystem_type: fields.skip_while(|field| field != b"-").nth(1)?.into(),
        })
    };
    Ok(fs::read("/proc/self/mountinfo")?.split(|&byte| byte == b'\n').filter_map(parse).collect())
}

/// How many filesystems are mounted on a path, one over another.
pub(crate) fn mounts_on(point: &Path) -> usize {
    mounted_filesystems().unwrap_or_default().iter().filter(|mounted| mounted.point == point).count()
}

/// The table writes white space and the backslash as a backslash and three octal digits.
fn unescaped(field: &[u8]) -> OsString {
    let mut parts = field.split(|&byte| byte == b'\\');
    let mut bytes = parts.next().unwrap_or_default().to_vec();
    for (digits, rest) in parts.filter_map(|part| part.split_at_checked(3)) {
        bytes.push(digits.iter().fold(0, |byte, digit| byte << 3 | digit & 7));
        bytes.extend(rest);
    }
    OsString::from_vec(bytes)
}

#[test]
fn escapes_are_undone() {
    assert_eq!(unescaped(br"/old\040papers\1341"), r"/old papers\1");
}
