//! The tree as a FUSE filesystem.
//!
//! Speed comes from not being asked: the kernel may keep names, attributes, listings and bytes, and
//! opens files without telling us. Two things make that safe. A name leads to an inode that stands
//! for one version of a file, so what the kernel holds of it is never wrong ([`numbers`]). And each
//! name and listing that the kernel keeps is checked against the source until it runs out
//! ([`freshness`]).

mod adapter;
mod errors;
mod extended;
mod folders;
mod freshness;
mod inodes;
mod kernel;
mod listing;
mod looks;
mod numbers;
mod options;
mod passing;
mod plus;
mod read_ahead;
mod reading;
mod recent;
mod service;
mod system;

#[cfg(test)]
mod stand_in;
#[cfg(test)]
mod tests;

use std::io;
use std::os::fd::AsFd;
use std::path::Path;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use fuser::{InitFlags, Session};

use self::adapter::Adapter;
use self::kernel::Connection;
pub(crate) use self::options::{Options, Visitors};
use self::service::Service;
pub(crate) use self::system::{MountState, mount_state, unmount};
use crate::tree::Tree;

/// A mount whose requests wait until it is [run](Mount::run).
pub(crate) struct Mount {
    session: Session<Adapter>,
    service: Arc<Service>,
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
        let adapter = Adapter::new(service.clone(), connection.clone(), options.clone(), usable);
        let session = Session::new(adapter, point, &config).map_err(system::explain)?;
        let device = session.as_fd().try_clone_to_owned()?;
        connection.device.get_or_init(|| device);
        connection.notifier.get_or_init(|| session.notifier());
        Ok(Mount { session, service })
    }

    /// Serves until the filesystem is unmounted.
    pub fn run(self) -> io::Result<()> {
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
