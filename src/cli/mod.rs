//! The command line: arguments, messages and exit codes.

mod args;
mod convert;
#[cfg(feature = "fuse")]
mod daemon;
mod export;
mod flags;
mod generate;
mod messages;
#[cfg(feature = "fuse")]
mod mount;
#[cfg(feature = "fuse")]
mod mount_options;
mod paths;
mod scan;

use std::fmt::Display;
use std::io;
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

use self::args::{Args, Command};

/// Why a command ends with a status other than 0.
enum Failure {
    Usage(String),
    Failed(String),
    /// The reasons have been given already.
    Reported,
}

type Outcome<T = ()> = Result<T, Failure>;

/// Names the file that an error is about.
trait About<T> {
    fn about(self, path: &Path) -> Outcome<T>;
}

impl<T, E: Display> About<T> for Result<T, E> {
    fn about(self, path: &Path) -> Outcome<T> {
        self.map_err(|error| Failure::Failed(format!("{}: {error}", path.display())))
    }
}

/// Whoever reads our output may stop when they have seen enough.
fn printed(result: io::Result<()>) -> Outcome {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.about(Path::new("standard output")),
    }
}

/// Runs the `relicfs` program on the arguments of this process.
pub fn run() -> ExitCode {
    #[cfg(feature = "fuse")]
    if let Some(went_well) = daemon::guard() {
        return ExitCode::from(u8::from(!went_well));
    }
    let log = messages::start();
    let arguments = args::with_command(std::env::args_os().collect());
    let outcome = match parse(&arguments).command {
        #[cfg(feature = "fuse")]
        Command::Mount(args) => mount::mount(args, &arguments, &log),
        #[cfg(feature = "fuse")]
        Command::Unmount(args) => mount::unmount(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Export(args) => export::run(&args, &log),
        Command::Scan(args) => scan::run(&args),
        Command::Generate(args) => generate::run(&args),
    };
    let (status, message) = match outcome {
        Ok(()) => (0, None),
        Err(Failure::Reported) => (1, None),
        Err(Failure::Failed(message)) => (1, Some(message)),
        Err(Failure::Usage(message)) => (2, Some(message)),
    };
    message.into_iter().for_each(|message| log::error!("{message}"));
    ExitCode::from(status)
}

/// Parses the arguments, or ends the process with help or a complaint.
fn parse(arguments: &[std::ffi::OsString]) -> Args {
    Args::try_parse_from(arguments).unwrap_or_else(|_| {
        // The complaint quotes arguments, which may be the names of files that someone else made.
        let printable = arguments.iter().map(|argument| messages::printable(&argument.to_string_lossy()));
        Args::try_parse_from(printable)
            .and_then(|_| Args::try_parse_from(arguments))
            .unwrap_or_else(|error| error.exit())
    })
}
