//! The edge to the operating system: the table of mounts, unmounting, and why mounting fails.

use std::path::Path;
use std::process::Command;
use std::{fs, io};

use rustix::io::Errno;
use rustix::mount::UnmountFlags;

use crate::tree::mounted_filesystems;

pub(super) const SUBTYPE: &str = "relicfs";
const DEVICE: &str = "/dev/fuse";
const HELPER: &str = "fusermount3";
const WITHOUT_FUSE: &str = "`relicfs export` and `relicfs convert` work without FUSE";

pub(super) fn has_selinux() -> bool {
    Path::new("/sys/fs/selinux/enforce").exists()
}

/// Adds the mend to a failure to mount.
pub(super) fn explain(error: io::Error) -> io::Error {
    let text = error.to_string();
    let message = match fs::OpenOptions::new()
        .read(true)
        .write(true)
        .open(DEVICE)
        .map_err(|error| error.kind())
    {
        Err(io::ErrorKind::NotFound) => {
            format!(
                "{DEVICE} is missing: run `modprobe fuse`, or start the container with `--device {DEVICE}`; {WITHOUT_FUSE}"
            )
        }
        Err(io::ErrorKind::PermissionDenied) => {
            format!(
                "{DEVICE} may not be opened by this user: as root, run `chmod 666 {DEVICE}`; {WITHOUT_FUSE}"
            )
        }
        _ if text.contains("user_allow_other") => {
            "allow_other needs the line `user_allow_other` in /etc/fuse.conf".into()
        }
        // The device and the mount point are there, which leaves only this to be missing.
        _ if error.kind() == io::ErrorKind::NotFound => missing_helper(),
        _ => text.trim().into(),
    };
    io::Error::new(error.kind(), message)
}

fn missing_helper() -> String {
    format!("{HELPER} is missing: install the package fuse3; {WITHOUT_FUSE}")
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MountState {
    NotMounted,
    /// Something other than relicfs is mounted there.
    Foreign,
    Alive,
    /// Its daemon has gone.
    Dead,
}

/// What is mounted at a path that has no links.
pub(crate) fn mount_state(point: &Path) -> io::Result<MountState> {
    let has_no_daemon = || matches!(rustix::fs::statfs(point), Err(Errno::NOTCONN | Errno::CONNABORTED));
    Ok(match mounted_filesystems()?.into_iter().rfind(|mounted| mounted.point == point) {
        None => MountState::NotMounted,
        Some(mounted) if mounted.filesystem_type != format!("fuse.{SUBTYPE}").as_bytes() => {
            MountState::Foreign
        }
        Some(_) if has_no_daemon() => MountState::Dead,
        Some(_) => MountState::Alive,
    })
}

/// A `lazy` unmount takes the mount out of sight at once, even if it is in use.
pub(crate) fn unmount(point: &Path, lazy: bool) -> io::Result<()> {
    let flags = UnmountFlags::NOFOLLOW | if lazy { UnmountFlags::DETACH } else { UnmountFlags::empty() };
    match rustix::mount::unmount(point, flags) {
        Err(Errno::PERM) => {}
        result => return Ok(result?),
    }
    let mut helper = Command::new(HELPER);
    let output = helper.arg(if lazy { "-uz" } else { "-u" }).arg("--").arg(point).env("LC_ALL", "C").output();
    let output = output.map_err(|error| {
        if error.kind() == io::ErrorKind::NotFound { io::Error::other(missing_helper()) } else { error }
    })?;
    match String::from_utf8_lossy(&output.stderr).trim() {
        _ if output.status.success() => Ok(()),
        complaint if complaint.contains("resource busy") => Err(Errno::BUSY.into()),
        complaint => Err(io::Error::other(complaint.to_owned())),
    }
}
