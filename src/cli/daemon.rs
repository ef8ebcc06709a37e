//! Going to the background, ending on a signal, and clearing up after a death.
//!
//! The daemon is this program started again, rather than a fork. It keeps the caller's standard
//! error until it has mounted, so that the caller sees why if it cannot.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::{env, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use super::outcome::{Failure, Outcome};
use crate::mount::{self, Ending, Occupant};

/// Set in the environment of the daemon.
const IS_DAEMON: &str = "RELICFS_DAEMON";
/// Set in the environment of the process that outlives the daemon, to the mount point.
const GUARDED_POINT: &str = "RELICFS_GUARD";

pub fn is_daemon() -> bool {
    env::var_os(IS_DAEMON).is_some()
}

/// Starts the daemon, and waits until it has mounted or has failed.
pub fn start(arguments: &[OsString]) -> Outcome {
    let wait = || -> io::Result<_> {
        let mut daemon = Command::new(env::current_exe()?)
            .args(&arguments[1..])
            .env(IS_DAEMON, "1")
            .stdout(Stdio::piped())
            .spawn()?;
        let is_ready = daemon.stdout.take().is_some_and(|mut pipe| pipe.read_exact(&mut [0]).is_ok());
        if is_ready { Ok(None) } else { daemon.wait().map(Some) }
    };
    match wait() {
        Ok(None) => Ok(()),
        Ok(Some(status)) if status.code() == Some(1) => Err(Failure::Reported),
        Ok(Some(status)) => Err(Failure::Failed(format!("the daemon ended before it had mounted: {status}"))),
        Err(error) => Err(Failure::Failed(format!("cannot start the daemon: {error}"))),
    }
}

/// Lets go of the caller's terminal, folder and pipes, and tells it that the mount is up.
pub fn detach() -> io::Result<()> {
    rustix::process::setsid()?;
    env::set_current_dir("/")?;
    let null = File::options().read(true).write(true).open("/dev/null")?;
    rustix::stdio::dup2_stdin(&null)?;
    rustix::stdio::dup2_stderr(&null)?;
    io::stdout().write_all(b"\n")?;
    Ok(rustix::stdio::dup2_stdout(&null)?)
}

/// From now on, the signals that would end the process wait for [`unmount_on`]. One that was ignored
/// at the start, as SIGHUP is under `nohup`, stays ignored.
pub fn hold_signals() -> io::Result<Signals> {
    Signals::new([SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !mount::is_ignored(signal)))
}

pub fn unmount_on(mut signals: Signals, ending: Ending, point: PathBuf) -> io::Result<()> {
    let wait = move || {
        signals.forever().next();
        let ended = ending.end().inspect_err(|error| log::error!("{}: {error}", point.display()));
        std::process::exit(ended.is_err().into());
    };
    thread::Builder::new().name("signals".into()).spawn(wait).map(drop)
}

/// Starts the process that unmounts `point` if this one dies. It waits for as long as the result is kept.
///
/// fusermount3 can do that too, but fuser asks it only of mounts that other users may enter.
pub fn start_guard(point: &Path) -> io::Result<Child> {
    let mut guard = Command::new(env::current_exe()?);
    guard.env(GUARDED_POINT, point).current_dir("/").process_group(0);
    guard.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()
}

/// If this process is such a guard, does its work, and says whether that went well.
pub fn guard() -> Option<bool> {
    let point = PathBuf::from(env::var_os(GUARDED_POINT)?);
    let clear = || {
        let _outlives_them = hold_signals()?;
        io::copy(&mut io::stdin(), &mut io::sink())?;
        let is_dead =
            matches!(mount::occupant(&point)?, Occupant::Relicfs { .. }) && mount::wait_for_verdict(&point);
        if is_dead { mount::unmount(&point, true) } else { Ok(()) }
    };
    Some(clear().is_ok())
}
