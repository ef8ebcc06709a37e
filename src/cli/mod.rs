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
mod outcome;
mod paths;
mod scan;

use std::process::ExitCode;

use self::args::Command;
use self::outcome::Failure;

/// Runs the `relicfs` program on the arguments of this process.
pub fn run() -> ExitCode {
    #[cfg(feature = "fuse")]
    if let Some(went_well) = daemon::guard() {
        return ExitCode::from(u8::from(!went_well));
    }
    let log = messages::start();
    let arguments = args::with_command(std::env::args_os().collect());
    let outcome = match args::parse(&arguments).command {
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
