//! `relicfs mount` and `relicfs unmount`

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::args::{self, Command};
use super::messages::{Log, Target};
use super::outcome::{About, Outcome};
use super::{daemon, mount_options, paths};
use crate::mount::{self, Mount, Occupant, Visitors};
use crate::tree::{self, Tree};

pub fn mount(args: args::Mount, arguments: &[OsString], log: &Log) -> Outcome {
    // Options that stand for flags go in after the command's name, and all is parsed again.
    let (options, flags) = mount_options::parse(&args.options)?;
    let args = match args::parse(&[&arguments[..2], &flags, &arguments[2..]].concat()).command {
        Command::Mount(with_flags) => with_flags,
        _ => args,
    };
    if !args.foreground && !daemon::is_daemon() {
        return daemon::start(arguments);
    }
    mount::tune_for_daemon();
    let shared = options.visitors == Visitors::Everybody;
    let tree_options = tree::Options { cache_bytes: args.cache_size, shared, ..args.tree.options()? };
    let tree = Tree::open(&args.source, tree_options).about(&args.source)?;
    tree.root_folder().about(&args.source)?;
    let point = paths::resolved(&args.mountpoint).about(&args.mountpoint)?;
    check_point(&point, tree.path()).about(&args.mountpoint)?;
    let log_file =
        args.log_file.as_deref().map(|path| open_log(path, tree.path()).about(path)).transpose()?;

    let is_new = !point.exists();
    fs::create_dir_all(&point).about(&args.mountpoint)?;
    let _guard = options.auto_unmount.then(|| daemon::start_guard(&point)).transpose().about(&point)?;
    let signals = daemon::hold_signals().about(&point)?;
    let mount =
        Mount::new(tree, &point, &options).inspect_err(|_| _ = is_new.then(|| fs::remove_dir(&point)));
    let mount = mount.about(&args.mountpoint)?;
    daemon::unmount_on(signals, mount.ending(), point.clone()).about(&point)?;
    if !args.foreground {
        daemon::detach().about(&point)?;
    }
    if let Some(target) = log_file.map(Target::File).or((!args.foreground).then_some(Target::Syslog)) {
        log.send_to(target);
        log::info!("{} is mounted on {}", args.source.display(), point.display());
    }
    mount.run().about(&point)
}

fn check_point(point: &Path, source: &Path) -> io::Result<()> {
    let refusal = match mount::occupant(point)? {
        Occupant::Relicfs { .. } if mount::has_no_daemon(point) => format!(
            "a mount whose daemon has died is in the way; clear it with `relicfs unmount {}`",
            point.display()
        ),
        Occupant::Relicfs { .. } => {
            format!("already mounted; end that mount with `relicfs unmount {}`", point.display())
        }
        _ if paths::is_inside(point, source) => {
            "the mount point is inside the source; choose one outside it".into()
        }
        _ if paths::is_inside(source, point) => {
            "the mount would hide its own source; choose another mount point".into()
        }
        _ if point.exists() && !point.is_dir() => "the mount point is not a folder".into(),
        _ => return Ok(()),
    };
    Err(io::Error::other(refusal))
}

fn open_log(path: &Path, source: &Path) -> io::Result<File> {
    if paths::is_inside(&paths::resolved(path)?, source) {
        return Err(io::Error::other("the log would be inside the source, which is never written to"));
    }
    File::options().create(true).append(true).open(path)
}

pub fn unmount(args: &args::Unmount) -> Outcome {
    let unmount = || {
        let point = find_point(&args.mountpoint)?;
        match mount::occupant(&point)? {
            Occupant::Nothing => Err(io::Error::other("nothing is mounted there")),
            Occupant::Foreign => Err(io::Error::other("what is mounted there is not relicfs; use umount")),
            Occupant::Relicfs { .. } => mount::unmount(&point, args.lazy).or_else(|error| {
                // Whoever is inside a dead mount has nothing to lose.
                if mount::has_no_daemon(&point) { mount::unmount(&point, true) } else { Err(error) }
            }),
        }
    };
    let explain = |error: io::Error| match error.kind() {
        io::ErrorKind::ResourceBusy => {
            "the mount is busy: close what uses it (`fuser -vm` lists that), or unmount with --lazy".into()
        }
        _ => error.to_string(),
    };
    unmount().map_err(explain).about(&args.mountpoint)
}

/// Resolves the path of a mount point, if possible without asking the mount, whose source may hang.
fn find_point(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    if let Some((folder, name)) = path.parent().zip(path.file_name()) {
        let point = paths::resolved(folder)?.join(name);
        if mount::occupant(&point)? != Occupant::Nothing {
            return Ok(point);
        }
    }
    paths::resolved(&path)
}
