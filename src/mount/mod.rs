//! The tree as a FUSE filesystem.
//!
//! Speed comes from not being asked: the kernel may keep names, attributes, listings and bytes, and
//! opens files without telling us. Two things make that safe. A name leads to an inode that stands
//! for one version of a file, so what the kernel holds of it is never wrong ([`numbers`]). And each
//! name and listing that the kernel keeps is checked against the source until it runs out
//! ([`freshness`]).
//!
//! No thread ever waits for a lock of the kernel's that a request can hold ([`kernel`]), and a process
//! that is told to end gets its answer at once ([`requests`]). So the mount cannot hang.

mod adapter;
mod cores;
mod errors;
mod extended;
mod folders;
mod freshness;
mod inodes;
mod kernel;
mod listing;
mod listings;
mod memory;
mod mount_point;
mod numbers;
mod options;
mod pass_through;
mod read_ahead;
mod readdirplus;
mod recent;
mod renewal;
mod requests;
mod service;
mod signals;

#[cfg(test)]
mod stand_in;
#[cfg(test)]
mod tests;

use std::io;
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use fuser::{InitFlags, Session};

use self::adapter::Adapter;
use self::kernel::Connection;
pub(crate) use self::memory::tune_for_daemon;
pub(crate) use self::mount_point::{Occupant, has_no_daemon, occupant, unmount, wait_for_verdict};
pub(crate) use self::options::{Options, Visitors};
use self::requests::Requests;
use self::service::Service;
pub(crate) use self::signals::is_ignored;
use crate::tree::Tree;

/// A mount whose requests wait until it is [run](Mount::run).
pub(crate) struct Mount {
    session: Session<Adapter>,
    service: Arc<Service>,
    ending: Ending,
}

/// The means to end a mount from another thread.
#[derive(Clone)]
pub(crate) struct Ending {
    point: PathBuf,
    /// What was on the mount point just after mounting, which was this mount.
    own: Occupant,
    requests: Arc<Requests>,
}

impl Ending {
    /// Unmounts without waiting for anyone who is inside, and fails the requests that are running.
    ///
    /// If the mount has been taken away already, whatever is in its place now is left alone.
    pub fn end(&self) -> io::Result<()> {
        let is_own = occupant(&self.point).map(|occupant| occupant == self.own);
        let unmounted = is_own.and_then(|is_own| if is_own { unmount(&self.point, true) } else { Ok(()) });
        self.requests.abandon();
        unmounted
    }
}

impl Mount {
    pub fn new(tree: Tree, point: &Path, options: &Options) -> io::Result<Mount> {
        let term = if options.visitors == Visitors::Root { Duration::ZERO } else { freshness::TERM };
        Self::with(tree, point, options, InitFlags::all(), term)
    }

    /// Uses only those of the kernel's capabilities that are in `usable`, and leases for `term`.
    fn with(
        tree: Tree,
        point: &Path,
        options: &Options,
        usable: InitFlags,
        term: Duration,
    ) -> io::Result<Mount> {
        let (config, connection) = (options.config(tree.path()), Arc::new(Connection::default()));
        let service = Arc::new(Service::new(tree, connection.clone(), term)?);
        let requests = Arc::new(Requests::new(connection.clone()));
        let adapter =
            Adapter::new(service.clone(), connection.clone(), requests.clone(), options.clone(), usable);
        let session = Session::new(adapter, point, &config).map_err(mount_point::explain)?;
        connection.connect(session.notifier(), session.as_fd().try_clone_to_owned()?);
        Ok(Mount {
            session,
            service,
            ending: Ending { point: point.into(), own: occupant(point)?, requests },
        })
    }

    pub fn ending(&self) -> Ending {
        self.ending.clone()
    }

    /// Serves until the filesystem is unmounted.
    pub fn run(self) -> io::Result<()> {
        // This has a thread of its own, since even closing a file can hang with the source.
        let requests = Arc::downgrade(&self.ending.requests);
        let interrupt = move || {
            while let Some(requests) = requests.upgrade() {
                requests.interrupt();
                thread::sleep(requests::PATIENCE);
            }
        };
        thread::Builder::new().name("interrupter".into()).spawn(interrupt)?;
        let service = Arc::downgrade(&self.service);
        let keep_house = move || {
            while let Some(service) = service.upgrade() {
                service.freshness.tick();
                service.tidy();
            }
        };
        thread::Builder::new().name("housekeeper".into()).spawn(keep_house)?;
        self.session.run()
    }
}
