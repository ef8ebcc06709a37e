//! What only the tests on Linux have: a shell, other users, links and other people's programs.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::scratch::{PROGRAM, Run, Scratch};

impl Scratch {
    pub fn chmod(&self, name: &str, mode: u32) -> &Self {
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(mode)).unwrap();
        self
    }

    /// Moves a file 1,000 folders down in `source`, where its path is longer than the system allows.
    pub fn bury(&self, name: &str) {
        let half = "level/".repeat(500);
        self.run(&format!(
            "mkdir -p half/{half} source/{half} && mv {name} half/{half} && mv half/level source/{half}"
        ))
        .succeeds();
    }

    pub fn link(&self, name: &str, target: impl AsRef<Path>) -> &Self {
        std::os::unix::fs::symlink(target, self.path(name)).unwrap();
        self
    }

    /// A shell command in this folder, with a time limit, in which `relicfs` is the program.
    pub fn command(&self, script: &str) -> Command {
        let folder = Path::new(PROGRAM).parent().unwrap();
        let mut command = Command::new("timeout");
        command.args(["60", "sh", "-c", script]).current_dir(self.path("")).stdin(Stdio::null());
        command
            .env("PATH", format!("{}:{}:/usr/sbin:/sbin", folder.display(), std::env::var("PATH").unwrap()))
            .env("LC_ALL", "C");
        command
    }

    /// Runs a script as the user `nobody`, who gets a copy of the program. Needs root.
    pub fn run_as_nobody(&self, script: &str) -> Run {
        let copy = format!("[ -e bin ] || install -D '{PROGRAM}' bin/relicfs");
        self.write("script", script).chmod("script", 0o644);
        self.run(&format!(
            "{copy}; PATH=$PWD/bin:$PATH setpriv --reuid=65534 --regid=65534 --clear-groups sh script"
        ))
    }

    /// Whether the tests run as root. Those that need a second user are skipped otherwise.
    pub fn is_root(&self) -> bool {
        self.metadata("").uid() == 0 || skip("this test needs root")
    }
}

/// Says on the real standard error, which the test harness does not hide, that a test is skipped, and
/// gives false. With `CI=true`, root has all that any test needs, so there it fails the test instead.
fn skip(reason: &str) -> bool {
    assert!(!(is_ci() && rustix::process::geteuid().is_root()), "{reason}, and CI=true");
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    std::io::stderr().write_all(format!("*** SKIPPED {test}: {reason} ***\n").as_bytes()).unwrap();
    false
}

fn is_ci() -> bool {
    std::env::var_os("CI").is_some_and(|value| value == "true")
}

/// Whether a program is installed. A test that needs a missing one is skipped.
pub fn has_tool(name: &str) -> bool {
    is_installed(name) || skip(&format!("{name} is not installed"))
}

/// Whether FUSE works here. Without it mount tests are skipped, but with `CI=true` they fail.
pub fn has_fuse() -> bool {
    let works =
        fs::File::options().read(true).write(true).open("/dev/fuse").is_ok() && is_installed("fusermount3");
    assert!(works || !is_ci(), "/dev/fuse or fusermount3 is missing, and CI=true");
    works || skip("/dev/fuse or fusermount3 is missing")
}

fn is_installed(name: &str) -> bool {
    Scratch::new().run(&format!("command -v {name}")).code == Some(0)
}

/// Each path with its mode, modification time, and bytes or target.
type Snapshot = BTreeMap<PathBuf, (u32, i64, i64, Vec<u8>)>;

/// Everything below a folder.
pub fn snapshot_of(top: &Path) -> std::io::Result<Snapshot> {
    let (mut all, mut folders) = (BTreeMap::new(), vec![top.to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            let metadata = path.symlink_metadata()?;
            let contents = match metadata.file_type() {
                kind if kind.is_file() => fs::read(&path)?,
                kind if kind.is_symlink() => fs::read_link(&path)?.into_os_string().into_encoded_bytes(),
                _ => Vec::new(),
            };
            let name = path.strip_prefix(top).unwrap().to_owned();
            all.insert(name, (metadata.mode(), metadata.mtime(), metadata.mtime_nsec(), contents));
            folders.extend(metadata.is_dir().then_some(path));
        }
    }
    Ok(all)
}
