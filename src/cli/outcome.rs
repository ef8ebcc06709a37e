//! How a command ends.

use std::fmt::Display;
use std::io;
use std::path::Path;

/// Why a command ends with a status other than 0.
pub enum Failure {
    Usage(String),
    Failed(String),
    /// The reasons have been given already.
    Reported,
}

pub type Outcome<T = ()> = Result<T, Failure>;

/// Names the file that an error is about.
pub trait About<T> {
    fn about(self, path: &Path) -> Outcome<T>;
}

impl<T, E: Display> About<T> for Result<T, E> {
    fn about(self, path: &Path) -> Outcome<T> {
        self.map_err(|error| Failure::Failed(format!("{}: {error}", path.display())))
    }
}

/// Whoever reads our output may stop when they have seen enough.
pub fn printed(result: io::Result<()>) -> Outcome {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.about(Path::new("standard output")),
    }
}
