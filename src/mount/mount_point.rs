//! The edge to the operating system: the table of mounts, unmounting, and why mounting fails.

use std::path::Path;
use std::process::Command;
use std::sync::mpsc;
use std::time::Duration;
use std::{fs, io, thread};

use rustix::io::Errno;
use rustix::mount::UnmountFlags;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use crate::system::mounted_filesystems;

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

/// What is uppermost on a mount point.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Occupant {
    Nothing,
    /// Something other than relicfs.
    Foreign,
    /// The device is different for each mount, for as long as its daemon serves it.
    Relicfs {
        device: Vec<u8>,
    },
}

/// What is mounted at a path that has no links. This asks no filesystem, so it cannot hang.
pub(crate) fn occupant(point: &Path) -> io::Result<Occupant> {
    Ok(match mounted_filesystems()?.into_iter().rfind(|mounted| mounted.point == point) {
        None => Occupant::Nothing,
        Some(mounted) if mounted.filesystem_type != format!("fuse.{SUBTYPE}").as_bytes() => Occupant::Foreign,
        Some(mounted) => Occupant::Relicfs { device: mounted.device },
    })
}

/// Whether the daemon of a mount has gone. This waits for as long as a daemon that is there takes.
pub(crate) fn wait_for_verdict(point: &Path) -> bool {
    matches!(rustix::fs::statfs(point), Err(Errno::NOTCONN | Errno::CONNABORTED))
}

/// The same within a second. A dead mount says so at once, so one that is silent is alive.
pub(crate) fn has_no_daemon(point: &Path) -> bool {
    const LONGEST_WAIT: Duration = Duration::from_secs(1);
    let (point, (sender, receiver)) = (point.to_owned(), mpsc::channel());
    let asked = thread::Builder::new().spawn(move || sender.send(wait_for_verdict(&point)));
    asked.is_ok() && receiver.recv_timeout(LONGEST_WAIT).unwrap_or(false)
}

/// Lets this process open as many files as it may be allowed to, and says how many that is.
pub(super) fn most_descriptors() -> usize {
    let limit = getrlimit(Resource::Nofile);
    let is_raised = setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit }).is_ok();
    if is_raised { limit.maximum } else { limit.current }.map_or(usize::MAX, |count| count as usize)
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
