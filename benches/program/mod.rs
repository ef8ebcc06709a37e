//! Running the real program, and other tools beside it.

// Each benchmark uses some of this.
#![allow(dead_code)]

use std::ffi::OsStr;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_relicfs");
pub const ABSENT_PHRASE: &str = "no such phrase";

/// A figure from the status of a process, such as `VmHWM:`, in bytes.
pub fn memory(process: u32, field: &str) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix(field))?.split_whitespace().next()?;
    Some(kibibytes.parse::<u64>().ok()? * 1024)
}

/// The seconds that a tool takes. It may fail: grep finds nothing, and real shelves have damaged files.
pub fn seconds(tool: &str, flags: &[&str], paths: &[&dyn AsRef<OsStr>]) -> f64 {
    let start = Instant::now();
    let mut command = Command::new(tool);
    command.args(flags).args(paths).env("LC_ALL", "C").stdout(Stdio::null()).stderr(Stdio::null());
    assert!(command.status().unwrap().code().is_some(), "{tool} was killed");
    start.elapsed().as_secs_f64()
}

/// It is unmounted when this is dropped.
pub struct Mounted {
    pub daemon: Child,
    point: PathBuf,
}

impl Mounted {
    /// Returns when the mount answers.
    pub fn new(source: &Path, point: &Path, flags: &[&str]) -> Mounted {
        fs::create_dir_all(point).unwrap();
        let device = || point.metadata().unwrap().dev();
        let beneath = device();
        let mut command = Command::new(PROGRAM);
        let mut daemon = command
            .args(["mount", "-f"])
            .args(flags)
            .args([source, point])
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        while device() == beneath {
            assert!(daemon.try_wait().unwrap().is_none(), "{} cannot be mounted", source.display());
            sleep(Duration::from_micros(200));
        }
        Mounted { daemon, point: point.into() }
    }

    pub fn mebibytes(&self, field: &str) -> u64 {
        memory(self.daemon.id(), field).unwrap() >> 20
    }
}

impl Drop for Mounted {
    fn drop(&mut self) {
        seconds(PROGRAM, &["unmount", "--lazy"], &[&self.point]);
        self.daemon.wait().unwrap();
    }
}
