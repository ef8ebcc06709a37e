//! The options of a mount, and how they change what is shown of each file.

use std::path::Path;

use fuser::{Config, MountOption, SessionACL};

use super::mount_point::{self, SUBTYPE};
use crate::tree::Attributes;

/// There are far more threads than cores, so that one which waits for a slow file holds up no other.
const THREADS: usize = 16;
const EVERY_RIGHT: u16 = 0o777;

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
    /// The rights to withhold from every file, which then shows all others.
    pub umask: Option<u16>,
    /// `context=` and its like, as they were given.
    pub security_labels: Vec<String>,
    /// Whether to unmount when the daemon dies.
    pub auto_unmount: bool,
}

impl Options {
    pub(super) fn config(&self, source: &Path) -> Config {
        let mut config = Config::default();
        config.n_threads = Some(THREADS);
        config.acl = match self.visitors {
            Visitors::Nobody => SessionACL::Owner,
            Visitors::Root => SessionACL::RootAndOwner,
            Visitors::Everybody => SessionACL::All,
        };
        config.mount_options = vec![
            MountOption::FSName(self.name.clone().unwrap_or_else(|| source.to_string_lossy().into_owned())),
            // fuser gives its own `Subtype` only to fusermount3, and not to the kernel as root.
            MountOption::CUSTOM(format!("subtype={SUBTYPE}")),
            MountOption::RO,
            MountOption::NoSuid,
            MountOption::NoDev,
        ];
        config.mount_options.extend(self.no_exec.then_some(MountOption::NoExec));
        // Otherwise the daemon is the user, and the source's own checks are the exact ones.
        let checks = self.check_permissions || self.visitors == Visitors::Everybody;
        config.mount_options.extend(checks.then_some(MountOption::DefaultPermissions));
        // Without SELinux the kernel refuses these, and mount(8) leaves them out too.
        let labels = self.security_labels.iter().filter(|_| mount_point::has_selinux());
        config.mount_options.extend(labels.cloned().map(MountOption::CUSTOM));
        config
    }

    pub(super) fn shown(&self, own: Attributes) -> Attributes {
        let permissions =
            self.umask.map_or(own.permissions, |umask| self.most_rights(own.permissions) & !umask);
        Attributes { permissions, uid: self.uid.unwrap_or(own.uid), gid: self.gid.unwrap_or(own.gid), ..own }
    }

    /// Where others are let in, a `umask` gives them nothing of a file that they may not read.
    fn most_rights(&self, own: u16) -> u16 {
        const READ: u16 = 0o444;
        let readers = own & READ;
        if self.visitors == Visitors::Everybody { own | readers >> 1 | readers >> 2 } else { EVERY_RIGHT }
    }
}
