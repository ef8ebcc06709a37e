//! The command line: arguments, messages and exit codes.

mod args;
mod convert;
mod cpm_format;
#[cfg(can_mount)]
mod daemon;
mod export;
mod flags;
mod generate;
mod messages;
#[cfg(can_mount)]
mod mount;
#[cfg(can_mount)]
mod mount_options;
mod outcome;
mod paths;
mod scan;

use std::process::ExitCode;

use self::args::Command;
use self::outcome::Failure;

/// Runs the `relicfs` program on the arguments of this process.
pub fn run() -> ExitCode {
    #[cfg(can_mount)]
    if let Some(went_well) = daemon::guard() {
        return ExitCode::from(u8::from(!went_well));
    }
    let log = messages::start();
    let arguments = args::with_command(std::env::args_os().collect());
    let outcome = match args::parse(&arguments).command {
        #[cfg(can_mount)]
        Command::Mount(args) => mount::mount(args, &arguments, &log),
        #[cfg(can_mount)]
        Command::Unmount(args) => mount::unmount(&args),
        #[cfg(not(can_mount))]
        Command::Mount { .. } => Err(Failure::Usage(
            "mounting needs Linux, and a build with FUSE; `relicfs export SOURCE DEST` writes the same tree as real files".into(),
        )),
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
