//! Running the real program in a scratch folder.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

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
        #[cfg(target_os = "linux")]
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

    /// The paths of all the files below a folder, sorted and with spaces between.
    pub fn files(&self, name: &str) -> String {
        self.paths(name).join(" ")
    }

    /// The paths of all the files below a folder, sorted and with `/` on every system.
    pub fn paths(&self, name: &str) -> Vec<String> {
        let (mut paths, mut folders) = (Vec::new(), vec![String::new()]);
        while let Some(folder) = folders.pop() {
            for entry in fs::read_dir(self.path(name).join(&folder)).unwrap().map(Result::unwrap) {
                let path = format!("{folder}{}", entry.file_name().display());
                if entry.file_type().unwrap().is_dir() { folders.push(path + "/") } else { paths.push(path) }
            }
        }
        paths.sort();
        paths
    }

    /// When a file was last changed, in seconds since 1970.
    pub fn modified(&self, name: &str) -> i64 {
        self.metadata(name).modified().unwrap().duration_since(UNIX_EPOCH).unwrap().as_secs() as i64
    }

    /// Where there is no shell, a script can only be `relicfs` and its arguments.
    #[cfg(not(target_os = "linux"))]
    pub fn command(&self, script: &str) -> std::process::Command {
        let arguments =
            script.strip_prefix("relicfs ").filter(|rest| !rest.contains([';', '|', '&', '>', '<', '\'']));
        let mut command = std::process::Command::new(PROGRAM);
        command
            .args(arguments.expect("this script needs a shell").split_whitespace())
            .current_dir(self.path(""));
        command
    }

    pub fn run(&self, script: &str) -> Run {
        let output = self.command(script).output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Run { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    /// What `scan --json` says of each path in `source`.
    pub fn scan(&self) -> BTreeMap<String, Value> {
        let lines = self.run("relicfs scan source --json").stdout;
        let findings = lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        findings.map(|finding| (finding["path"].as_str().unwrap().to_owned(), finding)).collect()
    }
}
