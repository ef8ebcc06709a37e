//! Disk images, through the real program.

mod apple;
mod damage;
mod images;
mod layouts;
#[cfg(target_os = "linux")]
mod mutations;

use serde_json::Value;

use crate::containers::noise;
use crate::support::Scratch;

/// A disk, exported with its files as they are, and what `scan` says of it.
struct Opened {
    scratch: Scratch,
    report: Value,
}

impl Opened {
    fn new(image: &[u8]) -> Opened {
        Opened::with(image, "")
    }

    fn with(image: &[u8], flags: &str) -> Opened {
        let scratch = Scratch::new();
        scratch.write("source/disk.img", image);
        Opened::at(scratch, flags)
    }

    /// Of `source/disk.img`.
    fn at(scratch: Scratch, flags: &str) -> Opened {
        scratch.run(&format!("relicfs export source copy --views txt --originals {flags}"));
        let lines = scratch.run(&format!("relicfs scan source --json {flags}")).stdout;
        let mut reports = lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        Opened { report: reports.find(|report| report["path"] == "disk.img").unwrap(), scratch }
    }

    fn file(&self, path: &str) -> Vec<u8> {
        self.scratch.bytes(format!("copy/disk.img.d/{path}"))
    }

    fn text(&self, path: &str) -> String {
        self.scratch.text(format!("copy/disk.img.d/{path}.txt"))
    }

    /// The paths of its files, without their views and without the image itself.
    fn paths(&self) -> String {
        let mut paths = self.scratch.paths("copy/disk.img.d");
        paths.retain(|path| !path.ends_with(".txt") && path != "disk.img");
        paths.join(" ")
    }

    fn warnings(&self) -> String {
        let warnings = self.report["warnings"].as_array().unwrap().iter();
        warnings.map(|warning| warning["message"].as_str().unwrap()).collect::<Vec<_>>().join("\n")
    }

    /// Whether a plain export has the folder alone, and the image nowhere.
    fn is_replaced(&self) -> bool {
        self.scratch.run("relicfs export source plain");
        !self.scratch.paths("plain").iter().any(|path| path.ends_with("disk.img"))
    }

    #[track_caller]
    fn gives_large_file(&self) {
        assert_eq!((self.warnings().as_str(), &self.report["status"]), ("", &"ok".into()), "{}", self.report);
        assert!(self.file("LARGE.BIN") == large());
    }

    #[track_caller]
    fn is_named(&self, words: &str) {
        let reason = self.report["reason"].as_str().unwrap_or_default();
        assert!(self.report["status"] == "unsupported" && reason.contains(words), "{}", self.report);
    }
}

/// Long enough to cross tracks, and to need two entries in a CP/M directory.
fn large() -> Vec<u8> {
    noise(40_001)
}
