//! A symbolic link, and the links to views that a link to a document becomes.

use std::ffi::{CString, OsStr, OsString};
use std::hash::Hash;
use std::io;
use std::os::unix::ffi::OsStringExt;

use super::role::Role;

pub(crate) struct Link {
    /// Its own comes first.
    pub(super) targets: Vec<(Role, OsString)>,
    pub(super) leads_to_folder: bool,
    /// Whether the file that it leads to is listed beside its views, and so the link is too.
    pub(super) stays_listed: bool,
    /// Why it cannot be told what that file is.
    pub(super) obstacle: Option<io::Error>,
}

impl Link {
    pub(super) fn new(target: CString) -> Link {
        let targets = vec![(Role::Own, OsString::from_vec(target.into_bytes()))];
        Link { targets, leads_to_folder: false, stays_listed: false, obstacle: None }
    }

    /// Where the link points in a role, if it has that role.
    pub fn target(&self, role: Role) -> Option<&OsStr> {
        self.targets.iter().find(|(own, _)| *own == role).map(|(_, target)| target.as_os_str())
    }

    /// All that can change while the link itself does not.
    pub(super) fn version(&self) -> impl Hash + use<> {
        (self.targets.clone(), self.leads_to_folder, self.stays_listed, self.obstacle.is_some())
    }
}
