//! The ways in which a file can be shown.

use crate::write::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// The file as it is.
    Own,
    /// The bytes that can be had of a member that can never be read whole.
    Damaged,
    /// The stored bytes of a member that needs a password.
    Encrypted,
    View(View),
    /// The folder that a container becomes.
    Contents,
}

impl Role {
    /// Those that add an extension to the file's name.
    pub(super) fn derived() -> impl Iterator<Item = Role> {
        View::ALL.into_iter().map(Role::View).chain([Role::Contents, Role::Damaged, Role::Encrypted])
    }

    pub(super) fn extension(self) -> Option<&'static str> {
        match self {
            Role::Own => None,
            Role::Damaged => Some("damaged"),
            Role::Encrypted => Some("encrypted"),
            Role::View(view) => Some(view.extension()),
            Role::Contents => Some("d"),
        }
    }
}
