//! The tree as a FUSE filesystem.
//!
//! Speed comes from not being asked: the kernel may keep names, attributes, listings and bytes for
//! minutes, and opens files without telling us. Two things make that safe. An inode stands for one
//! version of a file, so what the kernel holds of it is never wrong ([`inodes`]). And each name and
//! listing that the kernel keeps is checked against the source until it runs out ([`leases`]).

mod adapter;
mod errors;
mod extended;
mod inodes;
mod leases;
mod listings;
mod queue;
mod read_ahead;
mod service;
mod system;
mod watcher;

#[cfg(test)]
mod tests;

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::thread;

use fuser::{Config, InitFlags, MountOption, Session, SessionACL};

use self::adapter::Adapter;
use self::service::Service;
pub(crate) use self::system::{MountState, mount_state, unmount};
use crate::tree::Tree;

const SUBTYPE: &str = "relicfs";
/// Far more than there are cores, because a thread that waits for a slow file holds up no other.
const THREADS: usize = 16;
const MOST_READ_AHEAD_THREADS: usize = 4;

/// Who besides the one who mounts may use the mount.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Visitors {
    #[default]
    Nobody,
    Root,
    Everybody,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub visitors: Visitors,
    /// Has the kernel check permission bits even when there are no visitors.
    pub check_permissions: bool,
    pub no_exec: bool,
    /// What `findmnt` shows as the source, in place of its path.
    pub name: Option<String>,
    /// The owner to show for every file.
    pub uid: Option<u32>,
    pub gid: Option<u32>,
}

/// A mount whose requests wait until it is [run](Mount::run).
pub(crate) struct Mount {
    session: Session<Adapter>,
    service: Arc<Service>,
}

impl Mount {
    pub fn new(tree: Tree, point: &Path, options: &Options) -> io::Result<Mount> {
        Self::with_capabilities(tree, point, options, InitFlags::all())
    }

    /// Uses only those of the kernel's capabilities that are in `usable`.
    fn with_capabilities(
        tree: Tree,
        point: &Path,
        options: &Options,
        usable: InitFlags,
    ) -> io::Result<Mount> {
        let mut config = Config::default();
        config.n_threads = Some(THREADS);
        config.acl = match options.visitors {
            Visitors::Nobody => SessionACL::Owner,
            Visitors::Root => SessionACL::RootAndOwner,
            Visitors::Everybody => SessionACL::All,
        };
        config.mount_options = vec![
            MountOption::FSName(
                options.name.clone().unwrap_or_else(|| tree.path().to_string_lossy().into_owned()),
            ),
            // fuser gives its own `Subtype` only to fusermount3, and not to the kernel as root.
            MountOption::CUSTOM(format!("subtype={SUBTYPE}")),
            MountOption::RO,
            MountOption::NoSuid,
            MountOption::NoDev,
        ];
        config.mount_options.extend(options.no_exec.then_some(MountOption::NoExec));
        // Without visitors the daemon is the user, and the source's own checks are the exact ones.
        let checks = options.check_permissions || options.visitors != Visitors::Nobody;
        config.mount_options.extend(checks.then_some(MountOption::DefaultPermissions));
        let service = Arc::new(Service::new(tree)?);
        let adapter = Adapter::new(service.clone(), options, usable);
        let session = Session::new(adapter, point, &config).map_err(system::explain)?;
        Ok(Mount { session, service })
    }

    /// Serves until the filesystem is unmounted.
    pub fn run(self) -> io::Result<()> {
        let Mount { session, service } = self;
        let notifier = session.notifier();
        let cores = thread::available_parallelism().map_or(1, usize::from);
        thread::scope(|scope| {
            let named = |name: &str| thread::Builder::new().name(name.into());
            let run = || {
                named("watcher").spawn_scoped(scope, || watcher::run(&service, &notifier))?;
                for _ in 0..cores.min(MOST_READ_AHEAD_THREADS) {
                    named("read-ahead").spawn_scoped(scope, || {
                        service.read_ahead.run_jobs(&service.tree, &service.inodes, &notifier)
                    })?;
                    named("foresight")
                        .spawn_scoped(scope, || service.read_ahead.run_folders(&service.tree))?;
                }
                session.run()
            };
            let result = run();
            service.stop();
            result
        })
    }
}
