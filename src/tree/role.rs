//! The ways in which a file can be shown.

use crate::write::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// The file as it is.
    Own,
    View(View),
    /// The folder that a container becomes.
    Contents,
}

impl Role {
    pub(super) fn derived() -> impl Iterator<Item = Role> {
        View::ALL.into_iter().map(Role::View).chain([Role::Contents])
    }

    pub(super) fn extension(self) -> Option<&'static str> {
        match self {
            Role::Own => None,
            Role::View(view) => Some(view.extension()),
            Role::Contents => Some("d"),
        }
    }
}
