//! Running the real program in a scratch folder.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_relicfs");

/// Has an empty folder `source` in it.
pub struct Scratch(tempfile::TempDir);

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    #[track_caller]
    pub fn expect(self, code: i32, complaint: &str) -> Run {
        assert!(
            self.code == Some(code) && self.stderr.contains(complaint),
            "exit {:?}: {}",
            self.code,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn succeeds(self) -> String {
        self.expect(0, "").stdout
    }
}

impl Scratch {
    pub fn new() -> Scratch {
        let scratch = Scratch(tempfile::tempdir().unwrap());
        scratch.chmod("", 0o755);
        fs::create_dir(scratch.path("source")).unwrap();
        scratch
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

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

    #[track_caller]
    pub fn bytes(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(&name)).unwrap_or_else(|error| panic!("{}: {error}", name.as_ref().display()))
    }

    #[track_caller]
    pub fn text(&self, name: impl AsRef<Path>) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn metadata(&self, name: &str) -> fs::Metadata {
        fs::symlink_metadata(self.path(name)).unwrap()
    }

    /// The names in a folder, sorted and with spaces between.
    pub fn list(&self, name: &str) -> String {
        let entries = fs::read_dir(self.path(name)).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().to_string_lossy().into()).collect();
        names.sort();
        names.join(" ")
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

    pub fn run(&self, script: &str) -> Run {
        let output = self.command(script).output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Run { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    /// Runs a script as the user `nobody`, who gets a copy of the program. Needs root.
    pub fn run_as_nobody(&self, script: &str) -> Run {
        let copy = format!("[ -e bin ] || install -D '{PROGRAM}' bin/relicfs");
        self.write("script", script).chmod("script", 0o644);
        self.run(&format!(
            "{copy}; PATH=$PWD/bin:$PATH setpriv --reuid=65534 --regid=65534 --clear-groups sh script"
        ))
    }

    /// What `scan --json` says of each path in `source`.
    pub fn scan(&self) -> BTreeMap<String, Value> {
        let lines = self.run("relicfs scan source --json").stdout;
        let findings = lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        findings.map(|finding| (finding["path"].as_str().unwrap().to_owned(), finding)).collect()
    }

    /// Whether the tests run as root. Those that need a second user are skipped otherwise.
    pub fn is_root(&self) -> bool {
        self.metadata("").uid() == 0 || skip("this test needs root", None)
    }
}

/// Says so on the real standard error, which the test harness does not hide, and gives false.
/// Fails instead if the variable `unless` is `true`.
pub fn skip(reason: &str, unless: Option<&str>) -> bool {
    if let Some(name) = unless {
        assert!(std::env::var_os(name).is_none_or(|value| value != "true"), "{reason}, and {name}=true");
    }
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    std::io::stderr().write_all(format!("*** SKIPPED {test}: {reason} ***\n").as_bytes()).unwrap();
    false
}

/// Whether a program is installed. A test that needs a missing one is skipped, except in `.ci/run`.
pub fn has_tool(name: &str) -> bool {
    is_installed(name) || skip(&format!("{name} is not installed"), Some("ALL_TOOLS"))
}

/// Whether FUSE works here. Without it mount tests are skipped, except in CI.
pub fn has_fuse() -> bool {
    let device = fs::File::options().read(true).write(true).open("/dev/fuse");
    device.is_ok() && is_installed("fusermount3") || skip("/dev/fuse or fusermount3 is missing", Some("CI"))
}

pub fn is_installed(name: &str) -> bool {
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
