//! Real mounts for tests.

use std::fs;
use std::ops::Deref;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use super::scratch::Run;
use super::{PROGRAM, Scratch};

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
        // Whoever runs the tests in the background may have had signals ignored.
        let mut command = Command::new("env");
        command
            .args(["--default-signal", PROGRAM, "mount", "-f", "source", "mount"])
            .args(options.split_whitespace());
        self.mount_with(command, "mount")
    }

    /// Shows `source` on `share` through bindfs, whose messages go to the file `requests`.
    pub fn share(&self, options: &str) -> Mounted<'_> {
        fs::create_dir(self.path("share")).unwrap();
        let mut command = Command::new("bindfs");
        command.args(["-f", "--no-allow-other", "source", "share"]).args(options.split_whitespace());
        command.stderr(fs::File::create(self.path("requests")).unwrap());
        self.mount_with(command, "share")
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
        Mounted { cleanup: self.unmount_at_end(point), daemon }
    }

    pub fn unmount_at_end(&self, point: &'static str) -> Cleanup<'_> {
        Cleanup { scratch: self, point }
    }

    /// Runs a script as root, in which `$NOBODY` runs a command as an ordinary user who may mount.
    pub fn run_with_mounting_user(&self, script: &str) -> Run {
        // Some machines keep the device for root, so the user gets one in a namespace of the test's own.
        self.chmod("", 0o777).run_as_nobody("true").succeeds();
        self.write("script", script).write("fuse.conf", "user_allow_other\n");
        let device = "mkdir dev; mount -t tmpfs none dev; cp -a /dev/fuse dev/fuse; chmod 666 dev/fuse; mount --bind dev/fuse /dev/fuse; mount --bind fuse.conf /etc/fuse.conf";
        self.run(&format!("PATH=$PWD/bin:$PATH NOBODY='setpriv --reuid=65534 --regid=65534 --clear-groups' unshare -m sh -c '{device}; . ./script'"))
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
        self.scratch.run(&format!("fusermount3 -uz {0} || umount -l {0}", self.point));
    }
}

pub struct Mounted<'a> {
    cleanup: Cleanup<'a>,
    pub daemon: Child,
}

impl Mounted<'_> {
    /// A figure from one of the daemon's files in `/proc`, such as `rchar` in `io`.
    pub fn figure(&self, file: &str, name: &str) -> u64 {
        let text = fs::read_to_string(format!("/proc/{}/{file}", self.daemon.id())).unwrap();
        let line = text.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':')).unwrap();
        line.split_whitespace().next().unwrap().parse().unwrap()
    }

    /// Sends the daemon a signal, by its name without `SIG`.
    pub fn signal(&self, name: &str) {
        self.cleanup.scratch.run(&format!("kill -{name} {}", self.daemon.id())).succeeds();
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
