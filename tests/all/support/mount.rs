//! Real mounts for tests.

use std::fs;
use std::ops::Deref;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use super::scratch::{is_installed, skip};
use super::{PROGRAM, Scratch};

/// Whether FUSE works here. Without it mount tests are skipped, except in CI.
pub fn has_fuse() -> bool {
    let device = fs::File::options().read(true).write(true).open("/dev/fuse");
    device.is_ok() && is_installed("fusermount3") || skip("/dev/fuse or fusermount3 is missing", Some("CI"))
}

/// Waits for a change to show. The promise is two seconds; the rest is for a busy machine.
#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(8);
    while !holds() {
        assert!(Instant::now() < deadline, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

impl Scratch {
    pub fn is_mounted(&self, point: &str) -> bool {
        let table = fs::read_to_string("/proc/self/mounts").unwrap();
        table.contains(&format!(" {} ", self.path(point).display()))
    }

    /// Mounts `source` on `mount`.
    pub fn mount(&self, options: &str) -> Mounted<'_> {
        let mut command = Command::new(PROGRAM);
        command.args(["mount", "-f", "source", "mount"]).args(options.split_whitespace());
        self.mount_with(command, "mount")
    }

    /// Runs a command that mounts on `point` and stays in the foreground.
    pub fn mount_with(&self, mut command: Command, point: &'static str) -> Mounted<'_> {
        let daemon = command.current_dir(self.path("")).spawn().unwrap();
        let mounted = self.adopt(daemon, point);
        eventually("the mount", || self.is_mounted(point));
        mounted
    }

    /// Ends the daemon and its mount when the test is over.
    pub fn adopt(&self, daemon: Child, point: &'static str) -> Mounted<'_> {
        Mounted { _cleanup: self.unmount_at_end(point), daemon }
    }

    pub fn unmount_at_end(&self, point: &'static str) -> Cleanup<'_> {
        Cleanup { scratch: self, point }
    }

    /// Whether a file can be read, and has `words` in it.
    pub fn says(&self, name: &str, words: &str) -> bool {
        fs::read_to_string(self.path(name)).is_ok_and(|text| text.contains(words))
    }
}

pub struct Cleanup<'a> {
    scratch: &'a Scratch,
    point: &'static str,
}

impl Drop for Cleanup<'_> {
    fn drop(&mut self) {
        self.scratch.run(&format!("fusermount3 -uz {}", self.point));
    }
}

pub struct Mounted<'a> {
    _cleanup: Cleanup<'a>,
    pub daemon: Child,
}

impl Mounted<'_> {
    /// A figure from one of the daemon's files in `/proc`, such as `rchar` in `io`.
    pub fn figure(&self, file: &str, name: &str) -> u64 {
        let text = fs::read_to_string(format!("/proc/{}/{file}", self.daemon.id())).unwrap();
        let line = text.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':')).unwrap();
        line.split_whitespace().next().unwrap().parse().unwrap()
    }

    pub fn descriptors(&self) -> usize {
        fs::read_dir(format!("/proc/{}/fd", self.daemon.id())).unwrap().count()
    }

    pub fn assert_ends(&mut self) {
        eventually("the daemon to end", || self.daemon.try_wait().unwrap().is_some());
    }
}

impl Deref for Mounted<'_> {
    type Target = Child;

    fn deref(&self) -> &Child {
        &self.daemon
    }
}

impl Drop for Mounted<'_> {
    fn drop(&mut self) {
        _ = self.daemon.kill();
        _ = self.daemon.wait();
    }
}
